"""The changes to many records that have been accepted, and are still to be made in short write turns."""

from sqlalchemy import select

from store.database import ReadTransaction, WriteTransaction
from store.database.tables import bulk_changes, planned_batches, records

# A change to no more records than this is made in the turn that accepts it, and is never queued.
MAX_RECORDS_AT_ONCE = 500
# Few enough that storing them keeps no other writer waiting.
RECORDS_IN_A_TURN = 250


def is_large_collection(reading: ReadTransaction, collection_id: int) -> bool:
    query = select(records.c.id).filter_by(collection_id=collection_id).offset(MAX_RECORDS_AT_ONCE).limit(1)
    return reading.scalar(query) is not None


def queue_change(writing: WriteTransaction, collection_name: str, kind: str, checkpoint: str) -> int:
    id = writing.next_id(bulk_changes)
    writing.insert(bulk_changes, [{"id": id, "collection": collection_name, "kind": kind, "checkpoint": checkpoint}])
    return id


def collections_awaiting(reading: ReadTransaction, kind: str | None = None) -> list[str]:
    """The names of those with a queued change of that kind, or of any."""
    query = select(bulk_changes.c.collection).distinct().order_by(bulk_changes.c.collection)
    if kind:
        query = query.filter_by(kind=kind)
    return list(reading.execute(query).scalars())


def collections_with_plans(reading: ReadTransaction) -> list[str]:
    return list(reading.execute(select(planned_batches.c.collection).distinct()).scalars())
