"""LIDO 1.0 and 1.1. The first language is shown, with the titles of all; the others are searched."""

import re

from mappings.links import LinkKind, link_kind
from mappings.markup import Element, text_of
from mappings.namespaces import UNKNOWN
from mappings.readers.cdwalite import ROLES, SUBJECT_TYPES
from mappings.readers.elements import attribute, find, texts, texts_under
from mappings.readers.record_builder import RecordBuilder
from mappings.readers.work_dates import span

_TEXTS = {
    "inscriptions": ".//inscriptionTranscription .//inscriptionDescription/descriptiveNoteValue",
    "descriptions": ".//objectDescriptionSet/descriptiveNoteValue .//displayState .//displayEdition",
    "measurements": ".//displayObjectMeasurements",
    "materials": ".//objectMaterialsTechSet/displayMaterialsTech .//eventMaterialsTech/displayMaterialsTech",
    "identifiers": ".//workID",
    "subjects": ".//displaySubject",
}
_CONCEPTS = {
    "types": ".//objectWorkType .//classification",
    "material_terms": ".//termMaterialsTech",
}
# Events by the address or the words of their type: those that made the work, then those that come near to it.
_MAKING = re.compile(
    r"lido000(07|12)\b|300054713|produ[ckz]|creat|créat|herstell|entsteh|ausführ|execut|manufact|making|fabric"
    r"|vervaardig|tillverk|valmist|prägung|製作|制作|創作|生產"
)
_NEAR_MAKING = re.compile(r"lido0022[48]\b|design|entwurf|publi|veröffent|print|druck|verfass|gemalt|aufgenommen|出版")
_FINDING = re.compile(r"lido000(02|33)\b|find|fund|excavat|出土")
_PREFERRED = ("preferred", "lido00169")
_NOT_WORTH_SEARCHING = {
    *("conceptID", "actorID", "placeID", "legalBodyID", "gml", "eventType", "category", "recordType"),
    *("recordMetadataDate", "resourceRepresentation", "resourceID"),
}


def read_lido(lido: Element, draft: RecordBuilder) -> None:
    works = find(lido, "descriptiveMetadata") or [lido]
    for title in (each for work in works for each in find(work, ".//titleSet")):
        for value in find(title, "appellationValue"):
            is_alternative = attribute(value, "pref").endswith(("alternate", "alternative", "lido00170"))
            draft.add("other_titles" if is_alternative else "titles", _known(text_of(value)))
    _describe(works[0], draft)
    _events(find(works[0], ".//eventSet/event"), draft)
    for metadata in find(lido, "administrativeMetadata")[:1] or [lido]:
        _rights(metadata, draft)
    _links(lido, draft)
    draft.add_rest(lido, _NOT_WORTH_SEARCHING)


def _known(text: str) -> str:
    return "" if text.lower() == UNKNOWN else text


def _shown(parent: Element, *paths: str) -> str:
    """Of the names at the first path that has any, the preferred one; never one that is only for searching."""
    for path in paths:
        names = [each for each in find(parent, path) if _known(text_of(each)) and not _is_for_searching(each)]
        if names:
            return text_of(next((each for each in names if attribute(each, "pref").endswith(_PREFERRED)), names[0]))
    return ""


def _is_for_searching(term: Element) -> bool:
    return attribute(term, "addedSearchTerm").lower() in ("yes", "true", "1")


def _term(concept: Element) -> str:
    return _shown(concept, "term", "Concept/prefLabel")


def _describe(work: Element, draft: RecordBuilder) -> None:
    for place, paths in _TEXTS.items():
        draft.add_all(place, (_known(text) for path in paths.split() for text in texts(work, path)))
    for place, paths in _CONCEPTS.items():
        draft.add_all(place, (_term(concept) for path in paths.split() for concept in find(work, path)))
    draft.add_all("spare_materials", draft.get("material_terms"))
    for measure in find(work, ".//objectMeasurements/measurementsSet"):
        parts = (_shown(measure, f"measurement{part}", f"measurement{part}/term") for part in ("Type", "Value", "Unit"))
        draft.add("spare_measurements", " ".join(filter(None, parts)))
    for repository in find(work, ".//repositorySet"):
        if not re.search("former|ehemal", attribute(repository, "type").lower()):
            draft.add("holders", _shown(repository, "repositoryName/legalBodyName/appellationValue"))
    for subject in find(work, ".//subjectSet/subject"):
        _subject(subject, draft)
    draft.add_all("relations", (_related_work(each) for each in find(work, ".//relatedWork")))


def _related_work(work: Element) -> str:
    notes = (text_of(note) for note in find(work, "object/objectNote") if attribute(note, "type") != "type")
    return _shown(work, "displayObject") or next(notes, "")


def _subject(subject: Element, draft: RecordBuilder) -> None:
    place = SUBJECT_TYPES.get(attribute(subject, "type"), "subjects")
    draft.add_all(place, map(_term, find(subject, "subjectConcept")))
    for actor in find(subject, "subjectActor"):
        draft.add(place, _shown(actor, "actor/nameActorSet/appellationValue", "displayActor"))
    draft.add_all("places" if place == "subjects" else place, map(_place, find(subject, "subjectPlace")))


def _place(place: Element) -> str:
    return _shown(place, "displayPlace", "place/namePlaceSet/appellationValue")


def _kind(event: Element) -> str:
    types = find(event, "eventType")
    addresses = (attribute(concept, "about") for each in types for concept in each.iterchildren("*"))
    return " ".join((*(text for each in types for text in texts_under(each)), *addresses)).lower()


def _events(events: list[Element], draft: RecordBuilder) -> None:
    kinds = [(event, _kind(event)) for event in events]
    making = [event for event, kind in kinds if _MAKING.search(kind) and "reprodu" not in kind]
    near = [event for event, kind in kinds if event not in making and (not kind or _NEAR_MAKING.search(kind))]
    for event in (*making, *near):
        _actors(event, draft)
        draft.add_all("places", (*map(_term, find(event, "culture")), *map(_place, find(event, "eventPlace"))))
        draft.add_all("periods", map(_term, find(event, "periodName")))
        if not draft.has("created"):
            _date(event, draft)
    for event in (event for event, kind in kinds if _FINDING.search(kind)):
        draft.add_all("places", map(_place, find(event, "eventPlace")))


def _actors(event: Element, draft: RecordBuilder) -> None:
    for actor in find(event, "eventActor"):
        if name := _shown(actor, "actorInRole/actor/nameActorSet/appellationValue"):
            draft.add(ROLES.get(_shown(actor, "actorInRole/roleActor/term").lower(), "creators"), name)
        else:
            draft.add("spare_creators", _shown(actor, "displayActorInRole"))


def _date(event: Element, draft: RecordBuilder) -> None:
    earliest, latest = (_shown(event, f"eventDate/date/{end}Date") for end in ("earliest", "latest"))
    draft.add("created", _shown(event, "eventDate/displayDate") or span(earliest, latest))
    draft.add("earliest", earliest)
    draft.add("latest", latest)


def _rights(metadata: Element, draft: RecordBuilder) -> None:
    """The work's own; failing those, its pictures'; failing those, the record's."""
    for path in (".//rightsWorkSet", ".//rightsResource", ".//recordRights"):
        for rights in () if draft.has("rights") else find(metadata, path):
            holder = _shown(rights, "rightsHolder/legalBodyName/appellationValue")
            for kind in find(rights, "rightsType"):
                addresses = (*texts(kind, "conceptID"), *(attribute(each, "about") for each in find(kind, "Concept")))
                # Beside a holder, the type says only what is held: "Copyright", "Urheberrecht".
                draft.add("rights", ": ".join(filter(None, (_term(kind), holder))))
                draft.add_all("rights", (each for each in addresses if link_kind(each) is LinkKind.RIGHTS))
            draft.add_all("rights", texts(rights, "creditLine"))
            draft.add("spare_rights", holder)


def _links(lido: Element, draft: RecordBuilder) -> None:
    for link in find(lido, ".//recordInfoLink"):
        if re.search(r"(?<!xht)\b(xml|json|rdf)", attribute(link, "formatResource").lower()):
            draft.add_link("files", text_of(link))
        else:
            draft.add_page(text_of(link))
    for identifier in texts(lido, "objectPublishedID"):
        draft.add_page(identifier)
        draft.add_identifier(identifier)
    for holder in find(lido, ".//resourceSet") + find(lido, ".//resourceRepresentation"):
        for link in find(holder, "linkResource"):
            draft.add_resource(text_of(link), f"{attribute(holder, 'type')} {attribute(link, 'formatResource')}")
