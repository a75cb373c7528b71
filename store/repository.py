"""What the provider needs of anything that it serves."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from sqlalchemy import func, select

from mappings.datestamps import DAY
from mappings.namespaces import Format
from store.database import ReadTransaction
from store.database.clock import MAX_SKEW_SECONDS
from store.database.tables import changes

# How long ago a harvester's `until` may lie, and still mean "all that is new".
_RECENT_SECONDS = 7 * DAY


@dataclass(frozen=True)
class ListQuery:
    """`since` and `until` are seconds since 1970, both inclusive."""

    prefix: str
    set: str | None = None
    since: int | None = None
    until: int | None = None

    @property
    def is_dated(self) -> bool:
        return self.since is not None or self.until is not None


class Item(NamedTuple):
    """A record's header, with its XML unless it is deleted. `sets` is the setSpecs, with spaces between them."""

    id: int
    identifier: str
    stamp: int
    sets: str
    is_deleted: bool
    xml: bytes | None = None
    about: bytes | None = None


@dataclass(frozen=True)
class SetEntry:
    spec: str
    name: str
    description: bytes | None = None


class Repository(Protocol):
    def earliest_stamp(self) -> int | None: ...

    def formats(self) -> Sequence[Format]: ...

    def formats_of(self, identifier: str) -> Sequence[Format] | None:
        """None where no such item ever was."""

    def sets(self) -> Sequence[SetEntry]: ...

    def item(self, identifier: str, prefix: str) -> Item | None: ...

    def count(self, query: ListQuery) -> int: ...

    def items(self, query: ListQuery, after: int, limit: int, *, with_xml: bool) -> Sequence[Item]:
        """The next items by id."""


def change_id_range(reading: ReadTransaction, query: ListQuery) -> tuple[int, int]:
    """The first and last change within the dates. Stamps never fall, so a span of time is a span of change ids."""
    latest_change = select(changes.c.id).order_by(changes.c.stamp.desc(), changes.c.id.desc()).limit(1)
    first = 1
    if query.since is not None:
        first = reading.number(latest_change.where(changes.c.stamp < query.since)) + 1
    if query.until is not None and not _hides_present_changes(reading, query.until):
        latest_change = latest_change.where(changes.c.stamp <= query.until)
    return first, reading.number(latest_change)


def _hides_present_changes(reading: ReadTransaction, until: int) -> bool:
    """Whether an `until` of about now leaves out only changes whose datestamps are in the future.

    A clock ran fast, then, and those changes have been made already. A harvester that takes `until` from its own clock
    would not see them before that false time had come, so they count as within it.
    """
    now = int(time.time())
    if not now - _RECENT_SECONDS <= until <= now + DAY:
        return False
    next_stamp = reading.number(select(func.min(changes.c.stamp)).where(changes.c.stamp > until))
    if next_stamp <= now + MAX_SKEW_SECONDS:
        return False
    # An `until` that reaches a future datestamp was taken from our own dates, and is meant exactly.
    previous_stamp = reading.number(select(func.max(changes.c.stamp)).where(changes.c.stamp <= until))
    return previous_stamp <= now + MAX_SKEW_SECONDS


def last_stamp(reading: ReadTransaction) -> int:
    return reading.number(select(func.max(changes.c.stamp)))


def first_stamp(reading: ReadTransaction) -> int | None:
    """A lower bound of every datestamp, which later edits do not raise."""
    return reading.number(select(func.min(changes.c.stamp))) or None
