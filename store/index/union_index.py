"""Keeps the union catalogue's index in step with the database, and searches it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from filelock import Timeout

from mappings import characters
from mappings.queries import Query, QueryLimits, parse_query
from store.database import Reading
from store.index.documents import LAYOUT, bonuses_for, document_of, facet_key, phrase_of
from store.index.engine import FACETS, Answer, Bucket, Document, Engine, Order, Position, Request
from store.index.tantivy_engine import TantivyEngine
from store.union.entries import Entry, changed_entries, entries_numbered, latest_change

if TYPE_CHECKING:
    from store.home import Home

OnProgress = Callable[[int], None]

MOST_HITS = 100
_FURTHEST_YEAR = 10**9


@dataclass(frozen=True)
class Search:
    text: str = ""
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    from_year: int | None = None
    to_year: int | None = None
    order: Order = Order.RELEVANCE
    offset: int = 0
    limit: int = 20
    facets: tuple[str, ...] = FACETS
    facet_size: int = 10


@dataclass(frozen=True)
class Results:
    search: Search
    query: Query
    total: int
    entries: Sequence[Entry]
    facets: Mapping[str, Sequence[Bucket]]

    @property
    def next_offset(self) -> int | None:
        following = self.search.offset + self.search.limit
        return following if self.search.limit and following < self.total else None


class UnionIndex:
    def __init__(self, home: "Home") -> None:
        self._home = home
        self._engine: Engine = TantivyEngine(home.folder / "index" / "union")

    def catch_up(self, *, wait: bool = True, rebuild: bool = False, on_progress: OnProgress = lambda _: None) -> None:
        """Index all that has changed. Without `wait`, leave it to whoever is at it already."""
        with self._home.database.reading() as reading:
            if not rebuild and self._engine.position() == _position(reading):
                return
        try:
            turn = self._home.lock("index").acquire(blocking=wait)
        except Timeout:
            return
        with turn, self._home.database.reading() as reading:
            reached, wanted = self._engine.position(), _position(reading)
            if rebuild or not reached or reached.version != wanted.version or reached.change > wanted.change:
                self._engine.rebuild(_documents(reading, 0, on_progress), wanted)
            elif reached != wanted:
                self._engine.update(_documents(reading, reached.change, on_progress), wanted)

    def search(self, search: Search) -> Results:
        settings = self._home.settings
        query = parse_query(search.text, QueryLimits(settings.max_query_characters, settings.max_query_terms))
        if self._engine.position() is None:
            self.catch_up()
        answer = Answer(facets=dict.fromkeys(search.facets, ())) if query.is_void else self._ask(search, query)
        with self._home.database.reading() as reading:
            return Results(search, query, answer.total, entries_numbered(reading, answer.numbers), answer.facets)

    def _ask(self, search: Search, query: Query) -> Answer:
        return self._engine.search(
            Request(
                groups=tuple(tuple(map(phrase_of, group)) for group in query.groups),
                excluded=tuple(map(phrase_of, query.excluded)),
                filters={
                    name: [facet_key(name, each) for each in found] for name, found in search.filters.items() if found
                },
                from_year=_bounded(search.from_year),
                to_year=_bounded(search.to_year),
                bonuses=bonuses_for(query),
                order=Order.ADDED if search.order is Order.RELEVANCE and not query.groups else search.order,
                offset=search.offset,
                limit=search.limit,
                facets=search.facets,
                facet_size=search.facet_size,
            )
        )


def _bounded(year: int | None) -> int | None:
    return year and max(-_FURTHEST_YEAR, min(year, _FURTHEST_YEAR))


def _position(reading: Reading) -> Position:
    return Position(f"{LAYOUT} {characters.version()} {reading.fact('database_id')}", latest_change(reading))


def _documents(reading: Reading, after: int, on_progress: OnProgress) -> Iterator[tuple[int, Document | None]]:
    for done, (number, entry) in enumerate(changed_entries(reading, after)):
        if done % 1000 == 0:
            on_progress(done)
        yield number, document_of(entry) if entry else None
