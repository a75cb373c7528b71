"""A request, as Elasticsearch takes it."""

from collections.abc import Mapping, Sequence

from store.index.elasticsearch.cluster import Json
from store.index.elasticsearch.documents import mark_of
from store.index.engine import MAX_YEARS, Boost, Order, Phrase, SearchRequest

# The number comes last in each, so that no two hits tie and `search_after` neither skips nor repeats one.
_ORDERS: dict[Order, list[Json]] = {
    Order.RELEVANCE: [{"_score": {"order": "desc"}}],
    Order.OLDEST: [{"year_from": {"order": "asc", "missing": "_last"}}],
    Order.NEWEST: [{"year_to": {"order": "desc", "missing": "_last"}}],
    Order.TITLE: [{"title_order": {"order": "asc"}}],
    Order.ADDED: [],
}
YEARS = ("year_from", "year_to")
# Each shard reports this many values of a facet, so a count is exact on one shard, and on several with no more.
_VALUES_PER_SHARD = 2000
# A regular expression may have 1,000 characters.
_MARKS_AT_ONCE = 50
_SPELLINGS_PER_KEY = 40


def hits(request: SearchRequest) -> Json:
    return {
        "query": _ranked(request) if request.order is Order.RELEVANCE else _matching(request),
        "sort": [*_ORDERS[request.order], {"number": {"order": "asc"}}],
        "stored_fields": "_none_",
        "track_total_hits": False,
    }


def number_of(hit: Json, request: SearchRequest) -> int:
    return int(hit["sort"][len(_ORDERS[request.order])])


def counts(request: SearchRequest) -> Json:
    size = max(request.facet_size, 1)
    asked = {facet: _terms(f"facet_{facet}", size) for facet in request.facets}
    asked |= {name: _terms(name, MAX_YEARS) for name in YEARS if request.with_years}
    return {"track_total_hits": True} | ({"aggregations": asked} if asked else {})


def spellings(keys: Mapping[str, Sequence[str]]) -> Json:
    """How often each spelling of these facets' keys is used, in the whole index."""
    asked = {}
    for facet, wanted in keys.items():
        for at in range(0, len(wanted), _MARKS_AT_ONCE):
            marks = [mark_of(key) for key in wanted[at : at + _MARKS_AT_ONCE]]
            size = len(marks) * _SPELLINGS_PER_KEY
            asked[f"{facet}-{at}"] = _terms(f"label_{facet}", size, include=f"({'|'.join(marks)}).*")
    having = _one_of([{"terms": {f"facet_{facet}": list(wanted)}} for facet, wanted in keys.items()])
    return {"query": having, "size": 0, "track_total_hits": False, "aggregations": asked}


def _terms(field: str, size: int, **more: str) -> Json:
    return {"terms": {"field": field, "size": size, "shard_size": max(size, _VALUES_PER_SHARD), **more}}


def _phrase(phrase: Phrase) -> Json:
    if phrase.is_unfinished and len(phrase.tokens) == 1:
        return {"prefix": {phrase.field: {"value": phrase.tokens[0]}}}
    # Even one token is sent as a phrase: the analyser cuts one of over 255 characters, and must cut both alike.
    kind = "match_phrase_prefix" if phrase.is_unfinished else "match_phrase"
    return {kind: {phrase.field: {"query": " ".join(phrase.tokens)}}}


def _one_of(queries: list[Json]) -> Json:
    if not queries:
        # A `bool` with no clause would match everything.
        return {"match_none": {}}
    return queries[0] if len(queries) == 1 else {"bool": {"should": queries, "minimum_should_match": 1}}


def _matching(request: SearchRequest) -> Json:
    limits: list[Json] = [{"terms": {f"facet_{facet}": list(keys)}} for facet, keys in request.filters.items()]
    # A record's span of years need only touch the span that is asked for.
    if request.from_year is not None:
        limits.append({"range": {"year_to": {"gte": request.from_year}}})
    if request.to_year is not None:
        limits.append({"range": {"year_from": {"lte": request.to_year}}})
    clauses = {
        "must": [_one_of([_phrase(each) for each in group]) for group in request.groups] or [{"match_all": {}}],
        "filter": limits,
        "must_not": [_phrase(each) for each in request.excluded],
    }
    return {"bool": {name: found for name, found in clauses.items() if found}}


def _bonus(bonus: Boost) -> Json:
    earning = {"filter": list(map(_phrase, bonus.phrases)), "must_not": list(map(_phrase, bonus.barred_by))}
    return {"constant_score": {"filter": {"bool": earning}, "boost": bonus.score}}


def _ranked(request: SearchRequest) -> Json:
    boosts = list(map(_bonus, request.boosts))
    return {"bool": {"must": [_matching(request)], "should": boosts}} if boosts else _matching(request)
