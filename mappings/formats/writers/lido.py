"""LIDO 1.1, from the same statements as CDWA Lite. The functions follow the order that the schema fixes."""

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.dates import Years
from mappings.formats.description import Description, display_text, related_links
from mappings.formats.registry import OutputFormat
from mappings.formats.xml_builder import XML_LANG, XmlBuilder, new_root, set_language
from mappings.languages import language_of
from mappings.markup import Element
from mappings.namespaces import INDEX_TERM, UNKNOWN, Format

LIDO = Format(
    prefix="lido",
    namespace="http://www.lido-schema.org",
    schema="http://www.lido-schema.org/schema/v1.1/lido-v1.1.xsd",
)

_XML = XmlBuilder(LIDO.namespace, qualified_attributes=True)
_LOCAL_IDENTIFIER = "http://terminology.lido-schema.org/lido00100"
_URI_IDENTIFIER = "http://terminology.lido-schema.org/lido00099"
_EVENT_TYPES = {
    "Production": "http://terminology.lido-schema.org/lido00007",
    "Finding": "http://terminology.lido-schema.org/lido00002",
}
_REPRESENTATION_TYPES = {"thumbnail": "image_thumb", "image": "image_master"}


def write_lido(description: Description) -> Element:
    view = description.view
    language = language_of(description.title)
    root = new_root(LIDO, "lido", lido=LIDO.namespace)
    _XML.add(root, "lidoRecID", f"{view.collection}/{view.key}", type=_LOCAL_IDENTIFIER)

    work = _XML.add(root, "descriptiveMetadata")
    work.set(XML_LANG, language)
    _add_classification(work, description)
    _add_identification(work, description.cdwa)
    _add_events(work, description)
    _add_relations(work, description)

    administrative = _XML.add(root, "administrativeMetadata")
    administrative.set(XML_LANG, language)
    _add_rights(administrative, description.cdwa)
    _add_record(administrative, description)
    _add_resources(administrative, description)
    return root


def _add_concept(parent: Element, name: str, term: str, **attributes: str) -> None:
    concept = _XML.add(parent, name, **attributes)
    _XML.add(concept, "term", term)


def _add_classification(work: Element, description: Description) -> None:
    wrap = _XML.add(work, "objectClassificationWrap")
    type_wrap = _XML.add(wrap, "objectWorkTypeWrap")
    for term in description.work_types:
        _add_concept(type_wrap, "objectWorkType", term)
    if "classification" in description.cdwa:
        class_wrap = _XML.add(wrap, "classificationWrap")
        for term in texts(description.cdwa, "classification"):
            _add_concept(class_wrap, "classification", term)


def _add_identification(work: Element, statements: Statements) -> None:
    wrap = _XML.add(work, "objectIdentificationWrap")
    _add_titles(wrap, statements)
    _add_inscriptions(wrap, statements)
    _add_repository(wrap, statements)
    _add_state_and_edition(wrap, statements)
    _add_notes(wrap, statements)
    _add_measurements(wrap, statements)
    _add_materials(wrap, statements)


def _add_titles(parent: Element, statements: Statements) -> None:
    wrap = _XML.add(parent, "titleWrap")
    for number, title in enumerate(statements.get("title", [Statement(UNKNOWN)])):
        preference = "preferred" if number == 0 else "alternate"
        title_set = _XML.add(wrap, "titleSet", type=title.part("type"))
        value = _XML.add(title_set, "appellationValue", title.text, pref=preference)
        set_language(value, title)
        _XML.add_each(title_set, "sourceAppellation", title.parts.get("source", ()))


def _add_inscriptions(parent: Element, statements: Statements) -> None:
    if "inscription" not in statements:
        return
    wrap = _XML.add(parent, "inscriptionsWrap")
    for text in texts(statements, "inscription"):
        _XML.add_path(wrap, "inscriptions/inscriptionTranscription", text)


def _add_repository(parent: Element, statements: Statements) -> None:
    if "holder" not in statements and "identifier" not in statements:
        return
    repository_set = _XML.add_path(parent, "repositoryWrap/repositorySet", type="current")
    if "holder" in statements:
        name = _XML.add_path(repository_set, "repositoryName/legalBodyName")
        _XML.add_each(name, "appellationValue", texts(statements, "holder"))
    for identifier in statements.get("identifier", ()):
        _XML.add(repository_set, "workID", identifier.text, type=identifier.part("type"))


def _add_state_and_edition(parent: Element, statements: Statements) -> None:
    if "state" in statements or "edition" in statements:
        wrap = _XML.add(parent, "displayStateEditionWrap")
        _XML.add_each(wrap, "displayState", texts(statements, "state"))
        _XML.add_each(wrap, "displayEdition", texts(statements, "edition"))


def _add_notes(parent: Element, statements: Statements) -> None:
    if "description" not in statements:
        return
    wrap = _XML.add(parent, "objectDescriptionWrap")
    for note in statements["description"]:
        note_set = _XML.add(wrap, "objectDescriptionSet")
        _XML.add(note_set, "descriptiveNoteValue", note.text)
        _XML.add_each(note_set, "sourceDescriptiveNote", note.parts.get("source", ()))


def _add_measurements(parent: Element, statements: Statements) -> None:
    if "measurements" not in statements and "measurement" not in statements:
        return
    wrap = _XML.add(parent, "objectMeasurementsWrap")
    for text in texts(statements, "measurements"):
        _XML.add_path(wrap, "objectMeasurementsSet/displayObjectMeasurements", text)
    for measurement in statements.get("measurement", ()):
        measurements = _XML.add_path(wrap, "objectMeasurementsSet/objectMeasurements")
        measurement_set = _XML.add(measurements, "measurementsSet")
        _XML.add(measurement_set, "measurementType", measurement.part("type") or UNKNOWN)
        _XML.add(measurement_set, "measurementUnit", measurement.part("unit") or UNKNOWN)
        _XML.add(measurement_set, "measurementValue", measurement.text)
        _XML.add_each(measurements, "extentMeasurements", measurement.parts.get("extent", ()))
        _XML.add_each(measurements, "qualifierMeasurements", measurement.parts.get("qualifier", ()))
        _XML.add_each(measurements, "shapeMeasurements", measurement.parts.get("shape", ()))


def _add_materials(parent: Element, statements: Statements) -> None:
    if "materials" not in statements and "material" not in statements:
        return
    material_set = _XML.add_path(parent, "objectMaterialsTechWrap/objectMaterialsTechSet")
    if text := display_text(statements, "materials"):
        _XML.add(material_set, "displayMaterialsTech", text)
    for material in statements.get("material", ()):
        terms = _XML.add(material_set, "materialsTech")
        _add_concept(terms, "termMaterialsTech", material.text, type=material.part("type"))
        _XML.add_each(terms, "extentMaterialsTech", material.parts.get("extent", ()))


def _add_events(work: Element, description: Description) -> None:
    statements = description.cdwa
    production_places = []
    finding_places = []
    for place in statements.get("place", ()):
        if place.part("type") == "discoveryLocation":
            finding_places.append(place)
        else:
            production_places.append(place)

    wrap = _XML.add(work, "eventWrap")
    production = _add_event(wrap, "Production")
    if "display_creator" in statements:
        _XML.add_path(production, "eventActor/displayActorInRole", display_text(statements, "display_creator"))
    for creator in statements.get("creator", ()):
        _add_actor(production, creator)
    for culture in texts(statements, "culture"):
        _add_concept(production, "culture", culture)
    _add_date(production, display_text(statements, "date"), description.years)
    for style in texts(statements, "style"):
        _add_concept(production, "periodName", style)
    _add_places(production, production_places)

    if finding_places:
        finding = _add_event(wrap, "Finding")
        _add_places(finding, finding_places)


def _add_event(wrap: Element, type_name: str) -> Element:
    event = _XML.add_path(wrap, "eventSet/event")
    event_type = _XML.add(event, "eventType")
    _XML.add(event_type, "conceptID", _EVENT_TYPES[type_name], type=_URI_IDENTIFIER)
    _XML.add(event_type, "term", type_name)
    return event


def _add_actor(event: Element, creator: Statement) -> None:
    event_actor = _XML.add(event, "eventActor")
    if dates := creator.part("dates"):
        _XML.add(event_actor, "displayActorInRole", f"{creator.text} ({dates})")
    in_role = _XML.add(event_actor, "actorInRole")
    actor = _XML.add(in_role, "actor")
    _XML.add_path(actor, "nameActorSet/appellationValue", creator.text)
    for nationality in creator.parts.get("nationality", ()):
        _add_concept(actor, "nationalityActor", nationality)
    _XML.add_each(actor, "genderActor", creator.parts.get("gender", ()))
    for role in creator.parts.get("role", ()):
        _add_concept(in_role, "roleActor", role)
    _XML.add_each(in_role, "attributionQualifierActor", creator.parts.get("qualifier", ()))
    _XML.add_each(in_role, "extentActor", creator.parts.get("extent", ()))


def _add_date(event: Element, written: str, years: Years | None) -> None:
    if not written and not years:
        return
    event_date = _XML.add(event, "eventDate")
    if written:
        _XML.add(event_date, "displayDate", written)
    if years:
        span = _XML.add(event_date, "date")
        _XML.add(span, "earliestDate", _four_digit_year(years.first))
        _XML.add(span, "latestDate", _four_digit_year(years.last))


def _four_digit_year(year: int) -> str:
    if year < 0:
        return f"-{-year:04}"
    return f"{year:04}"


def _add_places(event: Element, places: list[Statement]) -> None:
    for place in places:
        event_place = _XML.add(event, "eventPlace", type=place.part("type"))
        _XML.add_path(event_place, "place/namePlaceSet/appellationValue", place.text)


def _add_relations(work: Element, description: Description) -> None:
    related_works = description.cdwa.get("related")
    if not description.subject_terms and not related_works:
        return
    wrap = _XML.add(work, "objectRelationWrap")
    if description.subject_terms:
        subject_wrap = _XML.add(wrap, "subjectWrap")
        for term, term_type in description.subject_terms:
            _add_subject(subject_wrap, term, term_type)
    if related_works:
        related_wrap = _XML.add(wrap, "relatedWorksWrap")
        for related in related_works:
            _add_related_work(related_wrap, related)


def _add_subject(wrap: Element, term: str, term_type: str) -> None:
    subject = _XML.add_path(wrap, "subjectSet/subject", type=term_type)
    if term_type == INDEX_TERM:
        _XML.add_path(subject, "subjectConcept/term", term, addedSearchTerm="yes")
    else:
        _XML.add_path(subject, "subjectConcept/term", term)


def _add_related_work(wrap: Element, related: Statement) -> None:
    related_set = _XML.add(wrap, "relatedWorkSet")
    work = _XML.add(related_set, "relatedWork")
    _XML.add(work, "displayObject", related.text)
    if "link" in related.parts or "identifier" in related.parts:
        related_object = _XML.add(work, "object")
        _XML.add_each(related_object, "objectWebResource", related_links(related))
        for identifier in related.parts.get("identifier", ()):
            _XML.add(related_object, "objectID", identifier, type=_LOCAL_IDENTIFIER)
    if relation := related.part("type"):
        _add_concept(related_set, "relatedWorkRelType", relation)


def _add_rights(administrative: Element, statements: Statements) -> None:
    if "rights" not in statements:
        return
    wrap = _XML.add(administrative, "rightsWorkWrap")
    for text in texts(statements, "rights"):
        _XML.add_path(wrap, "rightsWorkSet/creditLine", text)


def _add_record(administrative: Element, description: Description) -> None:
    holders = texts(description.cdwa, "holder") or [UNKNOWN]
    wrap = _XML.add(administrative, "recordWrap")
    _XML.add(wrap, "recordID", description.view.key, type=_LOCAL_IDENTIFIER)
    _add_concept(wrap, "recordType", display_text(description.cdwa, "record_type") or "item")
    _XML.add_path(wrap, "recordSource/legalBodyName/appellationValue", holders[0])
    info_set = _XML.add(wrap, "recordInfoSet")
    for page in description.pages:
        _XML.add_link(info_set, "recordInfoLink", page)


def _add_resources(administrative: Element, description: Description) -> None:
    if not description.pictures:
        return
    wrap = _XML.add(administrative, "resourceWrap")
    for kind, link in description.pictures:
        resource_set = _XML.add(wrap, "resourceSet")
        representation = _XML.add(resource_set, "resourceRepresentation", type=_REPRESENTATION_TYPES[kind])
        _XML.add_link(representation, "linkResource", link.text)
        _XML.add_each(resource_set, "resourceDescription", link.parts.get("description", ()))
        for rights in link.parts.get("rights", ()):
            _XML.add_path(resource_set, "rightsResource/creditLine", rights)


OUTPUT_FORMAT = OutputFormat(format=LIDO, write=write_lido, position=30)
