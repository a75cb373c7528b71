"""A search of one collection, as a request to the engine."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from mappings.profiles.profile import Profile
from mappings.queries import Query, QueryLimits, Term, parse_query
from mappings.schema.fields import Field
from store.authorities.variants import NamedEntries, names_in, rivalled, variants_in
from store.database import ReadTransaction
from store.index.collection_documents import code_token
from store.index.engine import (
    Boost,
    Phrase,
    SearchRequest,
)

_NAME_AS_TYPED = 10_000.0


@dataclass(frozen=True)
class CollectionSearch:
    text: str = ""
    by_field: Mapping[Field, str] = field(default_factory=dict)
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    offset: int = 0
    limit: int = 20


def standing_request(
    reading: ReadTransaction, profile: Profile, search: CollectionSearch, limits: QueryLimits
) -> SearchRequest:
    """What a search asks of a record's document, with variant names but with no run split."""
    query, by_field, names = parsed_queries(reading, search, limits)
    return narrowed(narrowed_by_field(SearchRequest(), profile, search, by_field, names), names.widened(query))


def parsed_queries(
    reading: ReadTransaction, search: CollectionSearch, limits: QueryLimits
) -> tuple[Query, list[Query], NamedEntries]:
    queries = [parse_query(each, limits, fields={}) for each in (search.text, *search.by_field.values())]
    return queries[0], queries[1:], names_in(reading, queries)


def narrowed_by_field(
    request: SearchRequest, profile: Profile, search: CollectionSearch, queries: list[Query], names: NamedEntries
) -> SearchRequest:
    for (each, text), typed in zip(search.by_field.items(), queries, strict=True):
        query, codes = names.widened(typed), profile.code_lists.get(each)
        if codes and (path := codes.look_up(text)):
            request = _coded(request, query, each, codes.written(path))
        else:
            request = narrowed(request, query, each)
    return request


def _phrase(term: Term, field: Field | None = None) -> Phrase:
    if field:
        return Phrase("fielded", tuple(f"{field.path}={word}" for word in term.tokens))
    return Phrase("title" if term.field else "text", term.tokens)


def narrowed(request: SearchRequest, query: Query, field: Field | None = None) -> SearchRequest:
    """The request, narrowed by a query of the keywords or of one field."""
    groups = ((Term("?", ("?",)),),) if query.is_void else query.groups
    return replace(
        request,
        groups=request.groups + tuple(tuple(_phrase(term, field) for term in group) for group in groups),
        excluded=request.excluded + tuple(_phrase(term, field) for term in query.excluded),
        boosts=request.boosts + tuple(Boost((_phrase(term, field),), _NAME_AS_TYPED) for term in rivalled(query)),
    )


def _coded(request: SearchRequest, query: Query, field: Field, code: str) -> SearchRequest:
    """A code is found as a whole, and not as words."""
    whole = Phrase("fielded", (code_token(field, code),))
    variants = [_phrase(each, field) for each in variants_in(query)]
    boosts = [Boost((whole,), _NAME_AS_TYPED)] if variants else []
    return replace(request, groups=(*request.groups, (whole, *variants)), boosts=(*request.boosts, *boosts))
