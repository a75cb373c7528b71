"""A collection's records, with every earlier version of each."""

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from mappings.messages import Message
from mappings.schema.tree import Tree, dumps
from store.collections.collections import Collection, all_collections
from store.collections.stored_trees import RecordContent, record_contents
from store.database import BATCH_SIZE, ReadTransaction, WriteTransaction, batched
from store.database.tables import events, media, media_files, records, revisions, set_aside, unique_values
from store.errors import NotFound

_MAX_KEYS_IN_A_MESSAGE = 10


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
    # What finds the record again when its row is imported again: its id, or a digest where it has none.
    stem: str
    tree: Tree
    state: RecordState = RecordState.DRAFT
    # These are zero and empty until the record is stored.
    id: int = 0
    revision: int = 0
    created_by: str = ""
    saved_by: str = ""
    saved_at: int = 0
    # Its last change of any kind, as it was read.
    change_id: int = field(default=0, compare=False)
    # The public has this version, or an earlier one.
    is_public: bool = False
    # Someone withdrew it, which an import must not undo.
    is_withheld: bool = False


def _records_from_rows(reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]) -> list[Record]:
    contents = record_contents(reading, collection, rows)
    return [_record_from_row(row, content) for row, content in zip(rows, contents, strict=True)]


def _record_from_row(row: Row[Any], content: RecordContent) -> Record:
    return Record(
        key=row.key,
        stem=content.stem,
        tree=content.tree,
        state=RecordState(row.state),
        id=row.id,
        revision=row.revision,
        created_by=row.created_by,
        saved_by=row.saved_by,
        saved_at=row.saved_at,
        change_id=row.change_id,
        is_public=row.is_public,
        is_withheld=row.is_withheld,
    )


def _row_from_record(record: Record, change_id: int) -> dict[str, Any]:
    """The columns that saving a record writes."""
    return {
        "id": record.id,
        "key": record.key,
        "stem": record.stem,
        "state": record.state,
        "revision": record.revision,
        "saved_by": record.saved_by,
        "saved_at": record.saved_at,
        "is_withheld": record.is_withheld,
        "fields": dumps(record.tree),
        "change_id": change_id,
    }


def _find_by_column(
    reading: ReadTransaction, collection: Collection, column: ColumnElement[Any], values: Iterable[object]
) -> list[Record]:
    found = []
    for batch in batched(values):
        rows = reading.execute(select(records).where(records.c.collection_id == collection.id, column.in_(batch)))
        # Sorted here, since with ORDER BY the database may prefer to walk the whole collection by id.
        found += _records_from_rows(reading, collection, sorted(rows, key=lambda row: row.id))
    return found


def find_records_by_key(reading: ReadTransaction, collection: Collection, keys: Iterable[str]) -> dict[str, Record]:
    """Those that exist, deleted ones too."""
    return {record.key: record for record in _find_by_column(reading, collection, records.c.key, keys)}


def find_record(reading: ReadTransaction, collection: Collection, key: str) -> Record | None:
    """It may be a deleted one."""
    return find_records_by_key(reading, collection, [key]).get(key)


def find_records_by_key_prefix(
    reading: ReadTransaction, collection: Collection, start: str, limit: int
) -> list[Record]:
    """The first records, by key, whose keys begin with `start`."""
    query = select(records).filter_by(collection_id=collection.id).where(records.c.key >= start)
    rows = reading.execute(query.order_by("key").limit(limit))
    return _records_from_rows(reading, collection, [row for row in rows if row.key.startswith(start)])


def find_records_by_stem(reading: ReadTransaction, collection: Collection, stems: Iterable[str]) -> list[Record]:
    return _find_by_column(reading, collection, records.c.stem, stems)


def find_records_by_id(reading: ReadTransaction, collection: Collection, ids: Sequence[int]) -> list[Record]:
    """In the order given."""
    by_id = {record.id: record for record in _find_by_column(reading, collection, records.c.id, ids)}
    return [by_id[record_id] for record_id in ids if record_id in by_id]


def get_records(reading: ReadTransaction, collection: Collection, keys: Sequence[str]) -> list[Record]:
    """In the order given, each once. A key that is unknown or deleted is refused."""
    by_key = find_records_by_key(reading, collection, keys)
    missing = [key for key in keys if key not in by_key or by_key[key].state is RecordState.DELETED]
    if missing:
        message = Message(
            "record.keys_not_found",
            '%(collection)s has no record %(keys)s. Nothing was changed. "lianmu export" lists the keys.',
            collection=collection.name,
            keys=", ".join(f'"{key}"' for key in missing[:_MAX_KEYS_IN_A_MESSAGE]),
        )
        raise NotFound(message)
    return [by_key[key] for key in dict.fromkeys(keys)]


def records_after(
    reading: ReadTransaction,
    collection: Collection,
    last_id: int,
    *conditions: ColumnElement[bool],
    limit: int = BATCH_SIZE,
) -> list[Record]:
    """The next batch, in the order that they came in. Deleted ones are among them."""
    query = select(records).where(records.c.collection_id == collection.id, records.c.id > last_id, *conditions)
    rows = reading.execute(query.order_by(records.c.id).limit(limit)).all()
    return _records_from_rows(reading, collection, rows)


def all_records(
    reading: ReadTransaction, collection: Collection, *conditions: ColumnElement[bool], with_deleted: bool = False
) -> Iterator[Record]:
    """In the order that they came in, a batch in memory at a time."""
    last_id = 0
    while batch := records_after(reading, collection, last_id, *conditions):
        for record in batch:
            if with_deleted or record.state is not RecordState.DELETED:
                yield record
        last_id = batch[-1].id


def last_record_change(reading: ReadTransaction) -> int:
    """In any collection."""
    return reading.number(select(func.max(records.c.change_id)))


def count_by_state(reading: ReadTransaction, collection: Collection) -> Counter[RecordState]:
    query = select(records.c.state, func.count()).filter_by(collection_id=collection.id).group_by(records.c.state)
    return Counter({RecordState(state): count for state, count in reading.execute(query)})


def count_records(reading: ReadTransaction, collection: Collection) -> int:
    counts = count_by_state(reading, collection)
    return counts.total() - counts[RecordState.DELETED]


def latest_record_ids(
    reading: ReadTransaction, collection: Collection, states: Sequence[RecordState], offset: int, limit: int
) -> list[int]:
    query = select(records.c.id).filter_by(collection_id=collection.id).where(records.c.state.in_(states))
    page = query.order_by(records.c.id.desc()).offset(offset).limit(limit)
    return list(reading.execute(page).scalars())


def records_where(reading: ReadTransaction, condition: ColumnElement[bool]) -> Iterator[tuple[Collection, Record]]:
    """Of any collection, each with its collection."""
    collections = all_collections(reading)
    query = select(records).where(condition).execution_options(yield_per=1000)
    for rows in batched(reading.execute(query)):
        for collection in collections:
            own_rows = [row for row in rows if row.collection_id == collection.id]
            for record in _records_from_rows(reading, collection, own_rows):
                yield collection, record


def add_records(writing: WriteTransaction, collection: Collection, new: Sequence[Record], author: str) -> list[Record]:
    now = int(time.time())
    added = []
    rows = []
    for record_id, record in enumerate(new, writing.next_id(records)):
        stored = replace(record, id=record_id, revision=1, created_by=author, saved_by=author, saved_at=now)
        added.append(stored)
        row = _row_from_record(stored, writing.change_id)
        row.update(collection_id=collection.id, created_by=author)
        rows.append(row)
    writing.insert(records, rows)
    return added


def revise_records(writing: WriteTransaction, changed: Sequence[Record], author: str) -> list[Record]:
    """Store new versions of stored records. The versions that they replace are kept."""
    versions = select(records.c.id, records.c.revision, records.c.saved_by, records.c.saved_at, records.c.fields)
    for ids in batched(record.id for record in changed):
        replaced = versions.where(records.c.id.in_(ids))
        writing.execute(revisions.insert().from_select(list(revisions.c), replaced))
    now = int(time.time())
    revised = [replace(record, revision=record.revision + 1, saved_by=author, saved_at=now) for record in changed]
    writing.update(records, [_row_from_record(record, writing.change_id) for record in revised])
    return revised


def set_state(writing: WriteTransaction, changed: Iterable[Record], state: RecordState | None, **flags: bool) -> None:
    """With no state, only the flags change. A record that is already as wanted is not written."""
    wanted: dict[str, Any] = dict(flags)
    if state is not None:
        wanted["state"] = state
    differing_ids = (record.id for record in changed if not _has_values(record, wanted))
    for ids in batched(differing_ids):
        writing.execute(records.update().where(records.c.id.in_(ids)).values(change_id=writing.change_id, **wanted))


def _has_values(record: Record, values: dict[str, Any]) -> bool:
    return all(getattr(record, name) == value for name, value in values.items())


def set_stems(writing: WriteTransaction, changed: Iterable[Record]) -> None:
    """It counts as a change, so the staff's index takes them again."""
    writing.update(
        records, [{"id": record.id, "stem": record.stem, "change_id": writing.change_id} for record in changed]
    )


def erase_next_records(writing: WriteTransaction, collection: Collection, limit: int) -> int:
    """With all that belongs to them. Gives their number."""
    query = select(records.c.id, records.c.key).filter_by(collection_id=collection.id).order_by(records.c.id)
    keys_by_id = {row.id: row.key for row in writing.execute(query.limit(limit))}
    record_ids = list(keys_by_id)
    media_ids = select(media.c.id).where(media.c.record_id.in_(record_ids))
    writing.execute(media_files.delete().where(media_files.c.media_id.in_(media_ids)))
    for table in (revisions, events, set_aside, media):
        writing.execute(table.delete().where(table.c.record_id.in_(record_ids)))
    writing.execute(records.delete().where(records.c.id.in_(record_ids)))
    claims = unique_values.delete().filter_by(collection_id=collection.id)
    writing.execute(claims.where(unique_values.c.key.in_(list(keys_by_id.values()))))
    return len(record_ids)
