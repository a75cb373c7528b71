"""Connections and transactions. Readers see one snapshot; writers take turns."""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import URL, Connection, Executable, Table, bindparam, create_engine, event, func, select
from sqlalchemy.exc import DatabaseError, OperationalError

from mappings.refusal import Refusal
from store.clock import Clock
from store.tables import changes, facts

FILE_NAME = "lianmu.sqlite3"
BATCH = 500

T = TypeVar("T")
Values = Mapping[str, Any]


class StoreUnavailable(Refusal):
    pass


def batched(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class Reading:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.execute = connection.execute
        self.scalar = connection.scalar

    def fact(self, name: str) -> str | None:
        return self.execute(select(facts.c.value).where(facts.c.name == name)).scalar_one_or_none()

    def number(self, query: Executable) -> int:
        """A query's one number, or zero where it finds nothing."""
        return int(self.scalar(query) or 0)


class Writing(Reading):
    is_abandoned = False

    @cached_property
    def change_id(self) -> int:
        """This transaction's place in the sequence of changes. It gets its datestamp as it commits."""
        number = self.next_id(changes)
        self.insert(changes, [{"id": number, "stamp": 0}])
        return number

    def abandon(self) -> None:
        """Have the transaction end by undoing all that it did."""
        self.is_abandoned = True

    def next_id(self, table: Table) -> int:
        return self.number(select(func.max(table.c.id))) + 1

    def insert(self, table: Table, rows: Sequence[Values]) -> None:
        if rows:
            self.execute(table.insert(), list(rows))

    def update(self, table: Table, rows: Sequence[Values]) -> None:
        """Change rows, each of which carries its primary key."""
        if rows:
            keys = [column.name for column in table.primary_key]
            statement = table.update().where(*(table.c[name] == bindparam(f"{name}_") for name in keys))
            self.execute(statement, [{f"{k}_" if k in keys else k: v for k, v in row.items()} for row in rows])

    def set_fact(self, name: str, value: str) -> None:
        self.execute(facts.delete().where(facts.c.name == name))
        self.insert(facts, [{"name": name, "value": value}])

    def commit(self, clock: Clock) -> None:
        if "change_id" not in vars(self):
            self.connection.commit()
            return
        latest = self.number(select(func.max(changes.c.stamp)))
        with clock.held() as now:
            self.update(changes, [{"id": self.change_id, "stamp": max(now, latest)}])
            self.connection.commit()


class Database:
    def __init__(self, folder: Path, write_wait_seconds: int = 300) -> None:
        self.path = folder / FILE_NAME
        self.clock = Clock(folder)
        self._write_wait_seconds = write_wait_seconds
        url = URL.create("sqlite", database=str(self.path))
        self._engine = create_engine(url, connect_args={"timeout": 2}, pool_size=8, max_overflow=-1)
        event.listen(self._engine, "connect", _configure_sqlite)

    @contextmanager
    def reading(self) -> Iterator[Reading]:
        with self._connected() as connection:
            connection.exec_driver_sql("BEGIN")
            yield Reading(connection)

    @contextmanager
    def writing(self) -> Iterator[Writing]:
        with self._connected() as connection:
            self._take_turn(connection)
            writing = Writing(connection)
            yield writing
            if not writing.is_abandoned:
                writing.commit(self.clock)

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _connected(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DatabaseError as error:
            if type(error) not in (DatabaseError, OperationalError):
                raise
            cure = "Check the disk's free space and the folder's permissions; if the file is damaged, restore a backup."
            raise StoreUnavailable(f"{self.path}: {error.orig}. Nothing was changed. {cure}") from error

    def _take_turn(self, connection: Connection) -> None:
        # SQLite's own wait cannot be interrupted, so it is kept short and repeated.
        deadline = time.monotonic() + self._write_wait_seconds
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except OperationalError as error:
                if "locked" not in str(error.orig):
                    raise
                if time.monotonic() > deadline:
                    waited = f"Another command has been writing for over {self._write_wait_seconds} seconds"
                    raise StoreUnavailable(f"{waited}. Nothing was changed. Try again when it has ended.") from error


def _configure_sqlite(connection: Any, _: object) -> None:
    # The driver's own transactions start late and leave out SELECT and DDL, so they are begun by hand.
    connection.isolation_level = None
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON", "journal_size_limit = 67108864"):
        connection.execute(f"PRAGMA {pragma}")
