"""What the provider needs of anything that it serves."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from sqlalchemy import ColumnElement, Select, func, select

from mappings.formats.catalogue import Format
from store.database import Reading
from store.tables import changes

# Up to this many matches, a dated list is sorted; beyond it, walking in order meets a pageful sooner.
FEW = 20_000


@dataclass(frozen=True)
class Selection:
    """`since` and `until` are seconds since 1970, both inclusive."""

    prefix: str
    set: str | None = None
    since: int | None = None
    until: int | None = None

    @property
    def is_dated(self) -> bool:
        return self.since is not None or self.until is not None


class Item(NamedTuple):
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

    def count(self, selection: Selection) -> int: ...

    def items(self, selection: Selection, after: int, limit: int, size: int, *, with_xml: bool) -> Sequence[Item]:
        """The next items by id. `size` is about how many the whole selection has."""


def within_dates(reading: Reading, change_id: ColumnElement[int], selection: Selection) -> list[ColumnElement[bool]]:
    """Stamps never fall as changes go on, so a span of time is a span of change ids."""
    bounds = []
    if selection.since is not None:
        before = select(changes.c.id).where(changes.c.stamp < selection.since)
        bounds.append(change_id > reading.number(_last(before)))
    if selection.until is not None:
        through = select(changes.c.id).where(changes.c.stamp <= selection.until)
        bounds.append(change_id <= reading.number(_last(through)))
    return bounds


def _last(query: Select[int]) -> Select[int]:
    return query.order_by(changes.c.stamp.desc(), changes.c.id.desc()).limit(1)


def first_stamp(reading: Reading) -> int | None:
    """A lower bound of every datestamp, which later edits do not raise."""
    return reading.number(select(func.min(changes.c.stamp))) or None
