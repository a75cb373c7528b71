"""A search of one collection, as a request to the engine."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from mappings.profiles.profile import Profile
from mappings.queries import Query, QueryLimits, Term, parse_query
from mappings.schema.fields import Field
from store.authorities.variants import QueryExpander, build_expander, terms_with_variants, variant_terms
from store.database import ReadTransaction
from store.index.collection_documents import code_token
from store.index.engine import Boost, Phrase, SearchRequest
from store.index.tokens import in_field

_NAME_AS_TYPED = 10_000.0
# No token is ever a question mark.
_MATCHES_NOTHING = Term("?", ("?",))


@dataclass(frozen=True)
class CollectionSearch:
    text: str = ""
    by_field: Mapping[Field, str] = field(default_factory=dict)
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    offset: int = 0
    limit: int = 20


@dataclass(frozen=True)
class ParsedSearch:
    """The queries as they were typed, and the authority entries that they name."""

    search: CollectionSearch
    keywords: Query
    by_field: Mapping[Field, Query]
    expander: QueryExpander


def parse_search(reading: ReadTransaction, search: CollectionSearch, limits: QueryLimits) -> ParsedSearch:
    keywords = parse_query(search.text, limits, fields={})
    by_field = {field: parse_query(text, limits, fields={}) for field, text in search.by_field.items()}
    return ParsedSearch(search, keywords, by_field, build_expander(reading, [keywords, *by_field.values()]))


def standing_request(
    reading: ReadTransaction, profile: Profile, search: CollectionSearch, limits: QueryLimits
) -> SearchRequest:
    """What a search asks of a record's document, with variant names but with no run split."""
    parsed = parse_search(reading, search, limits)
    request = narrow_by_fields(SearchRequest(), profile, parsed)
    return narrow(request, parsed.expander.expand(parsed.keywords))


def narrow_by_fields(request: SearchRequest, profile: Profile, parsed: ParsedSearch) -> SearchRequest:
    for searched_field, typed in parsed.by_field.items():
        query = parsed.expander.expand(typed)
        code = _find_code(profile, searched_field, parsed.search.by_field[searched_field])
        if code is None:
            request = narrow(request, query, searched_field)
        else:
            request = _narrow_by_code(request, query, searched_field, code)
    return request


def narrow(request: SearchRequest, query: Query, field: Field | None = None) -> SearchRequest:
    """The request, narrowed by a query of the keywords or of one field."""
    groups = query.groups
    if query.is_void:
        groups = ((_MATCHES_NOTHING,),)
    as_typed = [Boost((phrase,), _NAME_AS_TYPED) for phrase in _phrases(terms_with_variants(query), field)]
    return replace(
        request,
        groups=request.groups + tuple(_phrases(group, field) for group in groups),
        excluded=request.excluded + _phrases(query.excluded, field),
        boosts=request.boosts + tuple(as_typed),
    )


def _find_code(profile: Profile, field: Field, text: str) -> str | None:
    codes = profile.code_lists.get(field)
    if not codes:
        return None
    path = codes.look_up(text)
    if not path:
        return None
    return codes.format_path(path)


def _narrow_by_code(request: SearchRequest, query: Query, field: Field, code: str) -> SearchRequest:
    """A code is found as a whole, and not as words."""
    whole = Phrase("fielded", (code_token(field, code),))
    variants = _phrases(variant_terms(query), field)
    boosts = request.boosts
    if variants:
        boosts += (Boost((whole,), _NAME_AS_TYPED),)
    return replace(request, groups=(*request.groups, (whole, *variants)), boosts=boosts)


def _phrases(terms: Iterable[Term], field: Field | None) -> tuple[Phrase, ...]:
    return tuple(_phrase(term, field) for term in terms)


def _phrase(term: Term, field: Field | None) -> Phrase:
    if field:
        return Phrase("fielded", in_field(field.path, term.tokens))
    if term.field:
        return Phrase("title", term.tokens)
    return Phrase("text", term.tokens)
