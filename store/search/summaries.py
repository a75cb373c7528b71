"""What the union catalogue has of one person, one concept or one institution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mappings.enrichment.enricher import Enricher
from mappings.messages import Message
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import BUILT_IN, Concept, ConceptKind
from store.errors import NotFound
from store.index.engine import Bucket, Phrase, SearchRequest
from store.search.facet_values import without_redundant
from store.search.facets import CONCEPT_FACET
from store.search.link_tokens import qualifier_token
from store.search.union_index import UnionIndex
from store.search.works import (
    MAX_COUNTED_VALUES,
    Works,
    concept_key,
    count_values,
    count_works,
    find_works,
    has_page,
    held_by,
    page_of_works,
    require_concepts,
    with_any_of,
)
from store.union.records import HarvestedRecord

_PERSON_FACETS = ("object", "medium")
_CONCEPT_FACETS = ("person", "period")
_INSTITUTION_FACETS = ("collection", "object", "medium", "person", "period")
_COMMONEST = 10
_INSTITUTION_PREVIEW_SIZE = 12

Commonest = Mapping[str, Sequence[Bucket]]


class CountedConcept(NamedTuple):
    concept: Concept
    total: int


@dataclass(frozen=True)
class PersonSummary:
    person: Concept
    # Their dynasties and countries.
    context: Sequence[Concept]
    total: int
    # One record may stand under two qualifiers, as a self-portrait does.
    works: Mapping[Qualifier, Works]
    commonest: Commonest


@dataclass(frozen=True)
class ConceptSummary:
    concept: Concept
    context: Sequence[Concept]
    broader: Sequence[CountedConcept]
    narrower: Sequence[CountedConcept]
    works: Works
    commonest: Commonest


@dataclass(frozen=True)
class InstitutionSummary:
    name: str
    total: int
    preview: Sequence[HarvestedRecord]
    commonest: Commonest


def get_person(index: UnionIndex, enricher: Enricher, name: str) -> Concept:
    """By their id, which may be without its "person/"."""
    require_concepts(index)
    person = enricher.concept(f"{ConceptKind.PERSON}/{name}") or enricher.concept(name)
    if person is None or person.kind is not ConceptKind.PERSON or not has_page(index, person):
        raise NotFound(Message("search.no_such_person", "There is no such person in the catalogue."))
    return person


def get_concept(index: UnionIndex, enricher: Enricher, id: str) -> Concept:
    require_concepts(index)
    concept = enricher.concept(id)
    if concept is None or concept.kind is ConceptKind.PERSON or not has_page(index, concept):
        raise NotFound(Message("search.no_such_concept", "There is no such concept in the catalogue."))
    return concept


def with_qualifier(person: Concept, qualifier: Qualifier) -> SearchRequest:
    return SearchRequest(groups=((Phrase("fielded", (qualifier_token(person, qualifier),)),),))


def summarise_person(index: UnionIndex, enricher: Enricher, person: Concept) -> PersonSummary:
    works = {qualifier: find_works(index, with_qualifier(person, qualifier)) for qualifier in Qualifier}
    return PersonSummary(
        person=person,
        context=_context(index, enricher, person),
        total=count_works(index, person),
        works={qualifier: found for qualifier, found in works.items() if found.total},
        commonest=_commonest(index, enricher, with_any_of([person]), _PERSON_FACETS),
    )


def summarise_concept(index: UnionIndex, enricher: Enricher, concept: Concept) -> ConceptSummary:
    broader = enricher.vocabulary.broader(concept)
    narrower = enricher.vocabulary.narrower(concept)
    totals = _count_each(index, [*broader, *narrower])
    counted_broader = _with_totals(broader, totals)
    counted_narrower = [counted for counted in _with_totals(narrower, totals) if counted.total]
    return ConceptSummary(
        concept=concept,
        context=_context(index, enricher, concept),
        broader=[counted for counted in counted_broader if counted.total or counted.concept.vocabulary == BUILT_IN],
        narrower=sorted(counted_narrower, key=listing_order),
        works=find_works(index, with_any_of([concept])),
        commonest=_commonest(index, enricher, with_any_of([concept]), _CONCEPT_FACETS),
    )


def summarise_institution(index: UnionIndex, enricher: Enricher, name: str) -> InstitutionSummary:
    request = held_by(SearchRequest(), name)
    total, preview = page_of_works(index, request, 0, _INSTITUTION_PREVIEW_SIZE)
    if not preview:
        raise NotFound(Message("search.no_such_institution", "There is no such institution in the catalogue."))
    commonest = _commonest(index, enricher, request, _INSTITUTION_FACETS)
    return InstitutionSummary(preview[0].holder, total, preview, commonest)


def listing_order(counted: CountedConcept) -> tuple[float, int, str]:
    """Periods go by time, and all else by how many records have it."""
    concept = counted.concept
    first_year = float("inf")
    if concept.kind is ConceptKind.PERIOD and concept.years:
        first_year = concept.years.first
    return first_year, -counted.total, concept.id


def _count_each(index: UnionIndex, concepts: Sequence[Concept]) -> dict[str, int]:
    """By key, with one request."""
    if not concepts:
        return {}
    buckets = count_values(index, with_any_of(concepts), (CONCEPT_FACET,), MAX_COUNTED_VALUES)[CONCEPT_FACET]
    return {bucket.key: bucket.count for bucket in buckets}


def _with_totals(concepts: Sequence[Concept], totals: Mapping[str, int]) -> list[CountedConcept]:
    return [CountedConcept(concept, totals.get(concept_key(concept), 0)) for concept in concepts]


def _context(index: UnionIndex, enricher: Enricher, concept: Concept) -> list[Concept]:
    return [found for found in map(enricher.concept, concept.context) if found and has_page(index, found)]


def _commonest(index: UnionIndex, enricher: Enricher, request: SearchRequest, facets: tuple[str, ...]) -> Commonest:
    counted = count_values(index, request, facets, 2 * _COMMONEST)
    return {name: without_redundant(name, counted[name], enricher)[:_COMMONEST] for name in facets}
