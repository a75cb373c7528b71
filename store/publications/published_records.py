"""Published records, for the collections' own pages and their index."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, select

from mappings.records.public_view import PublicView, public_view
from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.collections.stored_trees import approved_trees
from store.database import ReadTransaction
from store.database.tables import publications
from store.media.images import pictures_by_key


@dataclass(frozen=True)
class PublishedRecord:
    view: PublicView
    title: str
    oai_identifier: str


def find_published(reading: ReadTransaction, collection: Collection, key: str) -> PublishedRecord | None:
    rows = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).all()
    return next(iter(_published_from_rows(reading, collection, rows)), None)


def find_approved_tree(reading: ReadTransaction, collection: Collection, key: str) -> Tree | None:
    """For staff: the whole of the version that the public has its view of."""
    rows = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).all()
    return approved_trees(reading, collection, rows).get(key)


def find_published_by_id(
    reading: ReadTransaction, collection: Collection, numbers: Sequence[int]
) -> list[PublishedRecord]:
    """By the ids of their publications, in the order given. Tombstones are left out."""
    by_id = {row.id: row for row in reading.execute(select(publications).where(publications.c.id.in_(numbers)))}
    return _published_from_rows(reading, collection, [by_id[number] for number in numbers if number in by_id])


def _published_from_rows(
    reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]
) -> list[PublishedRecord]:
    trees = approved_trees(reading, collection, rows)
    if not trees:
        return []
    pictures = pictures_by_key(reading, collection.id, list(trees))
    published = []
    for row in rows:
        if row.key in trees:
            view = public_view(collection.name, row.key, trees[row.key], collection.profile, pictures[row.key])
            published.append(PublishedRecord(view, row.title, row.oai_identifier))
    return published
