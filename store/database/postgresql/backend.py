"""A database on a PostgreSQL server."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

from sqlalchemy import URL, Connection, Table, create_engine, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from mappings.refusal import Refusal
from store.database.backend import write_timeout_error
from store.database.clock import Clock
from store.database.postgresql.clock import DatabaseClock
from store.database.postgresql.dialect import DRIVER
from store.database.postgresql.errors import refusal_for, sqlstate
from store.database.postgresql.locks import AdvisoryLock, HeldLocks, advisory_key
from store.database.postgresql.url import describe_database

_WRITE_LOCK = advisory_key("writing")
_LOCK_NOT_AVAILABLE = "55P03"
_MAX_WAIT_MS = 2**31 - 1
_ESTIMATED_ROWS = text("SELECT reltuples FROM pg_class WHERE oid = to_regclass(:name)")


class PostgreSQL:
    def __init__(self, url: URL) -> None:
        self._url = url
        self.place: str = describe_database(url)
        try:
            self.engine = create_engine(
                url.set(drivername=DRIVER), use_native_hstore=False, pool_size=8, max_overflow=-1, pool_pre_ping=True
            )
        except ArgumentError:
            raise Refusal("database_url names its hosts or ports wrongly. See docs/postgresql.md.") from None
        self.clock: Clock = DatabaseClock(self._short_transaction)
        self._held_locks = HeldLocks()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        connection = None
        try:
            with self.engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            refusal = refusal_for(self._url, error, is_connecting=connection is None)
            if refusal is None:
                raise
            raise refusal from error

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def begin_writing(self, connection: Connection, seconds: int) -> Clock:
        # To PostgreSQL a time-out of zero means no limit.
        wait_ms = max(1, min(seconds * 1000, _MAX_WAIT_MS))
        # READ COMMITTED, as a snapshot would date from before the wait, and lack the last writer's work.
        begin = f"BEGIN; SET LOCAL lock_timeout = {wait_ms}; SELECT pg_advisory_xact_lock({_WRITE_LOCK})"
        try:
            connection.exec_driver_sql(begin)
        except DBAPIError as error:
            if sqlstate(error) == _LOCK_NOT_AVAILABLE:
                raise write_timeout_error(seconds) from error
            raise
        self._held_locks.take_fences(connection)
        return DatabaseClock(lambda: nullcontext(connection))

    def after_commit(self, *, may_wait: bool) -> None:
        """The server keeps house by itself."""

    def insert(self, connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        connection.execute(table.insert(), list(rows))

    def note_growth(self, connection: Connection, table: Table, added: int) -> None:
        """Autovacuum cannot see into a long import, whose look-ups would go on being planned for an empty table."""
        estimated_rows = connection.scalar(_ESTIMATED_ROWS, {"name": table.name})
        if added > estimated_rows:
            connection.exec_driver_sql(f'ANALYZE (SKIP_LOCKED) "{table.name}"')

    def free_bytes(self) -> None:
        """The server does not tell."""

    def lock(self, name: str) -> AdvisoryLock:
        return AdvisoryLock(name, self.connect, self._held_locks)

    @contextmanager
    def _short_transaction(self) -> Iterator[Connection]:
        with self.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection
            connection.commit()
