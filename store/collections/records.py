"""A collection's records, with every earlier version of each."""

import json
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from mappings.schema.tree import Tree, dumps
from store.collections.collections import Collection
from store.database import BATCH, ReadTransaction, WriteTransaction, batched
from store.database.tables import events, media, media_files, records, revisions, set_aside, unique_values
from store.errors import NotFound


class RecordState(StrEnum):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    FINAL = "final"
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"
    DELETED = "deleted"


@dataclass(frozen=True)
class Record:
    key: str
    stem: str
    tree: Tree
    state: RecordState = RecordState.DRAFT
    # These are zero and empty until the record is stored.
    id: int = 0
    revision: int = 0
    created_by: str = ""
    saved_by: str = ""
    saved_at: int = 0
    # The public has this version, or an earlier one.
    is_public: bool = False
    is_withheld: bool = False


def _record(row: Row[Any]) -> Record:
    tree, state = json.loads(row.fields), RecordState(row.state)
    stamps = row.id, row.revision, row.created_by, row.saved_by, row.saved_at
    return Record(row.key, row.stem, tree, state, *stamps, row.is_public, row.is_withheld)


def _where(reading: ReadTransaction, collection: Collection, condition: ColumnElement[bool]) -> list[Record]:
    found = reading.execute(select(records).where(records.c.collection_id == collection.id, condition))
    return sorted(map(_record, found), key=lambda record: record.id)


def with_keys(reading: ReadTransaction, collection: Collection, keys: Iterable[str]) -> dict[str, Record]:
    return {each.key: each for some in batched(keys) for each in _where(reading, collection, records.c.key.in_(some))}


def with_prefix(reading: ReadTransaction, collection: Collection, start: str, limit: int) -> list[Record]:
    following = select(records).filter_by(collection_id=collection.id).where(records.c.key >= start)
    return [
        _record(row) for row in reading.execute(following.order_by("key").limit(limit)) if row.key.startswith(start)
    ]


def with_stems(reading: ReadTransaction, collection: Collection, stems: Iterable[str]) -> list[Record]:
    return [each for some in batched(stems) for each in _where(reading, collection, records.c.stem.in_(some))]


def get_records(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> list[Record]:
    found = with_keys(reading, collection, keys)
    if missing := [key for key in keys if key not in found or found[key].state is RecordState.DELETED]:
        named = ", ".join(f'"{key}"' for key in missing[:10])
        raise NotFound(f'{collection.name} has no record {named}. Nothing was changed. "lianmu export" lists the keys.')
    return [found[key] for key in dict.fromkeys(keys)]


def all_records(reading: ReadTransaction, collection: Collection, *, with_deleted: bool = False) -> Iterator[Record]:
    """In the order that they came in, a batch in memory at a time."""
    after = 0
    query = select(records).where(records.c.collection_id == collection.id).order_by(records.c.id).limit(BATCH)
    while rows := reading.execute(query.where(records.c.id > after)).all():
        yield from (_record(row) for row in rows if with_deleted or row.state != RecordState.DELETED)
        after = rows[-1].id


def count_by_state(reading: ReadTransaction, collection: Collection) -> Counter[RecordState]:
    counted = select(records.c.state, func.count()).filter_by(collection_id=collection.id).group_by(records.c.state)
    return Counter({RecordState(state): count for state, count in reading.execute(counted)})


def count_records(reading: ReadTransaction, collection: Collection) -> int:
    counts = count_by_state(reading, collection)
    return counts.total() - counts[RecordState.DELETED]


def latest_ids(
    reading: ReadTransaction, collection: Collection, states: Sequence[RecordState], offset: int, limit: int
) -> list[int]:
    found = select(records.c.id).filter_by(collection_id=collection.id).where(records.c.state.in_(states))
    return list(reading.execute(found.order_by(records.c.id.desc()).offset(offset).limit(limit)).scalars())


def records_numbered(reading: ReadTransaction, collection: Collection, ids: Sequence[int]) -> list[Record]:
    """In the order given."""
    found = {each.id: each for some in batched(ids) for each in _where(reading, collection, records.c.id.in_(some))}
    return [found[id] for id in ids if id in found]


def changed_records(reading: ReadTransaction, after: int) -> Iterator[tuple[int, Record]]:
    """Each with its collection's id."""
    query = select(records).where(records.c.change_id > after).execution_options(yield_per=1000)
    return ((row.collection_id, _record(row)) for row in reading.execute(query))


def add_records(writing: WriteTransaction, collection: Collection, new: Sequence[Record], author: str) -> list[Record]:
    stamps: dict[str, Any] = {"revision": 1, "created_by": author, "saved_by": author, "saved_at": int(time.time())}
    added = [replace(record, id=number, **stamps) for number, record in enumerate(new, writing.next_id(records))]
    writing.insert(
        records, [_row(writing, each) | {"collection_id": collection.id, "created_by": author} for each in added]
    )
    return added


def revise_records(writing: WriteTransaction, changed: Sequence[Record], author: str) -> list[Record]:
    """Store new versions of stored records. The versions that they replace are kept."""
    kept = (records.c.id, records.c.revision, records.c.saved_by, records.c.saved_at, records.c.fields)
    for some in batched(changed):
        replaced = select(*kept).where(records.c.id.in_([each.id for each in some]))
        writing.execute(revisions.insert().from_select(list(revisions.c), replaced))
    now = int(time.time())
    revised = [replace(each, revision=each.revision + 1, saved_by=author, saved_at=now) for each in changed]
    writing.update(records, [_row(writing, each) for each in revised])
    return revised


def set_state(writing: WriteTransaction, changed: Iterable[Record], state: RecordState | None, **flags: bool) -> None:
    """With no state, only the flags change."""
    wanted: dict[str, Any] = flags | ({"state": state} if state else {})
    differing = (each for each in changed if any(getattr(each, name) != value for name, value in wanted.items()))
    for some in batched(each.id for each in differing):
        writing.execute(records.update().where(records.c.id.in_(some)).values(change_id=writing.change_id, **wanted))


def set_stems(writing: WriteTransaction, changed: Iterable[Record]) -> None:
    writing.update(records, [{"id": each.id, "stem": each.stem} for each in changed])


def erase_records(writing: WriteTransaction, collection: Collection) -> None:
    owned = records.c.collection_id == collection.id
    attached = select(media.c.id).join(records).where(owned)
    writing.execute(media_files.delete().where(media_files.c.media_id.in_(attached)))
    for table in (revisions, events, set_aside, media):
        writing.execute(table.delete().where(table.c.record_id.in_(select(records.c.id).where(owned))))
    # Their ids will be used again, so the staff's index must start afresh.
    writing.set_fact("generation staff", str(writing.change_id))
    writing.execute(records.delete().where(owned))
    writing.execute(unique_values.delete().where(unique_values.c.collection_id == collection.id))


def _row(writing: WriteTransaction, record: Record) -> dict[str, Any]:
    names = ("id", "key", "stem", "state", "revision", "saved_by", "saved_at", "is_withheld")
    return {name: getattr(record, name) for name in names} | {
        "fields": dumps(record.tree),
        "change_id": writing.change_id,
    }
