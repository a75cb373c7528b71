"""The clock, kept in the database, so that it holds among machines whose own clocks differ."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from store.database.clock import Clock
from store.database.postgresql.locks import Connect, advisory_key

# A sequence, since it stands outside transactions: a moment once given out is not forgotten by a rollback.
CREATE_CLOCK = "CREATE SEQUENCE IF NOT EXISTS clock"
_LOCK_CLOCK = f"SELECT pg_advisory_xact_lock({advisory_key('clock')})"
_ADVANCE = "SELECT CASE WHEN last_value < {0:d} THEN setval('clock', {0:d}) ELSE last_value END FROM clock"


class DatabaseClock(Clock):
    """Held until its transaction ends. A writer's is its own, so it cannot lose the clock and still commit."""

    def __init__(self, transaction: Connect) -> None:
        self._transaction = transaction

    @contextmanager
    def held(self) -> Iterator[int]:
        with self._locked() as connection:
            now = int(time.time())
            yield connection.exec_driver_sql(_ADVANCE.format(now)).scalar_one()

    def advance(self, moment: int) -> None:
        with self._locked() as connection:
            connection.exec_driver_sql(_ADVANCE.format(moment))

    @contextmanager
    def _locked(self) -> Iterator[Connection]:
        with self._transaction() as connection:
            connection.exec_driver_sql(_LOCK_CLOCK)
            yield connection
