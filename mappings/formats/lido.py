"""LIDO 1.1, from the same statements as CDWA Lite."""

from mappings.crosswalks.crosswalk import Statements, texts
from mappings.crosswalks.rules import Statement
from mappings.dates import Years
from mappings.formats.cdwalite import displayed, work_types
from mappings.formats.description import Description
from mappings.formats.xml_builder import XML_LANG, Builder, language_tag, new_root
from mappings.languages import language_of
from mappings.markup import Element, web_link
from mappings.namespaces import INDEX_TERM, LIDO, UNKNOWN

_XML = Builder(LIDO.namespace, qualified_attributes=True)
_TERMS = "http://terminology.lido-schema.org/"
_LOCAL, _URI = f"{_TERMS}lido00100", f"{_TERMS}lido00099"
_PRODUCTION, _FINDING = (f"{_TERMS}lido00007", "Production"), (f"{_TERMS}lido00002", "Finding")
_REPRESENTATIONS = {"thumbnail": "image_thumb", "image": "image_master"}


def write_lido(description: Description) -> Element:
    root = new_root(LIDO, "lido", lido=LIDO.namespace)
    view, language = description.view, language_of(description.title)
    _XML.add(root, "lidoRecID", f"{view.collection}/{view.key}", type=_LOCAL)
    for name, fill in (("descriptiveMetadata", _describe), ("administrativeMetadata", _administer)):
        section = _XML.add(root, name)
        section.set(XML_LANG, language)
        fill(section, description)
    return root


def _under(parent: Element, path: str) -> Element:
    for name in path.split("/"):
        parent = _XML.add(parent, name)
    return parent


def _concept(parent: Element, name: str, term: str, **attributes: str) -> None:
    _XML.add(_XML.add(parent, name, **attributes), "term", term)


def _describe(work: Element, description: Description) -> None:
    said = description.cdwa
    classes = _XML.add(work, "objectClassificationWrap")
    types = _XML.add(classes, "objectWorkTypeWrap")
    for term in work_types(said):
        _concept(types, "objectWorkType", term)
    if "classification" in said:
        wrap = _XML.add(classes, "classificationWrap")
        for term in texts(said, "classification"):
            _concept(wrap, "classification", term)
    identification = _XML.add(work, "objectIdentificationWrap")
    for part in (_titles, _inscriptions, _repository, _states, _notes, _measurements, _materials):
        part(identification, said)
    _events(work, description)
    if "subject" in said or "related" in said or description.index_terms:
        relations = _XML.add(work, "objectRelationWrap")
        _subjects(relations, description)
        _related_works(relations, said)


def _titles(parent: Element, said: Statements) -> None:
    wrap = _XML.add(parent, "titleWrap")
    for number, title in enumerate(said.get("title", [Statement(UNKNOWN)])):
        entry = _XML.add(wrap, "titleSet", type=title.part("type"))
        value = _XML.add(entry, "appellationValue", title.text, pref="alternate" if number else "preferred")
        if tag := language_tag(title):
            value.set(XML_LANG, tag)
        _XML.add_each(entry, "sourceAppellation", title.parts.get("source", ()))


def _inscriptions(parent: Element, said: Statements) -> None:
    if "inscription" in said:
        wrap = _XML.add(parent, "inscriptionsWrap")
        for text in texts(said, "inscription"):
            _XML.add(_XML.add(wrap, "inscriptions"), "inscriptionTranscription", text)


def _repository(parent: Element, said: Statements) -> None:
    if "holder" in said or "identifier" in said:
        entry = _XML.add(_XML.add(parent, "repositoryWrap"), "repositorySet", type="current")
        if "holder" in said:
            _XML.add_each(_under(entry, "repositoryName/legalBodyName"), "appellationValue", texts(said, "holder"))
        for identifier in said.get("identifier", ()):
            _XML.add(entry, "workID", identifier.text, type=identifier.part("type"))


def _states(parent: Element, said: Statements) -> None:
    if "state" in said or "edition" in said:
        wrap = _XML.add(parent, "displayStateEditionWrap")
        _XML.add_each(wrap, "displayState", texts(said, "state"))
        _XML.add_each(wrap, "displayEdition", texts(said, "edition"))


def _notes(parent: Element, said: Statements) -> None:
    if "description" in said:
        wrap = _XML.add(parent, "objectDescriptionWrap")
        for note in said["description"]:
            entry = _XML.add(wrap, "objectDescriptionSet")
            _XML.add(entry, "descriptiveNoteValue", note.text)
            _XML.add_each(entry, "sourceDescriptiveNote", note.parts.get("source", ()))


def _measurements(parent: Element, said: Statements) -> None:
    if "measurements" in said or "measurement" in said:
        wrap = _XML.add(parent, "objectMeasurementsWrap")
        for text in texts(said, "measurements"):
            _XML.add(_XML.add(wrap, "objectMeasurementsSet"), "displayObjectMeasurements", text)
        for each in said.get("measurement", ()):
            entry = _under(wrap, "objectMeasurementsSet/objectMeasurements")
            measure = _XML.add(entry, "measurementsSet")
            _XML.add(measure, "measurementType", each.part("type") or UNKNOWN)
            _XML.add(measure, "measurementUnit", each.part("unit") or UNKNOWN)
            _XML.add(measure, "measurementValue", each.text)
            for part in ("extent", "qualifier", "shape"):
                _XML.add_each(entry, f"{part}Measurements", each.parts.get(part, ()))


def _materials(parent: Element, said: Statements) -> None:
    if "materials" in said or "material" in said:
        entry = _under(parent, "objectMaterialsTechWrap/objectMaterialsTechSet")
        _XML.add_each(entry, "displayMaterialsTech", filter(None, [displayed(said, "materials")]))
        for material in said.get("material", ()):
            terms = _XML.add(entry, "materialsTech")
            _concept(terms, "termMaterialsTech", material.text, type=material.part("type"))
            _XML.add_each(terms, "extentMaterialsTech", material.parts.get("extent", ()))


def _events(work: Element, description: Description) -> None:
    said, wrap = description.cdwa, _XML.add(work, "eventWrap")
    found = [each for each in said.get("place", ()) if each.part("type") == "discoveryLocation"]
    making = _event(wrap, *_PRODUCTION)
    _actors(making, said)
    for culture in texts(said, "culture"):
        _concept(making, "culture", culture)
    _date(making, displayed(said, "date"), description.years)
    for style in texts(said, "style"):
        _concept(making, "periodName", style)
    _places(making, [each for each in said.get("place", ()) if each not in found])
    if found:
        _places(_event(wrap, *_FINDING), found)


def _event(wrap: Element, address: str, name: str) -> Element:
    event = _under(wrap, "eventSet/event")
    kind = _XML.add(event, "eventType")
    _XML.add(kind, "conceptID", address, type=_URI)
    _XML.add(kind, "term", name)
    return event


def _actors(event: Element, said: Statements) -> None:
    if "display_creator" in said:
        _XML.add(_XML.add(event, "eventActor"), "displayActorInRole", displayed(said, "display_creator"))
    for creator in said.get("creator", ()):
        in_role = _under(event, "eventActor/actorInRole")
        actor = _XML.add(in_role, "actor")
        _XML.add(_XML.add(actor, "nameActorSet"), "appellationValue", creator.text)
        for nationality in creator.parts.get("nationality", ()):
            _concept(actor, "nationalityActor", nationality)
        _XML.add_each(actor, "genderActor", creator.parts.get("gender", ()))
        for role in creator.parts.get("role", ()):
            _concept(in_role, "roleActor", role)
        _XML.add_each(in_role, "attributionQualifierActor", creator.parts.get("qualifier", ()))
        _XML.add_each(in_role, "extentActor", creator.parts.get("extent", ()))
        if dates := creator.part("dates"):
            in_role.addprevious(_XML.add(event, "displayActorInRole", f"{creator.text} ({dates})"))


def _date(event: Element, written: str, years: Years | None) -> None:
    if written or years:
        entry = _XML.add(event, "eventDate")
        _XML.add_each(entry, "displayDate", filter(None, [written]))
        if years:
            span = _XML.add(entry, "date")
            for name, year in (("earliestDate", years.first), ("latestDate", years.last)):
                _XML.add(span, name, f"{'-' * (year < 0)}{abs(year):04}")


def _places(event: Element, places: list[Statement]) -> None:
    for place in places:
        entry = _XML.add(event, "eventPlace", type=place.part("type"))
        _XML.add(_under(entry, "place/namePlaceSet"), "appellationValue", place.text)


def _subjects(relations: Element, description: Description) -> None:
    terms = [(each.text, each.part("type")) for each in description.cdwa.get("subject", ())]
    terms += [(text, INDEX_TERM) for text in description.index_terms]
    if terms:
        wrap = _XML.add(relations, "subjectWrap")
        for text, kind in terms:
            concept = _XML.add(_XML.add(_XML.add(wrap, "subjectSet"), "subject", type=kind), "subjectConcept")
            _XML.add(concept, "term", text, addedSearchTerm="yes" if kind == INDEX_TERM else "")


def _related_works(relations: Element, said: Statements) -> None:
    if "related" in said:
        wrap = _XML.add(relations, "relatedWorksWrap")
        for related in said["related"]:
            entry = _XML.add(wrap, "relatedWorkSet")
            work = _XML.add(entry, "relatedWork")
            _XML.add(work, "displayObject", related.text)
            if "link" in related.parts or "identifier" in related.parts:
                other = _XML.add(work, "object")
                _XML.add_each(other, "objectWebResource", filter(None, map(web_link, related.parts.get("link", ()))))
                for identifier in related.parts.get("identifier", ()):
                    _XML.add(other, "objectID", identifier, type=_LOCAL)
            if kind := related.part("type"):
                _concept(entry, "relatedWorkRelType", kind)


def _administer(metadata: Element, description: Description) -> None:
    said = description.cdwa
    if "rights" in said:
        wrap = _XML.add(metadata, "rightsWorkWrap")
        for text in texts(said, "rights"):
            _XML.add(_XML.add(wrap, "rightsWorkSet"), "creditLine", text)
    record = _XML.add(metadata, "recordWrap")
    _XML.add(record, "recordID", description.view.key, type=_LOCAL)
    _concept(record, "recordType", displayed(said, "record_type") or "item")
    source = _under(record, "recordSource/legalBodyName")
    _XML.add(source, "appellationValue", next(iter(texts(said, "holder")), UNKNOWN))
    info = _XML.add(record, "recordInfoSet")
    for page in description.pages:
        _XML.add_link(info, "recordInfoLink", page)
    if description.pictures:
        wrap = _XML.add(metadata, "resourceWrap")
        for kind, picture in description.pictures:
            _resource(_XML.add(wrap, "resourceSet"), kind, picture)


def _resource(entry: Element, kind: str, picture: Statement) -> None:
    _XML.add_link(_XML.add(entry, "resourceRepresentation", type=_REPRESENTATIONS[kind]), "linkResource", picture.text)
    _XML.add_each(entry, "resourceDescription", picture.parts.get("description", ()))
    for rights in picture.parts.get("rights", ()):
        _XML.add(_XML.add(entry, "rightsResource"), "creditLine", rights)
