"""Locks among processes that share nothing but the database.

A lock is an advisory lock of a session of its own, so the server releases it when its holder dies. The session can
also end while the holder lives. So each lock has a fence: a transaction of the holder's thread takes the fence, and
then makes sure that the session still stands; and nobody gets the lock while its fence is taken. Whatever the old
holder commits is thus committed before the new holder begins.
"""

import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, suppress
from dataclasses import dataclass
from hashlib import blake2b
from threading import local

from filelock import Timeout
from sqlalchemy import Connection
from sqlalchemy.exc import SQLAlchemyError

from store.database.backend import StoreUnavailable

Connect = Callable[[], AbstractContextManager[Connection]]


def key_of(name: str) -> int:
    return int.from_bytes(blake2b(f"lianmu {name}".encode(), digest_size=8).digest()) >> 1


@dataclass
class _Hold:
    session: Connection
    closing: ExitStack
    depth: int = 1


class HeldLocks(local):
    """The locks that one thread holds."""

    def __init__(self) -> None:
        self.holds: dict[AdvisoryLock, _Hold] = {}

    def fence(self, transaction: Connection) -> None:
        for lock, hold in self.holds.items():
            transaction.exec_driver_sql(f"SELECT pg_advisory_xact_lock({lock.fence})")
            try:
                hold.session.exec_driver_sql("SELECT 1")
            except SQLAlchemyError:
                raise StoreUnavailable(
                    "The connection to PostgreSQL that held this work's lock was lost, and another process may have "
                    "taken the work over. Nothing more was changed. Run it again: it goes on from its last checkpoint."
                ) from None


class AdvisoryLock:
    """Behaves as a FileLock does, and raises the same Timeout."""

    def __init__(self, name: str, connect: Connect, holdings: HeldLocks) -> None:
        self._name, self._connect, self._holdings = name, connect, holdings
        self._key, self.fence = key_of(f"lock {name}"), key_of(f"fence {name}")

    def acquire(self, timeout: float | None = None, poll_interval: float = 0.05, *, blocking: bool = True) -> ExitStack:
        if hold := self._holdings.holds.get(self):
            hold.depth += 1
        else:
            patience = float("inf") if timeout is None or timeout < 0 else timeout
            self._holdings.holds[self] = self._wait(patience if blocking else 0, poll_interval)
        releasing = ExitStack()
        releasing.callback(self.release)
        return releasing

    def release(self) -> None:
        if hold := self._holdings.holds.get(self):
            hold.depth -= 1
            if not hold.depth:
                del self._holdings.holds[self]
                # A session that has ended has no lock left to release.
                with suppress(SQLAlchemyError, StoreUnavailable):
                    hold.closing.close()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_: object) -> None:
        self.release()

    def _wait(self, patience: float, poll_interval: float) -> _Hold:
        deadline = time.monotonic() + patience
        with ExitStack() as closing:
            session = closing.enter_context(self._connect())
            closing.callback(_unlock, session)
            for step in (f"pg_try_advisory_lock({self._key})", f"pg_try_advisory_xact_lock({self.fence})"):
                while not session.exec_driver_sql(f"SELECT {step}").scalar():
                    if time.monotonic() >= deadline:
                        raise Timeout(self._name)
                    time.sleep(poll_interval)
            return _Hold(session, closing.pop_all())


def _unlock(session: Connection) -> None:
    """No session goes back to the pool with a lock."""
    if not session.invalidated:
        try:
            session.exec_driver_sql("SELECT pg_advisory_unlock_all()")
        except BaseException:
            session.invalidate()
            raise
