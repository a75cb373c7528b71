"""Connections and transactions. Readers see one snapshot; writers take turns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import Connection, Executable, Table, bindparam, func, select

from mappings.refusal import Refusal
from store.database.backend import Backend, Lock
from store.database.clock import Clock
from store.database.sqlite import SQLite
from store.database.tables import changes, facts

FILE_NAME = "lianmu.sqlite3"
BATCH = 500
_MANY_ROWS = 1000

T = TypeVar("T")
Values = Mapping[str, Any]


def batched(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


class ReadTransaction:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.execute = connection.execute
        self.scalar = connection.scalar

    def fact(self, name: str) -> str | None:
        return self.execute(select(facts.c.value).where(facts.c.name == name)).scalar_one_or_none()

    def number(self, query: Executable) -> int:
        """A query's one number, or zero where it finds nothing."""
        return int(self.scalar(query) or 0)


class WriteTransaction(ReadTransaction):
    is_abandoned = False

    def __init__(self, connection: Connection, clock: Clock, backend: Backend) -> None:
        super().__init__(connection)
        self.clock, self._backend = clock, backend
        self._added: Counter[Table] = Counter()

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
            self._backend.insert(self.connection, table, rows)
            self._count(table, len(rows))

    def _count(self, table: Table, rows: int) -> None:
        before = self._added[table]
        self._added[table] = after = before + rows
        if after > _MANY_ROWS and after.bit_length() > before.bit_length():
            self._backend.note_growth(self.connection, table, after)

    def update(self, table: Table, rows: Sequence[Values]) -> None:
        """Change rows, each of which carries its primary key."""
        if rows:
            keys = [column.name for column in table.primary_key]
            statement = table.update().where(*(table.c[name] == bindparam(f"{name}_") for name in keys))
            self.execute(statement, [{f"{k}_" if k in keys else k: v for k, v in row.items()} for row in rows])

    def set_fact(self, name: str, value: str) -> None:
        self.execute(facts.delete().where(facts.c.name == name))
        self.insert(facts, [{"name": name, "value": value}])

    def commit(self) -> None:
        if "change_id" not in vars(self):
            self.connection.commit()
            return
        latest = self.number(select(func.max(changes.c.stamp)))
        with self.clock.held() as now:
            self.update(changes, [{"id": self.change_id, "stamp": max(now, latest)}])
            self.connection.commit()


class Database:
    """On PostgreSQL where there is a URL; otherwise on SQLite, at `path`."""

    def __init__(self, folder: Path, write_wait_seconds: int = 300, url: str = "") -> None:
        self.path = folder / FILE_NAME
        self._backend = _postgresql(url) if url else SQLite(self.path)
        self.clock, self.place = self._backend.clock, self._backend.place
        self._write_wait_seconds = write_wait_seconds

    @contextmanager
    def reading(self) -> Iterator[ReadTransaction]:
        with self._backend.connected() as connection:
            self._backend.begin_reading(connection)
            yield ReadTransaction(connection)

    @contextmanager
    def writing(self) -> Iterator[WriteTransaction]:
        with self._backend.connected() as connection:
            clock = self._backend.take_turn(connection, self._write_wait_seconds)
            writing = WriteTransaction(connection, clock, self._backend)
            yield writing
            if not writing.is_abandoned:
                writing.commit()

    def lock(self, name: str) -> Lock:
        return self._backend.lock(name)

    def close(self) -> None:
        self._backend.engine.dispose()


def _postgresql(url: str) -> Backend:
    from store.database.postgresql.url import read_address

    address = read_address(url)
    try:
        import psycopg  # noqa: F401
    except ImportError:
        cure = 'Install it with: pip install "lianmu[postgresql]"'
        raise Refusal(f"database_url names PostgreSQL, whose driver psycopg is not installed. {cure}") from None
    from store.database.postgresql.backend import PostgreSQL

    return PostgreSQL(address)
