"""Stores what one harvested page brought, and removes what a complete pass did not meet."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, bindparam, func, select

from mappings.messages import message_of, to_json
from mappings.readers.payloads import UnreadablePayload
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import quarantine, union_records
from store.union.backlog import stale_among
from store.union.listed_items import Content, ListedItem
from store.union.public_ids import public_id
from store.union.quarantine import has_quarantine, quarantine_key
from store.union.sources import Source

LIVE = "live"
DELETED = "deleted"
# The source listed something that the catalogue has never held.
ABSENT = "absent"
NO_IDENTIFIER = "(no identifier)"

_BATCH_SIZE = 1000
_NO_CONTENT = {"digest": "", "record": None, "xml": None, "about": None, "served_digest": None}
_SELECT_STORED = select(*union_records.c["id", "public_id", "state", "walk", "digest", "sets"]).where(
    union_records.c.public_id.in_(bindparam("ids", expanding=True))
)

# Some columns of a row, by name.
_Columns = dict[str, Any]


def store_page(
    writing: WriteTransaction, source: Source, walk: int, items: Sequence[ListedItem], *, first_walk: int
) -> Counter[str]:
    """Counts added, updated, unchanged, deleted and quarantined, though not again what came since the run's first walk.

    Of what this walk had not met before, it counts all as `new`, and the live ones as `readable` or `unreadable`.
    """
    # Of an item that a page lists twice, the later counts.
    latest = {public_id(source.name, item.identifier): item for item in items}
    writer = _PageWriter(writing, source, walk, first_walk)
    for batch in batched(latest.items(), _BATCH_SIZE):
        writer.store_batch(dict(batch))
    return writer.counts


class _PageWriter:
    def __init__(self, writing: WriteTransaction, source: Source, walk: int, first_walk: int) -> None:
        self._writing = writing
        self._source = source
        self._walk = walk
        self._first_walk = first_walk
        self._now = int(time.time())
        # The rows for the quarantine, of the batch that is being stored.
        self._unreadable: list[_Columns] = []
        # The own records of that batch which are shown as deleted until they have been harvested.
        self._stale: set[int] = set()
        self.counts: Counter[str] = Counter()

    def store_batch(self, items: dict[str, ListedItem]) -> None:
        """The items are by their public ids."""
        stored_rows = {row.public_id: row for row in self._writing.execute(_SELECT_STORED, {"ids": list(items)})}
        next_id = self._writing.next_id(union_records)
        held = [item.identifier for item_id, item in items.items() if item_id in stored_rows]
        self._stale = stale_among(self._writing, [self._source], held)
        inserts = []
        # One statement can update many rows only if they all set the same columns.
        updates_by_columns: dict[tuple[str, ...], list[_Columns]] = {}
        for item_id, item in items.items():
            stored = stored_rows.get(item_id)
            changes = self._changes_for(item, stored)
            changes["walk"] = self._walk
            if stored is None:
                row = self._absent_row(next_id, item_id, item)
                row.update(changes)
                inserts.append(row)
                next_id += 1
            else:
                changes["id"] = stored.id
                updates_by_columns.setdefault(tuple(changes), []).append(changes)
        self._writing.insert(union_records, inserts)
        for updates in updates_by_columns.values():
            self._writing.update(union_records, updates)
        self._update_quarantine(items.values())

    def _changes_for(self, item: ListedItem, stored: Row[Any] | None) -> _Columns:
        """Counts the item, and gives the columns that it changes."""
        is_new_to_walk = stored is None or stored.walk != self._walk
        is_new_to_run = stored is None or (is_new_to_walk and stored.walk < self._first_walk)
        was_live = stored is not None and stored.state == LIVE
        if is_new_to_walk:
            self.counts["new"] += 1

        if item.is_deleted:
            if not was_live:
                return {}
            self.counts["deleted"] += 1
            return {"state": DELETED, **_NO_CONTENT, **self._stamps(item)}

        digest = item.digest
        sets = self._sets_column(item, stored)
        if stored is not None and was_live and stored.digest == digest:
            if is_new_to_walk:
                self.counts["readable"] += 1
            if is_new_to_run:
                self.counts["unchanged"] += 1
            if stored.id in self._stale:
                return {"sets": sets, **self._stamps(item)}
            if sets == stored.sets:
                return {}
            return {"sets": sets, "change_id": self._writing.change_id}

        try:
            content = item.content(self._source)
        except UnreadablePayload as error:
            if is_new_to_walk:
                self.counts["unreadable"] += 1
            if is_new_to_run:
                self.counts["quarantined"] += 1
            self._unreadable.append(self._quarantine_row(item, error))
            # Another source's record keeps its earlier copy. An own one must not, as it may have been corrected.
            if was_live and self._source.is_own:
                return {"state": DELETED, **_NO_CONTENT, **self._stamps(item)}
            return {}

        if is_new_to_walk:
            self.counts["readable"] += 1
        if was_live:
            self.counts["updated"] += 1
        else:
            self.counts["added"] += 1
        return self._live_columns(item, content, digest, sets)

    def _sets_column(self, item: ListedItem, stored: Row[Any] | None) -> str:
        specs = set(item.sets)
        harvested_specs = self._source.options.sets
        # Some servers name only the set that was asked for, so the other harvested sets are kept.
        if stored is not None and len(harvested_specs) > 1:
            specs.update(spec for spec in stored.sets.split("\n") if spec in harvested_specs)
        return "\n".join(sorted(specs))

    def _live_columns(self, item: ListedItem, content: Content, digest: str, sets: str) -> _Columns:
        return {
            "state": LIVE,
            "sets": sets,
            "namespace": item.namespace,
            "digest": digest,
            "record": content.record,
            "xml": item.xml,
            "about": item.about,
            "served_digest": content.served_digest,
            **self._stamps(item),
        }

    def _stamps(self, item: ListedItem) -> _Columns:
        change_id = self._writing.change_id
        return {
            "change_id": change_id,
            "served_change_id": change_id,
            "harvested_at": self._now,
            "datestamp": item.datestamp,
        }

    def _absent_row(self, row_id: int, item_id: str, item: ListedItem) -> _Columns:
        """What a new row holds if its item brings no record."""
        return {
            "id": row_id,
            "public_id": item_id,
            "source_id": self._source.id,
            "oai_identifier": item.identifier,
            "state": ABSENT,
            "sets": "",
            "namespace": "",
            "change_id": 0,
            "served_change_id": 0,
            "harvested_at": self._now,
            "datestamp": item.datestamp,
            **_NO_CONTENT,
        }

    def _quarantine_row(self, item: ListedItem, error: UnreadablePayload) -> _Columns:
        return {
            "source_id": self._source.id,
            "oai_identifier": quarantine_key(item.identifier),
            "walk": self._walk,
            "found_at": self._now,
            "reason": to_json(message_of(error)),
            "xml": item.xml,
        }

    def _update_quarantine(self, items: Iterable[ListedItem]) -> None:
        """Of these items, only those that were unreadable this time are in it afterwards."""
        if has_quarantine(self._writing, self._source):
            keys = [quarantine_key(item.identifier) for item in items]
            of_source = quarantine.c.source_id == self._source.id
            self._writing.execute(quarantine.delete().where(of_source, quarantine.c.oai_identifier.in_(keys)))
        self._writing.insert(quarantine, self._unreadable)
        self._unreadable = []


def live_conditions(source: Source, unseen_since: int | None = None) -> list[ColumnElement[bool]]:
    conditions = [union_records.c.source_id == source.id, union_records.c.state == LIVE]
    if unseen_since is not None:
        conditions.append(union_records.c.walk < unseen_since)
    return conditions


def count_live(reading: ReadTransaction, source: Source, *, unseen_since: int | None = None) -> int:
    """All of the source's live records, or those that no walk has met since that one."""
    return reading.number(select(func.count()).where(*live_conditions(source, unseen_since)))


def is_live(reading: ReadTransaction, source: Source, oai_identifier: str) -> bool:
    query = select(union_records.c.id).filter_by(public_id=public_id(source.name, oai_identifier), state=LIVE)
    return reading.scalar(query) is not None


def count_unseen(reading: ReadTransaction, source: Source, identifiers: Iterable[str], walk: int) -> int:
    """How many of these neither that walk nor a later one has met."""
    ids = {public_id(source.name, identifier) for identifier in identifiers}
    seen = _count_among(reading, ids, union_records.c.walk >= walk)
    return len(ids) - seen


def count_live_unseen(reading: ReadTransaction, source: Source, identifiers: Iterable[str], walk: int) -> int:
    """The same, but only of those that are live in the catalogue."""
    ids = {public_id(source.name, identifier) for identifier in identifiers}
    return _count_among(reading, ids, union_records.c.state == LIVE, union_records.c.walk < walk)


def _count_among(reading: ReadTransaction, ids: set[str], *conditions: ColumnElement[bool]) -> int:
    query = select(func.count()).where(*conditions)
    total = 0
    for batch in batched(ids, _BATCH_SIZE):
        total += reading.number(query.where(union_records.c.public_id.in_(batch)))
    return total


def count_without_identifier(reading: ReadTransaction, source: Source, *, walk: int, first_met_since: int) -> int:
    """Records without an identifier that have come since that walk began, and not before that time."""
    if not has_quarantine(reading, source):
        return 0
    query = select(func.count()).where(
        union_records.c.source_id == source.id,
        union_records.c.walk >= walk,
        union_records.c.harvested_at >= first_met_since,
        union_records.c.oai_identifier.startswith(NO_IDENTIFIER),
    )
    return reading.number(query)


def make_tombstones(writing: WriteTransaction, *conditions: ColumnElement[bool]) -> int:
    tombstone = {
        "state": DELETED,
        "change_id": writing.change_id,
        "served_change_id": writing.change_id,
        "harvested_at": int(time.time()),
        **_NO_CONTENT,
    }
    removal = union_records.update().where(*conditions).values(tombstone)
    return writing.execute(removal).rowcount
