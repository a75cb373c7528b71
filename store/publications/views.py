"""Published records, for the collections' own pages and their index."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Row, func, select

from mappings.pictures import Picture
from mappings.records.tree import Tree
from mappings.records.view import PublicView, public_view
from store.collections.collections import Collection, all_collections
from store.database import Reading
from store.index.catalogue import catalogue_document
from store.index.engine import Changes
from store.index.following import Feed
from store.media.images import pictures_by_key
from store.tables import publications


@dataclass(frozen=True)
class Published:
    view: PublicView
    title: str
    oai_identifier: str


def _published(row: Row[Any], collection: Collection, pictures: Sequence[Picture] = ()) -> Published:
    view = public_view(collection.name, row.key, json.loads(row.fields), collection.profile, pictures)
    return Published(view, row.title, row.oai_identifier)


def find_published(reading: Reading, collection: Collection, key: str) -> Published | None:
    row = reading.execute(select(publications).filter_by(key=key, collection_id=collection.id)).first()
    return (
        _published(row, collection, pictures_by_key(reading, collection.id, [key])[key]) if row and row.fields else None
    )


def approved_tree(reading: Reading, collection: Collection, key: str) -> Tree | None:
    """For staff: the whole of the version that the public has its view of."""
    stored = reading.scalar(select(publications.c.fields).filter_by(key=key, collection_id=collection.id))
    return json.loads(stored) if stored else None


def published_numbered(reading: Reading, collection: Collection, numbers: Sequence[int]) -> list[Published]:
    rows = {row.id: row for row in reading.execute(select(publications).where(publications.c.id.in_(numbers)))}
    public = [rows[each] for each in numbers if each in rows and rows[each].fields]
    pictures = pictures_by_key(reading, collection.id, [row.key for row in public])
    return [_published(row, collection, pictures[row.key]) for row in public]


def _changed(reading: Reading, after: int) -> Changes:
    collections = {each.id: each for each in all_collections(reading)}
    query = select(publications).where(publications.c.change_id > after).execution_options(yield_per=1000)
    for row in reading.execute(query):
        if row.fields is None:
            yield row.id, None
        else:
            collection = collections[row.collection_id]
            tree = _published(row, collection).view.tree
            yield (
                row.id,
                catalogue_document(row.id, collection, row.title, tree, collection.profile.public_search_flags),
            )


PUBLIC_FEED = Feed("public", lambda reading: reading.number(select(func.max(publications.c.change_id))), _changed)
