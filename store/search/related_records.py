"""The records around one: those that it names or that name it, and those that are like it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from mappings.characters import tokens
from mappings.characters.tokeniser import GAP
from mappings.union_record import UnionRecord
from mappings.vocabulary.concepts import Concept, ConceptKind
from store.index.engine import Boost, Condition, FacetKey, Phrase, SearchRequest, SearchResponse, SearchUnavailable
from store.index.tokens import in_field, whole_value
from store.search.facets import CONCEPT_FACET, facet_key
from store.search.union_index import UnionIndex
from store.search.works import MAX_INSTITUTIONS, concept_key
from store.union.records import HarvestedRecord

_MAX_RELATED = 12
_MAX_SIMILAR = 6
_KEPT_FOR_OTHER_INSTITUTIONS = 3
_MAX_TOKENS = 60
_MAX_CONCEPTS = 20


class _Likeness(NamedTuple):
    field: str
    attribute: str
    score: int
    # Whether sharing this alone makes two records similar. The others only rank them.
    is_enough: bool


_LIKENESSES = (
    _Likeness("creator", "creators", 30, is_enough=True),
    _Likeness("subject", "subjects", 10, is_enough=True),
    _Likeness("type", "types", 8, is_enough=False),
    _Likeness("material", "material_terms", 3, is_enough=False),
)
_SHARED_WORDS = 4
_SAME_DATE = 6
_SCORE_BY_KIND = {
    ConceptKind.PERSON: 40,
    ConceptKind.OBJECT: 20,
    ConceptKind.WARE: 16,
    ConceptKind.SUBJECT: 10,
    ConceptKind.TECHNIQUE: 8,
    ConceptKind.MATERIAL: 8,
    ConceptKind.SCRIPT: 6,
    ConceptKind.FORMAT: 6,
    ConceptKind.PERIOD: 5,
    ConceptKind.CULTURE: 5,
    ConceptKind.PLACE: 3,
}
# Two things are not alike just for being of one time or place.
_SETTINGS = (ConceptKind.PERIOD, ConceptKind.CULTURE, ConceptKind.PLACE)


class _Shared(NamedTuple):
    """Something of a record that another may have too."""

    condition: Condition
    score: float
    is_enough: bool


def related_and_similar(
    index: UnionIndex, harvested: HarvestedRecord
) -> tuple[list[HarvestedRecord], list[HarvestedRecord]]:
    """A record can be read without them while search is down."""
    try:
        related = _find_related(index, harvested)
        return related, _find_similar(index, harvested, related)
    except SearchUnavailable:
        return [], []


def _whole_value_phrase(field: str, value: str) -> Phrase:
    words = tokens(value)[:_MAX_TOKENS] or [GAP]
    if field == "title":
        return Phrase("title", whole_value(words))
    return Phrase("fielded", whole_value(in_field(field, words)))


def _find_related(index: UnionIndex, harvested: HarvestedRecord) -> list[HarvestedRecord]:
    """Of the same source: a relation that is another record's title or number, in either direction."""
    record = harvested.record
    phrases = []
    for relation in record.relations[:30]:
        phrases.append(_whole_value_phrase("title", relation))
        phrases.append(_whole_value_phrase("identifier", relation))
    for name in (*record.titles[:1], *record.identifiers[:3]):
        phrases.append(_whole_value_phrase("relation", name))
    if not phrases:
        return []
    filters = {"source": [harvested.source.name]}
    if harvested.source.is_own:
        # An institution's collections name each other's records.
        filters = {"institution": [facet_key("institution", harvested.holder)]}
    response = index.ask(SearchRequest(groups=(tuple(phrases),), filters=filters, limit=_MAX_RELATED + 1))
    others = [hit for hit in index.load_hits(response) if hit.id != harvested.id]
    return others[:_MAX_RELATED]


def _find_similar(
    index: UnionIndex, harvested: HarvestedRecord, related: list[HarvestedRecord]
) -> list[HarvestedRecord]:
    """A record is most like its neighbours, which were catalogued in the same words, so others have places kept."""
    likenesses = list(_shared_words(harvested.record))
    if index.has_concepts:
        likenesses += _shared_concepts(harvested)
    any_of = tuple(shared.condition for shared in likenesses if shared.is_enough)
    if not any_of:
        return []
    shown_already = {shown.number for shown in (harvested, *related)}
    boosts = tuple(Boost((shared.condition,), shared.score) for shared in likenesses)
    request = SearchRequest(groups=(any_of,), boosts=boosts, limit=_MAX_SIMILAR + len(shown_already))

    response = index.ask(replace(request, facets=("institution",), facet_size=MAX_INSTITUTIONS))
    own_key = facet_key("institution", harvested.holder)
    other_keys = [bucket.key for bucket in response.facets["institution"] if bucket.key != own_key]
    elsewhere: list[int] = []
    if other_keys:
        found = index.ask(replace(request, filters={"institution": other_keys})).numbers
        elsewhere = [number for number in found if number not in shown_already][:_KEPT_FOR_OTHER_INSTITUTIONS]

    best = [number for number in response.numbers if number not in shown_already]
    chosen = list(dict.fromkeys([*elsewhere, *best]))[:_MAX_SIMILAR]
    in_order = [number for number in dict.fromkeys([*best, *elsewhere]) if number in chosen]
    return index.load_hits(SearchResponse(numbers=in_order))


def _shared_words(record: UnionRecord) -> Iterator[_Shared]:
    """Makers, subjects, types and words of the title; a rare word counts for more than a common one."""
    for phrase in _title_phrases(record.title or ""):
        yield _Shared(phrase, _SHARED_WORDS, is_enough=True)
    for likeness in _LIKENESSES:
        for value in getattr(record, likeness.attribute)[:4]:
            yield _Shared(_whole_value_phrase(likeness.field, value), likeness.score, likeness.is_enough)
    date_tokens = tuple(tokens(record.date or "")[:_MAX_TOKENS])
    if date_tokens:
        yield _Shared(Phrase("text", date_tokens), _SAME_DATE, is_enough=False)


def _shared_concepts(harvested: HarvestedRecord) -> Iterator[_Shared]:
    """A record that shares a concept shares its broader ones too, so the specific counts for more than the broad."""
    scores: dict[Concept, float] = {}
    for link in harvested.enrichment.shown()[:_MAX_CONCEPTS]:
        for steps, concept in enumerate(harvested.enricher.vocabulary.lineage(link.concept)):
            score = _SCORE_BY_KIND[concept.kind] / (1 + steps)
            scores[concept] = max(score, scores.get(concept, 0))
    for concept, score in scores.items():
        yield _Shared(FacetKey(CONCEPT_FACET, concept_key(concept)), score, concept.kind not in _SETTINGS)


def _title_phrases(title: str) -> list[Phrase]:
    """Each two tokens that stand together; or each token, where no two do."""
    words = tokens(title)[:16]
    pairs = [Phrase("title", pair) for pair in pairwise(words) if GAP not in pair]
    return pairs or [Phrase("title", (word,)) for word in words]
