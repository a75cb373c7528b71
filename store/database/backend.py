"""What SQLite and PostgreSQL each do in their own way."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

from sqlalchemy import Connection, Engine, Table

from mappings.messages import Message
from mappings.refusal import Refusal
from store.database.clock import Clock


class StoreUnavailable(Refusal):
    """A fault of the disk or the database server, which only the operator can mend."""


def write_timeout_error(seconds: int) -> StoreUnavailable:
    message = Message(
        "database.busy",
        "Another command has been writing for over %(seconds)s seconds. "
        "That step was not made. Try again when it has ended.",
        seconds=seconds,
    )
    return StoreUnavailable(message)


class Lock(Protocol):
    def acquire(
        self, *, timeout: float | None = None, poll_interval: float = ..., blocking: bool = ...
    ) -> AbstractContextManager[Any]:
        """Raises filelock's Timeout."""

    def release(self) -> None: ...

    def __enter__(self) -> object: ...

    def __exit__(self, kind: Any, error: Any, traceback: Any, /) -> None: ...


class Backend(Protocol):
    engine: Engine
    clock: Clock
    # Names the database in a message.
    place: str

    def connect(self) -> AbstractContextManager[Connection]:
        """Raises StoreUnavailable for a fault that the operator can mend."""

    def begin_reading(self, connection: Connection) -> None: ...

    def begin_writing(self, connection: Connection, seconds: int) -> Clock:
        """Waits up to `seconds` to begin the one transaction that may write, and gives the clock that stamps it."""

    def after_commit(self, *, may_wait: bool) -> None:
        """Housekeeping, once the turn is over. It never fails, since the change stands."""

    def insert(self, connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        """There is at least one row, and all name the same columns."""

    def note_growth(self, connection: Connection, table: Table, added: int) -> None:
        """Told each time that the rows which a transaction has added to a table have doubled."""

    def free_bytes(self) -> int | None:
        """By how much the database can grow, where that is known."""

    def lock(self, name: str) -> Lock: ...
