"""A database in a file of the data folder."""

import shutil
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import URL, Connection, Table, create_engine, event
from sqlalchemy.exc import DatabaseError, OperationalError

from mappings.messages import Message
from store.database.backend import StoreUnavailable, write_timeout_error
from store.database.clock import Clock, FileClock

# Each harvested page touches as many index pages as it has records. A long log keeps them from many writes.
_MAX_LOG_BYTES = 64 * 2**20
_PRAGMAS = (
    # For a new file. A record's XML fills most of a smaller page, and a long import slows with each page in the log.
    "page_size = 8192",
    "journal_mode = WAL",
    "synchronous = FULL",
    "foreign_keys = ON",
    f"journal_size_limit = {_MAX_LOG_BYTES}",
    "cache_size = -8000",
    # SQLite would do it inside a commit, which holds the clock, and a save would then wait for seconds.
    "wal_autocheckpoint = 0",
)
SECONDS_BETWEEN_TRIES = 0.005


def file_lock(folder: Path, name: str) -> FileLock:
    (folder / "locks").mkdir(exist_ok=True)
    return FileLock(folder / "locks" / f"{name}.lock")


class SQLite:
    def __init__(self, path: Path) -> None:
        self._path = path
        self.place = str(path.parent)
        self.clock: Clock = FileClock(path.parent)
        url = URL.create("sqlite", database=str(path))
        self.engine = create_engine(url, connect_args={"timeout": 2}, pool_size=8, max_overflow=-1)
        event.listen(self.engine, "connect", _configure_connection)

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except DatabaseError as error:
            # The other subclasses, such as IntegrityError, are faults of the program.
            if type(error) not in (DatabaseError, OperationalError):
                raise
            message = Message(
                "database.sqlite_failed",
                "%(path)s: %(cause)s. That step was undone. "
                "Check the disk's free space and the folder's permissions; if the file is damaged, restore a backup.",
                path=str(self._path),
                cause=str(error.orig),
            )
            raise StoreUnavailable(message) from error

    def begin_reading(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def begin_writing(self, connection: Connection, seconds: int) -> Clock:
        deadline = time.monotonic() + seconds
        # SQLite has no queue: one who writes batch after batch would begin again before a waiting writer woke.
        # So the writer who is next holds this lock, and the last one must get it like anyone else.
        try:
            with self.lock("next-writer").acquire(timeout=seconds, poll_interval=SECONDS_BETWEEN_TRIES):
                self._begin_immediately(connection, deadline, seconds)
        except Timeout:
            raise write_timeout_error(seconds) from None
        return self.clock

    def _begin_immediately(self, connection: Connection, deadline: float, seconds: int) -> None:
        # SQLite's own wait cannot be interrupted, so it is kept short and repeated.
        while True:
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                return
            except OperationalError as error:
                if "locked" not in str(error.orig):
                    raise
                if time.monotonic() > deadline:
                    raise write_timeout_error(seconds) from error

    def after_commit(self, *, may_wait: bool) -> None:
        """Copies a long log into the database."""
        with suppress(OSError):
            if self._path.with_name(f"{self._path.name}-wal").stat().st_size <= _MAX_LOG_BYTES:
                return
            if may_wait:
                self._checkpoint()
            else:
                Thread(target=self._checkpoint, daemon=True).start()

    def _checkpoint(self) -> None:
        with suppress(StoreUnavailable), self.connect() as connection:
            connection.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)")

    def insert(self, connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        # No column needs converting here, and SQLAlchemy's work on each row costs as much as SQLite's.
        names = list(rows[0])
        columns = ", ".join(f'"{table.c[name].name}"' for name in names)
        placeholders = ", ".join("?" for _ in names)
        statement = f'INSERT INTO "{table.name}" ({columns}) VALUES ({placeholders})'
        parameters = [tuple([row[name] for name in names]) for row in rows]
        connection.exec_driver_sql(statement, parameters)

    def note_growth(self, connection: Connection, table: Table, added: int) -> None:
        """SQLite plans by the indexes alone."""

    def free_bytes(self) -> int | None:
        free = shutil.disk_usage(self._path.parent).free
        if sys.platform != "win32":
            import resource

            largest_file, _ = resource.getrlimit(resource.RLIMIT_FSIZE)
            if largest_file != resource.RLIM_INFINITY:
                free = min(free, largest_file - self._path.stat().st_size)
        return free

    def lock(self, name: str) -> FileLock:
        return file_lock(self._path.parent, name)


def _configure_connection(connection: Any, _: object) -> None:
    # The driver's own transactions start late and leave out SELECT and DDL, so they are begun by hand.
    connection.isolation_level = None
    for pragma in _PRAGMAS:
        connection.execute(f"PRAGMA {pragma}")
