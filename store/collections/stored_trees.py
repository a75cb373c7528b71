"""Every stored tree is read through here, so that it is in its collection's current profile.

A change of profile takes effect at once, and the records are converted after it, a batch at a time. Until then a row
whose last change is older than the profile's is converted as it is read. A writer also stores that conversion, so
whatever it goes on to change is already converted.
"""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Row, select

from mappings.schema.tree import Tree
from store.collections.collections import Collection, all_collections
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import collections, profiles, records

if TYPE_CHECKING:
    from store.collections.record_converter import ConvertedRecord, RecordConverter


class RecordContent(NamedTuple):
    tree: Tree
    stem: str


def record_contents(reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]) -> list[RecordContent]:
    """Of these rows of `records`, in their order."""
    converted = _convert(reading, collection, rows)
    contents = []
    for row in rows:
        if row.key in converted:
            record = converted[row.key]
            contents.append(RecordContent(record.after.tree, record.stem))
        else:
            contents.append(RecordContent(json.loads(row.fields), row.stem))
    return contents


def approved_trees(reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]) -> dict[str, Tree]:
    """Of these rows of `publications`, by key. Tombstones are left out."""
    live_rows = [row for row in rows if row.fields is not None]
    trees = {row.key: json.loads(row.fields) for row in live_rows}
    waiting_keys = [row.key for row in live_rows if collection.awaits_conversion(row.change_id)]
    for keys in batched(waiting_keys):
        query = select(records).where(records.c.collection_id == collection.id, records.c.key.in_(keys))
        for key, record in _convert(reading, collection, reading.execute(query).all()).items():
            assert record.approved
            trees[key] = record.approved.after.tree
    return trees


def revision_tree(reading: ReadTransaction, record_id: int, revision: int, fields: str) -> Tree:
    """Of an earlier version, which is stored as `fields`."""
    tree: Tree = json.loads(fields)
    row = reading.execute(select(records).filter_by(id=record_id)).one()
    for collection in all_collections(reading):
        if collection.id == row.collection_id and collection.awaits_conversion(row.change_id):
            converter = _converter(reading, collection)
            [record] = converter.convert(reading, [row])
            return converter.convert_revision(record, revision, tree).tree
    return tree


def _convert(
    reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]
) -> "dict[str, ConvertedRecord]":
    """Those of the rows that await it, by key."""
    waiting_rows = [row for row in rows if collection.awaits_conversion(row.change_id)]
    if not waiting_rows:
        return {}
    converter = _converter(reading, collection)
    converted = converter.convert(reading, waiting_rows)
    if isinstance(reading, WriteTransaction):
        converter.store(reading, collection, converted)
    return {record.key: record for record in converted}


def _converter(reading: ReadTransaction, collection: Collection) -> "RecordConverter":
    # Slow to load, and seldom needed.
    from store.collections.record_converter import converter_between

    query = select(profiles.c.document, collections.c.converting_to).select_from(profiles.join(collections))
    query = query.where(collections.c.id == collection.id, profiles.c.version == collections.c.converting_from)
    old_document, new_document = reading.execute(query).one()
    return converter_between(old_document, new_document)
