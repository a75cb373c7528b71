"""Checks, makes and undoes corrections."""

from collections.abc import Sequence
from dataclasses import dataclass

from mappings.enrichment.concept_lookup import concepts_named, find_concept, only_concept
from mappings.enrichment.corrections import YEARS, Correction, corrigible_values
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.people import unlisted_person
from mappings.markup import clean
from mappings.messages import Message
from mappings.names.attributions import Qualifier
from mappings.refusal import Refusal
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import label_key
from store.database import ReadTransaction, WriteTransaction
from store.errors import NotFound
from store.union.records import HarvestedRecord, find_record
from store.vocabularies.corrections import StoredCorrection, erase_correction, list_corrections, store_correction
from store.vocabularies.current import current_enricher

MAX_VALUE_LENGTH = 2000


@dataclass(frozen=True)
class CorrectionRequest:
    """For a value if it has one, or else for the record. A concept is given by its id or a label."""

    record_id: str = ""
    value: str = ""
    unlink: Sequence[str] = ()
    link: Sequence[str] = ()
    qualifier: Qualifier | None = None
    drops_years: bool = False


def plan_corrections(reading: ReadTransaction, request: CorrectionRequest) -> list[Correction]:
    """Before the write turn, since the vocabulary may have to be built."""
    enricher = current_enricher(reading)
    value = clean(request.value).strip()
    harvested = get_record(reading, request.record_id) if request.record_id else None
    if (request.value or harvested is None) and not 0 < len(label_key(value)) <= MAX_VALUE_LENGTH:
        message = Message(
            "correction.bad_value",
            "Give a value with at least one character, letter or digit, and at most %(most)s.",
            most=MAX_VALUE_LENGTH,
        )
        raise Refusal(message)
    record_id = "" if value else request.record_id

    unlinked = [_concept_to_unlink(enricher, clean(text), harvested).id for text in request.unlink]
    if harvested and value:
        _check_found_in_value(harvested, value, unlinked)
    if request.drops_years:
        unlinked.append(YEARS)
    corrections = [Correction(id, False, record_id, value) for id in dict.fromkeys(unlinked)]
    for concept in dict.fromkeys(find_concept(enricher, clean(text)) for text in request.link):
        qualifier = request.qualifier if concept.kind is ConceptKind.PERSON else None
        if concept.id in unlinked:
            raise Refusal(Message("correction.contrary", "A concept cannot be both unlinked and linked. Choose one."))
        corrections.append(Correction(concept.id, True, record_id, value, qualifier))
    if not corrections:
        raise Refusal(Message("correction.empty", "Nothing was corrected. Name a concept to link or to unlink."))
    return corrections


def save_corrections(
    writing: WriteTransaction, corrections: Sequence[Correction], made_by: str
) -> list[StoredCorrection]:
    """Each takes the place of an earlier word on the same link."""
    subjects = {_subject(correction) for correction in corrections}
    for earlier in list_corrections(writing):
        if _subject(earlier.correction) in subjects:
            erase_correction(writing, earlier)
    return [store_correction(writing, correction, made_by) for correction in corrections]


def undo_correction(writing: WriteTransaction, id: int) -> StoredCorrection:
    for stored in list_corrections(writing):
        if stored.id == id:
            erase_correction(writing, stored)
            return stored
    raise NotFound(Message("correction.not_found", "There is no correction %(id)s. It may have been undone.", id=id))


def corrections_bearing_on(reading: ReadTransaction, harvested: HarvestedRecord) -> list[StoredCorrection]:
    """Those of the record, and those of its values and of any words in them."""
    keys = [label_key(value) for _, value in corrigible_values(harvested.record)]
    bearing = []
    for stored in list_corrections(reading):
        correction = stored.correction
        key = label_key(correction.value)
        is_of_words = bool(key) and not correction.is_linked and any(key in whole for whole in keys)
        if correction.record_id == harvested.id or (key and key in keys) or is_of_words:
            bearing.append(stored)
    return bearing


def get_record(reading: ReadTransaction, id: str) -> HarvestedRecord:
    harvested = find_record(reading, clean(id))
    if harvested is None:
        message = Message(
            "correction.no_record",
            'The union catalogue has no record "%(id)s". Its id is the end of its address, after /records/.',
            id=id[:100],
        )
        raise NotFound(message)
    return harvested


def _concept_to_unlink(enricher: Enricher, text: str, harvested: HarvestedRecord | None) -> Concept:
    """Of a label's meanings, the one that the record has. That may be a person whom the vocabulary lacks."""
    candidates = concepts_named(enricher, text)
    if harvested:
        linked = {concept.id for concept in harvested.concepts}
        in_record = [concept for concept in (*candidates, unlisted_person(text)) if concept.id in linked]
        candidates = in_record or candidates
    return only_concept(candidates, text)


def _check_found_in_value(harvested: HarvestedRecord, value: str, concept_ids: Sequence[str]) -> None:
    """Or the correction would be saved, and the record keep the link."""
    links = [link for link in harvested.enrichment.links if label_key(link.value) == label_key(value)]
    if not set(concept_ids) <= {link.concept.id for link in links}:
        message = Message(
            "correction.not_from_value",
            "A ticked link did not come from this value. Choose the value that it came from, or this record only.",
        )
        raise Refusal(message)


def _subject(correction: Correction) -> tuple[str, str, str]:
    return correction.record_id, label_key(correction.value), correction.concept_id
