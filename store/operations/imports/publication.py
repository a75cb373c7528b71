"""Publishes the records that an import saved, or says what the public will go on seeing."""

from collections.abc import Sequence

from mappings.messages import Message
from store.collections.collections import Collection
from store.collections.history import add_events
from store.collections.records import Record, RecordState
from store.database import WriteTransaction
from store.operations.imports.report import ImportNote, ImportReport
from store.operations.imports.row_preparer import PreparedRow
from store.operations.publication import publish_records


class ImportPublisher:
    def __init__(self, writing: WriteTransaction, collection: Collection, author: str, report: ImportReport) -> None:
        self._writing = writing
        self._collection = collection
        self._author = author
        self._report = report
        self._withdrawn_count = 0
        self._outdated_count = 0

    def publish(self, rows: Sequence[PreparedRow], saved: Sequence[Record]) -> None:
        due = []
        for record in saved:
            # Someone took a withdrawn record down on purpose, and a routine import must not put it back.
            if record.is_withheld:
                self._withdrawn_count += 1
            elif record.state is not RecordState.PUBLISHED:
                due.append(record)
        result = publish_records(self._writing, self._collection, due)
        self._report.published += result.changed
        published = [record for record in due if record.key not in result.held_back]
        add_events(self._writing, published, "publish", self._author)

        row_numbers = {row.prepared.record.key: row.staged.number for row in reversed(rows)}
        for key in result.held_back:
            message = Message("import.held_back", "%(key)s is saved but not public: its profile restricts it.", key=key)
            self._report.add_warning(ImportNote(row=row_numbers[key], column=None, message=message))

    def leave_unpublished(self, rows: Sequence[PreparedRow]) -> None:
        for row in rows:
            if row.prepared.record.is_public and row.prepared.is_change:
                self._outdated_count += 1

    def add_warnings(self) -> None:
        """Once all rows are saved."""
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
