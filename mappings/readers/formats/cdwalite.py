"""CDWA Lite, read by element name wherever it stands, so that misplaced wrappers do no harm."""

import re
from collections.abc import Callable

from mappings.markup import Element, local_name, text_of
from mappings.namespaces import CDWA_LITE, INDEX_TERM, UNKNOWN
from mappings.readers.elements import attribute
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder

TARGET_BY_SUBJECT_TYPE = {INDEX_TERM: "index_terms", "coverage": "places", "place": "places", "language": "languages"}
TARGET_BY_ROLE = {"contributor": "contributors", "publisher": "publishers"}

# Elements whose name says where the text goes. `_HANDLERS` has those that must be looked at; the rest are searched.
_TARGETS = {
    "objectWorkType": "types",
    "objectWorkTypeWrap": "types",
    "displayCreator": "spare_creators",
    "displayCreationDate": "created",
    "displayMeasurements": "measurements",
    "displayMaterialsTech": "materials",
    "termMaterialsTech": "material_terms",
    "style": "periods",
    "culture": "places",
    "descriptiveNote": "descriptions",
    "displayState": "descriptions",
    "displayEdition": "descriptions",
    "inscriptions": "inscriptions",
    "labelRelatedWork": "relations",
    "workID": "identifiers",
    "rightsWork": "rights",
    "rightsResource": "spare_rights",
}
_IGNORED = {"recordType", "linkRelatedWork", "recordMetadataLoc", "resourceMetadataLoc"}
_NO_DATA = {UNKNOWN, "Unknown", "not applicable", "Not applicable", "location unknown", "Location unknown"}
_LATER_EVENT = re.compile(r"restor|repair|alter|destr|discover|excavat|acqui|digiti", re.IGNORECASE)


def read_cdwalite(record: Element, builder: RecordBuilder) -> None:
    for element in record.iter("*"):
        text = (element.text or "").strip()
        if not text or text in _NO_DATA:
            continue
        if len(element) > 0:
            text = text_of(element)
        name = local_name(element)
        if name in _HANDLERS:
            _HANDLERS[name](element, text, builder)
        elif name not in _IGNORED:
            builder.add(_TARGETS.get(name, "index_terms"), text)
    if not builder.has("measurements"):
        _read_indexed_measurements(record, builder)


def _read_indexed_measurements(record: Element, builder: RecordBuilder) -> None:
    for measurement in record.iter("{*}measurementsSet"):
        parts = [attribute(measurement, name) for name in ("type", "value", "unit")]
        builder.add("measurements", " ".join(filter(None, parts)))


def _is_from_omeka(element: Element) -> bool:
    """Omeka writes the type in a second objectWorkTypeWrap, subjects as classes, and each date as a set of its own."""
    for work in element.iterancestors("{*}descriptiveMetadata"):
        wrap = work.find("{*}objectWorkTypeWrap")
        if wrap is not None:
            return len(wrap) > 0 and wrap[0].tag == wrap.tag
    return False


def _read_title(element: Element, text: str, builder: RecordBuilder) -> None:
    if attribute(element, "pref").startswith("alt"):
        builder.add("other_titles", text)
    else:
        builder.add("titles", text)


def _read_classification(element: Element, text: str, builder: RecordBuilder) -> None:
    if _is_from_omeka(element):
        builder.add("subjects", text)
    else:
        builder.add("types", text)


def _read_creator(element: Element, text: str, builder: RecordBuilder) -> None:
    target = "creators"
    for creator in element.iterancestors("{*}indexingCreatorSet"):
        first_role = next(creator.iterchildren("{*}roleCreator"), None)
        target = TARGET_BY_ROLE.get(text_of(first_role), target)
    builder.add(target, text)


def _read_role(element: Element, text: str, builder: RecordBuilder) -> None:
    if text not in TARGET_BY_ROLE:
        builder.add("index_terms", text)


def _read_earliest_date(element: Element, text: str, builder: RecordBuilder) -> None:
    builder.add(_target_for_date(element, "earliest"), text)


def _read_latest_date(element: Element, text: str, builder: RecordBuilder) -> None:
    builder.add(_target_for_date(element, "latest"), text)


def _target_for_date(element: Element, usual_target: str) -> str:
    date_set = element.getparent()
    if date_set is None:
        return usual_target
    is_only_set = date_set.getnext() is None and date_set.getprevious() is None
    if is_only_set and len(date_set) <= 2:
        return usual_target
    if _is_from_omeka(element):
        return "dates"
    qualifier = text_of(date_set.find("{*}dateQualifier"))
    if _LATER_EVENT.search(qualifier):
        return "index_terms"
    return usual_target


def _read_location(element: Element, text: str, builder: RecordBuilder) -> None:
    kind = attribute(element, "type").lower()
    is_current_repository = "repository" in kind and "former" not in kind
    if is_current_repository or not kind:
        builder.add("holders", text)
    else:
        builder.add("places", text)


def _read_subject(element: Element, text: str, builder: RecordBuilder) -> None:
    target = TARGET_BY_SUBJECT_TYPE.get(attribute(element, "type"), "subjects")
    builder.add(target, text)


def _read_resource(element: Element, text: str, builder: RecordBuilder) -> None:
    label = attribute(element, "type") + " " + attribute(element, "formatResource")
    builder.add_resource(text, label)


def _read_record_id(element: Element, text: str, builder: RecordBuilder) -> None:
    if text not in builder.get("identifiers"):
        builder.add_identifier(text, otherwise="index_terms")


def _read_record_link(element: Element, text: str, builder: RecordBuilder) -> None:
    builder.add_link("landing", text)


_HANDLERS: dict[str, Callable[[Element, str, RecordBuilder], None]] = {
    "title": _read_title,
    "classification": _read_classification,
    "nameCreator": _read_creator,
    "roleCreator": _read_role,
    "earliestDate": _read_earliest_date,
    "latestDate": _read_latest_date,
    "locationName": _read_location,
    "subjectTerm": _read_subject,
    "linkResource": _read_resource,
    "recordID": _read_record_id,
    "recordInfoLink": _read_record_link,
}

READER = Reader(
    name="CDWA Lite",
    read=read_cdwalite,
    namespaces=(CDWA_LITE.namespace,),
    prefixes=("cdwalite", "cdwa_lite", "cdwa", "oai_cdwalite"),
    record_names=("cdwalite",),
    richness=60,
    union_format=CDWA_LITE,
)
