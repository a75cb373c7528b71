"""The one source of datestamps and response dates.

A writer takes its datestamp and commits while it holds the clock; a response takes its date under the same lock,
before it reads. So a change is either visible to that response or stamped no earlier than it, and a harvester that
asks `from` its last responseDate misses nothing.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from threading import Lock

from filelock import FileLock


class Clock(ABC):
    @abstractmethod
    def held(self) -> AbstractContextManager[int]:
        """Seconds since 1970 in UTC, never fewer than any given before, even if the machine's time is set back."""

    @abstractmethod
    def advance(self, moment: int) -> None:
        """Give out nothing earlier from now on."""

    def now(self) -> int:
        with self.held() as moment:
            return moment


class FileClock(Clock):
    def __init__(self, folder: Path) -> None:
        self._path = folder / "clock"
        self._thread_lock = Lock()
        self._process_lock = FileLock(folder / "clock.lock")

    @contextmanager
    def held(self) -> Iterator[int]:
        with self._thread_lock, self._process_lock.acquire(poll_interval=0.002):
            latest = self._read()
            now = int(time.time())
            if now > latest:
                self._write(now)
            yield max(now, latest)

    def advance(self, moment: int) -> None:
        with self.held() as now:
            self._write(max(now, moment))

    def _read(self) -> int:
        try:
            return int(self._path.read_bytes())
        except (FileNotFoundError, ValueError):
            return 0

    def _write(self, moment: int) -> None:
        # Overwritten in place, which needs no free space: a full disk does not stop the provider.
        mode = "r+b" if self._path.exists() else "wb"
        with self._path.open(mode) as file:
            file.write(b"%020d" % moment)
