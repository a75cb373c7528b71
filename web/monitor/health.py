"""Whether the database and the index answer, found out in bounded time."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from threading import Lock
from typing import Generic, TypeVar

from harvester.protocol.transport import run_in_background
from mappings.refusal import Refusal
from store.home import Home
from store.search.lag import seconds_behind

T = TypeVar("T")

_DATABASE_TIMEOUT_SECONDS = 3
_INDEX_TIMEOUT_SECONDS = 1
_VERIFY_TIMEOUT_SECONDS = 0.5
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HealthState:
    """The fault is in words of our own: the driver's would show hosts, paths and user names."""

    fault: str | None = None
    # How many seconds the union index is behind, or None if it does not answer.
    lag: int | None = None
    # The names of the indexes that are damaged, and not yet built again.
    damaged: tuple[str, ...] = ()

    @property
    def search(self) -> str:
        if self.damaged:
            return "damaged"
        if self.lag is None:
            return "unavailable"
        if self.lag:
            return "behind"
        return "ok"


class _SharedCheck(Generic[T]):
    """Those who ask at the same time share one attempt, so a server that hangs ties up one thread."""

    def __init__(self, attempt: Callable[[], T], timeout: float) -> None:
        self._attempt = attempt
        self._timeout = timeout
        self._lock = Lock()
        self._latest: Future[T] | None = None

    def run(self) -> T:
        with self._lock:
            if self._latest is None or self._latest.done():
                self._latest = run_in_background(self._attempt)
            latest = self._latest
        return latest.result(self._timeout)


class Health:
    def __init__(self, home: Home) -> None:
        def read_database() -> str | None:
            with home.database.reading() as reading:
                return reading.fact("database_id")

        self._database_check = _SharedCheck(read_database, _DATABASE_TIMEOUT_SECONDS)
        self._index_check = _SharedCheck(lambda: _index_state(home), _INDEX_TIMEOUT_SECONDS)
        self._verification = _SharedCheck(lambda: _verify_indexes(home), _VERIFY_TIMEOUT_SECONDS)

    def state(self) -> HealthState:
        try:
            self._database_check.run()
        except TimeoutError:
            return HealthState(f"The database did not answer within {_DATABASE_TIMEOUT_SECONDS} seconds.")
        except Exception as error:
            _log.error("The health check failed: %s", error)
            return HealthState("The database cannot be reached or read. The server's log says why.")
        # Reading a large index for the first time takes longer. It goes on, and a later check has the result.
        with suppress(OSError):
            self._verification.run()
        try:
            return self._index_check.run()
        except (Refusal, OSError):
            return HealthState()


def _verify_indexes(home: Home) -> None:
    for index in (home.index, *home.collection_indexes):
        index.verify()


def _index_state(home: Home) -> HealthState:
    damaged = tuple(index.name for index in (home.index, *home.collection_indexes) if index.is_damaged())
    return HealthState(lag=seconds_behind(home.database, home.index), damaged=damaged)
