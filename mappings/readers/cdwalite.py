"""CDWA Lite, read by element name wherever it stands, so that misplaced wrappers do no harm."""

import re
from collections.abc import Callable
from functools import lru_cache

from mappings.markup import Element, text_of
from mappings.namespaces import INDEX_TERM, UNKNOWN
from mappings.readers.elements import attribute
from mappings.readers.record_builder import RecordBuilder

SUBJECT_TYPES = {INDEX_TERM: "index_terms", "coverage": "places", "place": "places", "language": "languages"}
ROLES = {"contributor": "contributors", "publisher": "publishers"}

_Rule = Callable[[Element, str, RecordBuilder], None]
_ELEMENTS = {
    "types": "objectWorkType objectWorkTypeWrap",
    "spare_creators": "displayCreator",
    "created": "displayCreationDate",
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
    "spare_rights": "rightsResource",
    "": "recordType linkRelatedWork recordMetadataLoc resourceMetadataLoc",
}
_PLACE_OF = {element: name for name, elements in _ELEMENTS.items() for element in elements.split()}
_NO_DATA = {
    spelling for text in (UNKNOWN, "not applicable", "location unknown") for spelling in (text, text.capitalize())
}
_AFTER_THE_MAKING = re.compile(r"restor|repair|alter|destr|discover|excavat|acqui|digiti", re.IGNORECASE)


def read_cdwalite(record: Element, draft: RecordBuilder) -> None:
    for element in record.iter("*"):
        if (text := element.text) and (text := text.strip()) and text not in _NO_DATA:
            rule = _rule_for(str(element.tag))
            if len(element):
                text = text_of(element)
            if not isinstance(rule, str):
                rule(element, text, draft)
            elif rule:
                draft.add(rule, text)
    if not draft.has("measurements"):
        for each in record.iter("{*}measurementsSet"):
            draft.add("measurements", " ".join(filter(None, (attribute(each, n) for n in ("type", "value", "unit")))))


@lru_cache(maxsize=1024)
def _rule_for(tag: str) -> _Rule | str:
    name = tag.rpartition("}")[2]
    return _SPECIAL.get(name) or _PLACE_OF.get(name, "index_terms")


def _is_from_omeka(element: Element) -> bool:
    """Omeka writes the type in a second objectWorkTypeWrap, subjects as classes, and each date as a set of its own."""
    for work in element.iterancestors("{*}descriptiveMetadata"):
        for wrap in work.iterchildren("{*}objectWorkTypeWrap"):
            return len(wrap) > 0 and wrap[0].tag == wrap.tag
    return False


def _title(element: Element, text: str, draft: RecordBuilder) -> None:
    draft.add("other_titles" if attribute(element, "pref").startswith("alt") else "titles", text)


def _creator(element: Element, text: str, draft: RecordBuilder) -> None:
    place = "creators"
    for creator in element.iterancestors("{*}indexingCreatorSet"):
        for role in creator.iterchildren("{*}roleCreator"):
            place = ROLES.get(text_of(role), place)
            break
    draft.add(place, text)


def _role(_: Element, text: str, draft: RecordBuilder) -> None:
    if text not in ROLES:
        draft.add("index_terms", text)


def _indexed_date(end: str) -> _Rule:
    def read(element: Element, text: str, draft: RecordBuilder) -> None:
        dates = element.getparent()
        if dates is None or (len(dates) < 3 and dates.getnext() is None and dates.getprevious() is None):
            draft.add(end, text)
        elif _is_from_omeka(element):
            draft.add("dates", text)
        else:
            is_later = _AFTER_THE_MAKING.search(text_of(dates.find("{*}dateQualifier")))
            draft.add("index_terms" if is_later else end, text)

    return read


def _location(element: Element, text: str, draft: RecordBuilder) -> None:
    kind = attribute(element, "type").lower()
    draft.add("holders" if not kind or ("repository" in kind and "former" not in kind) else "places", text)


def _resource(element: Element, text: str, draft: RecordBuilder) -> None:
    draft.add_resource(text, f"{attribute(element, 'type')} {attribute(element, 'formatResource')}")


def _record_id(_: Element, text: str, draft: RecordBuilder) -> None:
    if text not in draft.get("identifiers"):
        draft.add_identifier(text, otherwise="index_terms")


def _subject(element: Element, text: str, draft: RecordBuilder) -> None:
    draft.add(SUBJECT_TYPES.get(attribute(element, "type"), "subjects"), text)


_SPECIAL: dict[str, _Rule] = {
    "title": _title,
    "classification": lambda element, text, draft: draft.add("subjects" if _is_from_omeka(element) else "types", text),
    "nameCreator": _creator,
    "roleCreator": _role,
    "earliestDate": _indexed_date("earliest"),
    "latestDate": _indexed_date("latest"),
    "locationName": _location,
    "subjectTerm": _subject,
    "linkResource": _resource,
    "recordID": _record_id,
    "recordInfoLink": lambda _, text, draft: draft.add_link("landing", text),
}
