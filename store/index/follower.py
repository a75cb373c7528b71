"""Keeps an index in step with a sequence of changes in the database."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from filelock import Timeout

from mappings import characters
from store.database import Database, ReadTransaction
from store.database.sqlite import file_lock
from store.index.engine import (
    Changes,
    Document,
    Engine,
    Outage,
    Position,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)
from store.settings import Settings

# Raise it when a document's contents change, and every index builds itself again.
LAYOUT = 4

SAVED_BUT_BEHIND = "The change is saved, but search is behind."

OnProgress = Callable[[int], None]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Feed:
    """What an index is made from: the number of the latest change, and the documents that changed after one."""

    name: str
    latest: Callable[[ReadTransaction], int]
    changed: Callable[[ReadTransaction, int], Changes]


def _engine_of(settings: Settings, folder: Path, name: str) -> Engine:
    if not settings.elasticsearch_url:
        from store.index.tantivy.engine import TantivyEngine

        return TantivyEngine(folder / "index" / name)
    from store.index.elasticsearch.cluster import Cluster
    from store.index.elasticsearch.engine import ElasticsearchEngine

    return ElasticsearchEngine(Cluster(settings, folder), f"{settings.elasticsearch_prefix}-{name}")


class Follower:
    """An engine that is away cannot even say how far it has got, so each method may raise `SearchUnavailable`."""

    def __init__(self, database: Database, settings: Settings, folder: Path, feed: Feed) -> None:
        self._database = database
        self._settings = settings
        self._folder = folder
        self._feed = feed
        self._engine = _engine_of(settings, folder, feed.name)
        # One index then serves every machine of the installation.
        self._is_shared = bool(settings.elasticsearch_url)
        self._reached: Position | None = None
        # What the index should have reached when it was last found to be away.
        self._owed: Position | None = None

    def reached(self) -> Position | None:
        return self._engine.position()

    def is_behind(self) -> bool:
        wanted = self._wanted()
        with self._owing(wanted):
            self._reached = reached = self._engine.position()
        if reached == wanted:
            self._owed = None
        return reached != wanted

    def catch_up(self, *, wait: float = -1, rebuild: bool = False, on_progress: OnProgress = lambda _: None) -> None:
        """Index all that has changed. If another is at it for longer than `wait` seconds, leave it to that one."""
        if not (rebuild or self.is_behind()):
            return
        lock = self._database.lock if self._is_shared else partial(file_lock, self._folder)
        try:
            turn = lock(f"index-{self._feed.name}").acquire(timeout=wait)
        except Timeout:
            return
        with turn, self._database.reading() as reading, self._owing(wanted := self._position(reading)):
            reached = self._engine.position()
            if reached and self._is_shared and not rebuild:
                _refuse_another_database(reached, reading)
            if rebuild or not reached or reached.version != wanted.version or reached.change > wanted.change:
                self._engine.rebuild(self._changes(reading, 0, on_progress), wanted)
            elif reached != wanted:
                self._engine.update(self._changes(reading, reached.change, on_progress), wanted)
            self._reached, self._owed = wanted, None

    def catch_up_or_warn(self) -> None:
        """After a change that stands whether or not search can follow it now."""
        try:
            self.catch_up()
        except Outage as outage:
            _log.warning("%s %s", SAVED_BUT_BEHIND, outage)

    def ask(self, request: SearchRequest) -> SearchResponse:
        if self._is_shared:
            self._make_good()
        try:
            return self._engine.search(request)
        except SearchUnavailable:
            if self._engine.position() is not None:
                raise
        self.catch_up()
        return self._engine.search(request)

    def _make_good(self) -> None:
        """Hits are read from the database, but an index that missed a withdrawal would still count its values."""
        if self._reached != self._wanted():
            self.catch_up(wait=0)
        reached, owed = self._reached, self._owed
        if owed and not (reached and reached.version == owed.version and reached.change >= owed.change):
            raise Outage("Search is unavailable while its index catches up. Try again in a few minutes.")
        self._owed = None

    @contextmanager
    def _owing(self, wanted: Position) -> Iterator[None]:
        try:
            yield
        except SearchUnavailable:
            self._reached, self._owed = None, wanted
            raise

    def _wanted(self) -> Position:
        with self._database.reading() as reading:
            return self._position(reading)

    def _position(self, reading: ReadTransaction) -> Position:
        origin = reading.fact("database_id"), reading.fact(f"generation {self._feed.name}")
        return Position(" ".join(map(str, (LAYOUT, characters.version(), *origin))), self._feed.latest(reading))

    def _changes(
        self, reading: ReadTransaction, after: int, on_progress: OnProgress
    ) -> Iterator[tuple[int, Document | None]]:
        for done, change in enumerate(self._feed.changed(reading, after)):
            if done % 1000 == 0:
                on_progress(done)
            yield change


def _refuse_another_database(reached: Position, reading: ReadTransaction) -> None:
    """Two installations with one prefix would each rebuild the other's index, and answer from it meanwhile."""
    if reading.fact("database_id") not in reached.version.split():
        raise SearchUnavailable(
            "Search is unavailable: the index in Elasticsearch was built from another database. Give this "
            'installation its own elasticsearch_prefix, or run "lianmu reindex" to replace that index.'
        )
