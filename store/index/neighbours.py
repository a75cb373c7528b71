"""The records around one: those that it names or that name it, and those that are like it."""

from itertools import pairwise

from mappings.characters import tokens
from store.index.documents import facet_key
from store.index.engine import Bonus, Phrase, Request, SearchUnavailable
from store.index.union_index import UnionIndex
from store.union.entries import Entry

_MOST_RELATED, _MOST_SIMILAR = 12, 6
_MOST_TOKENS = 60
_LIKENESS = {
    "creator": ("creators", 30),
    "subject": ("subjects", 10),
    "type": ("types", 8),
    "material": ("material_terms", 3),
}
_SHARED_WORDS, _SAME_DATE = 4, 6


def around(index: UnionIndex, entry: Entry) -> tuple[list[Entry], list[Entry]]:
    """Related records, and similar ones. A record can be read without them while search is down."""
    try:
        related = _related(index, entry)
        return related, _similar(index, entry, related)
    except SearchUnavailable:
        return [], []


def _whole(field: str, value: str) -> Phrase:
    words = tokens(value)[:_MOST_TOKENS] or ["_"]
    if field == "title":
        return Phrase("title", ("|", *words, "|"))
    return Phrase("fielded", ("|", *(f"{field}={word}" for word in words), "|"))


def _related(index: UnionIndex, entry: Entry) -> list[Entry]:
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
    answer = index.ask(Request(groups=((*named, *naming),), filters=same, limit=_MOST_RELATED + 1))
    return [each for each in index.entries(answer) if each.id != entry.id][:_MOST_RELATED]


def _similar(index: UnionIndex, entry: Entry, besides: list[Entry]) -> list[Entry]:
    """By shared makers, subjects, types and words of the title; a rare word counts for more than a common one."""
    record, words = entry.record, tokens(entry.record.title or "")[:16]
    runs: list[tuple[str, ...]] = [pair for pair in pairwise(words) if "_" not in pair] or [(word,) for word in words]
    titled = [Phrase("title", run) for run in runs]
    bonuses = [
        Bonus((_whole(field, each),), score)
        for field, (name, score) in _LIKENESS.items()
        for each in getattr(record, name)[:4]
    ]
    alike = (*titled, *(each.phrases[0] for each in bonuses if each.score >= _LIKENESS["subject"][1]))
    if dated := tuple(tokens(record.date or "")[:_MOST_TOKENS]):
        bonuses.append(Bonus((Phrase("text", dated),), _SAME_DATE))
    bonuses += [Bonus((each,), _SHARED_WORDS) for each in titled]
    found = index.entries(index.ask(Request(groups=(alike,), bonuses=tuple(bonuses), limit=30))) if alike else []
    taken = {each.id for each in (entry, *besides)}
    return [each for each in found if each.id not in taken][:_MOST_SIMILAR]
