"""What a long-running process does by itself: scheduled harvests, and keeping search up to date."""

import logging
import os
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread
from typing import NoReturn

from harvester.schedule import Schedule
from lianmu.indexer import WORTH_A_PROCESS, Indexer
from lianmu.logs import logged
from lianmu.recovery import recover
from mappings.refusal import Refusal
from store.home import Home

_SECONDS_BETWEEN_CHECKS = 5
_SECONDS_TO_REACH_A_CHECKPOINT = 8
_log = logging.getLogger(__name__)


@contextmanager
def until_stopped(home: Home, *, with_schedule: bool = True) -> Iterator[Callable[[], bool]]:
    """Gives the block a way to ask whether Ctrl-C or SIGTERM has come. The work beside it ends at its checkpoint."""
    with logged(home.settings):
        stop = _stop_on_signals()
        tasks = (_keep_up, _keep_schedule) if with_schedule else (_keep_up,)
        threads = [Thread(target=task, args=(home, stop), daemon=True) for task in tasks]
        for thread in threads:
            thread.start()
        try:
            yield stop.is_set
        finally:
            stop.set()
        _wait_for(threads)


def _stop_on_signals() -> Event:
    stop, heard = Event(), list[int]()

    def hear(number: int, _: object) -> None:
        heard.append(number)
        if len(heard) == 1:
            stop.set()
        elif number == signal.SIGINT:
            os._exit(1)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, hear)
    return stop


def _wait_for(threads: list[Thread]) -> None:
    deadline = time.monotonic() + _SECONDS_TO_REACH_A_CHECKPOINT
    for thread in threads:
        thread.join(max(0, deadline - time.monotonic()))
    if any(thread.is_alive() for thread in threads):
        _leave_unfinished()


def _leave_unfinished() -> NoReturn:
    """Pages and index updates commit whole or not at all, and an ordinary exit would wait for them without end."""
    _log.warning("Stopped with work under way. The next start goes on from its last checkpoint.")
    for handler in logging.root.handlers:
        handler.flush()
    os._exit(0)


def _keep_schedule(home: Home, stop: Event) -> None:
    schedule = Schedule(home)
    schedule.start()
    stop.wait()
    schedule.stop()


def _keep_up(home: Home, stop: Event) -> None:
    indexer = Indexer(home, "catalogues")
    while not stop.is_set():
        try:
            recover(home)
            _keep_catalogues(home, indexer)
        except Exception as error:
            _log.error("Search could not be brought up to date: %s", error, exc_info=not isinstance(error, Refusal))
        stop.wait(_SECONDS_BETWEEN_CHECKS)
    indexer.end(finish=False)


class _LargeJob(Exception):
    pass


def _keep_catalogues(home: Home, indexer: Indexer) -> None:
    """A job that proves large is handed over. If the indexer fails at it, it is tried here, which shows the cause."""

    def unless_large(done: int) -> None:
        if done >= WORTH_A_PROCESS and not has_failed:
            raise _LargeJob

    if indexer.is_at_work:
        return
    has_failed = not indexer.end(finish=True)
    try:
        for index in home.collection_indexes:
            index.catch_up(wait=0, on_progress=unless_large)
    except _LargeJob:
        indexer.start()
