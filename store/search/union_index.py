"""Searches the union catalogue."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mappings.queries import Query, QueryLimits, parse_query
from store.authorities.entries import follow_folding
from store.authorities.variants import Included, as_typed, included, names_in, names_inside, rivalled, variants_in
from store.database import Database, ReadTransaction
from store.index.engine import FACETS, Boost, Bucket, Changes, Order, Phrase, SearchRequest, SearchResponse
from store.index.follower import Feed, Follower, OnProgress
from store.search.histogram import Bar, bars
from store.search.segmentation import split_runs
from store.search.union_documents import boosts_for, document_of, facet_key, request_for
from store.settings import Settings
from store.union.records import HarvestedRecord, changed_records, latest_change, records_by_number

MAX_HITS = 100
_FURTHEST_YEAR = 10**9
_DOWNLOAD_BATCH = 2000
# The first is above all other boosts together.
_NAME_AS_TYPED, _VARIANT_IN_TITLE = 10_000.0, 100.0


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    from_year: int | None = None
    to_year: int | None = None
    order: Order = Order.RELEVANCE
    offset: int = 0
    limit: int = 20
    facets: tuple[str, ...] = FACETS
    facet_size: int = 10
    with_histogram: bool = False


@dataclass(frozen=True)
class Results:
    search: Search
    query: Query
    total: int
    entries: Sequence[HarvestedRecord]
    facets: Mapping[str, Sequence[Bucket]]
    histogram: Sequence[Bar] = ()
    # The words that were searched, where a run in the query matched nothing and was split.
    split_into: Sequence[str] = ()

    @property
    def included(self) -> Included:
        return included(self.query)

    @property
    def next_offset(self) -> int | None:
        following = self.search.offset + self.search.limit
        return following if self.search.limit and following < self.total else None


def _changed(reading: ReadTransaction, after: int) -> Changes:
    return ((number, document_of(entry) if entry else None) for number, entry in changed_records(reading, after))


class UnionIndex(Follower):
    def __init__(self, database: Database, settings: Settings, folder: Path) -> None:
        super().__init__(database, settings, folder, Feed("union", latest_change, _changed))

    def catch_up(self, *, wait: float = -1, rebuild: bool = False, on_progress: OnProgress = lambda _: None) -> None:
        follow_folding(self._database)
        super().catch_up(wait=wait, rebuild=rebuild, on_progress=on_progress)

    def search(self, search: Search) -> Results:
        query, split = self._query(search.text), None
        answer = self._answer(search, query)
        if not answer.total and (split := self._split(query)):
            query, answer = split, self._answer(search, split)
        words = [group[0].text for group in split.groups] if split else ()
        histogram = bars(answer.starts, answer.ends, (search.from_year, search.to_year))
        return Results(search, query, answer.total, self.entries(answer), answer.facets, histogram, words)

    def every_entry(self, search: Search, most: int) -> Iterator[HarvestedRecord]:
        query = self.search(replace(search, limit=0, facets=())).query
        for offset in range(0, most, _DOWNLOAD_BATCH):
            answer = self._answer(
                replace(search, offset=offset, limit=min(_DOWNLOAD_BATCH, most - offset), facets=()), query
            )
            yield from self.entries(answer)
            if offset + _DOWNLOAD_BATCH >= answer.total:
                return

    def entries(self, answer: SearchResponse) -> list[HarvestedRecord]:
        with self._database.reading() as reading:
            return records_by_number(reading, answer.numbers)

    def _query(self, text: str) -> Query:
        settings = self._settings
        typed = parse_query(text, QueryLimits(settings.max_query_characters, settings.max_query_terms))
        if not (typed.groups or typed.excluded):
            return typed
        with self._database.reading() as reading:
            return names_in(reading, [typed]).widened(typed)

    def _split(self, query: Query) -> Query | None:
        with self._database.reading() as reading:
            names = names_inside(reading, query)
        split = split_runs(query, lambda each: self._count(names.widened(each)))
        return split and names.widened(split)

    def _count(self, query: Query) -> int:
        return self.ask(replace(request_for(query), limit=0)).total

    def _answer(self, search: Search, query: Query) -> SearchResponse:
        if query.is_void or (search.from_year or -_FURTHEST_YEAR) > (search.to_year or _FURTHEST_YEAR):
            return SearchResponse(facets=dict.fromkeys(search.facets, ()))
        request: SearchRequest = replace(
            request_for(query),
            filters={
                name: [facet_key(name, each) for each in found] for name, found in search.filters.items() if found
            },
            from_year=_bounded(search.from_year),
            to_year=_bounded(search.to_year),
            boosts=_boosts(query),
            order=Order.ADDED if search.order is Order.RELEVANCE and not query.groups else search.order,
            offset=search.offset,
            limit=search.limit,
            facets=search.facets,
            facet_size=search.facet_size,
            with_years=search.with_histogram,
        )
        return self.ask(request)


def _boosts(query: Query) -> tuple[Boost, ...]:
    """A record with the name that was typed comes before any that has only a variant of it."""
    one_by_one = Query(tuple((term,) for term in rivalled(query)))
    typed = [Boost(phrases, _NAME_AS_TYPED) for phrases in request_for(one_by_one).groups]
    titled = [Boost((Phrase("title", each.tokens),), _VARIANT_IN_TITLE) for each in variants_in(Query(query.groups))]
    return (*boosts_for(as_typed(query)), *typed, *titled)


def _bounded(year: int | None) -> int | None:
    return year and max(-_FURTHEST_YEAR, min(year, _FURTHEST_YEAR))
