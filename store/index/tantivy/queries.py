"""A request, as tantivy takes it."""

from typing import Any

from tantivy import FieldType, Index, Occur, Query, Schema, Searcher
from tantivy import Order as Direction

from store.index.engine import MAX_YEARS, Boost, Bucket, Order, Phrase, SearchRequest, SearchResponse

_ORDERS: dict[Order, dict[str, Any]] = {
    Order.RELEVANCE: {},
    Order.OLDEST: {"order_by_field": "year_from", "order": Direction.Asc},
    Order.NEWEST: {"order_by_field": "year_to", "order": Direction.Desc},
    Order.TITLE: {"order_by_field": "title_order", "order": Direction.Asc},
    Order.ADDED: {"order_by_field": "number", "order": Direction.Asc},
}
# Each segment reports this many values of a facet, so a count is exact unless a segment has more than that.
_VALUES_PER_SEGMENT = 2000


def label_prefix(facet: str, key: str) -> str:
    return f"{facet}\x1f{key}\x1f"


def answer(index: Index, request: SearchRequest) -> SearchResponse:
    searcher, schema = index.searcher(), index.schema
    matching = _matching(schema, request)
    ranked = _ranked(schema, matching, request) if request.order is Order.RELEVANCE else matching
    offset = min(request.offset, searcher.num_docs)
    found = searcher.search(ranked, max(request.limit, 1), offset=offset, **_ORDERS[request.order])
    numbers = searcher.fast_field_values("number", [address for _, address in found.hits[: request.limit]])
    total: int = found.count  # type: ignore[attr-defined]
    years = _years(searcher, matching) if request.with_years else ()
    return SearchResponse(total, [int(each or 0) for each in numbers], _facets(searcher, matching, request), *years)


def _phrase(schema: Schema, phrase: Phrase) -> Query:
    if phrase.is_unfinished and len(phrase.tokens) == 1:
        # Written as code points, so that nothing in the token is taken for a regular expression.
        start = "".join(f"\\x{{{ord(each):x}}}" for each in phrase.tokens[0])
        return Query.regex_query(schema, phrase.field, f"{start}.*")
    if phrase.is_unfinished:
        return Query.phrase_prefix_query(schema, phrase.field, list(phrase.tokens))
    if len(phrase.tokens) == 1:
        return Query.term_query(schema, phrase.field, phrase.tokens[0], "freq")
    return Query.phrase_query(schema, phrase.field, list(phrase.tokens))


def _one_of(queries: list[Query]) -> Query:
    return queries[0] if len(queries) == 1 else Query.boolean_query([(Occur.Should, each) for each in queries])


def _all_of(queries: list[Query]) -> Query:
    return queries[0] if len(queries) == 1 else Query.boolean_query([(Occur.Must, each) for each in queries])


def _matching(schema: Schema, request: SearchRequest) -> Query:
    required = [_one_of([_phrase(schema, each) for each in group]) for group in request.groups]
    limits = [
        _one_of([Query.term_query(schema, f"facet_{facet}", key, "basic") for key in keys])
        for facet, keys in request.filters.items()
    ]
    # A record's span of years need only touch the span that is asked for.
    if request.from_year is not None:
        limits.append(Query.range_query(schema, "year_to", FieldType.Integer, lower_bound=request.from_year))
    if request.to_year is not None:
        limits.append(Query.range_query(schema, "year_from", FieldType.Integer, upper_bound=request.to_year))
    wanted = _all_of([*required, *(Query.const_score_query(each, 0.0) for each in limits)] or [Query.all_query()])
    return _without(schema, wanted, request.excluded)


def _without(schema: Schema, wanted: Query, phrases: tuple[Phrase, ...]) -> Query:
    barred = [(Occur.MustNot, _phrase(schema, each)) for each in phrases]
    return Query.boolean_query([(Occur.Must, wanted), *barred]) if barred else wanted


def _bonus(schema: Schema, bonus: Boost) -> Query:
    earning = _all_of([_phrase(schema, each) for each in bonus.phrases])
    return Query.const_score_query(_without(schema, earning, bonus.barred_by), bonus.score)


def _ranked(schema: Schema, matching: Query, request: SearchRequest) -> Query:
    boosts = [(Occur.Should, _bonus(schema, each)) for each in request.boosts]
    return Query.boolean_query([(Occur.Must, matching), *boosts]) if boosts else matching


def _facets(searcher: Searcher, matching: Query, request: SearchRequest) -> dict[str, list[Bucket]]:
    if not request.facets:
        return {}
    sizes = {"size": request.facet_size, "segment_size": _VALUES_PER_SEGMENT}
    asked = {facet: {"terms": {"field": f"facet_{facet}", **sizes}} for facet in request.facets}
    counted = searcher.aggregate(matching, asked)
    return {
        facet: [
            Bucket(each["key"], _label(searcher, facet, each["key"]), each["doc_count"])
            for each in sorted(counted[facet]["buckets"], key=lambda each: (-each["doc_count"], each["key"]))
        ]
        for facet in request.facets
    }


def _years(searcher: Searcher, matching: Query) -> list[dict[int, int]]:
    asked = {
        name: {"terms": {"field": name, "size": MAX_YEARS, "segment_size": MAX_YEARS}}
        for name in ("year_from", "year_to")
    }
    counted = searcher.aggregate(matching, asked)
    return [{int(each["key"]): each["doc_count"] for each in counted[name]["buckets"]} for name in asked]


def _label(searcher: Searcher, facet: str, key: str) -> str:
    """The commonest of the spellings that share a key. The key's own spelling is not listed, being the usual case."""
    prefix = label_prefix(facet, key)
    counts = {term.removeprefix(prefix): count for term, count in searcher.terms_with_prefix("labels", prefix)}
    if counts:
        counts[key] = searcher.doc_freq(f"facet_{facet}", key) - sum(counts.values())
    return min(counts, key=lambda label: (-counts[label], label), default=key)
