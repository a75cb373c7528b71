"""What the index of the collections' public pages is made from: public views, and nothing else."""

import json

from sqlalchemy import ColumnElement, select

from mappings.records.public_view import public_view
from store.collections.collections import all_collections
from store.database import ReadTransaction
from store.database.tables import publications
from store.index.collection_documents import COLLECTION_FACET, collection_document
from store.index.engine import Changes
from store.index.feed import Feed


def _documents(reading: ReadTransaction, condition: ColumnElement[bool]) -> Changes:
    collections = {collection.id: collection for collection in all_collections(reading)}
    for row in reading.execute(select(publications).where(condition).execution_options(yield_per=1000)):
        if row.fields is None:
            yield row.id, None
            continue
        collection = collections[row.collection_id]
        profile = collection.profile
        view = public_view(collection.name, row.key, json.loads(row.fields), profile)
        yield row.id, collection_document(row.id, collection, row.title, view.tree, profile.public_search_flags)


PUBLIC_FEED = Feed(
    name="public",
    table=publications,
    facets=(COLLECTION_FACET,),
    documents=_documents,
    modules=(__name__, "store.index.collection_documents"),
)
