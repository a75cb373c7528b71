"""The rows that removing a collection erases or changes, and that its undo therefore needs."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Select, Table, and_, func, or_, select

from store.collections.collections import Collection
from store.database import ReadTransaction, batched
from store.database.tables import (
    collections,
    events,
    grants,
    media,
    media_files,
    profile_drafts,
    publications,
    records,
    remainders,
    revisions,
    selections,
    set_aside,
    set_members,
    unique_values,
)
from store.names import PARENT_SET

ROWS_AT_A_TIME = 200

# A table's name, and some of its rows, each by the names of its columns.
SavedBatch = tuple[str, list[dict[str, Any]]]


@dataclass(frozen=True)
class SavedTable:
    table: Table
    condition: Callable[[Table, Collection], ColumnElement[bool]]


def _is_the_collection(table: Table, collection: Collection) -> ColumnElement[bool]:
    return table.c.id == collection.id


def _of_the_collection(table: Table, collection: Collection) -> ColumnElement[bool]:
    return table.c.collection_id == collection.id


def _of_its_name(table: Table, collection: Collection) -> ColumnElement[bool]:
    return table.c.collection == collection.name


def _of_its_records(table: Table, collection: Collection) -> ColumnElement[bool]:
    return records.c.collection_id == collection.id


def _of_its_images(table: Table, collection: Collection) -> ColumnElement[bool]:
    return media.c.record_id.in_(select(records.c.id).filter_by(collection_id=collection.id))


def _is_approved(table: Table, collection: Collection) -> ColumnElement[bool]:
    return and_(_of_the_collection(table, collection), table.c.fields.is_not(None))


def _is_tombstone_in_its_sets(table: Table, collection: Collection) -> ColumnElement[bool]:
    """Live members join their sets again as they are published. A tombstone would not."""
    curated_start = f"{PARENT_SET}:{collection.name}."
    curated_specs = select(curated_start + selections.c.name).where(_of_the_collection(selections, collection))
    aggregate_start = f"{PARENT_SET}:{collection.name}~"
    # Not LIKE, which on SQLite takes Tate and tate for one name.
    is_of_aggregate = func.substr(table.c.spec, 1, len(aggregate_start)) == aggregate_start
    is_tombstone = select(publications.c.id).filter_by(id=table.c.publication_id, fields=None).exists()
    return and_(or_(table.c.spec.in_(curated_specs), is_of_aggregate), is_tombstone)


# In the order of their return: a table follows those that it refers to, and publishing needs the sets and images.
SAVED_TABLES = (
    SavedTable(collections, _is_the_collection),
    SavedTable(profile_drafts, _of_the_collection),
    SavedTable(grants, _of_its_name),
    SavedTable(selections, _of_the_collection),
    SavedTable(unique_values, _of_the_collection),
    SavedTable(records, _of_the_collection),
    SavedTable(revisions, _of_its_records),
    SavedTable(events, _of_its_records),
    SavedTable(set_aside, _of_its_records),
    SavedTable(remainders, _of_its_records),
    SavedTable(media, _of_its_records),
    SavedTable(media_files, _of_its_images),
    SavedTable(publications, _is_approved),
    SavedTable(set_members, _is_tombstone_in_its_sets),
)


def saved_batches(reading: ReadTransaction, collection: Collection) -> Iterator[SavedBatch]:
    """Each table's rows come in the order of its key."""
    for saved in SAVED_TABLES:
        query = _select_saved(saved.table).where(saved.condition(saved.table, collection))
        query = query.order_by(*saved.table.primary_key).execution_options(yield_per=ROWS_AT_A_TIME)
        for rows in batched(reading.execute(query), ROWS_AT_A_TIME):
            yield saved.table.name, [row._asdict() for row in rows]


def _select_saved(table: Table) -> Select[Any]:
    """Records and images get new numbers on their return, so what belongs to one also names it."""
    if "record_id" in table.c:
        return select(table, records.c.key.label("record_key")).select_from(table.join(records))
    if "media_id" in table.c:
        return select(table, media.c.public_id.label("media_public_id")).select_from(table.join(media))
    return select(table)
