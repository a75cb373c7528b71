"""Searches one collection field by field, as its profile's flags allow."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from mappings.characters import tokens
from mappings.profiles.fields import Field
from mappings.profiles.language import Flag
from mappings.profiles.profile import Profile
from mappings.queries import Query, QueryLimits, Term, parse_query
from mappings.records.tree import Tree, values
from mappings.spelling import loosely
from store.authorities.entries import name_key
from store.authorities.variants import Included, Names, included, names_in, names_inside, rivalled, variants_in
from store.collections.collections import Collection
from store.database import Reading
from store.index.documents import cut
from store.index.engine import BETWEEN_VALUES, Answer, Bonus, Document, Order, Phrase, Request, SearchUnavailable
from store.index.following import Feed, Follower
from store.index.splitting import split_runs

if TYPE_CHECKING:
    from store.home import Home

Flags = Callable[[Field], Sequence[Flag]]

_SECONDS_TO_WAIT = 20
_NAME_AS_TYPED, _IN_TITLE = 10_000.0, 100.0
_LONGEST_CODE, _LONGEST_NAME = 40, 120


@dataclass(frozen=True)
class CatalogueSearch:
    text: str = ""
    by_field: Mapping[Field, str] = field(default_factory=dict)
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    offset: int = 0
    limit: int = 20


@dataclass(frozen=True)
class CatalogueResults:
    total: int
    numbers: Sequence[int]
    phrases: Sequence[Sequence[str]] = ()
    split_into: Sequence[str] = ()
    included: Included = field(default_factory=dict)


def catalogue_document(
    number: int, collection: Collection, title: str, tree: Tree, flags: Flags, **facets: str
) -> Document:
    profile = collection.profile
    filled = [(each, found) for each in profile.leaves if (found := values(tree, each))]
    keywords = [value for each, found in filled if "keyword" in flags(each) for value in found]
    fielded = [text for each, found in filled if "advanced" in flags(each) for text in _fielded(profile, each, found)]
    fielded += [
        _name_token(each.spec.authority, value)
        for each, found in filled
        if each.spec.authority and flags(each)
        for value in found
    ]
    keyed = {name: {value: value} for name, value in {"source": collection.name, **facets}.items()}
    return Document(
        number, {"title": cut([title]), "text": cut(keywords), "fielded": BETWEEN_VALUES.join(fielded)}, keyed
    )


def _fielded(profile: Profile, field: Field, found: list[str]) -> Iterator[str]:
    yield cut(found, f"{field.path}=")
    for value in found if field in profile.code_lists else ():
        codes = profile.code_lists[field]
        path = codes.look_up(value) or ()
        # Choosing 生 finds 生－小生 too.
        yield from (
            _code_token(field, written) for depth in range(len(path)) if (written := codes.written(path[: depth + 1]))
        )


def _code_token(field: Field, written: str) -> str:
    return f"{field.path}#{loosely(written)[:_LONGEST_CODE]}"


@lru_cache(maxsize=20_000)
def _name_token(kind: str, name: str) -> str:
    """A whole value of a field that has an authority file, whether or not it has an entry yet."""
    return f"@{kind}#{name_key(name[:_LONGEST_NAME]).replace(' ', '+')}"


def standing_request(reading: Reading, profile: Profile, search: CatalogueSearch, limits: QueryLimits) -> Request:
    """What a search asks of a record's document, with variant names but with no run split."""
    query, by_field, names = _parsed(reading, search, limits)
    return _asking(_by_field(Request(), profile, search, by_field, names), names.widened(query))


def _parsed(reading: Reading, search: CatalogueSearch, limits: QueryLimits) -> tuple[Query, list[Query], Names]:
    queries = [parse_query(each, limits, fields={}) for each in (search.text, *search.by_field.values())]
    return queries[0], queries[1:], names_in(reading, queries)


def _by_field(
    request: Request, profile: Profile, search: CatalogueSearch, queries: list[Query], names: Names
) -> Request:
    for (each, text), typed in zip(search.by_field.items(), queries, strict=True):
        query, codes = names.widened(typed), profile.code_lists.get(each)
        if codes and (path := codes.look_up(text)):
            request = _coded(request, query, each, codes.written(path))
        else:
            request = _asking(request, query, each)
    return request


def _phrase(term: Term, field: Field | None = None) -> Phrase:
    if field:
        return Phrase("fielded", tuple(f"{field.path}={word}" for word in term.tokens))
    return Phrase("title" if term.field else "text", term.tokens)


def _asking(request: Request, query: Query, field: Field | None = None) -> Request:
    """The request, narrowed by a query of the keywords or of one field."""
    groups = ((Term("?", ("?",)),),) if query.is_void else query.groups
    return replace(
        request,
        groups=request.groups + tuple(tuple(_phrase(term, field) for term in group) for group in groups),
        excluded=request.excluded + tuple(_phrase(term, field) for term in query.excluded),
        bonuses=request.bonuses + tuple(Bonus((_phrase(term, field),), _NAME_AS_TYPED) for term in rivalled(query)),
    )


def _coded(request: Request, query: Query, field: Field, code: str) -> Request:
    """A code is found as a whole, and not as words."""
    whole = Phrase("fielded", (_code_token(field, code),))
    variants = [_phrase(each, field) for each in variants_in(query)]
    bonuses = [Bonus((whole,), _NAME_AS_TYPED)] if variants else []
    return replace(request, groups=(*request.groups, (whole, *variants)), bonuses=(*request.bonuses, *bonuses))


class CatalogueIndex(Follower):
    def __init__(self, home: "Home", feed: Feed) -> None:
        super().__init__(home, feed)
        self._limits = QueryLimits(home.settings.max_query_characters, home.settings.max_query_terms)

    def search(self, collection: Collection, search: CatalogueSearch) -> CatalogueResults:
        self._be_up_to_date()
        with self._home.database.reading() as reading:
            typed, by_field, names = _parsed(reading, search, self._limits)
        scope = Request(filters={**search.filters, "source": [collection.name]}, limit=0)
        page = replace(scope, offset=search.offset, limit=search.limit)
        narrowed = _by_field(page, collection.profile, search, by_field, names)
        query, split = names.widened(typed), None
        answer = self._answer(narrowed, query)
        if not answer.total and (split := self._split(scope, query)):
            query, answer = split, self._answer(narrowed, split)
        fielded = [names.widened(each) for each in by_field]
        phrases = [*query.phrases, *map(tokens, search.by_field.values())]
        phrases += [phrase for each in fielded for phrase in each.phrases if variants_in(each)]
        words = [group[0].text for group in split.groups] if split else ()
        found = list(filter(None, phrases))
        return CatalogueResults(answer.total, answer.numbers, found, words, included(query, *fielded))

    def having(
        self, collection: Collection, kind: str, names: Sequence[str], offset: int, limit: int
    ) -> CatalogueResults:
        """The records in which a field of that authority file has one of the names as its value."""
        self._be_up_to_date()
        named = tuple(Phrase("fielded", (_name_token(kind, each),)) for each in names)
        request = Request((named,), filters={"source": [collection.name]}, order=Order.ADDED)
        answer = self.ask(replace(request, offset=offset, limit=limit)) if named else Answer()
        return CatalogueResults(answer.total, answer.numbers)

    def _split(self, scope: Request, query: Query) -> Query | None:
        with self._home.database.reading() as reading:
            names = names_inside(reading, query)
        split = split_runs(query, lambda each: self._answer(scope, names.widened(each)).total)
        return split and names.widened(split)

    def _be_up_to_date(self) -> None:
        """An index that is behind might still match a value that has just been made private, so it is not asked."""
        with self._home.database.reading() as reading:
            wanted = self._position(reading)
        self.catch_up(wait=_SECONDS_TO_WAIT)
        reached = self._engine.position()
        if not reached or reached.version != wanted.version or reached.change < wanted.change:
            raise SearchUnavailable("The collection's index is being brought up to date.")

    def _answer(self, request: Request, query: Query) -> Answer:
        if query.is_void:
            return Answer()
        asked = _asking(request, query)
        bonuses = (*asked.bonuses, *(Bonus((Phrase("title", each),), _IN_TITLE) for each in query.phrases))
        return self.ask(replace(asked, bonuses=bonuses, order=Order.RELEVANCE if bonuses else Order.ADDED))
