"""The records around one: those that it names or that name it, and those that are like it."""

from itertools import pairwise
from typing import NamedTuple

from mappings.characters import tokens
from mappings.characters.tokeniser import GAP
from store.index.engine import Boost, Phrase, SearchRequest, SearchUnavailable
from store.index.tokens import in_field, whole_value
from store.search.facets import facet_key
from store.search.union_index import UnionIndex
from store.union.records import HarvestedRecord

_MAX_RELATED = 12
_MAX_SIMILAR = 6
_MAX_TOKENS = 60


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
    """By shared makers, subjects, types and words of the title; a rare word counts for more than a common one."""
    record = harvested.record
    title_phrases = _title_phrases(record.title or "")
    any_of = list(title_phrases)
    boosts = []
    for likeness in _LIKENESSES:
        for value in getattr(record, likeness.attribute)[:4]:
            phrase = _whole_value_phrase(likeness.field, value)
            boosts.append(Boost((phrase,), likeness.score))
            if likeness.is_enough:
                any_of.append(phrase)
    if not any_of:
        return []
    date_tokens = tuple(tokens(record.date or "")[:_MAX_TOKENS])
    if date_tokens:
        boosts.append(Boost((Phrase("text", date_tokens),), _SAME_DATE))
    boosts += [Boost((phrase,), _SHARED_WORDS) for phrase in title_phrases]
    response = index.ask(SearchRequest(groups=(tuple(any_of),), boosts=tuple(boosts), limit=30))
    shown_already = {shown.id for shown in (harvested, *related)}
    others = [hit for hit in index.load_hits(response) if hit.id not in shown_already]
    return others[:_MAX_SIMILAR]


def _title_phrases(title: str) -> list[Phrase]:
    """Each two tokens that stand together; or each token, where no two do."""
    words = tokens(title)[:16]
    pairs = [Phrase("title", pair) for pair in pairwise(words) if GAP not in pair]
    return pairs or [Phrase("title", (word,)) for word in words]
