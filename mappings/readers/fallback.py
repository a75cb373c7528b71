"""Any other payload, read by what its elements' names usually mean. All its text is searchable, whatever they mean."""

from collections.abc import Iterator

from mappings.markup import Element, local_name, namespace, text_of
from mappings.readers.dublin_core_terms import add_term, is_known_term
from mappings.readers.elements import attribute, find, first_text, texts_under
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.tables import split_keys

# The names that arXiv, DataCite, JPCOAR, MuseumPlus, DACatalog, EAD and others have for a Dublin Core term.
_SYNONYMS = split_keys(
    {
        "titel titre titulo maintitle titleproper unittitle article-title objecttitle 題名 標題 品名 名稱": "title",
        "author artist maker origination contrib autor personkörperschaftref 作者 創作者": "creator",
        "keyword kwd categories schlagwort 主題 關鍵字": "subject",
        "summary comments scopecontent langebeschreibung kurzebeschreibung 描述 說明": "description",
        "publicationyear dateofissued dategranted published pub-date year unitdate datierung 日期 年代": "issued",
        "resourcetype niitype objectname objekttyp sachbegriff 類型": "type",
        "doi selfdoi alternateidentifier unitid identnr digiarchiveid link fulltexturl 識別碼": "identifier",
        "relatedidentifier journal-ref sourcetitle": "relation",
        "geolocationplace geogrbezug": "spatial",
        "material materialtechnik 材質": "medium",
        "dimensions maßangabe 尺寸": "extent",
        "credits": "rights",
        "hyperlink": "isshownat",
        "icon": "thumbnail",
        "verwaltendeinstitution 典藏單位": "dataprovider",
    }
)
# What these hold is about something other than the work: a file, a person, another work, or the record itself.
_NOT_ABOUT_THE_WORK = {
    *("relateditem", "fundingreference", "conference", "file", "multimediaobjekt", "didlinfo", "amdsec", "ref-list"),
    *("webresource", "agent", "place", "timespan", "concept", "eadheader", "dsc", "journal-meta", "header", "about"),
}
_NOT_SEARCHED = {"binData", "metsHdr", "DIDLInfo", "checksum", "mimeType", "objectCharacteristics"}
_TERM_BY_DATE_TYPE = {"": "date", "issued": "issued", "created": "created", "collected": "created"}
_FAMILY_AND_GIVEN_NAMES = (("keyname", "forenames"), ("familyName", "givenName"), (".//surname", ".//given-names"))
_NO_DATA = {"kein eintrag", "(:unav)", "(:unkn)"}


def read_unknown_format(payload: Element, builder: RecordBuilder) -> None:
    labels = _labels_by_uri(payload)
    for term, text in _find_terms(payload):
        if text and text.lower() not in _NO_DATA:
            add_term(term, labels.get(text) or text, builder)
    if not builder.has("titles"):
        builder.add("spare_titles", _find_object_name(payload))
    if "arxiv.org/OAI/" in namespace(payload):
        _read_arxiv_page(payload, builder)
    read_wrapper(payload, builder)


def read_wrapper(payload: Element, builder: RecordBuilder) -> None:
    """The links that DIDL, METS, Atom, JPCOAR and xoai keep beside the description, and all text not yet added."""
    for element in payload.iter("{*}Resource", "{*}FLocat", "{*}link", "{*}URI", "{*}field"):
        if local_name(element) == "field" and element.get("name") != "url":
            continue
        link = element.get("ref") or attribute(element, "href") or text_of(element)
        if link.startswith("http"):
            _add_wrapper_link(element, link, builder)
    builder.add_remaining_text(payload, _NOT_SEARCHED)


def _add_wrapper_link(element: Element, link: str, builder: RecordBuilder) -> None:
    labels = [group.get("USE", "") for group in element.iterancestors("{*}fileGrp")]
    labels += [element.get(name, "") for name in ("mimeType", "objectType", "rel")]
    label = " ".join(labels).lower()
    file_name = link.rpartition("/")[2]
    is_licence = "licen" in label or "licen" in file_name

    if "thumb" in label:
        builder.add_link("thumbnails", link)
    elif "html" in label or "alternate" in label:
        builder.add_identifier(link)
    elif is_licence or local_name(element) == "link":
        return
    elif "image/" in label:
        builder.add_resource(link, label)
    else:
        builder.add_resource(link, "application")


def _labels_by_uri(payload: Element) -> dict[str, str]:
    """In RDF a value is often the URI of something that is described further on."""
    labels = {}
    for element in payload.iter("*"):
        if uri := attribute(element, "about"):
            labels[uri] = first_text(element, "prefLabel")
    return labels


def _find_object_name(payload: Element) -> str:
    """What kind of thing the work is, which museums often give in place of a title."""
    for element in payload.iter("*"):
        if len(element) > 0:
            continue
        name = local_name(element).lower()
        if name in ("sachbegriff", "objectname"):
            return text_of(element)
        # Deeper down, a name is that of something else.
        if name == "name" and element.getparent() is payload:
            return text_of(element)
    return ""


def _read_arxiv_page(payload: Element, builder: RecordBuilder) -> None:
    if number := first_text(payload, "id"):
        builder.add_link("landing", f"https://arxiv.org/abs/{number}")


def _find_terms(parent: Element) -> Iterator[tuple[str, str]]:
    """Each Dublin Core term that can be made out, with its value."""
    for element in parent.iterchildren("*"):
        name = local_name(element).lower()
        if name in _NOT_ABOUT_THE_WORK:
            continue
        term = _guess_term(element, name)
        if name == "element" and element.get("name"):
            yield from _find_xoai_terms(element)
        elif term in ("creator", "contributor"):
            yield term, _person_name(element)
        elif is_known_term(term) and _holds_a_value(element, term):
            yield term, _term_value(element, term)
            if term == "rights":
                yield term, element.get("rightsURI") or attribute(element, "resource")
        else:
            yield from _find_terms(element)


def _guess_term(element: Element, name: str) -> str:
    if name in ("field", "dcvalue") and element.get("element"):
        qualified = element.get("element", "") + "." + element.get("qualifier", "")
        return qualified.rstrip(".").lower()
    if name == "date":
        return _TERM_BY_DATE_TYPE.get(element.get("dateType", "").lower(), "date.available")
    if name == "title" and element.get("titleType"):
        return "alternative"
    if name == "object" and "europeana" in namespace(element):
        return "thumbnail"
    return _SYNONYMS.get(name, name)


def _holds_a_value(element: Element, term: str) -> bool:
    """As opposed to other terms: RDF's Description holds those, while a description holds paragraphs."""
    if len(element) == 0 or (element.text or "").strip():
        return True
    child_names = {local_name(child) for child in element}
    if term in ("description", "abstract"):
        return child_names <= {"p", "head", ""}
    if term == "title":
        return child_names <= {"i", "em", "italic", ""}
    return False


def _term_value(element: Element, term: str) -> str:
    text = " ".join(texts_under(element))
    if not text and term == "type":
        text = element.get("resourceTypeGeneral", "")
    elif not text:
        text = attribute(element, "resource")
    is_handle = element.get("identifierType", "").lower() in ("handle", "hdl")
    if is_handle and text[:1].isdigit():
        return f"hdl:{text}"
    return text


def _person_name(person: Element) -> str:
    if len(person) == 0:
        return text_of(person) or attribute(person, "resource")
    if name := first_text(person, "creatorName", "contributorName"):
        return name
    for family_path, given_path in _FAMILY_AND_GIVEN_NAMES:
        parts = [first_text(person, family_path), first_text(person, given_path)]
        if any(parts):
            return ", ".join(filter(None, parts))
    if name := first_text(person, "name", "persname", "corpname", ".//prefLabel"):
        return name
    return next(texts_under(person), "")


def _find_xoai_terms(schema: Element) -> Iterator[tuple[str, str]]:
    """DSpace's xoai nests a schema, an element, perhaps a qualifier, and a language."""
    if schema.get("name") not in ("dc", "dcterms"):
        return
    for element in find(schema, "element"):
        for field in find(element, ".//field"):
            if field.get("name") == "value":
                yield _xoai_term(field), text_of(field)


def _xoai_term(field: Element) -> str:
    names = [ancestor.get("name", "") for ancestor in field.iterancestors("{*}element")]
    names.reverse()
    between_schema_and_language = names[1:-1]
    if between_schema_and_language:
        return ".".join(between_schema_and_language).lower()
    return names[-1].lower()
