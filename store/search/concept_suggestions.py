"""The concepts and people whose labels hold what is being typed, in any language."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from mappings.characters import fold
from mappings.vocabulary.concepts import Concept
from mappings.vocabulary.vocabulary import Vocabulary
from store.search.facets import CONCEPT_FACET
from store.search.union_index import UnionIndex
from store.search.works import concept_key, count_values, count_works, with_any_of

_MAX_CANDIDATES = 300
_MAX_WHOLE_LABELS = 3
# The candidates are counted among all the concepts that their records have.
_COUNTED_VALUES = 500
_BETWEEN_WORDS = re.compile(r"[\s,'’.-]+")


class SuggestedConcept(NamedTuple):
    concept: Concept
    # The label that holds what was typed.
    text: str
    total: int


class _Label(NamedTuple):
    # With a space before each word.
    folded: str
    text: str
    concept: Concept


def suggest_concepts(index: UnionIndex, vocabulary: Vocabulary, typed: str) -> list[SuggestedConcept]:
    """Only those that some record has. A whole label comes first, and then the commonest."""
    wanted = _folded(typed)
    labels = _matching_labels(vocabulary, wanted)
    if not labels or not index.has_concepts:
        return []
    request = with_any_of([label.concept for label in labels])
    buckets = count_values(index, request, (CONCEPT_FACET,), _COUNTED_VALUES)[CONCEPT_FACET]
    totals = {bucket.key: bucket.count for bucket in buckets}
    whole = [label for label in labels if label.folded == wanted][:_MAX_WHOLE_LABELS]
    if len(buckets) == _COUNTED_VALUES:
        totals.update({concept_key(label.concept): count_works(index, label.concept) for label in whole})
    found = [label for label in labels if totals.get(concept_key(label.concept))]
    found.sort(key=lambda label: (label not in whole, -totals[concept_key(label.concept)]))
    return [SuggestedConcept(label.concept, label.text, totals[concept_key(label.concept)]) for label in found]


def _matching_labels(vocabulary: Vocabulary, wanted: str) -> list[_Label]:
    """One for each concept. Letters must start a word, and characters may stand anywhere."""
    sought = wanted if wanted.isascii() else wanted.strip()
    matching = [label for label in _all_labels(vocabulary) if sought in label.folded]
    matching.sort(key=lambda label: (label.folded != wanted, not label.folded.startswith(wanted)))
    by_concept: dict[str, _Label] = {}
    for label in matching:
        by_concept.setdefault(label.concept.id, label)
    return list(by_concept.values())[:_MAX_CANDIDATES]


@lru_cache(maxsize=2)
def _all_labels(vocabulary: Vocabulary) -> list[_Label]:
    return [_Label(_folded(text), text, concept) for concept in vocabulary for text in _names_of(concept)]


def _names_of(concept: Concept) -> Iterator[str]:
    yield from (label.text for label in concept.labels)
    yield from concept.art_names


def _folded(text: str) -> str:
    return " " + _BETWEEN_WORDS.sub(" ", fold(text)).strip()
