"""The staff's own index, of drafts and staff fields too. Nothing public ever asks it."""

from sqlalchemy import func, select

from mappings.formats.description import Description
from mappings.records.public_view import public_view
from mappings.schema.fields import Field
from mappings.schema.spec import Flag
from store.collections.collections import Collection, all_collections
from store.collections.records import Record, changed_records
from store.database import ReadTransaction
from store.database.tables import records
from store.index.collection_documents import collection_document
from store.index.engine import Changes
from store.index.follower import Feed

# The index has a fixed set of facets. A record's state goes in this one.
STATE_FACET = "type"


def staff_flags(field: Field) -> list[Flag]:
    """Staff can find a record by any of its values, and by any field that the public can search by."""
    return ["keyword", *field.spec.for_staff, *field.public_flags]


def title_of(collection: Collection, record: Record) -> str:
    return Description(public_view(collection.name, record.key, record.tree, collection.profile)).title


def _changed(reading: ReadTransaction, after: int) -> Changes:
    collections = {each.id: each for each in all_collections(reading)}
    for collection_id, record in changed_records(reading, after):
        collection, state = collections[collection_id], {STATE_FACET: record.state.value}
        yield (
            record.id,
            collection_document(record.id, collection, title_of(collection, record), record.tree, staff_flags, **state),
        )


STAFF_FEED = Feed("staff", lambda reading: reading.number(select(func.max(records.c.change_id))), _changed)
