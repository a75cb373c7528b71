"""Searches one collection field by field, as its profile's flags allow."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from mappings.characters import tokens
from mappings.profiles.fields import Field
from mappings.profiles.language import Flag
from mappings.profiles.profile import Profile
from mappings.queries import Query, QueryLimits, parse_query
from mappings.records.tree import Tree, values
from mappings.spelling import loosely
from store.collections.collections import Collection
from store.index.documents import cut
from store.index.engine import BETWEEN_VALUES, Answer, Bonus, Document, Order, Phrase, Request, SearchUnavailable
from store.index.following import Feed, Follower
from store.index.splitting import split_runs

if TYPE_CHECKING:
    from store.home import Home

Flags = Callable[[Field], Sequence[Flag]]

_SECONDS_TO_WAIT = 20
_IN_TITLE = 100.0
_LONGEST_CODE = 40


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


def catalogue_document(
    number: int, collection: Collection, title: str, tree: Tree, flags: Flags, **facets: str
) -> Document:
    profile = collection.profile
    filled = [(each, found) for each in profile.leaves if (found := values(tree, each))]
    keywords = [value for each, found in filled if "keyword" in flags(each) for value in found]
    fielded = [text for each, found in filled if "advanced" in flags(each) for text in _fielded(profile, each, found)]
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


class CatalogueIndex(Follower):
    def __init__(self, home: "Home", feed: Feed) -> None:
        super().__init__(home, feed)
        self._limits = QueryLimits(home.settings.max_query_characters, home.settings.max_query_terms)

    def search(self, collection: Collection, search: CatalogueSearch) -> CatalogueResults:
        self._be_up_to_date()
        query, split = parse_query(search.text, self._limits, fields={}), None
        by_field = [self._of_field(collection.profile, *each) for each in search.by_field.items()]
        scope = Request(filters={**search.filters, "source": [collection.name]}, limit=0)
        narrowed = replace(scope, offset=search.offset, limit=search.limit)
        for groups, excluded in by_field:
            narrowed = replace(narrowed, groups=narrowed.groups + groups, excluded=narrowed.excluded + excluded)
        answer = self._answer(narrowed, query)
        if not answer.total and (split := split_runs(query, lambda each: self._answer(scope, each).total)):
            query, answer = split, self._answer(narrowed, split)
        phrases = [*query.phrases, *(tokens(each) for each in search.by_field.values())]
        words = [group[0].text for group in split.groups] if split else ()
        return CatalogueResults(answer.total, answer.numbers, list(filter(None, phrases)), words)

    def _be_up_to_date(self) -> None:
        """An index that is behind might still match a value that has just been made private, so it is not asked."""
        with self._home.database.reading() as reading:
            wanted = self._position(reading)
        self.catch_up(wait=_SECONDS_TO_WAIT)
        reached = self._engine.position()
        if not reached or reached.version != wanted.version or reached.change < wanted.change:
            raise SearchUnavailable("The collection's index is being brought up to date.")

    def _of_field(
        self, profile: Profile, field: Field, text: str
    ) -> tuple[tuple[tuple[Phrase, ...], ...], tuple[Phrase, ...]]:
        codes = profile.code_lists.get(field)
        if codes and (path := codes.look_up(text)):
            return ((Phrase("fielded", (_code_token(field, codes.written(path)),)),),), ()
        query = parse_query(text, self._limits, fields={})

        def phrase(words: Sequence[str]) -> Phrase:
            return Phrase("fielded", tuple(f"{field.path}={word}" for word in words))

        groups = tuple(tuple(phrase(term.tokens) for term in group) for group in query.groups)
        return groups or ((phrase("?"),),) * query.is_void, tuple(phrase(term.tokens) for term in query.excluded)

    def _answer(self, request: Request, query: Query) -> Answer:
        if query.is_void:
            return Answer()
        groups = tuple(
            tuple(Phrase("title" if term.field else "text", term.tokens) for term in group) for group in query.groups
        )
        excluded = tuple(Phrase("text", term.tokens) for term in query.excluded)
        bonuses = tuple(Bonus((Phrase("title", each),), _IN_TITLE) for each in query.phrases)
        order = Order.RELEVANCE if groups else Order.ADDED
        return self.ask(
            replace(
                request,
                groups=request.groups + groups,
                excluded=request.excluded + excluded,
                bonuses=bonuses,
                order=order,
            )
        )
