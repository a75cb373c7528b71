"""Joins an authority entry to the concepts that have its name, and back."""

from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.vocabulary import Vocabulary
from store.authorities.entries import Authority, AuthorityKind, find_authorities_by_name_key, name_key
from store.database import ReadTransaction

_CONCEPT_KINDS = {
    AuthorityKind.PEOPLE: (ConceptKind.PERSON,),
    AuthorityKind.PLACES: (ConceptKind.PLACE, ConceptKind.WARE),
    AuthorityKind.PERIODS: (ConceptKind.PERIOD, ConceptKind.CULTURE),
}


def concepts_named_by(entry: Authority, vocabulary: Vocabulary) -> list[Concept]:
    """By its preferred name alone, since a 字 or 號 is shared by many."""
    kinds = _CONCEPT_KINDS.get(entry.kind, tuple(ConceptKind))
    concepts = [concept for concept in vocabulary.labelled(entry.name) if concept.kind in kinds]
    return [concept for concept in concepts if name_key(entry.name) in _name_keys(concept)]


def entries_naming(reading: ReadTransaction, concept: Concept, vocabulary: Vocabulary) -> list[Authority]:
    entries = {}
    for found in find_authorities_by_name_key(reading, _name_keys(concept)).values():
        entries.update({entry.id: entry for entry in found if concept in concepts_named_by(entry, vocabulary)})
    return list(entries.values())


def _name_keys(concept: Concept) -> set[str]:
    return {name_key(label.text) for label in concept.labels}
