"""Saves the planned rows of an import. What someone has done to a record since the plan was made is not undone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from mappings.messages import Message
from mappings.records.completion import Authorship
from mappings.records.merge import merge_edits
from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.collections.history import add_events, find_revision
from store.collections.records import Record, RecordState, find_records_by_key
from store.database import ReadTransaction, WriteTransaction
from store.operations.bulk_changes.change import BulkChange
from store.operations.bulk_changes.planned_rows import PlannedRow, load_batch, remove_batch
from store.operations.publication import publish_records
from store.operations.record_saver import PreparedRecord, RecordSaver


@dataclass(frozen=True)
class RowConflict:
    row: PlannedRow
    message: Message
    # The row could not be saved at all.
    is_rejected: bool = False


@dataclass(kw_only=True)
class SavePlannedRows(BulkChange):
    kind = "import"
    stage = "Saving"

    author: str
    # In ISO form.
    day: str
    max_megabytes: int
    publishes: bool
    position: int = 0
    # The records whose XML has changed.
    published_count: int = field(default=0, init=False)
    conflicts: list[RowConflict] = field(default_factory=list, init=False)

    def trees_to_publish(self, reading: ReadTransaction, collection: Collection) -> Mapping[str, Tree]:
        if not self.publishes:
            return {}
        rows = [row for row in load_batch(reading, collection.name, self.position) if not row.is_withheld]
        unchanged = find_records_by_key(reading, collection, [row.key for row in rows if row.tree is None])
        trees = {key: record.tree for key, record in unchanged.items()}
        return trees | {row.key: row.tree for row in rows if row.tree is not None}

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        rows = load_batch(writing, collection.name, self.position)
        if not rows:
            self.is_done = True
            return
        stored = find_records_by_key(writing, collection, [row.key for row in rows])
        authorship = Authorship(self.author, date.fromisoformat(self.day))
        saver = RecordSaver(writing, collection, authorship, self.max_megabytes)
        as_planned = []
        merged = []
        for row in rows:
            record = stored.get(row.key)
            if _is_as_planned(row, record):
                as_planned += self._prepare(saver, row, record)
            else:
                assert record is not None
                merged += self._reconcile(writing, collection, saver, row, record)
        saved = saver.store(writing, as_planned)
        saver.store(writing, merged)
        if self.publishes:
            self._publish(writing, collection, saved)
        remove_batch(writing, collection.name, self.position)
        self.position += 1
        self.done_count += len(rows)

    def remarks(self) -> list[str]:
        return [f"Row {conflict.row.number}: {conflict.message}" for conflict in self.conflicts]

    def _prepare(self, saver: RecordSaver, row: PlannedRow, stored: Record | None) -> list[PreparedRecord]:
        if row.tree is None:
            assert stored is not None
            return [PreparedRecord(stored, stored)]
        if stored is None:
            record = Record(key=row.key, stem=row.stem, tree=row.tree, is_withheld=row.is_withheld)
        else:
            record = replace(stored, stem=row.stem, tree=row.tree, state=RecordState.DRAFT)
        return self._keep_if_valid(row, saver.prepare_checked(record, stored))

    def _reconcile(
        self, writing: WriteTransaction, collection: Collection, saver: RecordSaver, row: PlannedRow, stored: Record
    ) -> list[PreparedRecord]:
        """Whatever is saved here stays a draft, as it holds an edit that nobody has approved."""
        if row.is_new:
            self.conflicts.append(RowConflict(row, _key_taken_message(stored), is_rejected=True))
            return []
        if stored.state is RecordState.DELETED:
            self.conflicts.append(RowConflict(row, _deleted_message(stored)))
            return []
        if row.tree is None:
            self.conflicts.append(RowConflict(row, _not_published_message(stored)))
            return []
        base = find_revision(writing, stored, row.revision) or {}
        tree = merge_edits(base, stored.tree, row.tree, collection.profile.root)
        valid = self._keep_if_valid(row, saver.prepare_revision(tree, stored))
        if valid:
            self.conflicts.append(RowConflict(row, _merged_message(stored)))
        return valid

    def _keep_if_valid(self, row: PlannedRow, prepared: PreparedRecord) -> list[PreparedRecord]:
        errors = [problem for problem in prepared.problems if problem.is_error]
        if not errors:
            return [prepared]
        message = Message(
            "import.invalid_meanwhile",
            "after a save that was made during the import, this row could not be imported: %(problem)s",
            problem=errors[0].message,
        )
        self.conflicts.append(RowConflict(row, message, is_rejected=True))
        return []

    def _publish(self, writing: WriteTransaction, collection: Collection, saved: list[Record]) -> None:
        due = [record for record in saved if is_due_for_publishing(record) and record.key not in self.unrendered]
        report = publish_records(writing, collection, due, self._rendered)
        add_events(writing, [record for record in due if record.key not in report.held_back], "publish", self.author)
        self.published_count += report.changed


def is_due_for_publishing(record: Record) -> bool:
    """Someone took a withdrawn record down on purpose, and a routine import must not put it back."""
    return not record.is_withheld and record.state is not RecordState.PUBLISHED


def _is_as_planned(row: PlannedRow, stored: Record | None) -> bool:
    if stored is None:
        return True
    is_deleted = stored.state is RecordState.DELETED
    return stored.revision == row.revision and is_deleted == row.was_deleted


def _key_taken_message(stored: Record) -> Message:
    return Message(
        "import.key_taken_meanwhile",
        'another record was given the key "%(key)s" during the import, so this row was not imported. '
        "Compare the two, and import the row again if it is to replace that record.",
        key=stored.key,
    )


def _deleted_message(stored: Record) -> Message:
    return Message(
        "import.deleted_meanwhile", '"%(key)s" was deleted during the import, and stays deleted.', key=stored.key
    )


def _not_published_message(stored: Record) -> Message:
    return Message(
        "import.edited_meanwhile",
        '%(name)s changed "%(key)s" during the import, so the import did not publish it.',
        name=stored.saved_by,
        key=stored.key,
    )


def _merged_message(stored: Record) -> Message:
    return Message(
        "import.merged",
        '%(name)s changed "%(key)s" during the import. Their changes are kept, with the row\'s changes to the other '
        "fields. The import did not publish it.",
        name=stored.saved_by,
        key=stored.key,
    )
