"""What the index of the collections' public pages is made from: public views, and nothing else."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Row, select

from mappings.records.public_view import public_view
from store.collections.collections import Collection, all_collections
from store.collections.stored_trees import approved_trees
from store.database import ReadTransaction, batched
from store.database.tables import publications
from store.index.collection_documents import COLLECTION_FACET, collection_document
from store.index.engine import Changes
from store.index.feed import Feed


def _documents(reading: ReadTransaction, condition: ColumnElement[bool]) -> Changes:
    collections = all_collections(reading)
    for rows in batched(reading.execute(select(publications).where(condition).execution_options(yield_per=1000))):
        for row in rows:
            if row.fields is None:
                yield row.id, None
        for collection in collections:
            live_rows = [row for row in rows if row.collection_id == collection.id and row.fields is not None]
            yield from _live_documents(reading, collection, live_rows)


def _live_documents(reading: ReadTransaction, collection: Collection, rows: Sequence[Row[Any]]) -> Changes:
    trees = approved_trees(reading, collection, rows)
    for row in rows:
        profile = collection.profile
        view = public_view(collection.name, row.key, trees[row.key], profile)
        yield row.id, collection_document(row.id, collection, row.title, view.tree, profile.public_search_flags)


PUBLIC_FEED = Feed(
    name="public",
    table=publications,
    facets=(COLLECTION_FACET,),
    documents=_documents,
    modules=(__name__, "store.index.collection_documents"),
)
