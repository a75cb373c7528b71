"""The one source of datestamps and response dates.

A writer takes its datestamp and commits while it holds the clock; a response takes its date under the same lock,
before it reads. So a change is either visible to that response or stamped no earlier than it, and a harvester that
asks `from` its last responseDate misses nothing.

For the same reason the clock stays ahead after the machine's has run fast and been corrected. It must not stand still
there, or all later changes would share a datestamp that harvesters have already passed. So a change then makes it tick
one second on, though only once in each of the machine's seconds, so that the true time catches up.
"""

import logging
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from threading import Lock

from filelock import FileLock

from mappings.datestamps import datestamp

# Clocks that differ by no more than this are taken to agree.
MAX_SKEW_SECONDS = 60
_QUIET_SECONDS_BEFORE_A_WARNING = 3600

_log = logging.getLogger(__name__)


class Clock(ABC):
    """Its moments are seconds since 1970 in UTC, never fewer than any given before."""

    @abstractmethod
    def held(self) -> AbstractContextManager[int]:
        """The datestamp of a change, which must commit before the block ends."""

    @abstractmethod
    def advance(self, moment: int) -> int:
        """Give out nothing earlier from now on. Returns the latest moment."""

    def now(self) -> int:
        return self.advance(int(time.time()))


def is_tick_due(latest: int, now: int, ticked_at: int) -> bool:
    """`now` and `ticked_at` are by the machine's clock, or by those of machines that differ a little."""
    has_ticked_in_this_second = now <= ticked_at <= now + MAX_SKEW_SECONDS
    return latest > now and not has_ticked_in_this_second


def log_tick(latest: int, now: int, ticked_at: int) -> None:
    """Of a run of changes, only the first is worth a warning."""
    if abs(now - ticked_at) > _QUIET_SECONDS_BEFORE_A_WARNING:
        warn_if_ahead(latest, now)


def warn_if_ahead(latest: int, now: int) -> None:
    if latest - now <= MAX_SKEW_SECONDS:
        return
    _log.warning(
        "Datestamps have reached %s, ahead of this machine's clock (%s). If that clock is slow, set it. If a clock "
        "once ran fast, nothing need be done: datestamps cannot go back, so they go on from there, and harvesters "
        "still get every change. See docs/oai-pmh.md.",
        datestamp(latest),
        datestamp(now),
    )


class FileClock(Clock):
    def __init__(self, folder: Path) -> None:
        self._path = folder / "clock"
        self._thread_lock = Lock()
        self._process_lock = FileLock(folder / "clock.lock")

    @contextmanager
    def held(self) -> Iterator[int]:
        with self._locked():
            latest, ticked_at = self._read()
            now = int(time.time())
            if is_tick_due(latest, now, ticked_at):
                log_tick(latest, now, ticked_at)
                latest += 1
                self._write(latest, ticked_at=now)
            elif now > latest:
                latest = now
                self._write(latest, ticked_at)
            yield latest

    def advance(self, moment: int) -> int:
        with self._locked():
            latest, ticked_at = self._read()
            if moment > latest:
                self._write(moment, ticked_at)
            return max(moment, latest)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        with self._thread_lock, self._process_lock.acquire(poll_interval=0.002):
            yield

    def _read(self) -> tuple[int, int]:
        """The latest moment, and the machine's time at the last tick. Release 0.1.0 wrote only the first."""
        try:
            latest, _, ticked_at = self._path.read_bytes().partition(b" ")
            return int(latest), int(ticked_at or 0)
        except (FileNotFoundError, ValueError):
            return 0, 0

    def _write(self, latest: int, ticked_at: int) -> None:
        # Overwritten in place, which needs no free space: a full disk does not stop the provider.
        mode = "r+b" if self._path.exists() else "wb"
        with self._path.open(mode) as file:
            file.write(b"%020d %011d" % (latest, ticked_at))
