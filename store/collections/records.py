"""A collection's records, with every earlier version of each."""

import json
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from mappings.records.tree import Tree, dumps
from store.collections.collections import Collection, NotFound
from store.database import BATCH, Reading, Writing, batched
from store.tables import records, revisions, unique_values


class State(StrEnum):
    DRAFT = "draft"
    PUBLISHED = "published"
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True)
class Record:
    key: str
    stem: str
    tree: Tree
    state: State = State.DRAFT
    # These are zero and empty until the record is stored.
    id: int = 0
    revision: int = 0
    created_by: str = ""
    saved_by: str = ""
    saved_at: int = 0


def _record(row: Row[Any]) -> Record:
    tree, state = json.loads(row.fields), State(row.state)
    return Record(row.key, row.stem, tree, state, row.id, row.revision, row.created_by, row.saved_by, row.saved_at)


def _where(reading: Reading, collection: Collection, condition: ColumnElement[bool]) -> list[Record]:
    found = reading.execute(select(records).where(records.c.collection_id == collection.id, condition))
    return sorted(map(_record, found), key=lambda record: record.id)


def with_keys(reading: Reading, collection: Collection, keys: Iterable[str]) -> dict[str, Record]:
    return {each.key: each for some in batched(keys) for each in _where(reading, collection, records.c.key.in_(some))}


def with_stems(reading: Reading, collection: Collection, stems: Iterable[str]) -> list[Record]:
    return [each for some in batched(stems) for each in _where(reading, collection, records.c.stem.in_(some))]


def get_records(reading: Reading, collection: Collection, keys: Sequence[str]) -> list[Record]:
    found = with_keys(reading, collection, keys)
    if missing := [key for key in keys if key not in found]:
        named = ", ".join(f'"{key}"' for key in missing[:10])
        raise NotFound(f'{collection.name} has no record {named}. Nothing was changed. "lianmu export" lists the keys.')
    return [found[key] for key in dict.fromkeys(keys)]


def all_records(reading: Reading, collection: Collection) -> Iterator[Record]:
    """In the order that they came in, a batch in memory at a time."""
    after = 0
    query = select(records).where(records.c.collection_id == collection.id).order_by(records.c.id).limit(BATCH)
    while rows := reading.execute(query.where(records.c.id > after)).all():
        yield from map(_record, rows)
        after = rows[-1].id


def count_records(reading: Reading, collection: Collection) -> int:
    return reading.number(select(func.count()).where(records.c.collection_id == collection.id))


def add_records(writing: Writing, collection: Collection, new: Sequence[Record], author: str) -> list[Record]:
    stamps: dict[str, Any] = {"revision": 1, "created_by": author, "saved_by": author, "saved_at": int(time.time())}
    added = [replace(record, id=number, **stamps) for number, record in enumerate(new, writing.next_id(records))]
    writing.insert(records, [_row(each) | {"collection_id": collection.id, "created_by": author} for each in added])
    return added


def revise_records(writing: Writing, changed: Sequence[Record], author: str) -> list[Record]:
    """Store new versions of stored records. The versions that they replace are kept."""
    kept = (records.c.id, records.c.revision, records.c.saved_by, records.c.saved_at, records.c.fields)
    for some in batched(changed):
        replaced = select(*kept).where(records.c.id.in_([each.id for each in some]))
        writing.execute(revisions.insert().from_select(list(revisions.c), replaced))
    now = int(time.time())
    revised = [replace(each, revision=each.revision + 1, saved_by=author, saved_at=now) for each in changed]
    writing.update(records, [_row(each) for each in revised])
    return revised


def set_state(writing: Writing, changed: Iterable[Record], state: State) -> None:
    writing.update(records, [{"id": each.id, "state": state} for each in changed if each.state != state])


def set_stems(writing: Writing, changed: Iterable[Record]) -> None:
    writing.update(records, [{"id": each.id, "stem": each.stem} for each in changed])


def erase_records(writing: Writing, collection: Collection) -> None:
    owned = records.c.collection_id == collection.id
    writing.execute(revisions.delete().where(revisions.c.record_id.in_(select(records.c.id).where(owned))))
    writing.execute(records.delete().where(owned))
    writing.execute(unique_values.delete().where(unique_values.c.collection_id == collection.id))


def _row(record: Record) -> dict[str, Any]:
    names = ("id", "key", "stem", "state", "revision", "saved_by", "saved_at")
    return {name: getattr(record, name) for name in names} | {"fields": dumps(record.tree)}
