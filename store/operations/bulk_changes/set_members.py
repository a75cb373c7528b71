"""Brings a curated set's members into line with its definition, or takes them out of a set that is withdrawn."""

from dataclasses import dataclass

from store.collections import bulk_queue
from store.collections.collections import Collection
from store.database import WriteTransaction
from store.operations.bulk_changes.change import BulkChange
from store.publications.curated_sets import FILL_SET, fill_next_members


@dataclass(kw_only=True)
class FillSet(BulkChange):
    kind = FILL_SET
    stage = "Sorting into sets"

    set_name: str
    last_publication_id: int = 0

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        limit = bulk_queue.RECORDS_IN_A_TURN
        last_id = fill_next_members(writing, collection, self.set_name, self.last_publication_id, limit)
        if last_id is None:
            self.is_done = True
            return
        self.last_publication_id = last_id
        self.done_count += limit
