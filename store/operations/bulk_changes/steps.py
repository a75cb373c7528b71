"""Publishing or withdrawing a whole collection, or many of its records."""

from abc import abstractmethod
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, field

from mappings.schema.tree import Tree
from store.collections import bulk_queue
from store.collections.collections import Collection
from store.collections.history import add_events
from store.collections.records import Record, RecordState, find_records_by_id, records_after
from store.database import ReadTransaction, WriteTransaction
from store.operations.bulk_changes.change import BulkChange
from store.operations.publication import PublicationReport, publish_records, withdraw_records


@dataclass(kw_only=True)
class BulkStep(BulkChange):
    """Its kind is the step's name in the records' history."""

    author: str
    # In ascending order. None is for every record that was not withdrawn.
    record_ids: list[int] | None = None
    last_id: int = 0
    report: PublicationReport = field(default_factory=PublicationReport, init=False)

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        batch = self._next_batch(writing, collection)
        if not batch:
            self.is_done = True
            return
        self.report += self._take(writing, collection, [record for record in batch if self._is_chosen(record)])
        self.last_id = batch[-1].id
        self.done_count += len(batch)

    @abstractmethod
    def _take(self, writing: WriteTransaction, collection: Collection, chosen: list[Record]) -> PublicationReport: ...

    def _next_batch(self, reading: ReadTransaction, collection: Collection) -> list[Record]:
        if self.record_ids is None:
            return records_after(reading, collection, self.last_id, limit=bulk_queue.RECORDS_IN_A_TURN)
        start = bisect_right(self.record_ids, self.last_id)
        return find_records_by_id(reading, collection, self.record_ids[start : start + bulk_queue.RECORDS_IN_A_TURN])

    def _is_chosen(self, record: Record) -> bool:
        if record.state is RecordState.DELETED:
            return False
        return self.record_ids is not None or not record.is_withheld


@dataclass(kw_only=True)
class PublishRecords(BulkStep):
    """A record that someone changes meanwhile is left as they left it: nobody asked for that to be published."""

    kind = "publish"
    stage = "Publishing"

    # The last change to any record when this was accepted.
    as_of_change: int

    def trees_to_publish(self, reading: ReadTransaction, collection: Collection) -> Mapping[str, Tree]:
        return {record.key: record.tree for record in self._next_batch(reading, collection) if self._is_chosen(record)}

    def _take(self, writing: WriteTransaction, collection: Collection, chosen: list[Record]) -> PublicationReport:
        changed_meanwhile = []
        due = []
        for record in chosen:
            if record.change_id > self.as_of_change:
                changed_meanwhile.append(record.key)
            elif record.key not in self.unrendered:
                due.append(record)
        report = publish_records(writing, collection, due, self._rendered)
        add_events(writing, [record for record in due if record.key not in report.held_back], self.kind, self.author)
        report.changed_meanwhile = changed_meanwhile
        return report


@dataclass(kw_only=True)
class WithdrawRecords(BulkStep):
    kind = "withdraw"
    stage = "Withdrawing"

    def _take(self, writing: WriteTransaction, collection: Collection, chosen: list[Record]) -> PublicationReport:
        report = withdraw_records(writing, collection, chosen)
        add_events(writing, chosen, self.kind, self.author)
        return report
