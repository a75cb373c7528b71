"""Keeps an index in step with the database, and replaces it when the code that makes its documents has changed."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from filelock import Timeout

from mappings.messages import Message
from store.coalesced_task import CoalescedTask
from store.database import Database
from store.database.backend import Lock
from store.database.sqlite import file_lock
from store.index.engine import (
    Changes,
    FilterUnavailable,
    Outage,
    Position,
    Replacement,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)
from store.index.engine_choice import open_engine
from store.index.feed import Feed, as_outdated, can_resume, check_database_id, covers, is_of_same_database
from store.settings import Settings

SAVED_BUT_BEHIND = "The change is saved, but search is behind."

# How many documents a replacement takes between two checkpoints.
REBUILD_STEP = 20_000
WAIT_FOR_EVER = -1
# How long a search waits for another thread or process to build an index: its first, and one that was damaged.
_SECONDS_TO_AWAIT_A_FIRST_BUILD = 20
_SECONDS_TO_AWAIT_A_REPAIR = 1

# Told how many documents have been indexed.
OnProgress = Callable[[int], None]

_log = logging.getLogger(__name__)


def _ignore_progress(done: int) -> None:
    pass


class Follower:
    """Applies the changes of one `Feed` to one engine's index, and sends searches to that index.

    An index is *behind* when it lacks a change, and *outdated* when other code built it. An outdated index goes on
    following changes and answering, until its replacement is whole. Of the two locks, that of the replacement is
    always taken first. An engine that is down cannot even give its position, so each method may raise
    `SearchUnavailable`.
    """

    def __init__(self, database: Database, settings: Settings, folder: Path, feed: Feed) -> None:
        self.name = feed.name
        # Set where something else sees to a larger job than this, so that a search need not start it.
        self.max_changes_for_a_search: int | None = None
        self._database = database
        self._settings = settings
        self._folder = folder
        self._feed = feed
        self._engine = open_engine(settings, folder, feed)
        # One index then serves every machine of the installation.
        self._is_shared = bool(settings.elasticsearch_url)
        self._last_seen: Position | None = None
        # The database's position when the engine was last found to be down.
        self._position_at_outage: Position | None = None
        self._catching_up = CoalescedTask(self.catch_up)

    def position(self) -> Position | None:
        return self._engine.position()

    def is_behind(self) -> bool:
        latest = self._database_position()
        indexed = self._read_position(latest)
        if not (covers(indexed, latest) and self._can_follow(indexed, latest)):
            return True
        self._position_at_outage = None
        return False

    def lacks_at_least(self, count: int) -> bool:
        """Of changes that it can follow. An index that is missing is built by whoever finds it so."""
        indexed = self._engine.position()
        if indexed is None:
            return False
        with self._database.reading() as reading:
            return self._feed.count_changed_after(reading, indexed.change, limit=count) == count

    def is_outdated(self) -> bool:
        indexed = self._engine.position()
        return indexed is not None and indexed.version != self._database_position().version

    def verify(self) -> None:
        """An index that proves damaged is built again by the next `catch_up` or search."""
        self._engine.verify()

    def is_damaged(self) -> bool:
        return self._engine.is_damaged()

    def catch_up(self, *, wait: float = WAIT_FOR_EVER, on_progress: OnProgress = _ignore_progress) -> None:
        """Index all that has changed. If another is at it for longer than `wait` seconds, leave it to that one."""
        if not self.is_behind():
            return
        with suppress(Timeout):
            if not self._follow_changes(wait, on_progress):
                self._build_missing(wait, on_progress)

    def catch_up_or_warn(self) -> None:
        """After a change that stands whether or not search can follow it now."""
        try:
            self.catch_up()
        except Outage as outage:
            _log.warning("%s %s", SAVED_BUT_BEHIND, outage)
        except SearchUnavailable as fault:
            raise SearchUnavailable(f"{SAVED_BUT_BEHIND} {fault}") from fault

    def rebuild(self, on_progress: OnProgress = _ignore_progress) -> None:
        """Replace the index, whatever state it is in."""
        with self._replacement_lock():
            self._engine.begin_replacement(Replacement(self._database_position()))
            self._finish_replacement(on_progress)

    def rebuild_some(self, size: int) -> int:
        """Take an outdated index one step towards its replacement, and say how many documents that has by now.

        Raises filelock's Timeout where another process is writing.
        """
        with self._replacement_lock().acquire(blocking=False):
            if not self.is_outdated():
                return 0
            self._refuse_another_database()
            replacement, is_filled = self._fill_replacement(size, _ignore_progress)
            if is_filled:
                self._adopt(replacement, wait=1)
            return replacement.filled_through

    def ask(self, request: SearchRequest) -> SearchResponse:
        if self._is_shared:
            self._require_changes_of_outage()
        try:
            return self._search(request)
        except SearchUnavailable:
            if self._engine.position() is not None:
                raise
        self._await_build()
        return self._search(request)

    def _search(self, request: SearchRequest) -> SearchResponse:
        if self._engine.has_facets([*request.facets, *request.filters]):
            return self._engine.search(request)
        # The index is older than a facet. Its counts can be left empty, but a filter that is ignored would mislead.
        if not self._engine.has_facets(request.filters):
            message = Message(
                "search.filter_unavailable",
                "That filter is unavailable until the index has been rebuilt. Try again in a few minutes.",
            )
            raise FilterUnavailable(message)
        countable = tuple(name for name in request.facets if self._engine.has_facets([name]))
        response = self._engine.search(replace(request, facets=countable))
        return replace(response, facets={name: response.facets.get(name, []) for name in request.facets})

    def _await_build(self) -> None:
        self.catch_up(wait=_SECONDS_TO_AWAIT_A_REPAIR if self.is_damaged() else _SECONDS_TO_AWAIT_A_FIRST_BUILD)

    def _catch_up_briefly(self) -> None:
        """For a search. What takes longer goes on behind it."""
        if not self.is_behind():
            return
        if self.max_changes_for_a_search is None or not self.lacks_at_least(self.max_changes_for_a_search):
            # The search itself is still to come.
            self._catching_up.run_briefly(share=0.5)

    def _indexed_change(self) -> int:
        """A change that the index has at least. One that is missing, or of another database, is built first."""
        indexed = self._last_seen if self._is_shared else None
        indexed = indexed or self.position()
        if not self._can_follow(indexed, self._database_position()):
            self._await_build()
            indexed = self.position()
            if not self._can_follow(indexed, self._database_position()):
                indexed = None
        if indexed is None:
            raise Outage("Search is unavailable while its index is built. Try again in a few minutes.")
        return indexed.change

    def _require_changes_of_outage(self) -> None:
        """After an outage, refuse to search until the index has the changes that were made during it.

        A withdrawn record is never listed, since hits are read from the database, but facets would count its values.
        """
        if not covers(self._last_seen, self._database_position()):
            self._catch_up_briefly()
        at_outage = self._position_at_outage
        if at_outage and not covers(self._last_seen, at_outage):
            raise Outage("Search is unavailable while its index catches up. Try again in a few minutes.")
        self._position_at_outage = None

    def _follow_changes(self, wait: float, on_progress: OnProgress) -> bool:
        """False where there is no index that changes can be applied to."""
        with self._index_lock().acquire(timeout=wait), self._database.reading() as reading:
            latest = self._feed.position(reading)
            indexed = self._read_position(latest)
            if indexed is None or not self._can_follow(indexed, latest):
                return False
            if indexed.change != latest.change:
                changes = _counted(self._feed.changed_after(reading, indexed.change), on_progress)
                if indexed.version != latest.version:
                    latest = as_outdated(latest)
                try:
                    with self._noting_outage(latest):
                        self._engine.update(changes, latest)
                except SearchUnavailable:
                    if self._engine.is_damaged():
                        return False
                    raise
            self._note_caught_up(latest)
            return True

    def _build_missing(self, wait: float, on_progress: OnProgress) -> None:
        with self._replacement_lock().acquire(timeout=wait):
            # Whoever had the lock may have built it.
            if self._follow_changes(wait, on_progress):
                return
            with self._noting_outage(self._database_position()):
                self._refuse_another_database()
                self._finish_replacement(on_progress)

    def _finish_replacement(self, on_progress: OnProgress) -> None:
        while True:
            replacement, is_filled = self._fill_replacement(REBUILD_STEP, on_progress)
            if is_filled and self._adopt(replacement, WAIT_FOR_EVER):
                return

    def _fill_replacement(self, size: int, on_progress: OnProgress) -> tuple[Replacement, bool]:
        """Add the next documents, after those of any earlier attempt. Also says whether they were the last."""
        with self._database.reading() as reading:
            latest = self._feed.position(reading)
            replacement = self._engine.replacement()
            if replacement is None or not can_resume(replacement, latest):
                replacement = Replacement(latest)
                self._engine.begin_replacement(replacement)
            after = replacement.filled_through
            last_number = self._feed.last_number(reading)
            if after < last_number:
                replacement = replace(replacement, filled_through=min(after + size, last_number))
                documents = self._feed.numbered(reading, after, replacement.filled_through)
                self._engine.update_replacement(_counted(documents, on_progress, start=after), replacement)
        return replacement, replacement.filled_through >= last_number

    def _adopt(self, replacement: Replacement, wait: float) -> bool:
        """Apply what changed while it was filled: most of it first, and the rest while the old index stands still."""
        after_first_pass = self._catch_up_replacement(replacement)
        if after_first_pass is None:
            return False
        with self._index_lock().acquire(timeout=wait):
            complete = self._catch_up_replacement(after_first_pass)
            if complete is None:
                return False
            self._engine.adopt_replacement()
            self._note_caught_up(complete.position)
        return True

    def _catch_up_replacement(self, replacement: Replacement) -> Replacement | None:
        """None where the documents were numbered anew meanwhile, so that it must begin again."""
        with self._database.reading() as reading:
            latest = self._feed.position(reading)
            if not can_resume(replacement, latest):
                return None
            if replacement.position == latest:
                return replacement
            caught_up = Replacement(latest, self._feed.last_number(reading))
            self._engine.update_replacement(self._feed.changed_after(reading, replacement.position.change), caught_up)
            return caught_up

    def _can_follow(self, indexed: Position | None, latest: Position) -> bool:
        """An index that is ahead of the database was built before an older backup was restored."""
        if indexed is None or not is_of_same_database(indexed, latest):
            return False
        # Another process may have indexed a later change since `latest` was read.
        return indexed.change <= latest.change or indexed.change <= self._database_position().change

    def _refuse_another_database(self) -> None:
        """Two installations with one prefix would each rebuild the other's index, and answer from it meanwhile."""
        indexed = self._engine.position()
        if indexed is None or not self._is_shared:
            return
        with self._database.reading() as reading:
            check_database_id(indexed, reading)

    def _read_position(self, latest: Position) -> Position | None:
        with self._noting_outage(latest):
            indexed = self._engine.position()
        self._last_seen = indexed
        return indexed

    def _note_caught_up(self, position: Position) -> None:
        self._last_seen = position
        self._position_at_outage = None

    @contextmanager
    def _noting_outage(self, latest: Position) -> Iterator[None]:
        try:
            yield
        except SearchUnavailable:
            self._last_seen = None
            self._position_at_outage = latest
            raise

    def _database_position(self) -> Position:
        with self._database.reading() as reading:
            return self._feed.position(reading)

    def _index_lock(self) -> Lock:
        return self._lock(f"index-{self.name}")

    def _replacement_lock(self) -> Lock:
        return self._lock(f"index-{self.name}-replacement")

    def _lock(self, name: str) -> Lock:
        if self._is_shared:
            return self._database.lock(name)
        return file_lock(self._folder, name)


def _counted(changes: Changes, on_progress: OnProgress, start: int = 0) -> Changes:
    for done, change in enumerate(changes):
        if done % 1000 == 0:
            on_progress(start + done)
        yield change
