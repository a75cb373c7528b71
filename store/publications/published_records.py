"""Published records, for the collections' own pages and their index."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, select

from mappings.pictures import Picture
from mappings.records.public_view import PublicView, public_view
from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.database import ReadTransaction
from store.database.tables import publications
from store.media.images import pictures_by_key


@dataclass(frozen=True)
class PublishedRecord:
    view: PublicView
    title: str
    oai_identifier: str


def _published_from_row(row: Row[Any], collection: Collection, pictures: Sequence[Picture]) -> PublishedRecord:
    view = public_view(collection.name, row.key, json.loads(row.fields), collection.profile, pictures)
    return PublishedRecord(view, row.title, row.oai_identifier)


def find_published(reading: ReadTransaction, collection: Collection, key: str) -> PublishedRecord | None:
    row = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).first()
    if row is None or not row.fields:
        return None
    pictures = pictures_by_key(reading, collection.id, [key])
    return _published_from_row(row, collection, pictures[key])


def find_approved_tree(reading: ReadTransaction, collection: Collection, key: str) -> Tree | None:
    """For staff: the whole of the version that the public has its view of."""
    stored = reading.scalar(select(publications.c.fields).filter_by(key=key, collection_id=collection.id))
    if not stored:
        return None
    tree: Tree = json.loads(stored)
    return tree


def find_published_by_id(
    reading: ReadTransaction, collection: Collection, numbers: Sequence[int]
) -> list[PublishedRecord]:
    """By the ids of their publications, in the order given. Tombstones are left out."""
    query = select(publications).where(publications.c.id.in_(numbers))
    live_rows = {row.id: row for row in reading.execute(query) if row.fields}
    rows = [live_rows[number] for number in numbers if number in live_rows]
    pictures = pictures_by_key(reading, collection.id, [row.key for row in rows])
    return [_published_from_row(row, collection, pictures[row.key]) for row in rows]
