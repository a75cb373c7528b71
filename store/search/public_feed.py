"""What the index of the collections' public pages is made from: public views, and nothing else."""

import json

from sqlalchemy import func, select

from mappings.records.public_view import public_view
from store.collections.collections import all_collections
from store.database import ReadTransaction
from store.database.tables import publications
from store.index.collection_documents import collection_document
from store.index.engine import Changes
from store.index.follower import Feed


def _changed(reading: ReadTransaction, after: int) -> Changes:
    collections = {each.id: each for each in all_collections(reading)}
    query = select(publications).where(publications.c.change_id > after).execution_options(yield_per=1000)
    for row in reading.execute(query):
        if row.fields is None:
            yield row.id, None
        else:
            collection = collections[row.collection_id]
            tree = public_view(collection.name, row.key, json.loads(row.fields), collection.profile).tree
            yield (
                row.id,
                collection_document(row.id, collection, row.title, tree, collection.profile.public_search_flags),
            )


PUBLIC_FEED = Feed("public", lambda reading: reading.number(select(func.max(publications.c.change_id))), _changed)
