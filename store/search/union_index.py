"""Searches the union catalogue."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mappings.queries import Query, QueryLimits, parse_query
from store.authorities.variants import VariantNames, build_expander, build_substring_expander, variant_names
from store.database import batched
from store.index.engine import Bucket, Order, SearchRequest, SearchResponse
from store.index.follower import Follower
from store.search.facets import COUNTED_FACETS, facet_key
from store.search.hidden_records import hidden_in_union, without_old_set_names
from store.search.histogram import Bar, build_bars
from store.search.segmentation import split_runs, words_of
from store.search.union_queries import boosts_for, request_for
from store.union.backlog import find_backlogs
from store.union.records import HarvestedRecord, records_by_number
from store.union.sources import own_sources

MAX_HITS = 100
_MAX_YEAR = 10**9
_DOWNLOAD_BATCH = 500


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    from_year: int | None = None
    to_year: int | None = None
    order: Order = Order.RELEVANCE
    offset: int = 0
    limit: int = 20
    facets: tuple[str, ...] = COUNTED_FACETS
    facet_size: int = 10
    with_histogram: bool = False


@dataclass(frozen=True)
class Results:
    search: Search
    query: Query
    total: int
    hits: Sequence[HarvestedRecord]
    facets: Mapping[str, Sequence[Bucket]]
    histogram: Sequence[Bar] = ()
    # The words that were searched, where a run in the query matched nothing and was split.
    split_into: Sequence[str] = ()
    # Whether records that changed lately were passed over.
    is_partial: bool = False

    @property
    def included(self) -> VariantNames:
        return variant_names(self.query)

    @property
    def next_offset(self) -> int | None:
        following = self.search.offset + self.search.limit
        if self.search.limit and following < self.total:
            return following
        return None


class UnionIndex(Follower):
    def search(self, search: Search) -> Results:
        query = self._parse(search.text)
        response = self._ask_for(search, query)
        split_into: Sequence[str] = ()
        if not response.total:
            split = self._split(query)
            if split:
                query = split
                split_into = words_of(split)
                response = self._ask_for(search, split)
        return Results(
            search=search,
            query=query,
            total=response.total,
            hits=self.load_hits(response),
            facets=response.facets,
            histogram=build_bars(response.first_years, response.last_years, search.from_year, search.to_year),
            split_into=split_into,
            is_partial=response.is_partial,
        )

    def all_hits(self, search: Search, limit: int) -> Iterator[HarvestedRecord]:
        """One answer of the index fixes the hits and their order. One that is taken back meanwhile is left out."""
        query = self.search(replace(search, limit=0, facets=())).query
        response = self._ask_for(replace(search, offset=0, limit=limit, facets=()), query)
        for numbers in batched(response.numbers, _DOWNLOAD_BATCH):
            yield from self.load_hits(SearchResponse(numbers=numbers))

    def load_hits(self, response: SearchResponse) -> list[HarvestedRecord]:
        with self._database.reading() as reading:
            return records_by_number(reading, response.numbers)

    def _search(self, request: SearchRequest) -> SearchResponse:
        """Passes over what has been taken back."""
        indexed_change = self._indexed_change()
        with self._database.reading() as reading:
            backlogs = find_backlogs(reading, own_sources(reading), indexed_change)
            hidden = hidden_in_union(reading, backlogs)
        response = super()._search(replace(request, hidden=hidden))
        if not backlogs:
            return response
        with self._database.reading() as reading:
            response = without_old_set_names(reading, backlogs, response)
        return replace(response, is_partial=True)

    def _parse(self, text: str) -> Query:
        """With the variants of each name that the authority files know."""
        typed = parse_query(text, QueryLimits(self._settings.max_query_characters, self._settings.max_query_terms))
        if not (typed.groups or typed.excluded):
            return typed
        with self._database.reading() as reading:
            return build_expander(reading, [typed]).expand(typed)

    def _split(self, query: Query) -> Query | None:
        with self._database.reading() as reading:
            expander = build_substring_expander(reading, query)

        def count(tried: Query) -> int:
            return self.ask(replace(request_for(expander.expand(tried)), limit=0)).total

        split = split_runs(query, count)
        if split is None:
            return None
        return expander.expand(split)

    def _ask_for(self, search: Search, query: Query) -> SearchResponse:
        are_years_reversed = (search.from_year or -_MAX_YEAR) > (search.to_year or _MAX_YEAR)
        if query.is_void or are_years_reversed:
            return SearchResponse(facets=dict.fromkeys(search.facets, ()))
        order = search.order
        if order is Order.RELEVANCE and not query.groups:
            order = Order.ADDED
        request = replace(
            request_for(query),
            filters=_filter_keys(search.filters),
            from_year=_clamp_year(search.from_year),
            to_year=_clamp_year(search.to_year),
            boosts=boosts_for(query),
            order=order,
            offset=search.offset,
            limit=search.limit,
            facets=search.facets,
            facet_size=search.facet_size,
            with_years=search.with_histogram,
        )
        return self.ask(request)


def _filter_keys(filters: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    keys = {}
    for name, values in filters.items():
        if values:
            keys[name] = [facet_key(name, value) for value in values]
    return keys


def _clamp_year(year: int | None) -> int | None:
    if year is None:
        return None
    return max(-_MAX_YEAR, min(year, _MAX_YEAR))
