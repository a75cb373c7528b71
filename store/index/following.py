"""Keeps an index in step with a sequence of changes in the database."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from filelock import Timeout

from mappings import characters
from store.database import Reading
from store.index.engine import Answer, Changes, Document, Engine, Position, Request, SearchUnavailable
from store.index.tantivy_engine import TantivyEngine

if TYPE_CHECKING:
    from store.home import Home

# Raise it when a document's contents change, and every index builds itself again.
LAYOUT = 3

OnProgress = Callable[[int], None]


@dataclass(frozen=True)
class Feed:
    """What an index is made from: the number of the latest change, and the documents that changed after one."""

    name: str
    latest: Callable[[Reading], int]
    changed: Callable[[Reading, int], Changes]


class Follower:
    def __init__(self, home: "Home", feed: Feed) -> None:
        self._home, self._feed = home, feed
        self._engine: Engine = TantivyEngine(home.folder / "index" / feed.name)

    def is_behind(self) -> bool:
        with self._home.database.reading() as reading:
            return self._engine.position() != self._position(reading)

    def catch_up(self, *, wait: float = -1, rebuild: bool = False, on_progress: OnProgress = lambda _: None) -> None:
        """Index all that has changed. If another is at it for longer than `wait` seconds, leave it to that one."""
        if not (rebuild or self.is_behind()):
            return
        try:
            turn = self._home.lock(f"index-{self._feed.name}").acquire(timeout=wait)
        except Timeout:
            return
        with turn, self._home.database.reading() as reading:
            reached, wanted = self._engine.position(), self._position(reading)
            if rebuild or not reached or reached.version != wanted.version or reached.change > wanted.change:
                self._engine.rebuild(self._changes(reading, 0, on_progress), wanted)
            elif reached != wanted:
                self._engine.update(self._changes(reading, reached.change, on_progress), wanted)

    def ask(self, request: Request) -> Answer:
        try:
            return self._engine.search(request)
        except SearchUnavailable:
            if self._engine.position() is not None:
                raise
        self.catch_up()
        return self._engine.search(request)

    def _position(self, reading: Reading) -> Position:
        origin = reading.fact("database_id"), reading.fact(f"generation {self._feed.name}")
        return Position(" ".join(map(str, (LAYOUT, characters.version(), *origin))), self._feed.latest(reading))

    def _changes(self, reading: Reading, after: int, on_progress: OnProgress) -> Iterator[tuple[int, Document | None]]:
        for done, change in enumerate(self._feed.changed(reading, after)):
            if done % 1000 == 0:
                on_progress(done)
            yield change
