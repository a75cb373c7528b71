"""A request, as tantivy takes it."""

from collections.abc import Iterable
from typing import Any

from tantivy import FieldType, Index, Occur, Query, Schema, Searcher
from tantivy import Order as Direction

from store.index.engine import (
    MAX_YEARS,
    SOURCE_FACET,
    AllOf,
    Boost,
    Bucket,
    Condition,
    FacetKey,
    Hidden,
    Order,
    Phrase,
    SearchRequest,
    SearchResponse,
    YearSpan,
)
from store.index.tantivy.documents import facet_field, label_prefix

_ORDERS: dict[Order, dict[str, Any]] = {
    Order.RELEVANCE: {},
    Order.OLDEST: {"order_by_field": "year_from", "order": Direction.Asc},
    Order.NEWEST: {"order_by_field": "year_to", "order": Direction.Desc},
    Order.TITLE: {"order_by_field": "title_order", "order": Direction.Asc},
    Order.ADDED: {"order_by_field": "number", "order": Direction.Asc},
}
# Each segment reports this many values of a facet, so a count is exact unless a segment has more than that.
_VALUES_PER_SEGMENT = 2000


def search(index: Index, request: SearchRequest) -> SearchResponse:
    searcher = index.searcher()
    matching = _match_query(index.schema, request)
    ranked = _ranked_query(index.schema, matching, request)
    offset = min(request.offset, searcher.num_docs)
    # tantivy refuses a limit of zero.
    limit = max(min(request.limit, searcher.num_docs), 1)
    found = searcher.search(ranked, limit, offset=offset, **_ORDERS[request.order])
    addresses = [address for _, address in found.hits[: request.limit]]
    years = _count_years(searcher, matching, request)
    return SearchResponse(
        total=found.count,  # type: ignore[attr-defined]
        numbers=[int(number or 0) for number in searcher.fast_field_values("number", addresses)],
        facets=_count_facets(searcher, matching, request),
        first_years=years.get("year_from", {}),
        last_years=years.get("year_to", {}),
    )


def _phrase_query(schema: Schema, phrase: Phrase) -> Query:
    if phrase.is_unfinished and len(phrase.tokens) == 1:
        # Written as code points, so that nothing in the token is taken for a regular expression.
        start = "".join(f"\\x{{{ord(character):x}}}" for character in phrase.tokens[0])
        return Query.regex_query(schema, phrase.field, f"{start}.*")
    if phrase.is_unfinished:
        return Query.phrase_prefix_query(schema, phrase.field, list(phrase.tokens))
    if len(phrase.tokens) == 1:
        return Query.term_query(schema, phrase.field, phrase.tokens[0], "freq")
    return Query.phrase_query(schema, phrase.field, list(phrase.tokens))


def _condition_query(schema: Schema, condition: Condition) -> Query:
    match condition:
        case Phrase():
            return _phrase_query(schema, condition)
        case FacetKey(facet, key):
            return Query.const_score_query(Query.term_query(schema, facet_field(facet), key, "basic"), 1.0)
        case YearSpan(first, last):
            begins = Query.range_query(schema, "year_from", FieldType.Integer, lower_bound=first)
            ends = Query.range_query(schema, "year_to", FieldType.Integer, upper_bound=last)
            return Query.const_score_query(_combined(Occur.Must, [begins, ends]), 1.0)
        case AllOf(groups):
            required = [_combined(Occur.Should, _queries(schema, group)) for group in groups]
            return Query.const_score_query(_combined(Occur.Must, required), 1.0)


def _queries(schema: Schema, conditions: Iterable[Condition]) -> list[Query]:
    return [_condition_query(schema, condition) for condition in conditions]


def _combined(occur: Occur, queries: list[Query]) -> Query:
    if len(queries) == 1:
        return queries[0]
    return Query.boolean_query([(occur, query) for query in queries])


def _with_clauses(required: Query, occur: Occur, queries: list[Query]) -> Query:
    if not queries:
        return required
    clauses = [(occur, query) for query in queries]
    return Query.boolean_query([(Occur.Must, required), *clauses])


def _match_query(schema: Schema, request: SearchRequest) -> Query:
    required = [_combined(Occur.Should, _queries(schema, group)) for group in request.groups]
    required += [Query.const_score_query(query, 0.0) for query in _filter_queries(schema, request)]
    if not required:
        required = [Query.all_query()]
    barred = _queries(schema, request.excluded) + _hidden_queries(schema, request.hidden)
    return _with_clauses(_combined(Occur.Must, required), Occur.MustNot, barred)


def _hidden_queries(schema: Schema, hidden: Hidden) -> list[Query]:
    queries = [Query.term_query(schema, facet_field(SOURCE_FACET), source, "basic") for source in hidden.sources]
    if hidden.numbers:
        queries.append(Query.term_set_query(schema, "number", list(hidden.numbers)))
    return queries


def _filter_queries(schema: Schema, request: SearchRequest) -> list[Query]:
    filters = []
    for facet, keys in request.filters.items():
        choices = [Query.term_query(schema, facet_field(facet), key, "basic") for key in keys]
        filters.append(_combined(Occur.Should, choices))
    # A record's span of years need only touch the span that is asked for.
    if request.from_year is not None:
        filters.append(Query.range_query(schema, "year_to", FieldType.Integer, lower_bound=request.from_year))
    if request.to_year is not None:
        filters.append(Query.range_query(schema, "year_from", FieldType.Integer, upper_bound=request.to_year))
    return filters


def _boost_query(schema: Schema, boost: Boost) -> Query:
    required = _combined(Occur.Must, _queries(schema, boost.conditions))
    earning = _with_clauses(required, Occur.MustNot, _queries(schema, boost.barred_by))
    return Query.const_score_query(earning, boost.score)


def _ranked_query(schema: Schema, matching: Query, request: SearchRequest) -> Query:
    if request.order is not Order.RELEVANCE:
        return matching
    return _with_clauses(matching, Occur.Should, [_boost_query(schema, boost) for boost in request.boosts])


def _count_facets(searcher: Searcher, matching: Query, request: SearchRequest) -> dict[str, list[Bucket]]:
    if not request.facets:
        return {}
    sizes = {"size": request.facet_size, "segment_size": _VALUES_PER_SEGMENT}
    aggregations = {facet: {"terms": {"field": facet_field(facet), **sizes}} for facet in request.facets}
    counted = searcher.aggregate(matching, aggregations)
    return {facet: _buckets(searcher, facet, counted[facet]["buckets"]) for facet in request.facets}


def _buckets(searcher: Searcher, facet: str, counted: list[dict[str, Any]]) -> list[Bucket]:
    buckets = [Bucket(value["key"], _label(searcher, facet, value["key"]), value["doc_count"]) for value in counted]
    return sorted(buckets, key=lambda bucket: (-bucket.count, bucket.key))


def _count_years(searcher: Searcher, matching: Query, request: SearchRequest) -> dict[str, dict[int, int]]:
    if not request.with_years:
        return {}
    sizes = {"size": MAX_YEARS, "segment_size": MAX_YEARS}
    aggregations = {field: {"terms": {"field": field, **sizes}} for field in ("year_from", "year_to")}
    years = {}
    for field, counted in searcher.aggregate(matching, aggregations).items():
        years[field] = {int(year["key"]): year["doc_count"] for year in counted["buckets"]}
    return years


def _label(searcher: Searcher, facet: str, key: str) -> str:
    """The commonest of the spellings that share a key. The key's own spelling is not listed, being the usual case."""
    prefix = label_prefix(facet, key)
    counts = {term.removeprefix(prefix): count for term, count in searcher.terms_with_prefix("labels", prefix)}
    if not counts:
        return key
    counts[key] = searcher.doc_freq(facet_field(facet), key) - sum(counts.values())
    return min(counts, key=lambda label: (-counts[label], label))
