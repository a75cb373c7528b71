"""The works that meet a condition, institution by institution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from mappings.messages import Message
from mappings.vocabulary.concepts import BUILT_IN, Concept
from store.index.engine import Boost, Bucket, FacetKey, FilterUnavailable, SearchRequest
from store.search.facets import CONCEPT_FACET, facet_key
from store.search.union_index import UnionIndex
from store.union.records import HarvestedRecord

# Both engines refuse to count many more values than this at once.
MAX_COUNTED_VALUES = 50_000
MAX_INSTITUTIONS = 1000

_PREVIEWED_INSTITUTIONS = 6
_PREVIEW_SIZE = 6
_PICTURES_FIRST = Boost((FacetKey("image", "yes"),), 1000)


@dataclass(frozen=True)
class Holding:
    institution: str
    count: int
    # A few of its works. Only the institutions that have the most are previewed.
    preview: Sequence[HarvestedRecord]


@dataclass(frozen=True)
class Works:
    total: int
    holdings: Sequence[Holding]


def find_works(index: UnionIndex, request: SearchRequest) -> Works:
    response = index.ask(replace(request, limit=0, facets=("institution",), facet_size=MAX_INSTITUTIONS))
    holdings = []
    for rank, bucket in enumerate(response.facets["institution"]):
        preview: list[HarvestedRecord] = []
        if rank < _PREVIEWED_INSTITUTIONS:
            _, preview = page_of_works(index, held_by(request, bucket.label), 0, _PREVIEW_SIZE)
        holdings.append(Holding(bucket.label, bucket.count, preview))
    return Works(response.total, holdings)


def page_of_works(
    index: UnionIndex, request: SearchRequest, offset: int, limit: int
) -> tuple[int, list[HarvestedRecord]]:
    """With how many there are in all."""
    response = index.ask(replace(request, boosts=(_PICTURES_FIRST,), offset=offset, limit=limit))
    return response.total, index.load_hits(response)


def held_by(request: SearchRequest, institution: str) -> SearchRequest:
    return replace(request, filters={**request.filters, "institution": [facet_key("institution", institution)]})


def with_any_of(concepts: Sequence[Concept]) -> SearchRequest:
    return SearchRequest(filters={CONCEPT_FACET: [concept_key(concept) for concept in concepts]}, limit=0)


def concept_key(concept: Concept) -> str:
    return facet_key(CONCEPT_FACET, concept.id)


def count_values(
    index: UnionIndex, request: SearchRequest, facets: tuple[str, ...], size: int
) -> Mapping[str, Sequence[Bucket]]:
    return index.ask(replace(request, limit=0, facets=facets, facet_size=size)).facets


def count_works(index: UnionIndex, concept: Concept) -> int:
    return index.ask(with_any_of([concept])).total


def has_page(index: UnionIndex, concept: Concept) -> bool:
    """Only the built-in vocabulary is public in itself. Any other name is so while a public record has it."""
    if concept.vocabulary == BUILT_IN:
        return True
    return index.has_concepts and count_works(index, concept) > 0


def require_concepts(index: UnionIndex) -> None:
    """An index that has none would answer as if no record had any."""
    if not index.has_concepts:
        message = Message(
            "search.concepts_unavailable",
            "People and concepts are unavailable until the index has been rebuilt. Try again in a few minutes.",
        )
        raise FilterUnavailable(message)
