"""Getty's CDWA Lite 1.1. The schema fixes the order of the elements, and the functions here follow it."""

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.formats.description import Description
from mappings.formats.xml_builder import Builder, new_root
from mappings.markup import Element, web_link
from mappings.namespaces import CDWA_LITE, INDEX_TERM, UNKNOWN

_XML = Builder(CDWA_LITE.namespace, qualified_attributes=True)
_NOT_KNOWN = [Statement(UNKNOWN)]
_NOT_MAKERS = ("contributor", "publisher")


def write_cdwalite(description: Description) -> Element:
    root = new_root(CDWA_LITE, "cdwaliteWrap", cdwalite=CDWA_LITE.namespace)
    record = _XML.add(root, "cdwalite")
    _describe(_XML.add(record, "descriptiveMetadata"), description)
    _administer(_XML.add(record, "administrativeMetadata"), description)
    return root


def work_types(said: Statements) -> list[str]:
    return texts(said, "type") or texts(said, "classification") or [UNKNOWN]


def displayed(said: Statements, target: str) -> str:
    """The one display string of a target, where the format has room for only one."""
    joined = texts(said, target)
    return ("; " if all(text.isascii() for text in joined) else "；").join(joined)


def _describe(work: Element, description: Description) -> None:
    said = description.cdwa
    _XML.add_wrapped(work, "objectWorkTypeWrap", "objectWorkType", work_types(said))
    _titles(work, said)
    _creators(work, said)
    _measurements(work, said)
    _materials(work, said)
    if "state" in said or "edition" in said:
        wrap = _XML.add(work, "displayStateEditionWrap")
        _XML.add_each(wrap, "displayState", texts(said, "state"))
        _XML.add_each(wrap, "displayEdition", texts(said, "edition"))
    _XML.add_wrapped(work, "styleWrap", "style", texts(said, "style"))
    _XML.add_wrapped(work, "cultureWrap", "culture", texts(said, "culture"))
    _dates(work, description)
    _locations(work, said)
    _subjects(work, description)
    _XML.add_wrapped(work, "classWrap", "classification", texts(said, "classification"))
    _notes(work, said)
    _XML.add_wrapped(work, "inscriptionsWrap", "inscriptions", texts(said, "inscription"))
    _related_works(work, said)


def _titles(work: Element, said: Statements) -> None:
    wrap = _XML.add(work, "titleWrap")
    for number, title in enumerate(said.get("title", _NOT_KNOWN)):
        entry = _XML.add(wrap, "titleSet")
        preference = "alternate" if number else "preferred"
        _XML.add(entry, "title", title.text, pref=preference, type=title.part("type"), lang=title.part("lang"))
        _XML.add_each(entry, "sourceTitle", title.parts.get("source", ()))


def _creators(work: Element, said: Statements) -> None:
    makers = {"creator": [each for each in said.get("creator", ()) if each.part("role") not in _NOT_MAKERS]}
    _XML.add(work, "displayCreator", displayed(said, "display_creator") or displayed(makers, "creator") or UNKNOWN)
    wrap = _XML.add(work, "indexingCreatorWrap")
    for creator in said.get("creator", _NOT_KNOWN):
        entry = _XML.add(wrap, "indexingCreatorSet")
        _XML.add(_XML.add(entry, "nameCreatorSet"), "nameCreator", creator.text)
        _XML.add_each(entry, "nationalityCreator", creator.parts.get("nationality", ()))
        _XML.add_each(entry, "vitalDatesCreator", creator.parts.get("dates", ()))
        _XML.add_each(entry, "genderCreator", creator.parts.get("gender", [])[:1])
        _XML.add_each(entry, "roleCreator", creator.parts.get("role", [UNKNOWN]))
        _XML.add_each(entry, "attributionQualifierCreator", creator.parts.get("qualifier", ()))
        _XML.add_each(entry, "extentCreator", creator.parts.get("extent", ()))


def _measurements(work: Element, said: Statements) -> None:
    if "measurements" in said:
        _XML.add(work, "displayMeasurements", displayed(said, "measurements"))
    if "measurement" in said:
        wrap = _XML.add(work, "indexingMeasurementsWrap")
        for each in said["measurement"]:
            entry = _XML.add(wrap, "indexingMeasurementsSet")
            _XML.add(entry, "measurementsSet", value=each.text, unit=each.part("unit"), type=each.part("type"))
            for part in ("extent", "qualifier", "shape"):
                _XML.add_each(entry, f"{part}Measurements", each.parts.get(part, ()))


def _materials(work: Element, said: Statements) -> None:
    _XML.add(work, "displayMaterialsTech", displayed(said, "materials") or UNKNOWN)
    if "material" in said:
        wrap = _XML.add(work, "indexingMaterialsTechWrap")
        for material in said["material"]:
            entry = _XML.add(wrap, "indexingMaterialsTechSet", type=material.part("type"))
            _XML.add(entry, "termMaterialsTech", material.text)
            _XML.add_each(entry, "extentMaterialsTech", material.parts.get("extent", ()))


def _dates(work: Element, description: Description) -> None:
    _XML.add(work, "displayCreationDate", displayed(description.cdwa, "date") or UNKNOWN)
    entry, years = _XML.add(_XML.add(work, "indexingDatesWrap"), "indexingDatesSet"), description.years
    _XML.add(entry, "earliestDate", str(years.first) if years else UNKNOWN)
    _XML.add(entry, "latestDate", str(years.last) if years else UNKNOWN)


def _locations(work: Element, said: Statements) -> None:
    wrap = _XML.add(work, "locationWrap")
    for number, holder in enumerate(texts(said, "holder") or [UNKNOWN]):
        entry = _XML.add(wrap, "locationSet")
        _XML.add(entry, "locationName", holder, type="currentRepository")
        for identifier in () if number else said.get("identifier", ()):
            _XML.add(entry, "workID", identifier.text, type=identifier.part("type"))
    for place in said.get("place", ()):
        kind = place.part("type") or "creationLocation"
        _XML.add(_XML.add(wrap, "locationSet"), "locationName", place.text, type=kind)


def _subjects(work: Element, description: Description) -> None:
    terms = [(each.text, each.part("type")) for each in description.cdwa.get("subject", ())]
    terms += [(text, INDEX_TERM) for text in description.index_terms]
    if terms:
        entry = _XML.add(_XML.add(work, "indexingSubjectWrap"), "indexingSubjectSet")
        for text, kind in terms:
            _XML.add(entry, "subjectTerm", text, type=kind)


def _notes(work: Element, said: Statements) -> None:
    if "description" in said:
        wrap = _XML.add(work, "descriptiveNoteWrap")
        for note in said["description"]:
            entry = _XML.add(wrap, "descriptiveNoteSet")
            _XML.add(entry, "descriptiveNote", note.text)
            _XML.add_each(entry, "sourceDescriptiveNote", note.parts.get("source", ()))


def _related_works(work: Element, said: Statements) -> None:
    if "related" in said:
        wrap = _XML.add(work, "relatedWorksWrap")
        for related in said["related"]:
            entry = _XML.add(wrap, "relatedWorkSet")
            _XML.add_each(entry, "linkRelatedWork", filter(None, map(web_link, related.parts.get("link", ()))))
            _XML.add_each(entry, "relatedWorkRelType", related.parts.get("type", [])[:1])
            _XML.add(entry, "labelRelatedWork", related.text)
            for identifier in related.parts.get("identifier", ()):
                _XML.add(entry, "locRelatedWork", displayed(said, "holder") or UNKNOWN, relWorkID=identifier)


def _administer(metadata: Element, description: Description) -> None:
    said = description.cdwa
    _XML.add_each(metadata, "rightsWork", texts(said, "rights"))
    record = _XML.add(metadata, "recordWrap")
    _XML.add(record, "recordID", description.view.key)
    _XML.add(record, "recordType", displayed(said, "record_type") or "item")
    info = _XML.add(record, "recordInfoWrap")
    for page in description.pages:
        _XML.add_link(info, "recordInfoLink", page)
    _resources(metadata, description)


def _resources(metadata: Element, description: Description) -> None:
    if description.pictures:
        wrap = _XML.add(metadata, "resourceWrap")
        for kind, link in description.pictures:
            entry = _XML.add(wrap, "resourceSet")
            _XML.add_link(entry, "linkResource", link.text, type=kind)
            _XML.add_each(entry, "rightsResource", link.parts.get("rights", ()))
            _XML.add_each(entry, "resourceViewDescription", link.parts.get("description", [])[:1])
