"""Searches one collection field by field, as its profile's flags allow."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from mappings.characters import tokens
from mappings.queries import Query, QueryLimits
from store.authorities.variants import Included, included, names_inside, variants_in
from store.collections.collections import Collection
from store.database import Database
from store.index.collection_documents import name_token
from store.index.collection_queries import CollectionSearch, narrowed, narrowed_by_field, parsed_queries
from store.index.engine import (
    Boost,
    Order,
    Phrase,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)
from store.index.follower import Feed, Follower
from store.search.segmentation import split_runs
from store.settings import Settings

_SECONDS_TO_WAIT = 20
_IN_TITLE = 100.0


@dataclass(frozen=True)
class CollectionResults:
    total: int
    numbers: Sequence[int]
    phrases: Sequence[Sequence[str]] = ()
    split_into: Sequence[str] = ()
    included: Included = field(default_factory=dict)


class CollectionIndex(Follower):
    def __init__(self, database: Database, settings: Settings, folder: Path, feed: Feed) -> None:
        super().__init__(database, settings, folder, feed)
        self._limits = QueryLimits(settings.max_query_characters, settings.max_query_terms)

    def search(self, collection: Collection, search: CollectionSearch) -> CollectionResults:
        self._be_up_to_date()
        with self._database.reading() as reading:
            typed, by_field, names = parsed_queries(reading, search, self._limits)
        scope = SearchRequest(filters={**search.filters, "source": [collection.name]}, limit=0)
        page = replace(scope, offset=search.offset, limit=search.limit)
        request = narrowed_by_field(page, collection.profile, search, by_field, names)
        query, split = names.widened(typed), None
        answer = self._answer(request, query)
        if not answer.total and (split := self._split(scope, query)):
            query, answer = split, self._answer(request, split)
        fielded = [names.widened(each) for each in by_field]
        phrases = [*query.phrases, *map(tokens, search.by_field.values())]
        phrases += [phrase for each in fielded for phrase in each.phrases if variants_in(each)]
        words = [group[0].text for group in split.groups] if split else ()
        found = list(filter(None, phrases))
        return CollectionResults(answer.total, answer.numbers, found, words, included(query, *fielded))

    def having(
        self, collection: Collection, kind: str, names: Sequence[str], offset: int, limit: int
    ) -> CollectionResults:
        """The records in which a field of that authority file has one of the names as its value."""
        self._be_up_to_date()
        named = tuple(Phrase("fielded", (name_token(kind, each),)) for each in names)
        request = SearchRequest((named,), filters={"source": [collection.name]}, order=Order.ADDED)
        answer = self.ask(replace(request, offset=offset, limit=limit)) if named else SearchResponse()
        return CollectionResults(answer.total, answer.numbers)

    def _split(self, scope: SearchRequest, query: Query) -> Query | None:
        with self._database.reading() as reading:
            names = names_inside(reading, query)
        split = split_runs(query, lambda each: self._answer(scope, names.widened(each)).total)
        return split and names.widened(split)

    def _be_up_to_date(self) -> None:
        """An index that is behind might still match a value that has just been made private, so it is not asked."""
        with self._database.reading() as reading:
            wanted = self._position(reading)
        self.catch_up(wait=_SECONDS_TO_WAIT)
        reached = self._engine.position()
        if not reached or reached.version != wanted.version or reached.change < wanted.change:
            raise SearchUnavailable("The collection's index is being brought up to date.")

    def _answer(self, request: SearchRequest, query: Query) -> SearchResponse:
        if query.is_void:
            return SearchResponse()
        asked = narrowed(request, query)
        boosts = (*asked.boosts, *(Boost((Phrase("title", each),), _IN_TITLE) for each in query.phrases))
        return self.ask(replace(asked, boosts=boosts, order=Order.RELEVANCE if boosts else Order.ADDED))
