"""Says which of an import's records the public will get, and what it will go on seeing."""

from collections.abc import Sequence

from mappings.messages import Message
from store.collections.collections import Collection
from store.database import ReadTransaction
from store.operations.bulk_changes.imported_rows import is_due_for_publishing
from store.operations.imports.report import ImportNote, ImportReport
from store.operations.imports.row_preparer import PreparedRow
from store.publications.publisher import preview_publishing


class PublicationForecast:
    def __init__(self, reading: ReadTransaction, collection: Collection, report: ImportReport) -> None:
        self._reading = reading
        self._collection = collection
        self._report = report
        self._withdrawn_count = 0
        self._outdated_count = 0

    def note_published(self, rows: Sequence[PreparedRow]) -> None:
        due = {}
        for row in rows:
            record = row.prepared.record
            if record.is_withheld:
                self._withdrawn_count += 1
            elif is_due_for_publishing(record):
                due[record.key] = record.tree
                self._warn_if_held_back(row)
        if self._report.is_dry_run:
            self._report.published += len(preview_publishing(self._reading, self._collection, due).changed)

    def note_unpublished(self, rows: Sequence[PreparedRow]) -> None:
        for row in rows:
            if row.prepared.record.is_public and row.prepared.is_change:
                self._outdated_count += 1

    def add_warnings(self) -> None:
        """Once all rows are noted."""
        if self._withdrawn_count:
            message = Message(
                "import.stay_withdrawn", "Withdrawn records stay withdrawn (%(count)s).", count=self._withdrawn_count
            )
            self._report.add_file_warning(message, f'"lianmu publish {self._collection.name} KEY" puts one back.')
        if self._outdated_count:
            message = Message(
                "import.earlier_version_public",
                "The public keeps the earlier version of changed records (%(count)s).",
                count=self._outdated_count,
            )
            self._report.add_file_warning(message, "Pass --publish to update it.")

    def _warn_if_held_back(self, row: PreparedRow) -> None:
        record = row.prepared.record
        if self._collection.profile.may_publish(record.tree):
            return
        message = Message(
            "import.held_back", "%(key)s is saved but not public: its profile restricts it.", key=record.key
        )
        self._report.add_warning(ImportNote(row=row.staged.number, column=None, message=message))
