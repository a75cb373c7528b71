"""A request, as Elasticsearch takes it."""

from collections.abc import Mapping, Sequence

from store.database import batched
from store.index.elasticsearch.cluster import Json
from store.index.elasticsearch.documents import mark_of
from store.index.engine import (
    MAX_YEARS,
    SOURCE_FACET,
    AllOf,
    Boost,
    Condition,
    FacetKey,
    Hidden,
    Order,
    Phrase,
    SearchRequest,
    YearSpan,
)

# The number comes last in each, so that no two hits tie and `search_after` neither skips nor repeats one.
_ORDERS: dict[Order, list[Json]] = {
    Order.RELEVANCE: [{"_score": {"order": "desc"}}],
    Order.OLDEST: [{"year_from": {"order": "asc", "missing": "_last"}}],
    Order.NEWEST: [{"year_to": {"order": "desc", "missing": "_last"}}],
    Order.TITLE: [{"title_order": {"order": "asc"}}],
    Order.ADDED: [],
}
# Each shard reports this many values of a facet, so a count is exact on one shard, and on several with no more.
_VALUES_PER_SHARD = 2000
# A regular expression may have 1,000 characters.
_MARKS_AT_ONCE = 50
_SPELLINGS_PER_KEY = 40


def hits(request: SearchRequest) -> Json:
    return {
        "query": _ranked_query(request),
        "sort": [*_ORDERS[request.order], {"number": {"order": "asc"}}],
        "stored_fields": "_none_",
        "track_total_hits": False,
    }


def number_of(hit: Json, request: SearchRequest) -> int:
    return int(hit["sort"][len(_ORDERS[request.order])])


def counts(request: SearchRequest) -> Json:
    size = max(request.facet_size, 1)
    aggregations = {facet: _terms(f"facet_{facet}", size) for facet in request.facets}
    if request.with_years:
        aggregations["year_from"] = _terms("year_from", MAX_YEARS)
        aggregations["year_to"] = _terms("year_to", MAX_YEARS)
    body: Json = {"track_total_hits": True}
    if aggregations:
        body["aggregations"] = aggregations
    return body


def spellings(keys: Mapping[str, Sequence[str]]) -> Json:
    """How often each spelling of these facets' keys is used, in the whole index."""
    aggregations = {}
    for facet, wanted in keys.items():
        for start in range(0, len(wanted), _MARKS_AT_ONCE):
            marks = [mark_of(key) for key in wanted[start : start + _MARKS_AT_ONCE]]
            size = len(marks) * _SPELLINGS_PER_KEY
            aggregations[f"{facet}-{start}"] = _terms(f"label_{facet}", size, include=f"({'|'.join(marks)}).*")
    having = _one_of(_facet_filters(keys))
    return {"query": having, "size": 0, "track_total_hits": False, "aggregations": aggregations}


def _terms(field: str, size: int, **options: str) -> Json:
    return {"terms": {"field": field, "size": size, "shard_size": max(size, _VALUES_PER_SHARD), **options}}


def _facet_filters(keys: Mapping[str, Sequence[str]]) -> list[Json]:
    return [{"terms": {f"facet_{facet}": list(wanted)}} for facet, wanted in keys.items()]


def _phrase_query(phrase: Phrase) -> Json:
    if phrase.is_unfinished and len(phrase.tokens) == 1:
        return {"prefix": {phrase.field: {"value": phrase.tokens[0]}}}
    # Even one token is sent as a phrase: the analyser cuts one of over 255 characters, and must cut both alike.
    kind = "match_phrase_prefix" if phrase.is_unfinished else "match_phrase"
    return {kind: {phrase.field: {"query": " ".join(phrase.tokens)}}}


def _condition_query(condition: Condition) -> Json:
    match condition:
        case Phrase():
            return _phrase_query(condition)
        case FacetKey(facet, key):
            return _constant(_facet_filters({facet: [key]}))
        case YearSpan(first, last):
            begins = {"range": {"year_from": {"gte": first}}}
            ends = {"range": {"year_to": {"lte": last}}}
            return _constant([begins, ends])
        case AllOf(groups):
            return _constant([_one_of(_queries(group)) for group in groups])


def _constant(required: list[Json]) -> Json:
    return {"constant_score": {"filter": {"bool": {"filter": required}}, "boost": 1.0}}


def _queries(conditions: Sequence[Condition]) -> list[Json]:
    return [_condition_query(condition) for condition in conditions]


def _one_of(queries: list[Json]) -> Json:
    if not queries:
        # A `bool` with no clause would match everything.
        return {"match_none": {}}
    if len(queries) == 1:
        return queries[0]
    return {"bool": {"should": queries, "minimum_should_match": 1}}


def _match_query(request: SearchRequest) -> Json:
    filters = _facet_filters(request.filters)
    # A record's span of years need only touch the span that is asked for.
    if request.from_year is not None:
        filters.append({"range": {"year_to": {"gte": request.from_year}}})
    if request.to_year is not None:
        filters.append({"range": {"year_from": {"lte": request.to_year}}})
    required = [_one_of(_queries(group)) for group in request.groups]
    clauses = {"must": required or [{"match_all": {}}]}
    if filters:
        clauses["filter"] = filters
    barred = _queries(request.excluded) + _hidden_queries(request.hidden)
    if barred:
        clauses["must_not"] = barred
    return {"bool": clauses}


def _hidden_queries(hidden: Hidden) -> list[Json]:
    queries: list[Json] = []
    if hidden.sources:
        queries += _facet_filters({SOURCE_FACET: hidden.sources})
    # Elasticsearch takes 65,536 terms in one query.
    for batch in batched(hidden.numbers, 60_000):
        queries.append({"terms": {"number": batch}})
    return queries


def _boost_query(boost: Boost) -> Json:
    earning = {"filter": _queries(boost.conditions), "must_not": _queries(boost.barred_by)}
    return {"constant_score": {"filter": {"bool": earning}, "boost": boost.score}}


def _ranked_query(request: SearchRequest) -> Json:
    matching = _match_query(request)
    if request.order is not Order.RELEVANCE or not request.boosts:
        return matching
    return {"bool": {"must": [matching], "should": [_boost_query(boost) for boost in request.boosts]}}
