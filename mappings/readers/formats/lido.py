"""LIDO 1.0 and 1.1. The first language is shown, with the titles of all; the others are searched."""

import re

from mappings.links import LinkKind, link_kind
from mappings.markup import Element, text_of
from mappings.namespaces import UNKNOWN, Format
from mappings.readers.elements import attribute, find, texts, texts_under
from mappings.readers.formats.cdwalite import TARGET_BY_ROLE, TARGET_BY_SUBJECT_TYPE
from mappings.readers.reader import Reader
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.work_dates import format_span

_NAMESPACE = "http://www.lido-schema.org"

_TEXT_PATHS = {
    "inscriptions": (".//inscriptionTranscription", ".//inscriptionDescription/descriptiveNoteValue"),
    "descriptions": (".//objectDescriptionSet/descriptiveNoteValue", ".//displayState", ".//displayEdition"),
    "measurements": (".//displayObjectMeasurements",),
    "materials": (".//objectMaterialsTechSet/displayMaterialsTech", ".//eventMaterialsTech/displayMaterialsTech"),
    "identifiers": (".//workID",),
    "subjects": (".//displaySubject",),
}
_CONCEPT_PATHS = {
    "types": (".//objectWorkType", ".//classification"),
    "material_terms": (".//termMaterialsTech",),
}

# Events, by the address or the words of their type.
_PRODUCTION = re.compile(
    r"lido000(07|12)\b|300054713|produ[ckz]|creat|créat|herstell|entsteh|ausführ|execut|manufact|making|fabric"
    r"|vervaardig|tillverk|valmist|prägung|製作|制作|創作|生產"
)
_DESIGN_OR_PUBLICATION = re.compile(
    r"lido0022[48]\b|design|entwurf|publi|veröffent|print|druck|verfass|gemalt|aufgenommen|出版"
)
_FINDING = re.compile(r"lido000(02|33)\b|find|fund|excavat|出土")

# How the attribute pref ends, as a word or as an address.
_PREFERRED = ("preferred", "lido00169")
_ALTERNATIVE = ("alternate", "alternative", "lido00170")

_FORMER_REPOSITORY = re.compile("former|ehemal")
_DATA_FORMAT = re.compile(r"(?<!xht)\b(xml|json|rdf)")
_NOT_SEARCHED = {
    *("conceptID", "actorID", "placeID", "legalBodyID", "gml", "eventType", "category", "recordType"),
    *("recordMetadataDate", "resourceRepresentation", "resourceID"),
}


def read_lido(record: Element, builder: RecordBuilder) -> None:
    # Each of the two sections is repeated for each language. Some providers leave them out.
    descriptive = find(record, "descriptiveMetadata") or [record]
    administrative = find(record, "administrativeMetadata") or [record]
    for work in descriptive:
        _read_titles(work, builder)
    _read_description(descriptive[0], builder)
    _read_events(descriptive[0], builder)
    _read_rights(administrative[0], builder)
    _read_links(record, builder)
    builder.add_remaining_text(record, _NOT_SEARCHED)


def _known_text(element: Element) -> str:
    text = text_of(element)
    if text.lower() == UNKNOWN:
        return ""
    return text


def _preferred_text(parent: Element, *paths: str) -> str:
    """Of the names at the first path that has any, the preferred one; never one that is only for searching."""
    for path in paths:
        names = [name for name in find(parent, path) if _known_text(name) and not _is_search_term(name)]
        for name in names:
            if attribute(name, "pref").endswith(_PREFERRED):
                return text_of(name)
        if names:
            return text_of(names[0])
    return ""


def _is_search_term(term: Element) -> bool:
    return attribute(term, "addedSearchTerm").lower() in ("yes", "true", "1")


def _concept_term(concept: Element) -> str:
    return _preferred_text(concept, "term", "Concept/prefLabel")


def _concept_terms(parent: Element, *paths: str) -> list[str]:
    return [_concept_term(concept) for concept in find(parent, *paths)]


def _place_names(parent: Element, path: str) -> list[str]:
    places = find(parent, path)
    return [_preferred_text(place, "displayPlace", "place/namePlaceSet/appellationValue") for place in places]


def _read_titles(work: Element, builder: RecordBuilder) -> None:
    for title in find(work, ".//titleSet/appellationValue"):
        if attribute(title, "pref").endswith(_ALTERNATIVE):
            builder.add("other_titles", _known_text(title))
        else:
            builder.add("titles", _known_text(title))


def _read_description(work: Element, builder: RecordBuilder) -> None:
    for target, paths in _TEXT_PATHS.items():
        for element in find(work, *paths):
            builder.add(target, _known_text(element))
    for target, paths in _CONCEPT_PATHS.items():
        builder.add_all(target, _concept_terms(work, *paths))
    builder.add_all("spare_materials", builder.get("material_terms"))
    for measurement in find(work, ".//objectMeasurements/measurementsSet"):
        builder.add("spare_measurements", _measurement_text(measurement))
    for repository in find(work, ".//repositorySet"):
        if not _FORMER_REPOSITORY.search(attribute(repository, "type").lower()):
            builder.add("holders", _preferred_text(repository, "repositoryName/legalBodyName/appellationValue"))
    for subject in find(work, ".//subjectSet/subject"):
        _read_subject(subject, builder)
    for related in find(work, ".//relatedWork"):
        builder.add("relations", _related_work_label(related))


def _measurement_text(measurement: Element) -> str:
    parts = []
    for name in ("measurementType", "measurementValue", "measurementUnit"):
        if part := _preferred_text(measurement, name, f"{name}/term"):
            parts.append(part)
    return " ".join(parts)


def _related_work_label(related: Element) -> str:
    if label := _preferred_text(related, "displayObject"):
        return label
    for note in find(related, "object/objectNote"):
        if attribute(note, "type") != "type":
            return text_of(note)
    return ""


def _read_subject(subject: Element, builder: RecordBuilder) -> None:
    target = TARGET_BY_SUBJECT_TYPE.get(attribute(subject, "type"), "subjects")
    builder.add_all(target, _concept_terms(subject, "subjectConcept"))
    for actor in find(subject, "subjectActor"):
        builder.add(target, _preferred_text(actor, "actor/nameActorSet/appellationValue", "displayActor"))
    places = _place_names(subject, "subjectPlace")
    if target == "subjects":
        builder.add_all("places", places)
    else:
        builder.add_all(target, places)


def _read_events(work: Element, builder: RecordBuilder) -> None:
    productions = []
    akin_to_production = []
    findings = []
    for event in find(work, ".//eventSet/event"):
        event_type = _event_type(event)
        if _PRODUCTION.search(event_type) and "reprodu" not in event_type:
            productions.append(event)
        elif not event_type or _DESIGN_OR_PUBLICATION.search(event_type):
            akin_to_production.append(event)
        if _FINDING.search(event_type):
            findings.append(event)

    for event in productions + akin_to_production:
        _read_production(event, builder)
    for event in findings:
        builder.add_all("places", _place_names(event, "eventPlace"))


def _event_type(event: Element) -> str:
    """All the words and addresses that say what kind of event it is, in lower case."""
    words: list[str] = []
    for event_type in find(event, "eventType"):
        words += texts_under(event_type)
    for concept in find(event, "eventType/*"):
        words.append(attribute(concept, "about"))
    return " ".join(words).lower()


def _read_production(event: Element, builder: RecordBuilder) -> None:
    for actor in find(event, "eventActor"):
        _read_actor(actor, builder)
    builder.add_all("places", _concept_terms(event, "culture"))
    builder.add_all("places", _place_names(event, "eventPlace"))
    builder.add_all("periods", _concept_terms(event, "periodName"))
    if not builder.has("created"):
        _read_date(event, builder)


def _read_actor(actor: Element, builder: RecordBuilder) -> None:
    if name := _preferred_text(actor, "actorInRole/actor/nameActorSet/appellationValue"):
        role = _preferred_text(actor, "actorInRole/roleActor/term").lower()
        builder.add(TARGET_BY_ROLE.get(role, "creators"), name)
    else:
        builder.add("spare_creators", _preferred_text(actor, "displayActorInRole"))


def _read_date(event: Element, builder: RecordBuilder) -> None:
    written = _preferred_text(event, "eventDate/displayDate")
    earliest = _preferred_text(event, "eventDate/date/earliestDate")
    latest = _preferred_text(event, "eventDate/date/latestDate")
    builder.add("created", written or format_span(earliest, latest))
    builder.add("earliest", earliest)
    builder.add("latest", latest)


def _read_rights(administrative: Element, builder: RecordBuilder) -> None:
    """The work's own; failing those, its pictures'; failing those, the record's."""
    for path in (".//rightsWorkSet", ".//rightsResource", ".//recordRights"):
        if builder.has("rights"):
            return
        for rights in find(administrative, path):
            _read_rights_set(rights, builder)


def _read_rights_set(rights: Element, builder: RecordBuilder) -> None:
    holder = _preferred_text(rights, "rightsHolder/legalBodyName/appellationValue")
    for rights_type in find(rights, "rightsType"):
        # Beside a holder, the type says only what is held: "Copyright", "Urheberrecht".
        parts = [_concept_term(rights_type), holder]
        builder.add("rights", ": ".join(filter(None, parts)))
        addresses = texts(rights_type, "conceptID")
        addresses += [attribute(concept, "about") for concept in find(rights_type, "Concept")]
        for address in addresses:
            if link_kind(address) is LinkKind.RIGHTS:
                builder.add("rights", address)
    builder.add_all("rights", texts(rights, "creditLine"))
    builder.add("spare_rights", holder)


def _read_links(record: Element, builder: RecordBuilder) -> None:
    for link in find(record, ".//recordInfoLink"):
        if _DATA_FORMAT.search(attribute(link, "formatResource").lower()):
            builder.add_link("files", text_of(link))
        else:
            builder.add_page(text_of(link))
    for identifier in texts(record, "objectPublishedID"):
        builder.add_page(identifier)
        builder.add_identifier(identifier)
    for resource in find(record, ".//resourceSet", ".//resourceRepresentation"):
        for link in find(resource, "linkResource"):
            label = attribute(resource, "type") + " " + attribute(link, "formatResource")
            builder.add_resource(text_of(link), label)


READER = Reader(
    name="LIDO",
    read=read_lido,
    namespaces=(_NAMESPACE,),
    prefixes=("lido", "oai_lido"),
    record_names=("lido",),
    richness=50,
    union_format=Format("lido", _NAMESPACE, "http://www.lido-schema.org/schema/v1.1/lido-v1.1.xsd"),
)
