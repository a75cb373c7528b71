"""Connections and transactions. Readers see one snapshot; writers take turns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from filelock import Timeout
from sqlalchemy import Connection, Executable, Table, bindparam, func, select

from mappings.refusal import Refusal
from store.database.backend import Backend, Lock, write_timeout_error
from store.database.clock import Clock
from store.database.sqlite import SECONDS_BETWEEN_TRIES, SQLite, file_lock
from store.database.tables import changes, facts

FILE_NAME = "lianmu.sqlite3"
BATCH_SIZE = 500
# A backend is told that a table is growing only once a transaction has added more rows than this.
_MIN_GROWTH_ROWS = 1000

T = TypeVar("T")
Values = Mapping[str, Any]


def batched(items: Iterable[T], size: int = BATCH_SIZE) -> Iterator[list[T]]:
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
    def __init__(self, connection: Connection, clock: Clock, backend: Backend) -> None:
        super().__init__(connection)
        self.clock = clock
        self.is_abandoned = False
        self._backend = backend
        self._added_rows: Counter[Table] = Counter()
        self._change_id: int | None = None

    @property
    def change_id(self) -> int:
        """This transaction's place in the sequence of changes. It gets its datestamp as it commits."""
        if self._change_id is None:
            change_id = self.next_id(changes)
            self.insert(changes, [{"id": change_id, "stamp": 0}])
            self._change_id = change_id
        return self._change_id

    def abandon(self) -> None:
        """Have the transaction end by undoing all that it did."""
        self.is_abandoned = True

    def next_id(self, table: Table) -> int:
        return self.number(select(func.max(table.c.id))) + 1

    def insert(self, table: Table, rows: Sequence[Values]) -> None:
        if not rows:
            return
        self._backend.insert(self.connection, table, rows)
        self._note_growth(table, len(rows))

    def _note_growth(self, table: Table, row_count: int) -> None:
        before = self._added_rows[table]
        after = before + row_count
        self._added_rows[table] = after
        has_passed_a_power_of_two = after.bit_length() > before.bit_length()
        if after > _MIN_GROWTH_ROWS and has_passed_a_power_of_two:
            self._backend.note_growth(self.connection, table, after)

    def update(self, table: Table, rows: Sequence[Values]) -> None:
        """Change rows, each of which carries its primary key."""
        if not rows:
            return
        # SQLAlchemy keeps a column's own name for the value that it is set to, so the key is bound under another.
        bound_names = {column.name: f"{column.name}_" for column in table.primary_key}
        statement = table.update()
        for name, bound_name in bound_names.items():
            statement = statement.where(table.c[name] == bindparam(bound_name))
        parameters = []
        for row in rows:
            values = dict(row)
            for name, bound_name in bound_names.items():
                values[bound_name] = values.pop(name)
            parameters.append(values)
        self.execute(statement, parameters)

    def set_fact(self, name: str, value: str) -> None:
        self.execute(facts.delete().where(facts.c.name == name))
        self.insert(facts, [{"name": name, "value": value}])

    def commit(self) -> None:
        if self._change_id is None:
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
        self._backend: Backend
        if url:
            self._backend = _open_postgresql(url)
        else:
            self._backend = SQLite(self.path)
        self.clock = self._backend.clock
        self.place = self._backend.place
        self._write_wait_seconds = write_wait_seconds

    @contextmanager
    def reading(self) -> Iterator[ReadTransaction]:
        with self._backend.connect() as connection:
            self._backend.begin_reading(connection)
            yield ReadTransaction(connection)

    @contextmanager
    def writing(self, wait_seconds: int | None = None) -> Iterator[WriteTransaction]:
        """Waits for its turn for as long as the settings say, or for `wait_seconds`."""
        with self._turn(wait_seconds or self._write_wait_seconds) as writing:
            yield writing
        self._backend.after_commit(may_wait=False)

    @contextmanager
    def writing_batch(self, wait_seconds: int | None = None) -> Iterator[WriteTransaction]:
        """For one of the many turns of long work. Those queue apart, so that a save waits behind one at most."""
        seconds = wait_seconds or self._write_wait_seconds
        with ExitStack() as stack:
            try:
                batch_lock = file_lock(self.path.parent, "batch-writer")
                stack.enter_context(batch_lock.acquire(timeout=seconds, poll_interval=SECONDS_BETWEEN_TRIES))
            except Timeout:
                raise write_timeout_error(seconds) from None
            with self._turn(seconds) as writing:
                yield writing
            self._backend.after_commit(may_wait=True)

    @contextmanager
    def _turn(self, seconds: int) -> Iterator[WriteTransaction]:
        with self._backend.connect() as connection:
            clock = self._backend.begin_writing(connection, seconds)
            writing = WriteTransaction(connection, clock, self._backend)
            yield writing
            if not writing.is_abandoned:
                writing.commit()

    def free_bytes(self) -> int | None:
        return self._backend.free_bytes()

    def lock(self, name: str) -> Lock:
        return self._backend.lock(name)

    def close(self) -> None:
        self._backend.engine.dispose()


def _open_postgresql(url: str) -> Backend:
    from store.database.postgresql.url import parse_database_url

    parsed_url = parse_database_url(url)
    try:
        import psycopg  # noqa: F401
    except ImportError:
        raise Refusal(
            "database_url names PostgreSQL, whose driver psycopg is not installed. "
            'Install it with: pip install "lianmu[postgresql]"'
        ) from None
    from store.database.postgresql.backend import PostgreSQL

    return PostgreSQL(parsed_url)
