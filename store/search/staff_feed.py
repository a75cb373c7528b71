"""The staff's own index, of drafts and staff fields too. Nothing public ever asks it."""

from sqlalchemy import ColumnElement

from mappings.formats.description import Description
from mappings.records.public_view import public_view
from mappings.schema.fields import Field
from mappings.schema.spec import Flag
from store.collections.collections import Collection
from store.collections.records import Record, records_where
from store.database import ReadTransaction
from store.database.tables import records
from store.index.collection_documents import COLLECTION_FACET, collection_document
from store.index.engine import Changes
from store.index.feed import Feed

# A record's state. Under another name, staff could not filter by it until an older index had been replaced.
STATE_FACET = "type"


def staff_flags(field: Field) -> list[Flag]:
    """Staff can find a record by any of its values, and by any field that the public can search by."""
    return ["keyword", *field.spec.for_staff, *field.public_flags]


def title_of(collection: Collection, record: Record) -> str:
    view = public_view(collection.name, record.key, record.tree, collection.profile)
    return Description(view).title


def _documents(reading: ReadTransaction, condition: ColumnElement[bool]) -> Changes:
    for collection, record in records_where(reading, condition):
        title = title_of(collection, record)
        facets = {STATE_FACET: record.state.value}
        yield record.id, collection_document(record.id, collection, title, record.tree, staff_flags, **facets)


STAFF_FEED = Feed(
    name="staff",
    table=records,
    facets=(COLLECTION_FACET, STATE_FACET),
    documents=_documents,
    modules=(__name__, "store.index.collection_documents"),
)
