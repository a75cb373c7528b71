"""A deleted record's key, given to what may be another object. The row and its history go on, and nothing else."""

from collections.abc import Sequence

from mappings.pictures import PictureAccess
from mappings.profile_changes.remainders import Remainder
from store.collections.records import Record
from store.database import WriteTransaction, batched
from store.database.tables import media, remainders, set_aside


def drop_inheritance(writing: WriteTransaction, reused: Sequence[Record]) -> None:
    """The earlier images are removed, as staff can undo. What was set aside stays with the earlier versions only."""
    removed = {"is_removed": True, "access": PictureAccess.CLOSED, "is_preferred": False}
    empty = Remainder().to_json()
    for batch in batched(reused):
        ids = [record.id for record in batch]
        writing.execute(media.update().where(media.c.record_id.in_(ids)).values(removed))
        writing.execute(set_aside.delete().where(set_aside.c.record_id.in_(ids)))
        rows = [{"record_id": record.id, "revision": record.revision, "document": empty} for record in batch]
        writing.insert(remainders, rows)
