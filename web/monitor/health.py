"""Whether the database and the index answer, found out in bounded time."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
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
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HealthState:
    """The fault is in words of our own: the driver's would show hosts, paths and user names."""

    fault: str | None = None
    # How many seconds the union index is behind, or None if it does not answer.
    lag: int | None = None

    @property
    def search(self) -> str:
        if self.lag is None:
            return "unavailable"
        if self.lag:
            return "behind"
        return "ok"


class _SharedCheck(Generic[T]):
    """Those who ask at the same time share one attempt, so a server that hangs ties up one thread."""

    def __init__(self, attempt: Callable[[], T], timeout: int) -> None:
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
        self._index_check = _SharedCheck(lambda: seconds_behind(home.database, home.index), _INDEX_TIMEOUT_SECONDS)

    def state(self) -> HealthState:
        try:
            self._database_check.run()
        except TimeoutError:
            return HealthState(f"The database did not answer within {_DATABASE_TIMEOUT_SECONDS} seconds.")
        except Exception as error:
            _log.error("The health check failed: %s", error)
            return HealthState("The database cannot be reached or read. The server's log says why.")
        try:
            return HealthState(lag=self._index_check.run())
        except (Refusal, OSError):
            return HealthState()
