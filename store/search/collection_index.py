"""Searches one collection field by field, as its profile's flags allow."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import select

from mappings.characters import tokens
from mappings.queries import Query, QueryLimits
from store.authorities.variants import VariantNames, build_substring_expander, variant_names, variant_terms
from store.collections.collections import Collection
from store.database.tables import publications
from store.index.collection_documents import COLLECTION_FACET, name_token
from store.index.collection_queries import CollectionSearch, narrow, narrow_by_fields, parse_search
from store.index.engine import Boost, Hidden, Order, Phrase, SearchRequest, SearchResponse, SearchUnavailable
from store.index.follower import Follower
from store.search.hidden_records import hidden_in_collection
from store.search.segmentation import split_runs, words_of

_IN_TITLE = 100.0

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class CollectionResults:
    total: int
    numbers: Sequence[int]
    # What to highlight.
    phrases: Sequence[Sequence[str]] = ()
    split_into: Sequence[str] = ()
    included: VariantNames = field(default_factory=dict)
    # Whether the index lacks a change that came before the search.
    is_partial: bool = False


class CollectionIndex(Follower):
    def search(self, collection: Collection, search: CollectionSearch) -> CollectionResults:
        hidden, is_partial = self._prepare_search(collection)
        limits = QueryLimits(self._settings.max_query_characters, self._settings.max_query_terms)
        with self._database.reading() as reading:
            parsed = parse_search(reading, search, limits)
        scope = SearchRequest(filters={**search.filters, COLLECTION_FACET: [collection.name]}, limit=0, hidden=hidden)
        page = replace(scope, offset=search.offset, limit=search.limit)
        request = narrow_by_fields(page, collection.profile, parsed)
        keywords = parsed.expander.expand(parsed.keywords)
        response = self._ask_with_keywords(request, keywords)
        split_into: Sequence[str] = ()
        if not response.total:
            split = self._split(scope, keywords)
            if split:
                keywords = split
                split_into = words_of(split)
                response = self._ask_with_keywords(request, split)
        field_queries = [parsed.expander.expand(query) for query in parsed.by_field.values()]
        return CollectionResults(
            total=response.total,
            numbers=response.numbers,
            phrases=_phrases_to_highlight(search, keywords, field_queries),
            split_into=split_into,
            included=variant_names(keywords, *field_queries),
            is_partial=is_partial,
        )

    def search_by_authority(
        self, collection: Collection, kind: str, names: Sequence[str], offset: int, limit: int
    ) -> CollectionResults:
        """The records in which a field of that authority file has one of the names as its value."""
        hidden, _ = self._prepare_search(collection)
        if not names:
            return CollectionResults(0, ())
        any_name = tuple(Phrase("fielded", (name_token(kind, name),)) for name in names)
        filters = {COLLECTION_FACET: [collection.name]}
        request = SearchRequest((any_name,), filters=filters, order=Order.ADDED, offset=offset, limit=limit)
        response = self.ask(replace(request, hidden=hidden))
        return CollectionResults(response.total, response.numbers)

    def _prepare_search(self, collection: Collection) -> tuple[Hidden, bool]:
        """Gives what must be passed over, and whether the index is behind for this collection."""
        latest_change = self._database_position().change
        try:
            self._catch_up_briefly()
        except (SearchUnavailable, OSError) as error:
            _log.warning("The %s index cannot catch up: %s", self.name, error)
        indexed_change = self._indexed_change()
        table = self._feed.table
        unindexed = select(table.c.id).where(
            table.c.change_id.between(indexed_change + 1, latest_change), table.c.collection_id + 0 == collection.id
        )
        with self._database.reading() as reading:
            is_behind = reading.scalar(unindexed.limit(1)) is not None
            if table is not publications:
                return Hidden(), is_behind
            # The public's index might still match a value that has just been made private.
            hidden = hidden_in_collection(reading, collection, indexed_change)
        if hidden is None:
            raise SearchUnavailable("The collection's index is being brought up to date.")
        return hidden, is_behind

    def _split(self, scope: SearchRequest, query: Query) -> Query | None:
        with self._database.reading() as reading:
            expander = build_substring_expander(reading, query)

        def count(tried: Query) -> int:
            return self._ask_with_keywords(scope, expander.expand(tried)).total

        split = split_runs(query, count)
        if split is None:
            return None
        return expander.expand(split)

    def _ask_with_keywords(self, request: SearchRequest, keywords: Query) -> SearchResponse:
        if keywords.is_void:
            return SearchResponse()
        request = narrow(request, keywords)
        in_title = [Boost((Phrase("title", phrase),), _IN_TITLE) for phrase in keywords.phrases]
        boosts = (*request.boosts, *in_title)
        order = Order.RELEVANCE if boosts else Order.ADDED
        return self.ask(replace(request, boosts=boosts, order=order))


def _phrases_to_highlight(search: CollectionSearch, keywords: Query, field_queries: list[Query]) -> list[Sequence[str]]:
    phrases: list[Sequence[str]] = list(keywords.phrases)
    phrases += [tokens(text) for text in search.by_field.values()]
    for query in field_queries:
        if variant_terms(query):
            phrases += query.phrases
    return [phrase for phrase in phrases if phrase]
