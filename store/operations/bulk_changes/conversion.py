"""After a collection's profile has changed: converting, indexing and rendering all its records."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mappings.schema.tree import Tree
from store.collections import bulk_queue
from store.collections.collections import Collection, end_conversion
from store.collections.records import RecordState, records_after, set_stems
from store.collections.stems import record_stem
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import records
from store.operations.bulk_changes.change import BulkChange
from store.operations.publication import PublicationReport, republish, take_down
from store.publications.publisher import approved_after, mark_view_changed, renew_taken_back


@dataclass(kw_only=True)
class ConvertRecords(BulkChange):
    """The living come first, so that a unique value is theirs before it is a deleted record's."""

    kind = "convert"
    stage = "Converting"

    last_id: int = 0
    has_reached_deleted: bool = False

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        in_this_pass = records.c.state != RecordState.DELETED
        if self.has_reached_deleted:
            in_this_pass = records.c.state == RecordState.DELETED
        # A writer stores the conversion of each record that it reads.
        batch = records_after(writing, collection, self.last_id, in_this_pass, limit=bulk_queue.RECORDS_IN_A_TURN)
        self.done_count += len(batch)
        if batch:
            self.last_id = batch[-1].id
        elif not self.has_reached_deleted:
            self.has_reached_deleted = True
            self.last_id = 0
        else:
            end_conversion(writing, collection)
            self.is_done = True


@dataclass(kw_only=True)
class IndexAgain(BulkChange):
    """For a profile that leaves the trees as they are, and finds or searches them differently."""

    kind = "index"
    stage = "Indexing"

    has_new_key: bool = False
    # Whether a field has become less public.
    closes_fields: bool = False
    last_id: int = 0

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        batch = records_after(writing, collection, self.last_id, limit=bulk_queue.RECORDS_IN_A_TURN)
        if not batch:
            self.is_done = True
            return
        if self.has_new_key:
            batch = [replace(record, stem=record_stem(record.tree, collection.profile)) for record in batch]
        set_stems(writing, batch)
        mark_view_changed(writing, collection, [record.key for record in batch], is_taken_back=self.closes_fields)
        self.last_id = batch[-1].id
        self.done_count += len(batch)


@dataclass(kw_only=True)
class RenderAgain(BulkChange):
    """Each public record, as it was approved, under the collection's present rules."""

    kind = "render"
    stage = "Publishing"

    last_publication_id: int = 0
    report: PublicationReport = field(default_factory=PublicationReport, init=False)

    def trees_to_publish(self, reading: ReadTransaction, collection: Collection) -> Mapping[str, Tree]:
        return approved_after(reading, collection, self.last_publication_id, bulk_queue.RECORDS_IN_A_TURN).trees

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        batch = approved_after(writing, collection, self.last_publication_id, bulk_queue.RECORDS_IN_A_TURN)
        if batch.last_id is None:
            self.is_done = True
            return
        # What is served of these may hold a value that is no longer public.
        take_down(writing, collection, self.unrendered & batch.trees.keys())
        approved = {key: tree for key, tree in batch.trees.items() if key not in self.unrendered}
        result = republish(writing, collection, approved, self._rendered)
        # A harvest may have come since a field was closed, and found the old XML. It does not count.
        renew_taken_back(writing, collection, result.changed, since_change=self.accepted_change)
        self.report.count(len(approved), result)
        self.last_publication_id = batch.last_id
        self.done_count += len(batch.trees)
