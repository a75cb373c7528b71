"""Locks among processes that share nothing but the database.

A lock is an advisory lock of a session of its own, so the server releases it when its holder dies. The session can
also end while the holder lives. So each lock has a fence: a transaction of the holder's thread takes the fence, and
then makes sure that the session still stands; and nobody gets the lock while its fence is taken. Whatever the old
holder commits is thus committed before the new holder begins.
"""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from hashlib import blake2b
from threading import local

from filelock import Timeout
from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from mappings.messages import Message
from store.database.backend import StoreUnavailable

Connect = Callable[[], AbstractContextManager[Connection]]


def advisory_key(name: str) -> int:
    """A number of 63 bits, since PostgreSQL's keys are signed."""
    digest = blake2b(f"lianmu {name}".encode(), digest_size=8).digest()
    return int.from_bytes(digest) >> 1


@dataclass
class _Hold:
    session: Connection
    # Unlocks the session, and gives it back to the pool.
    cleanup: ExitStack
    # How many times the thread has acquired the lock without releasing it.
    depth: int = 1


class HeldLocks(local):
    """The locks that one thread holds."""

    def __init__(self) -> None:
        self.holds: dict[AdvisoryLock, _Hold] = {}

    def take_fences(self, transaction: Connection) -> None:
        for lock, hold in self.holds.items():
            transaction.exec_driver_sql(f"SELECT pg_advisory_xact_lock({lock.fence_key})")
            try:
                hold.session.exec_driver_sql("SELECT 1")
            except SQLAlchemyError:
                message = Message(
                    "database.lock_lost",
                    "The connection to PostgreSQL that held this work's lock was lost, and another process may have "
                    "taken the work over. Nothing more was changed. Run it again: it goes on from its last checkpoint.",
                )
                raise StoreUnavailable(message) from None


class AdvisoryLock:
    """Behaves as a FileLock does, and raises the same Timeout."""

    def __init__(self, name: str, connect: Connect, held_locks: HeldLocks) -> None:
        self._name = name
        self._connect = connect
        self._held_locks = held_locks
        self._key = advisory_key(f"lock {name}")
        self.fence_key = advisory_key(f"fence {name}")

    def acquire(self, timeout: float | None = None, poll_interval: float = 0.05, *, blocking: bool = True) -> ExitStack:
        holds = self._held_locks.holds
        if self in holds:
            holds[self].depth += 1
        else:
            holds[self] = self._wait_for_lock(_seconds_to_wait(timeout, blocking), poll_interval)
        release_on_exit = ExitStack()
        release_on_exit.callback(self.release)
        return release_on_exit

    def release(self) -> None:
        hold = self._held_locks.holds.get(self)
        if hold is None:
            return
        hold.depth -= 1
        if hold.depth > 0:
            return
        del self._held_locks.holds[self]
        # A session that has ended has no lock left to release.
        with suppress(SQLAlchemyError, StoreUnavailable):
            hold.cleanup.close()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_: object) -> None:
        self.release()

    def _wait_for_lock(self, seconds: float, poll_interval: float) -> _Hold:
        deadline = time.monotonic() + seconds
        take_lock = f"SELECT pg_try_advisory_lock({self._key})"
        pass_fence = f"SELECT pg_try_advisory_xact_lock({self.fence_key})"
        with ExitStack() as cleanup:
            session = cleanup.enter_context(self._connect())
            cleanup.callback(_unlock, session)
            for attempt in (take_lock, pass_fence):
                while not session.exec_driver_sql(attempt).scalar():
                    if time.monotonic() >= deadline:
                        raise Timeout(self._name)
                    time.sleep(poll_interval)
            return _Hold(session, cleanup.pop_all())


def _seconds_to_wait(timeout: float | None, blocking: bool) -> float:
    if not blocking:
        return 0
    if timeout is None or timeout < 0:
        return math.inf
    return timeout


def _unlock(session: Connection) -> None:
    """No session goes back to the pool with a lock."""
    if session.invalidated:
        return
    try:
        session.exec_driver_sql("SELECT pg_advisory_unlock_all()")
    except BaseException:
        session.invalidate()
        raise
