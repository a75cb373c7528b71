"""Stores what one harvested page brought, and removes what a complete pass did not meet."""

import base64
import hashlib
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, bindparam, func, select

from mappings.messages import message_of, to_json
from mappings.readers.payloads import UnreadablePayload
from mappings.union_record import UnionRecord
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import quarantine, union_records
from store.union.sources import Source

LIVE, DELETED, ABSENT = "live", "deleted", "absent"
NO_IDENTIFIER = "(no identifier)"
_LONGEST_KEY = 600
_NO_CONTENT = {"digest": "", "record": None, "xml": None, "about": None}
_KNOWN = select(*union_records.c["id", "public_id", "state", "walk", "digest", "sets"]).where(
    union_records.c.public_id.in_(bindparam("ids", expanding=True))
)


@dataclass(slots=True)
class ListedItem:
    """One item of a page. `read` is called only if the XML is new, and raises `UnreadablePayload`."""

    identifier: str
    datestamp: str
    sets: tuple[str, ...]
    is_deleted: bool
    xml: bytes
    read: Callable[[], UnionRecord]
    namespace: str = ""
    about: bytes | None = None


def public_id(source_name: str, oai_identifier: str) -> str:
    """The id in a record's address. It depends on nothing that a new harvest could change."""
    digest = hashlib.blake2b(f"{source_name} {oai_identifier}".encode(), digest_size=10).digest()
    return base64.b32encode(digest).decode().lower()


def store_page(
    writing: WriteTransaction, source: Source, walk: int, arrivals: Sequence[ListedItem], *, first_walk: int
) -> Counter[str]:
    """Counts added, updated, unchanged, deleted and quarantined, though not again what came since the run's first walk.

    Of what this walk had not met before, it counts all as `new`, and the live ones as `readable` or `unreadable`.
    """
    counts: Counter[str] = Counter()
    latest = {public_id(source.name, each.identifier): each for each in arrivals}
    for some in batched(latest.items(), 1000):
        _Batch(writing, source, walk, first_walk, counts).store(dict(some))
    return counts


class _Batch:
    def __init__(
        self, writing: WriteTransaction, source: Source, walk: int, first_walk: int, counts: Counter[str]
    ) -> None:
        self._writing, self._source, self._walk, self._counts = writing, source, walk, counts
        self._first_walk = first_walk
        self._now = int(time.time())
        self._unreadable: list[dict[str, Any]] = []

    def store(self, arrivals: dict[str, ListedItem]) -> None:
        found = self._writing.execute(_KNOWN, {"ids": list(arrivals)})
        known, next_id = {row.public_id: row for row in found}, self._writing.next_id(union_records)
        new: list[dict[str, Any]] = []
        changed: dict[tuple[str, ...], list[dict[str, Any]]] = {}
        for public, arrival in arrivals.items():
            stored = known.get(public)
            self._counts["new"] += stored is None or stored.walk != self._walk
            values = self._changes(arrival, stored) | {"walk": self._walk}
            if stored:
                changed.setdefault(tuple(values), []).append(values | {"id": stored.id})
            else:
                new.append(self._blank(arrival) | values | {"id": next_id + len(new), "public_id": public})
        self._writing.insert(union_records, new)
        for rows in changed.values():
            self._writing.update(union_records, rows)
        self._update_quarantine([each.identifier for each in arrivals.values()])

    def _changes(self, arrival: ListedItem, stored: Any) -> dict[str, Any]:
        was_live = stored is not None and stored.state == LIVE
        if arrival.is_deleted:
            self._counts["deleted"] += was_live
            return {"state": DELETED, **_NO_CONTENT, **self._stamps(arrival)} if was_live else {}
        digest, sets = hashlib.blake2b(arrival.xml, digest_size=12).hexdigest(), self._sets(arrival, stored)
        is_new = stored is None or stored.walk != self._walk
        is_uncounted = stored is None or (is_new and stored.walk < self._first_walk)
        if was_live and stored.digest == digest:
            self._counts["readable"] += is_new
            self._counts["unchanged"] += is_uncounted
            return {} if sets == stored.sets else {"sets": sets, "change_id": self._writing.change_id}
        try:
            record = arrival.read()
        except UnreadablePayload as error:
            self._counts["unreadable"] += is_new
            self._counts["quarantined"] += is_uncounted
            key, reason = _quarantine_key(arrival.identifier), to_json(message_of(error))
            self._unreadable.append({"oai_identifier": key, "reason": reason, "xml": arrival.xml})
            return {}
        self._counts["readable"] += is_new
        self._counts["updated" if was_live else "added"] += 1
        content = {"digest": digest, "record": record.to_json(), "xml": arrival.xml, "about": arrival.about}
        return {"state": LIVE, "sets": sets, "namespace": arrival.namespace, **content, **self._stamps(arrival)}

    def _sets(self, arrival: ListedItem, stored: Any) -> str:
        # Some servers name only the set that was asked for, so the other harvested sets are kept.
        harvested = self._source.options.sets
        others = [each for each in stored.sets.split("\n") if each in harvested] if stored and harvested[1:] else []
        return "\n".join(sorted({*arrival.sets, *others}))

    def _stamps(self, arrival: ListedItem) -> dict[str, Any]:
        change = self._writing.change_id
        return {
            "change_id": change,
            "served_change_id": change,
            "harvested_at": self._now,
            "datestamp": arrival.datestamp,
        }

    def _blank(self, arrival: ListedItem) -> dict[str, Any]:
        stamps = {"change_id": 0, "served_change_id": 0, "harvested_at": self._now, "datestamp": arrival.datestamp}
        identity = {"source_id": self._source.id, "oai_identifier": arrival.identifier}
        return {"state": ABSENT, "sets": "", "namespace": "", **identity, **stamps, **_NO_CONTENT}

    def _update_quarantine(self, identifiers: list[str]) -> None:
        here = quarantine.c.source_id == self._source.id
        if has_quarantine(self._writing, self._source):
            met = quarantine.c.oai_identifier.in_(list(map(_quarantine_key, identifiers)))
            self._writing.execute(quarantine.delete().where(here, met))
        common = {"source_id": self._source.id, "walk": self._walk, "found_at": self._now}
        self._writing.insert(quarantine, [common | each for each in self._unreadable])


def _quarantine_key(identifier: str) -> str:
    """PostgreSQL cannot index more than some 2,600 bytes, and one such record must not stop its page."""
    is_short = len(identifier) <= _LONGEST_KEY
    return identifier if is_short else f"{identifier[:_LONGEST_KEY]}… {public_id('', identifier)}"


def _live(source: Source, before_walk: int | None) -> list[ColumnElement[bool]]:
    unseen = [] if before_walk is None else [union_records.c.walk < before_walk]
    return [union_records.c.source_id == source.id, union_records.c.state == LIVE, *unseen]


def count_live(reading: ReadTransaction, source: Source, *, unseen_since: int | None = None) -> int:
    return reading.number(select(func.count()).where(*_live(source, unseen_since)))


def is_live(reading: ReadTransaction, source: Source, oai_identifier: str) -> bool:
    return bool(
        reading.number(
            select(union_records.c.id).filter_by(public_id=public_id(source.name, oai_identifier), state=LIVE)
        )
    )


def count_unmet(reading: ReadTransaction, source: Source, identifiers: Iterable[str], walk: int) -> int:
    """How many of these neither that walk nor a later one has met."""
    ids = {public_id(source.name, each) for each in identifiers}
    return len(ids) - _count_among(reading, ids, union_records.c.walk >= walk)


def count_held_unmet(reading: ReadTransaction, source: Source, identifiers: Iterable[str], walk: int) -> int:
    ids = {public_id(source.name, each) for each in identifiers}
    return _count_among(reading, ids, union_records.c.state == LIVE, union_records.c.walk < walk)


def _count_among(reading: ReadTransaction, ids: set[str], *conditions: ColumnElement[bool]) -> int:
    query = select(func.count()).where(*conditions)
    return sum(reading.number(query.where(union_records.c.public_id.in_(some))) for some in batched(ids, 1000))


def count_nameless(reading: ReadTransaction, source: Source, *, walk: int, first_met_since: int) -> int:
    """Records without an identifier that have come since that walk began, and not before that time."""
    if not has_quarantine(reading, source):
        return 0
    columns = union_records.c
    recent = columns.source_id == source.id, columns.walk >= walk, columns.harvested_at >= first_met_since
    return reading.number(select(func.count()).where(*recent, columns.oai_identifier.startswith(NO_IDENTIFIER)))


def count_quarantined(reading: ReadTransaction, source: Source) -> int:
    return reading.number(select(func.count()).where(quarantine.c.source_id == source.id))


def has_quarantine(reading: ReadTransaction, source: Source) -> bool:
    return reading.scalar(select(quarantine.c.walk).where(quarantine.c.source_id == source.id).limit(1)) is not None


def remove_records(writing: WriteTransaction, source: Source, *, unseen_since: int | None = None) -> int:
    """Turn the source's records into tombstones: all of them, or those that no walk has met since that one."""
    if unseen_since is not None:
        writing.execute(
            quarantine.delete().where(quarantine.c.source_id == source.id, quarantine.c.walk < unseen_since)
        )
    stamps = {"change_id": writing.change_id, "served_change_id": writing.change_id, "harvested_at": int(time.time())}
    removal = union_records.update().where(*_live(source, unseen_since)).values(state=DELETED, **_NO_CONTENT, **stamps)
    return writing.execute(removal).rowcount
