"""Whether the database and the index answer, found out in bounded time."""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from threading import Lock
from typing import Generic, TypeVar

from harvester.protocol.transport import in_background
from mappings.refusal import Refusal
from store.home import Home
from store.search.lag import seconds_behind

T = TypeVar("T")

_SECONDS_FOR_THE_DATABASE, _SECONDS_FOR_THE_INDEX = 3, 1
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class HealthState:
    """The fault is in words of our own: the driver's would show hosts, paths and user names."""

    fault: str | None = None
    lag: int | None = None

    @property
    def search(self) -> str:
        return "unavailable" if self.lag is None else "behind" if self.lag else "ok"


class _Probe(Generic[T]):
    """Those who ask at the same time share one attempt, so a server that hangs ties up one thread."""

    def __init__(self, attempt: Callable[[], T], seconds: int) -> None:
        self._attempt, self._seconds, self._starting = attempt, seconds, Lock()
        self._latest: Future[T] | None = None

    def __call__(self) -> T:
        with self._starting:
            if self._latest is None or self._latest.done():
                self._latest = in_background(self._attempt)
            latest = self._latest
        return latest.result(self._seconds)


class Health:
    def __init__(self, home: Home) -> None:
        def read() -> str | None:
            with home.database.reading() as reading:
                return reading.fact("database_id")

        self._database = _Probe(read, _SECONDS_FOR_THE_DATABASE)
        self._index = _Probe(lambda: seconds_behind(home.database, home.index), _SECONDS_FOR_THE_INDEX)

    def state(self) -> HealthState:
        try:
            self._database()
        except TimeoutError:
            return HealthState(f"The database did not answer within {_SECONDS_FOR_THE_DATABASE} seconds.")
        except Exception as error:
            _log.error("The health check failed: %s", error)
            return HealthState("The database cannot be reached or read. The server's log says why.")
        try:
            return HealthState(lag=self._index())
        except (Refusal, OSError):
            return HealthState()
