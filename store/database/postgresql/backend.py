"""A database on a PostgreSQL server."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from sqlalchemy import URL, Connection, Table, create_engine, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from mappings.refusal import Refusal
from store.database.backend import waited_too_long
from store.database.clock import Clock
from store.database.postgresql.clock import DatabaseClock
from store.database.postgresql.dialect import DRIVER
from store.database.postgresql.errors import explained, sqlstate
from store.database.postgresql.locks import AdvisoryLock, HeldLocks, key_of
from store.database.postgresql.url import place_of

_TURN = key_of("writing")
_LOCK_NOT_AVAILABLE = "55P03"
_LONGEST_WAIT_MS = 2**31 - 1
_ROWS_KNOWN = text("SELECT reltuples FROM pg_class WHERE oid = to_regclass(:name)")


class PostgreSQL:
    def __init__(self, url: URL) -> None:
        self._url, self.place = url, place_of(url)
        pool = {"pool_size": 8, "max_overflow": -1, "pool_pre_ping": True}
        try:
            self.engine = create_engine(url.set(drivername=DRIVER), use_native_hstore=False, **pool)
        except ArgumentError:
            raise Refusal("database_url names its hosts or ports wrongly. See docs/postgresql.md.") from None
        self.clock: Clock = DatabaseClock(self._brief_transaction)
        self._holdings = HeldLocks()

    @contextmanager
    def connected(self) -> Iterator[Connection]:
        connection = None
        try:
            with self.engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            if refusal := explained(self._url, error, is_connecting=connection is None):
                raise refusal from error
            raise

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def take_turn(self, connection: Connection, seconds: int) -> Clock:
        # READ COMMITTED, as a snapshot would date from before the wait, and lack the last writer's work.
        wait = f"SET LOCAL lock_timeout = {max(1, min(seconds * 1000, _LONGEST_WAIT_MS))}"
        try:
            connection.exec_driver_sql(f"BEGIN; {wait}; SELECT pg_advisory_xact_lock({_TURN})")
        except DBAPIError as error:
            if sqlstate(error) == _LOCK_NOT_AVAILABLE:
                raise waited_too_long(seconds) from error
            raise
        self._holdings.fence(connection)
        return DatabaseClock(lambda: nullcontext(connection))

    def insert(self, connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        connection.execute(table.insert(), list(rows))

    def note_growth(self, connection: Connection, table: Table, added: int) -> None:
        """Autovacuum cannot see into a long import, whose look-ups would go on being planned for an empty table."""
        if added > connection.scalar(_ROWS_KNOWN, {"name": table.name}):
            connection.exec_driver_sql(f'ANALYZE (SKIP_LOCKED) "{table.name}"')

    def lock(self, name: str) -> AdvisoryLock:
        return AdvisoryLock(name, self.connected, self._holdings)

    @contextmanager
    def _brief_transaction(self) -> Iterator[Connection]:
        with self.connected() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection
            connection.commit()
