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


def _published(row: Row[Any], collection: Collection, pictures: Sequence[Picture] = ()) -> PublishedRecord:
    view = public_view(collection.name, row.key, json.loads(row.fields), collection.profile, pictures)
    return PublishedRecord(view, row.title, row.oai_identifier)


def find_published(reading: ReadTransaction, collection: Collection, key: str) -> PublishedRecord | None:
    row = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).first()
    return (
        _published(row, collection, pictures_by_key(reading, collection.id, [key])[key]) if row and row.fields else None
    )


def approved_tree(reading: ReadTransaction, collection: Collection, key: str) -> Tree | None:
    """For staff: the whole of the version that the public has its view of."""
    stored = reading.scalar(select(publications.c.fields).filter_by(key=key, collection_id=collection.id))
    return json.loads(stored) if stored else None


def published_numbered(
    reading: ReadTransaction, collection: Collection, numbers: Sequence[int]
) -> list[PublishedRecord]:
    rows = {row.id: row for row in reading.execute(select(publications).where(publications.c.id.in_(numbers)))}
    public = [rows[each] for each in numbers if each in rows and rows[each].fields]
    pictures = pictures_by_key(reading, collection.id, [row.key for row in public])
    return [_published(row, collection, pictures[row.key]) for row in public]
