"""Getty's CDWA Lite 1.1. The schema fixes the order of the elements, and the functions here follow it."""

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.formats.description import Description, display_text, related_links
from mappings.formats.registry import OutputFormat
from mappings.formats.xml_builder import XmlBuilder, new_root
from mappings.markup import Element
from mappings.namespaces import CDWA_LITE, UNKNOWN

_XML = XmlBuilder(CDWA_LITE.namespace, qualified_attributes=True)
_UNKNOWN_STATEMENTS = [Statement(UNKNOWN)]
_NOT_MAKERS = ("contributor", "publisher")


def write_cdwalite(description: Description) -> Element:
    root = new_root(CDWA_LITE, "cdwaliteWrap", cdwalite=CDWA_LITE.namespace)
    record = _XML.add(root, "cdwalite")
    _add_descriptive_metadata(record, description)
    _add_administrative_metadata(record, description)
    return root


def _add_descriptive_metadata(record: Element, description: Description) -> None:
    statements = description.cdwa
    work = _XML.add(record, "descriptiveMetadata")
    _XML.add_wrapped(work, "objectWorkTypeWrap", "objectWorkType", description.work_types)
    _add_titles(work, statements)
    _add_display_creator(work, statements)
    _add_creators(work, statements)
    _add_measurements(work, statements)
    _add_materials(work, statements)
    _add_state_and_edition(work, statements)
    _XML.add_wrapped(work, "styleWrap", "style", texts(statements, "style"))
    _XML.add_wrapped(work, "cultureWrap", "culture", texts(statements, "culture"))
    _add_dates(work, description)
    _add_locations(work, statements)
    _add_subjects(work, description)
    _XML.add_wrapped(work, "classWrap", "classification", texts(statements, "classification"))
    _add_notes(work, statements)
    _XML.add_wrapped(work, "inscriptionsWrap", "inscriptions", texts(statements, "inscription"))
    _add_related_works(work, statements)


def _add_titles(work: Element, statements: Statements) -> None:
    wrap = _XML.add(work, "titleWrap")
    for number, title in enumerate(statements.get("title", _UNKNOWN_STATEMENTS)):
        preference = "preferred" if number == 0 else "alternate"
        title_set = _XML.add(wrap, "titleSet")
        _XML.add(title_set, "title", title.text, pref=preference, type=title.part("type"), lang=title.part("lang"))
        _XML.add_each(title_set, "sourceTitle", title.parts.get("source", ()))


def _add_display_creator(work: Element, statements: Statements) -> None:
    text = display_text(statements, "display_creator")
    if not text:
        makers = [creator for creator in statements.get("creator", ()) if creator.part("role") not in _NOT_MAKERS]
        text = display_text({"creator": makers}, "creator")
    _XML.add(work, "displayCreator", text or UNKNOWN)


def _add_creators(work: Element, statements: Statements) -> None:
    wrap = _XML.add(work, "indexingCreatorWrap")
    for creator in statements.get("creator", _UNKNOWN_STATEMENTS):
        creator_set = _XML.add(wrap, "indexingCreatorSet")
        _XML.add_path(creator_set, "nameCreatorSet/nameCreator", creator.text)
        _XML.add_each(creator_set, "nationalityCreator", creator.parts.get("nationality", ()))
        _XML.add_each(creator_set, "vitalDatesCreator", creator.parts.get("dates", ()))
        _XML.add_each(creator_set, "genderCreator", creator.parts.get("gender", [])[:1])
        _XML.add_each(creator_set, "roleCreator", creator.parts.get("role", [UNKNOWN]))
        _XML.add_each(creator_set, "attributionQualifierCreator", creator.parts.get("qualifier", ()))
        _XML.add_each(creator_set, "extentCreator", creator.parts.get("extent", ()))


def _add_measurements(work: Element, statements: Statements) -> None:
    if "measurements" in statements:
        _XML.add(work, "displayMeasurements", display_text(statements, "measurements"))
    if "measurement" not in statements:
        return
    wrap = _XML.add(work, "indexingMeasurementsWrap")
    for measurement in statements["measurement"]:
        measurement_set = _XML.add(wrap, "indexingMeasurementsSet")
        _XML.add(
            measurement_set,
            "measurementsSet",
            value=measurement.text,
            unit=measurement.part("unit"),
            type=measurement.part("type"),
        )
        _XML.add_each(measurement_set, "extentMeasurements", measurement.parts.get("extent", ()))
        _XML.add_each(measurement_set, "qualifierMeasurements", measurement.parts.get("qualifier", ()))
        _XML.add_each(measurement_set, "shapeMeasurements", measurement.parts.get("shape", ()))


def _add_materials(work: Element, statements: Statements) -> None:
    _XML.add(work, "displayMaterialsTech", display_text(statements, "materials") or UNKNOWN)
    if "material" not in statements:
        return
    wrap = _XML.add(work, "indexingMaterialsTechWrap")
    for material in statements["material"]:
        material_set = _XML.add(wrap, "indexingMaterialsTechSet", type=material.part("type"))
        _XML.add(material_set, "termMaterialsTech", material.text)
        _XML.add_each(material_set, "extentMaterialsTech", material.parts.get("extent", ()))


def _add_state_and_edition(work: Element, statements: Statements) -> None:
    if "state" in statements or "edition" in statements:
        wrap = _XML.add(work, "displayStateEditionWrap")
        _XML.add_each(wrap, "displayState", texts(statements, "state"))
        _XML.add_each(wrap, "displayEdition", texts(statements, "edition"))


def _add_dates(work: Element, description: Description) -> None:
    _XML.add(work, "displayCreationDate", display_text(description.cdwa, "date") or UNKNOWN)
    date_set = _XML.add_path(work, "indexingDatesWrap/indexingDatesSet")
    if years := description.years:
        _XML.add(date_set, "earliestDate", str(years.first))
        _XML.add(date_set, "latestDate", str(years.last))
    else:
        _XML.add(date_set, "earliestDate", UNKNOWN)
        _XML.add(date_set, "latestDate", UNKNOWN)


def _add_locations(work: Element, statements: Statements) -> None:
    wrap = _XML.add(work, "locationWrap")
    first_holder, *other_holders = texts(statements, "holder") or [UNKNOWN]
    location_set = _XML.add(wrap, "locationSet")
    _XML.add(location_set, "locationName", first_holder, type="currentRepository")
    for identifier in statements.get("identifier", ()):
        _XML.add(location_set, "workID", identifier.text, type=identifier.part("type"))
    for holder in other_holders:
        _XML.add_path(wrap, "locationSet/locationName", holder, type="currentRepository")
    for place in statements.get("place", ()):
        _XML.add_path(wrap, "locationSet/locationName", place.text, type=place.part("type") or "creationLocation")


def _add_subjects(work: Element, description: Description) -> None:
    if not description.subject_terms:
        return
    subject_set = _XML.add_path(work, "indexingSubjectWrap/indexingSubjectSet")
    for term, term_type in description.subject_terms:
        _XML.add(subject_set, "subjectTerm", term, type=term_type)


def _add_notes(work: Element, statements: Statements) -> None:
    if "description" not in statements:
        return
    wrap = _XML.add(work, "descriptiveNoteWrap")
    for note in statements["description"]:
        note_set = _XML.add(wrap, "descriptiveNoteSet")
        _XML.add(note_set, "descriptiveNote", note.text)
        _XML.add_each(note_set, "sourceDescriptiveNote", note.parts.get("source", ()))


def _add_related_works(work: Element, statements: Statements) -> None:
    if "related" not in statements:
        return
    holder = display_text(statements, "holder") or UNKNOWN
    wrap = _XML.add(work, "relatedWorksWrap")
    for related in statements["related"]:
        related_set = _XML.add(wrap, "relatedWorkSet")
        _XML.add_each(related_set, "linkRelatedWork", related_links(related))
        _XML.add_each(related_set, "relatedWorkRelType", related.parts.get("type", [])[:1])
        _XML.add(related_set, "labelRelatedWork", related.text)
        for identifier in related.parts.get("identifier", ()):
            _XML.add(related_set, "locRelatedWork", holder, relWorkID=identifier)


def _add_administrative_metadata(record: Element, description: Description) -> None:
    statements = description.cdwa
    metadata = _XML.add(record, "administrativeMetadata")
    _XML.add_each(metadata, "rightsWork", texts(statements, "rights"))
    record_wrap = _XML.add(metadata, "recordWrap")
    _XML.add(record_wrap, "recordID", description.view.key)
    _XML.add(record_wrap, "recordType", display_text(statements, "record_type") or "item")
    info_wrap = _XML.add(record_wrap, "recordInfoWrap")
    for page in description.pages:
        _XML.add_link(info_wrap, "recordInfoLink", page)
    _add_resources(metadata, description)


def _add_resources(metadata: Element, description: Description) -> None:
    if not description.pictures:
        return
    wrap = _XML.add(metadata, "resourceWrap")
    for kind, link in description.pictures:
        resource_set = _XML.add(wrap, "resourceSet")
        _XML.add_link(resource_set, "linkResource", link.text, type=kind)
        _XML.add_each(resource_set, "rightsResource", link.parts.get("rights", ()))
        _XML.add_each(resource_set, "resourceViewDescription", link.parts.get("description", [])[:1])


OUTPUT_FORMAT = OutputFormat(format=CDWA_LITE, write=write_cdwalite, position=20)
