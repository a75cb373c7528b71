"""The records around one: those that it names or that name it, and those that are like it."""

from itertools import pairwise

from mappings.characters import tokens
from store.index.engine import Boost, Phrase, SearchRequest, SearchUnavailable
from store.search.union_documents import facet_key
from store.search.union_index import UnionIndex
from store.union.records import HarvestedRecord

_MAX_RELATED, _MAX_SIMILAR = 12, 6
_MAX_TOKENS = 60
_LIKENESS = {
    "creator": ("creators", 30),
    "subject": ("subjects", 10),
    "type": ("types", 8),
    "material": ("material_terms", 3),
}
_SHARED_WORDS, _SAME_DATE = 4, 6


def around(index: UnionIndex, entry: HarvestedRecord) -> tuple[list[HarvestedRecord], list[HarvestedRecord]]:
    """Related records, and similar ones. A record can be read without them while search is down."""
    try:
        related = _related(index, entry)
        return related, _similar(index, entry, related)
    except SearchUnavailable:
        return [], []


def _whole(field: str, value: str) -> Phrase:
    words = tokens(value)[:_MAX_TOKENS] or ["_"]
    if field == "title":
        return Phrase("title", ("|", *words, "|"))
    return Phrase("fielded", ("|", *(f"{field}={word}" for word in words), "|"))


def _related(index: UnionIndex, entry: HarvestedRecord) -> list[HarvestedRecord]:
    """Of the same source: a relation that is another record's title or number, in either direction."""
    record = entry.record
    named = [_whole(field, each) for each in record.relations[:30] for field in ("title", "identifier")]
    naming = [_whole("relation", each) for each in (*record.titles[:1], *record.identifiers[:3])]
    if not (named or naming):
        return []
    same = (
        {"institution": [facet_key("institution", entry.holder)]}
        if entry.source.is_own
        else {"source": [entry.source.name]}
    )
    answer = index.ask(SearchRequest(groups=((*named, *naming),), filters=same, limit=_MAX_RELATED + 1))
    return [each for each in index.entries(answer) if each.id != entry.id][:_MAX_RELATED]


def _similar(index: UnionIndex, entry: HarvestedRecord, besides: list[HarvestedRecord]) -> list[HarvestedRecord]:
    """By shared makers, subjects, types and words of the title; a rare word counts for more than a common one."""
    record, words = entry.record, tokens(entry.record.title or "")[:16]
    runs: list[tuple[str, ...]] = [pair for pair in pairwise(words) if "_" not in pair] or [(word,) for word in words]
    titled = [Phrase("title", run) for run in runs]
    boosts = [
        Boost((_whole(field, each),), score)
        for field, (name, score) in _LIKENESS.items()
        for each in getattr(record, name)[:4]
    ]
    alike = (*titled, *(each.phrases[0] for each in boosts if each.score >= _LIKENESS["subject"][1]))
    if dated := tuple(tokens(record.date or "")[:_MAX_TOKENS]):
        boosts.append(Boost((Phrase("text", dated),), _SAME_DATE))
    boosts += [Boost((each,), _SHARED_WORDS) for each in titled]
    found = index.entries(index.ask(SearchRequest(groups=(alike,), boosts=tuple(boosts), limit=30))) if alike else []
    taken = {each.id for each in (entry, *besides)}
    return [each for each in found if each.id not in taken][:_MAX_SIMILAR]
