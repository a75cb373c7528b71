"""Searches the union catalogue."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mappings.characters import tokens
from mappings.enrichment.enricher import Enricher
from mappings.queries import Query, QueryLimits, parse_query
from mappings.understanding.interpreter import literal_interpretation
from mappings.understanding.layers import interpret_in_layers
from mappings.understanding.parts import Interpretation, QueryPart
from mappings.union_record import UnionRecord
from store.authorities.variants import (
    VariantNames,
    build_expander,
    build_substring_expander,
    variant_names,
    without_variants,
)
from store.database import batched
from store.index.engine import AnyOf, Bucket, FacetKey, Order, SearchRequest, SearchResponse, SearchUnavailable
from store.index.follower import Follower
from store.search.facet_values import values_meant
from store.search.facets import CONCEPT_FACET, COUNTED_FACETS, facet_key
from store.search.hidden_records import hidden_in_union, without_old_set_names
from store.search.histogram import Bar, build_bars
from store.search.interpreted_queries import conditions_of, interpreted_boosts, interpreted_groups
from store.search.segmentation import split_runs
from store.search.union_queries import boosts_for, request_for
from store.union.backlog import find_backlogs
from store.union.records import HarvestedRecord, records_by_number
from store.union.sources import own_sources
from store.vocabularies.current import current_enricher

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
    # The words as they were typed, with no other names, no concepts and no splitting.
    is_exact: bool = False


@dataclass(frozen=True)
class Results:
    search: Search
    query: Query
    total: int
    hits: Sequence[HarvestedRecord]
    facets: Mapping[str, Sequence[Bucket]]
    enricher: Enricher
    interpretation: Interpretation = Interpretation()
    histogram: Sequence[Bar] = ()
    # The words that were searched, where a run in the query was split.
    split_into: Sequence[str] = ()
    # Whether records that changed lately were passed over.
    is_partial: bool = False

    @property
    def included(self) -> VariantNames:
        return variant_names(self.query)

    @property
    def highlighted(self) -> list[tuple[str, ...]]:
        """The typed phrases, and the labels of what they were taken for."""
        phrases = self.query.phrases
        for part in self.interpretation.parts:
            if part.words:
                phrases.append(part.words.tokens)
            for concept in part.concepts:
                phrases += [tuple(tokens(label.text)) for label in concept.labels]
        return list(dict.fromkeys(filter(None, phrases)))

    @property
    def next_offset(self) -> int | None:
        following = self.search.offset + self.search.limit
        if self.search.limit and following < self.total:
            return following
        return None


@dataclass(frozen=True)
class _Plan:
    """What is asked of the index for a query."""

    query: Query
    interpretation: Interpretation = Interpretation()


class UnionIndex(Follower):
    def search(self, search: Search) -> Results:
        with self._database.reading() as reading:
            enricher = current_enricher(reading)
        plan, response = self._plan_and_ask(search, enricher)
        return Results(
            search=search,
            query=plan.query,
            total=response.total,
            hits=self.load_hits(response),
            facets=response.facets,
            enricher=enricher,
            interpretation=plan.interpretation,
            histogram=build_bars(response.first_years, response.last_years, search.from_year, search.to_year),
            split_into=_words_of_split_runs(plan),
            is_partial=response.is_partial,
        )

    def all_hits(self, search: Search, limit: int) -> Iterator[HarvestedRecord]:
        """One answer of the index fixes the hits and their order. One that is taken back meanwhile is left out."""
        with self._database.reading() as reading:
            enricher = current_enricher(reading)
        _, response = self._plan_and_ask(replace(search, offset=0, limit=limit, facets=()), enricher)
        for numbers in batched(response.numbers, _DOWNLOAD_BATCH):
            yield from self.load_hits(SearchResponse(numbers=numbers))

    def load_vocabulary(self) -> None:
        """So that a server's first search or save need not wait for it."""
        with self._database.reading() as reading:
            enricher = current_enricher(reading)
        # Each of these builds some tables when it is first used.
        enricher.enrich(UnionRecord(titles=("明文徵明書",)))
        enricher.people.styled("Wen Hengshan")

    @property
    def has_concepts(self) -> bool:
        """An index of release 0.1.0 has none, and is searched literally until it has been replaced."""
        try:
            return self._engine.has_facets([CONCEPT_FACET]) or self.position() is None
        except SearchUnavailable:
            # The search that follows builds the index, or reports the outage.
            return True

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

    def _plan_and_ask(self, search: Search, enricher: Enricher) -> tuple[_Plan, SearchResponse]:
        limits = QueryLimits(self._settings.max_query_characters, self._settings.max_query_terms)
        typed = parse_query(search.text, limits)
        plan = _Plan(typed, literal_interpretation(typed))
        if search.is_exact or not (typed.groups or typed.excluded):
            return plan, self._ask_for(search, plan, enricher)

        with self._database.reading() as reading:
            plan = replace(plan, query=build_expander(reading, [typed]).expand(typed))
        if self.has_concepts:
            plan = replace(plan, interpretation=interpret_in_layers(enricher, self._is_in_catalogue, typed))
        response = self._ask_for(search, plan, enricher)
        split = None if response.total else self._split(plan.query)
        if split is None:
            return plan, response
        plan = _Plan(split, replace(literal_interpretation(without_variants(split)), is_split_by_catalogue=True))
        return plan, self._ask_for(search, plan, enricher)

    def _is_in_catalogue(self, part: QueryPart) -> bool:
        return self.ask(SearchRequest(groups=(conditions_of(part),), limit=0, order=Order.ADDED)).total > 0

    def _split(self, query: Query) -> Query | None:
        with self._database.reading() as reading:
            expander = build_substring_expander(reading, query)

        def count(tried: Query) -> int:
            return self.ask(replace(request_for(expander.expand(tried)), limit=0)).total

        split = split_runs(query, count)
        if split is None:
            return None
        return expander.expand(split)

    def _ask_for(self, search: Search, plan: _Plan, enricher: Enricher) -> SearchResponse:
        query = plan.query
        are_years_reversed = (search.from_year or -_MAX_YEAR) > (search.to_year or _MAX_YEAR)
        if query.is_void or are_years_reversed:
            return SearchResponse(facets=dict.fromkeys(search.facets, ()))
        order = search.order
        if order is Order.RELEVANCE and not query.groups:
            order = Order.ADDED
        literal = request_for(query)
        request = replace(
            literal,
            groups=interpreted_groups(literal.groups, plan.interpretation) + _further_concepts(search, enricher),
            filters=_filter_keys(search.filters, enricher),
            from_year=_clamp_year(search.from_year),
            to_year=_clamp_year(search.to_year),
            boosts=(*boosts_for(query), *interpreted_boosts(literal.groups, plan.interpretation)),
            order=order,
            offset=search.offset,
            limit=search.limit,
            facets=search.facets,
            facet_size=search.facet_size,
            with_years=search.with_histogram,
        )
        return self.ask(request)


def _words_of_split_runs(plan: _Plan) -> list[str]:
    interpretation = plan.interpretation
    has_cut_run = any(len(sense.parts) > 1 and len(sense.groups) == 1 for sense in interpretation.senses)
    if not (has_cut_run or interpretation.is_split_by_catalogue):
        return []
    return [part.text for part in interpretation.parts]


def _further_concepts(search: Search, enricher: Enricher) -> tuple[AnyOf, ...]:
    """Unlike any other filter's values, each concept is required. The first is left to the filter."""
    groups = []
    for value in search.filters.get(CONCEPT_FACET, ())[1:]:
        ids = values_meant(CONCEPT_FACET, value, enricher)
        groups.append(tuple(FacetKey(CONCEPT_FACET, facet_key(CONCEPT_FACET, id)) for id in ids))
    return tuple(groups)


def _filter_keys(filters: Mapping[str, Sequence[str]], enricher: Enricher) -> dict[str, list[str]]:
    keys = {}
    for name, values in filters.items():
        if name == CONCEPT_FACET:
            values = values[:1]
        if values:
            keys[name] = [facet_key(name, meant) for value in values for meant in values_meant(name, value, enricher)]
    return keys


def _clamp_year(year: int | None) -> int | None:
    if year is None:
        return None
    return max(-_MAX_YEAR, min(year, _MAX_YEAR))
