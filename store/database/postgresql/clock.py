"""The clock, kept in the database, so that it holds among machines whose own clocks differ."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection, select

from store.database.clock import Clock, is_tick_due, log_tick
from store.database.postgresql.locks import Connect, advisory_key
from store.database.tables import facts

# A sequence, since it stands outside transactions: a moment once given out is not forgotten by a rollback.
CREATE_CLOCK = "CREATE SEQUENCE IF NOT EXISTS clock"
_LOCK_CLOCK = f"SELECT pg_advisory_xact_lock({advisory_key('clock')})"
_ADVANCE = "SELECT CASE WHEN last_value < {0:d} THEN setval('clock', {0:d}) ELSE last_value END FROM clock"
_TICKED_AT = "clock_ticked_at"


class DatabaseClock(Clock):
    """Held until its transaction ends. A writer's is its own, so it cannot lose the clock and still commit."""

    def __init__(self, transaction: Connect) -> None:
        self._transaction = transaction

    @contextmanager
    def held(self) -> Iterator[int]:
        with self._locked() as connection:
            now = int(time.time())
            latest = _advance(connection, now)
            if latest > now:
                latest = _tick_if_due(connection, latest, now)
            yield latest

    def advance(self, moment: int) -> int:
        with self._locked() as connection:
            return _advance(connection, moment)

    @contextmanager
    def _locked(self) -> Iterator[Connection]:
        with self._transaction() as connection:
            connection.exec_driver_sql(_LOCK_CLOCK)
            yield connection


def _advance(connection: Connection, moment: int) -> int:
    return int(connection.exec_driver_sql(_ADVANCE.format(moment)).scalar_one())


def _tick_if_due(connection: Connection, latest: int, now: int) -> int:
    ticked_at = int(connection.scalar(select(facts.c.value).filter_by(name=_TICKED_AT)) or 0)
    if not is_tick_due(latest, now, ticked_at):
        return latest
    log_tick(latest, now, ticked_at)
    connection.execute(facts.delete().filter_by(name=_TICKED_AT))
    connection.execute(facts.insert().values(name=_TICKED_AT, value=str(now)))
    return _advance(connection, latest + 1)
