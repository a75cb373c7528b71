"""What to offer while a query is being typed: names and terms that hold it, then titles."""

from dataclasses import dataclass

from mappings.characters import fold, tokens
from store.index.engine import Boost, Phrase, SearchRequest
from store.search.union_index import UnionIndex

_KINDS = ("creator", "subject", "type", "material", "place")
_MAX_TERMS, _MOST = 4, 8
_LONGEST = 60


@dataclass(frozen=True)
class Suggestion:
    text: str
    kind: str
    count: int | None = None


def suggestions(index: UnionIndex, typed: str) -> list[Suggestion]:
    words = tuple(tokens(typed[:_LONGEST]))
    if not words or (typed.isascii() and len(typed.strip()) < 2):
        return []
    # A Han character is whole when it is typed; a word in letters may not be.
    is_unfinished = words[-1].isascii()
    named = tuple(Phrase("fielded", tuple(f"{kind}={word}" for word in words), is_unfinished) for kind in _KINDS)
    counted = index.ask(SearchRequest(groups=(named,), limit=0, facets=_KINDS, facet_size=30)).facets
    wanted = " ".join(fold(typed).split())
    terms = [
        Suggestion(each.label, kind, each.count) for kind in _KINDS for each in counted[kind] if wanted in each.key
    ]
    opening = Boost((Phrase("title", ("|", *words), is_unfinished),), 100)
    titled = index.ask(SearchRequest(groups=((Phrase("title", words, is_unfinished),),), boosts=(opening,), limit=40))
    titles = [
        title for entry in index.entries(titled) for title in entry.record.titles if words[0] in " ".join(tokens(title))
    ]
    offered = [
        *sorted(terms, key=lambda each: -(each.count or 0))[:_MAX_TERMS],
        *(Suggestion(each, "title") for each in titles),
    ]
    distinct: dict[str, Suggestion] = {}
    for each in offered:
        distinct.setdefault(fold(each.text), each)
    return list(distinct.values())[:_MOST]
