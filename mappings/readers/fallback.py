"""Any other payload, read by what its elements' names usually mean. All its text is searchable, whatever they mean."""

from collections.abc import Iterator

from mappings.markup import Element, local_name, namespace, text_of
from mappings.readers.dublin_core import add_term, is_dublin_core
from mappings.readers.elements import attribute, find, first_text, texts_under
from mappings.readers.record_builder import RecordBuilder

# A Dublin Core term, then the names that arXiv, DataCite, JPCOAR, MuseumPlus, DACatalog, EAD and others have for it.
_SYNONYMS = {
    "title": "titel titre titulo maintitle titleproper unittitle article-title objecttitle 題名 標題 品名 名稱",
    "creator": "author artist maker origination contrib autor personkörperschaftref 作者 創作者",
    "subject": "keyword kwd categories schlagwort 主題 關鍵字",
    "description": "summary comments scopecontent langebeschreibung kurzebeschreibung 描述 說明",
    "issued": "publicationyear dateofissued dategranted published pub-date year unitdate datierung 日期 年代",
    "type": "resourcetype niitype objectname objekttyp sachbegriff 類型",
    "identifier": "doi selfdoi alternateidentifier unitid identnr digiarchiveid link fulltexturl 識別碼",
    "relation": "relatedidentifier journal-ref sourcetitle",
    "spatial": "geolocationplace geogrbezug",
    "medium": "material materialtechnik 材質",
    "extent": "dimensions maßangabe 尺寸",
    "rights": "credits",
    "isshownat": "hyperlink",
    "thumbnail": "icon",
    "dataprovider": "verwaltendeinstitution 典藏單位",
}
_TERM_OF = {name: term for term, names in _SYNONYMS.items() for name in names.split()}
_NAMES_OF_THE_KIND = ("sachbegriff", "objectname", "name")
# What these hold is about something other than the work: a file, a person, another work, or the record itself.
_ASIDES = {
    *("relateditem", "fundingreference", "conference", "file", "multimediaobjekt", "didlinfo", "amdsec", "ref-list"),
    *("webresource", "agent", "place", "timespan", "concept", "eadheader", "dsc", "journal-meta", "header", "about"),
}
NOT_WORTH_SEARCHING = {"binData", "metsHdr", "DIDLInfo", "checksum", "mimeType", "objectCharacteristics"}
_DATE_TYPES = {"": "date", "issued": "issued", "created": "created", "collected": "created"}
_NAMES = ("creatorName", "contributorName", "name", "persname", "corpname", ".//prefLabel")
_NAME_PARTS = (("keyname", "forenames"), ("familyName", "givenName"), (".//surname", ".//given-names"))
_NO_DATA = {"kein eintrag", "(:unav)", "(:unkn)"}


def read_any(payload: Element, draft: RecordBuilder) -> None:
    labels = {about: first_text(each, "prefLabel") for each in payload.iter("*") if (about := attribute(each, "about"))}
    for term, text in _terms(payload):
        if text and text.lower() not in _NO_DATA:
            add_term(term, labels.get(text) or text, draft)
    if not draft.has("titles"):
        names = (each for each in payload.iter("*") if local_name(each).lower() in _NAMES_OF_THE_KIND)
        draft.add("spare_titles", next((text_of(each) for each in names if _is_of_the_work(each, payload)), None))
    if "arxiv.org/OAI/" in namespace(payload) and (number := first_text(payload, "id")):
        draft.add_link("landing", f"https://arxiv.org/abs/{number}")
    read_wrapper(payload, draft)


def read_wrapper(payload: Element, draft: RecordBuilder) -> None:
    """The links that DIDL, METS, Atom, JPCOAR and xoai keep beside the description, and all text not yet placed."""
    for element in payload.iter("{*}Resource", "{*}FLocat", "{*}link", "{*}URI", "{*}field"):
        name = local_name(element)
        link = element.get("ref") or attribute(element, "href") or text_of(element)
        if link.startswith("http") and (name != "field" or element.get("name") == "url"):
            _beside(element, link, draft)
    draft.add_rest(payload, NOT_WORTH_SEARCHING)


def _beside(element: Element, link: str, draft: RecordBuilder) -> None:
    groups = (each.get("USE", "") for each in element.iterancestors("{*}fileGrp"))
    label = " ".join((*groups, *(element.get(name, "") for name in ("mimeType", "objectType", "rel")))).lower()
    if "thumb" in label:
        draft.add_link("thumbnails", link)
    elif "html" in label or "alternate" in label:
        draft.add_identifier(link)
    elif "licen" not in f"{label} {link.rpartition('/')[2]}" and local_name(element) != "link":
        draft.add_resource(link, label if "image/" in label else "application")


def _is_of_the_work(element: Element, payload: Element) -> bool:
    parent = element.getparent()
    is_near = parent is payload or local_name(element).lower() != "name"
    return is_near and len(element) == 0


def _terms(parent: Element) -> Iterator[tuple[str, str]]:
    for element in parent.iterchildren("*"):
        name = local_name(element).lower()
        term = _term(element, name)
        if name == "element" and element.get("name"):
            yield from _xoai_terms(element)
        elif name in _ASIDES:
            continue
        elif term in ("creator", "contributor"):
            yield term, _name(element)
        elif is_dublin_core(term) and (len(element) == 0 or (element.text or "").strip() or _is_prose(element, term)):
            yield from _values(element, term)
        else:
            yield from _terms(element)


def _is_prose(element: Element, term: str) -> bool:
    """RDF's Description holds other terms, while a description holds paragraphs."""
    if term in ("description", "abstract"):
        return all(local_name(each) in ("p", "head", "") for each in element)
    return term == "title" and all(local_name(each) in ("i", "em", "italic", "") for each in element)


def _term(element: Element, name: str) -> str:
    if name in ("field", "dcvalue") and element.get("element"):
        return f"{element.get('element')}.{element.get('qualifier', '')}".rstrip(".").lower()
    if name == "date":
        return _DATE_TYPES.get(element.get("dateType", "").lower(), "date.available")
    if name == "title" and element.get("titleType"):
        return "alternative"
    if name == "object" and "europeana" in namespace(element):
        return "thumbnail"
    return _TERM_OF.get(name, name)


def _values(element: Element, term: str) -> Iterator[tuple[str, str]]:
    unwritten = element.get("resourceTypeGeneral", "") if term == "type" else attribute(element, "resource")
    text = " ".join(texts_under(element)) or unwritten
    is_handle = element.get("identifierType", "").lower() in ("handle", "hdl") and text[:1].isdigit()
    yield term, f"hdl:{text}" if is_handle else text
    if term == "rights":
        yield term, element.get("rightsURI") or attribute(element, "resource")


def _name(person: Element) -> str:
    if len(person) == 0:
        return text_of(person) or attribute(person, "resource")
    if whole := first_text(person, *_NAMES[:2]):
        return whole
    parted = (", ".join(filter(None, (first_text(person, part) for part in parts))) for parts in _NAME_PARTS)
    return next(filter(None, parted), "") or first_text(person, *_NAMES) or next(texts_under(person), "")


def _xoai_terms(schema: Element) -> Iterator[tuple[str, str]]:
    """DSpace's xoai nests a schema, an element, perhaps a qualifier, and a language."""
    for element in find(schema, "element") if schema.get("name") in ("dc", "dcterms") else ():
        for field in find(element, ".//field"):
            above = [each.get("name", "") for each in field.iterancestors("{*}element")]
            if field.get("name") == "value":
                yield ".".join(above[-2:0:-1] or above[:1]).lower(), text_of(field)
