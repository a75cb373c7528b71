"""CDWA Lite, read by element name wherever it stands, so that misplaced wrappers do no harm."""

from collections.abc import Callable

from mappings.formats.catalogue import INDEX_TERM, UNKNOWN
from mappings.links import LinkKind, link_kind
from mappings.markup import Element, local_name, text_of
from mappings.readers.draft import Draft

_ELEMENTS = {
    "titles": "title",
    # Omeka writes the type straight into its wrapper.
    "types": "objectWorkType objectWorkTypeWrap classification",
    "dates": "displayCreationDate",
    "earliest": "earliestDate",
    "latest": "latestDate",
    "measurements": "displayMeasurements",
    "materials": "displayMaterialsTech",
    "material_terms": "termMaterialsTech",
    "periods": "style",
    "places": "culture",
    "descriptions": "descriptiveNote displayState displayEdition",
    "inscriptions": "inscriptions",
    "relations": "labelRelatedWork",
    "identifiers": "workID",
    "rights": "rightsWork",
}
_PLACE_OF = {element: name for name, elements in _ELEMENTS.items() for element in elements.split()}
_NOT_WORTH_SEARCHING = {"recordType", "linkRelatedWork", "locRelatedWork", "recordMetadataLoc", "resourceMetadataLoc"}
_SUBJECT_TYPES = {INDEX_TERM: "index_terms", "coverage": "places", "place": "places", "language": "languages"}
_ROLES = {"contributor": "contributors", "publisher": "publishers"}
_NO_DATA = (UNKNOWN, "not applicable")


def read_cdwalite(payload: Element, draft: Draft) -> None:
    display_creator = None
    for element in payload.iter():
        text = element.text.strip() if element.text else ""
        if not text or text.lower() in _NO_DATA or not (name := local_name(element)):
            continue
        if name == "displayCreator":
            display_creator = text
        elif name in _PLACE_OF:
            draft.add(_PLACE_OF[name], text_of(element))
        elif name in _SPECIAL:
            _SPECIAL[name](element, text, draft)
        elif name not in _NOT_WORTH_SEARCHING:
            draft.add("index_terms", text)
    draft.add("index_terms" if draft.get("creators") else "creators", display_creator)


def _type_of(element: Element) -> str:
    return next((str(value) for name, value in element.items() if name.rpartition("}")[2] == "type"), "")


def _creator(element: Element, text: str, draft: Draft) -> None:
    creator = next((each for each in element.iterancestors() if local_name(each) == "indexingCreatorSet"), ())
    role = next((text_of(each) for each in creator if local_name(each) == "roleCreator"), "")
    draft.add(_ROLES.get(role, "creators"), text)


def _role(_: Element, text: str, draft: Draft) -> None:
    if text not in _ROLES:
        draft.add("index_terms", text)


def _location(element: Element, text: str, draft: Draft) -> None:
    kind = _type_of(element).lower()
    draft.add("holders" if not kind or ("repository" in kind and "former" not in kind) else "places", text)


def _resource(element: Element, text: str, draft: Draft) -> None:
    kind = link_kind(text)
    is_small = "thumb" in _type_of(element).lower() or kind is LinkKind.THUMBNAIL
    draft.add_link("thumbnails" if is_small else "files" if kind is LinkKind.FILE else "images", text)


def _record_id(_: Element, text: str, draft: Draft) -> None:
    if link_kind(text):
        draft.add_identifier(text)
    elif text not in draft.get("identifiers"):
        draft.add("index_terms", text)


_SPECIAL: dict[str, Callable[[Element, str, Draft], None]] = {
    "nameCreator": _creator,
    "roleCreator": _role,
    "locationName": _location,
    "subjectTerm": lambda element, text, draft: draft.add(_SUBJECT_TYPES.get(_type_of(element), "subjects"), text),
    "linkResource": _resource,
    "recordID": _record_id,
    "recordInfoLink": lambda _, text, draft: draft.add_link("pages", text),
}
