"""The rows that --skip-invalid left out, written as a file to correct and import again."""

import csv
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mappings.messages import Message
from mappings.profiles.inference import distinct
from mappings.records.columns import PROBLEM_COLUMN
from mappings.refusal import Refusal
from mappings.sheets.formulas import guard
from store.files import atomic_replace
from store.operations.imports.column_mapper import MappedSheet
from store.operations.imports.report import ImportNote
from store.operations.imports.staging import StagedRow

_MAX_BYTES_IN_MEMORY = 4_000_000


class RejectedRows:
    """One table for all sheets, with the columns of each, and a column that says what is wrong."""

    def __init__(self, sheets: Sequence[MappedSheet]) -> None:
        # A heading may repeat, so columns are told apart by their labels.
        self._labels_by_sheet = []
        self._headings: dict[str, str] = {}
        for sheet in sheets:
            labels = distinct(sheet.table.headings)
            self._labels_by_sheet.append(labels)
            self._headings.update(zip(labels, sheet.table.headings, strict=True))
        self._headings[PROBLEM_COLUMN] = PROBLEM_COLUMN
        self._spool = tempfile.SpooledTemporaryFile(_MAX_BYTES_IN_MEMORY, "w+", encoding="utf-8")  # noqa: SIM115

    def add(self, row: StagedRow, errors: Sequence[ImportNote]) -> None:
        cells = dict(zip(self._labels_by_sheet[row.sheet], row.cells, strict=True))
        cells[PROBLEM_COLUMN] = "\n".join(f"{error.column or 'Row'}: {error.message}" for error in errors)
        full_row = [cells.get(label, "") for label in self._headings]
        self._spool.write(json.dumps(full_row) + "\n")

    def write(self, paths: Sequence[Path]) -> Path:
        """Write to the first of these that can be written."""
        for path in paths:
            try:
                self._write_csv(path)
            except OSError as error:
                cause = error.strerror
            else:
                return path
        message = Message(
            "import.rejects_not_written",
            "%(path)s: the rejected rows cannot be written: %(cause)s. Name another file with --rejects.",
            path=str(paths[0]),
            cause=cause,
        )
        raise Refusal(message)

    def close(self) -> None:
        self._spool.close()

    def _write_csv(self, path: Path) -> None:
        self._spool.seek(0)
        with atomic_replace(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(map(guard, self._headings.values()))
            for line in self._spool:
                writer.writerow(map(guard, json.loads(line)))
