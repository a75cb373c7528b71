"""The people, concepts and institutions that public records have, for browsing."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from string import ascii_uppercase

from mappings.characters import fold
from mappings.enrichment.enricher import Enricher
from mappings.names.readings import name_readings
from mappings.names.surnames import is_han
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.vocabulary import Vocabulary
from store.index.engine import Bucket, SearchRequest
from store.search.facets import CONCEPT_FACET
from store.search.summaries import CountedConcept, listing_order
from store.search.union_index import UnionIndex
from store.search.works import MAX_COUNTED_VALUES, MAX_INSTITUTIONS, count_values, require_concepts

# What lies deeper in a loaded vocabulary is reached from the page of a broader concept.
_MAX_DEPTH = 12


@dataclass(frozen=True)
class PeopleSelection:
    # A period's id.
    period: str = ""
    # With which the name begins, in letters.
    letter: str = ""
    is_by_name: bool = False


@dataclass(frozen=True)
class PeopleDirectory:
    people: Sequence[CountedConcept]
    # Each with its number of people, whatever was selected.
    periods: Sequence[CountedConcept]
    # Those of the selected period.
    letters: Sequence[str]


@dataclass(frozen=True)
class Branch:
    concept: Concept
    total: int
    narrower: "Sequence[Branch]"


def list_institutions(index: UnionIndex) -> Sequence[Bucket]:
    return count_values(index, SearchRequest(), ("institution",), MAX_INSTITUTIONS)["institution"]


def list_people(index: UnionIndex, enricher: Enricher, selection: PeopleSelection) -> PeopleDirectory:
    people = _counted_concepts(index, enricher, "person")
    periods = {counted.concept.id: dynasties_of(counted.concept, enricher.vocabulary) for counted in people}
    people_by_period = Counter(period for found in periods.values() for period in found)
    counted_periods = [CountedConcept(period, total) for period, total in people_by_period.items()]
    if selection.period:
        wanted = enricher.concept(selection.period)
        people = [counted for counted in people if wanted in periods[counted.concept.id]]
    initials = {_initial(counted.concept) for counted in people}
    if selection.letter:
        people = [counted for counted in people if _initial(counted.concept) == selection.letter.upper()]
    if selection.is_by_name:
        people.sort(key=lambda counted: _name_in_letters(counted.concept.label("en")))
    letters = [letter for letter in ascii_uppercase if letter in initials]
    return PeopleDirectory(people, sorted(counted_periods, key=listing_order), letters)


def dynasties_of(person: Concept, vocabulary: Vocabulary) -> list[Concept]:
    """The broadest periods that they belong to: the Song, for a painter of the Southern Song."""
    dynasties = []
    for context in filter(None, map(vocabulary.get, person.context)):
        periods = [member for member in vocabulary.lineage(context) if member.kind is ConceptKind.PERIOD]
        dynasties += periods[-1:]
    return list(dict.fromkeys(dynasties))


def concepts_by_kind(index: UnionIndex, enricher: Enricher) -> dict[ConceptKind, list[CountedConcept]]:
    """Only the kinds that some record has, and not people."""
    by_kind = defaultdict(list)
    for counted in _counted_concepts(index, enricher, CONCEPT_FACET):
        by_kind[counted.concept.kind].append(counted)
    return {kind: by_kind[kind] for kind in ConceptKind if kind in by_kind and kind is not ConceptKind.PERSON}


def build_tree(concepts: Sequence[CountedConcept], vocabulary: Vocabulary) -> list[Branch]:
    """Each concept stands once, under the first of its broader ones that is among them."""
    present = {counted.concept for counted in concepts}
    under: dict[Concept | None, list[CountedConcept]] = defaultdict(list)
    for counted in sorted(concepts, key=listing_order):
        under[_parent(counted.concept, present, vocabulary)].append(counted)

    def branches(parent: Concept | None, depth: int) -> list[Branch]:
        if depth == _MAX_DEPTH:
            return []
        return [Branch(concept, total, branches(concept, depth + 1)) for concept, total in under[parent]]

    return branches(None, 0)


def _parent(concept: Concept, present: set[Concept], vocabulary: Vocabulary) -> Concept | None:
    for broader in vocabulary.broader(concept):
        is_in_a_circle = concept in vocabulary.lineage(broader)
        if broader in present and not is_in_a_circle:
            return broader
    return None


def _counted_concepts(index: UnionIndex, enricher: Enricher, facet: str) -> list[CountedConcept]:
    """The commonest first. The index may still have one of a vocabulary that was just removed."""
    require_concepts(index)
    counted = []
    for bucket in count_values(index, SearchRequest(), (facet,), MAX_COUNTED_VALUES)[facet]:
        concept = enricher.concept(bucket.label)
        if concept:
            counted.append(CountedConcept(concept, bucket.count))
    return counted


def _initial(person: Concept) -> str:
    return _name_in_letters(person.label("en"))[:1].upper()


@lru_cache(maxsize=MAX_COUNTED_VALUES)
def _name_in_letters(name: str) -> str:
    """Without its spaces, as a reading is."""
    if is_han(name):
        return next(iter(name_readings(name)), name)
    return "".join(filter(str.isalpha, fold(name)))
