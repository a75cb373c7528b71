"""What a long-running process does by itself: harvests, search, the refresh, and changes that were cut off."""

import gc
import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import NoReturn

from filelock import Timeout

from harvester.schedule import Schedule
from lianmu.child_process import WORTH_A_PROCESS, ChildProcess, hand_over_large_backlog
from lianmu.logs import configure_logging
from lianmu.recovery import recover
from lianmu.refresh import describe_failures, refresh_briefly
from mappings.refusal import Refusal
from store.home import Home
from store.index.engine import SearchUnavailable
from store.operations.bulk_changes.runner import finish_abandoned
from store.operations.bulk_changes.unfinished import abandoned_collections
from store.operations.refresh.tasks import IN_PASSING, outdated
from store.operations.vocabularies.relinking import awaits_replacement
from store.vocabularies.current import current_enricher
from store.vocabularies.loaded import list_vocabularies

_SECONDS_BETWEEN_CHECKS = 5
_SECONDS_TO_REACH_A_CHECKPOINT = 8
# A refresh that takes longer than this goes on in a process of its own.
_SECONDS_OF_REFRESH = 2

_log = logging.getLogger(__name__)


@contextmanager
def until_stopped(home: Home, *, with_schedule: bool = True) -> Iterator[Callable[[], bool]]:
    """Gives the block a way to ask whether Ctrl-C or SIGTERM has come. The work beside it ends at its checkpoint."""
    tasks = [
        _keep_search_up_to_date,
        _keep_collections_indexed,
        _follow_vocabulary,
        _refresh,
        _finish_abandoned_changes,
    ]
    if with_schedule:
        tasks.append(_run_schedule)
    with configure_logging(home.settings):
        stop = _stop_on_signals()
        threads = [Thread(target=task, args=(home, stop), daemon=True) for task in tasks]
        for thread in threads:
            thread.start()
        try:
            yield stop.is_set
        finally:
            stop.set()
        _wait_for(threads)


def _stop_on_signals() -> Event:
    """A second Ctrl-C ends the process at once."""
    stop = Event()
    # Not `stop` itself: a handler that is interrupted inside `set` holds its lock.
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        if len(received) == 1:
            stop.set()
        elif number == signal.SIGINT:
            os._exit(1)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, handle)
    return stop


def _wait_for(threads: list[Thread]) -> None:
    deadline = time.monotonic() + _SECONDS_TO_REACH_A_CHECKPOINT
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    if any(thread.is_alive() for thread in threads):
        _exit_unfinished()


def _exit_unfinished() -> NoReturn:
    """Pages and index updates commit whole or not at all, and an ordinary exit would wait for them without end."""
    _log.warning("Stopped with work under way. The next start goes on from its last checkpoint.")
    for handler in logging.root.handlers:
        handler.flush()
    os._exit(0)


@contextmanager
def _logging_failure(what: str) -> Iterator[None]:
    """The task goes on, and tries again. A refusal explains itself, so it needs no traceback."""
    try:
        yield
    except Exception as error:
        _log.error("%s: %s", what, error, exc_info=not isinstance(error, Refusal))


def _run_schedule(home: Home, stop: Event) -> None:
    schedule = Schedule(home)
    schedule.start()
    stop.wait()
    schedule.stop()


def _refresh(home: Home, stop: Event) -> None:
    """Each round starts here, which shows the cause of any fault that ended the child.

    The task ends for good when all is done: a later version's data must not be made again by this one.
    """
    child = ChildProcess(home, "refresh")
    was_announced = False
    while not stop.is_set():
        if not child.is_at_work:
            child.end(finish=True)
            with _logging_failure("Derived data could not be made again"):
                was_announced = was_announced or _announce_refresh(home)
                if refresh_briefly(home, _SECONDS_OF_REFRESH):
                    _report_refresh(home, was_announced)
                    return
                child.start()
        stop.wait(_SECONDS_BETWEEN_CHECKS)
    child.end(finish=False)


def _announce_refresh(home: Home) -> bool:
    try:
        names = outdated(home)
    except SearchUnavailable:
        # Renderings and union records can be made again while Elasticsearch is down.
        return False
    if names:
        _log.info("Making again what another version made: %s. The old ones serve meanwhile.", ", ".join(names))
    return bool(names)


def _report_refresh(home: Home, was_announced: bool) -> None:
    failures = describe_failures(home)
    if failures:
        _log.error("%s", failures)
    elif was_announced:
        _log.info("All has been made again.")


class _Stopping(Exception):
    pass


def _finish_abandoned_changes(home: Home, stop: Event) -> None:
    def end_if_stopping(_stage: str, _done: int, _total: int | None) -> None:
        if stop.is_set():
            raise _Stopping

    while not stop.is_set():
        with _logging_failure("A change that was cut off could not be finished"), suppress(_Stopping):
            for name in abandoned_collections(home):
                _log.info('Seeing to a change of "%s" that was cut off.', name)
                finish_abandoned(home, name, end_if_stopping)
        stop.wait(_SECONDS_BETWEEN_CHECKS)


def _keep_search_up_to_date(home: Home, stop: Event) -> None:
    with _logging_failure("The vocabulary could not be loaded"):
        home.index.load_vocabulary()
        # It lives as long as the process, and each search for cycles would stop all requests to go through it.
        gc.freeze()
    while not stop.is_set():
        with _logging_failure("Search could not be brought up to date"):
            hand_over_large_backlog(home)
            recover(home)
        stop.wait(_SECONDS_BETWEEN_CHECKS)


def _keep_collections_indexed(home: Home, stop: Event) -> None:
    child = ChildProcess(home, "collections")
    for index in home.collection_indexes:
        index.max_changes_for_a_search = WORTH_A_PROCESS
    while not stop.is_set():
        with _logging_failure("Search could not be brought up to date"):
            _index_collections(home, child)
        stop.wait(_SECONDS_BETWEEN_CHECKS)
    child.end(finish=False)


def _follow_vocabulary(home: Home, stop: Event) -> None:
    child = ChildProcess(home, "relink")
    while not stop.is_set():
        with _logging_failure("Search could not follow a change of vocabulary"):
            _build_loaded_vocabularies(home)
            _replace_union_index(home, child)
        stop.wait(_SECONDS_BETWEEN_CHECKS)
    child.end(finish=False)


def _build_loaded_vocabularies(home: Home) -> None:
    """Sooner than a request needs them, since a large one takes seconds."""
    with home.database.reading() as reading:
        if list_vocabularies(reading):
            current_enricher(reading)


def _replace_union_index(home: Home, child: ChildProcess) -> None:
    """After a large change to the vocabulary. If the child fails at it, a step is tried here, which shows the cause."""
    if child.is_at_work:
        return
    has_failed = not child.end(finish=True)
    if not awaits_replacement(home):
        return
    if has_failed:
        with suppress(Timeout):
            home.index.rebuild_some(IN_PASSING.index_step)
    child.start()


class _LargeJob(Exception):
    pass


def _index_collections(home: Home, child: ChildProcess) -> None:
    """A job that proves large is handed over. If the child fails at it, it is tried here, which shows the cause."""
    if child.is_at_work:
        return
    may_hand_over = child.end(finish=True)

    def stop_if_large(done: int) -> None:
        if may_hand_over and done >= WORTH_A_PROCESS:
            raise _LargeJob

    try:
        for index in home.collection_indexes:
            index.catch_up(wait=0, on_progress=stop_if_large)
    except _LargeJob:
        child.start()
