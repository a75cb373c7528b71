"""The concept that an authority entry became or joined, and the entries of a concept."""

from mappings.vocabulary.concepts import Concept
from mappings.vocabulary.vocabulary import Vocabulary
from store.authorities.entries import Authority, find_authorities_by_name_key, name_key
from store.database import ReadTransaction
from store.vocabularies.entry_terms import staff_concept_id


def concept_of(entry: Authority, vocabulary: Vocabulary) -> Concept | None:
    return vocabulary.get(staff_concept_id(entry.id))


def entries_of(reading: ReadTransaction, concept: Concept, vocabulary: Vocabulary) -> list[Authority]:
    keys = [name_key(label.text) for label in concept.labels]
    entries = {}
    for namesakes in find_authorities_by_name_key(reading, keys).values():
        entries.update({entry.id: entry for entry in namesakes if concept_of(entry, vocabulary) is concept})
    return list(entries.values())
