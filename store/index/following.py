"""Keeps an index in step with a sequence of changes in the database."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

from filelock import Timeout

from mappings import characters
from store.database import Reading
from store.index.engine import Answer, Changes, Document, Engine, Outage, Position, Request, SearchUnavailable

if TYPE_CHECKING:
    from store.home import Home

# Raise it when a document's contents change, and every index builds itself again.
LAYOUT = 4

SAVED_BUT_BEHIND = "The change is saved, but search is behind."

OnProgress = Callable[[int], None]

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Feed:
    """What an index is made from: the number of the latest change, and the documents that changed after one."""

    name: str
    latest: Callable[[Reading], int]
    changed: Callable[[Reading, int], Changes]


def _engine_of(home: "Home", name: str) -> Engine:
    if not home.settings.elasticsearch_url:
        from store.index.tantivy_engine import TantivyEngine

        return TantivyEngine(home.folder / "index" / name)
    from store.index.elastic_cluster import Cluster
    from store.index.elastic_engine import ElasticsearchEngine

    return ElasticsearchEngine(Cluster(home.settings, home.folder), f"{home.settings.elasticsearch_prefix}-{name}")


class Follower:
    """An engine that is away cannot even say how far it has got, so each method may raise `SearchUnavailable`."""

    def __init__(self, home: "Home", feed: Feed) -> None:
        self._home, self._feed = home, feed
        self._engine = _engine_of(home, feed.name)
        # One index then serves every machine of the installation.
        self._is_shared = bool(home.settings.elasticsearch_url)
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
        lock = self._home.lock if self._is_shared else self._home.folder_lock
        try:
            turn = lock(f"index-{self._feed.name}").acquire(timeout=wait)
        except Timeout:
            return
        with turn, self._home.database.reading() as reading, self._owing(wanted := self._position(reading)):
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

    def ask(self, request: Request) -> Answer:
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
        with self._home.database.reading() as reading:
            return self._position(reading)

    def _position(self, reading: Reading) -> Position:
        origin = reading.fact("database_id"), reading.fact(f"generation {self._feed.name}")
        return Position(" ".join(map(str, (LAYOUT, characters.version(), *origin))), self._feed.latest(reading))

    def _changes(self, reading: Reading, after: int, on_progress: OnProgress) -> Iterator[tuple[int, Document | None]]:
        for done, change in enumerate(self._feed.changed(reading, after)):
            if done % 1000 == 0:
                on_progress(done)
            yield change


def _refuse_another_database(reached: Position, reading: Reading) -> None:
    """Two installations with one prefix would each rebuild the other's index, and answer from it meanwhile."""
    if reading.fact("database_id") not in reached.version.split():
        raise SearchUnavailable(
            "Search is unavailable: the index in Elasticsearch was built from another database. Give this "
            'installation its own elasticsearch_prefix, or run "lianmu reindex" to replace that index.'
        )
