"""The rows that --skip-invalid left out, written as a file to correct and import again."""

import csv
import json
import tempfile
from collections.abc import Sequence
from pathlib import Path

from mappings.profiles.inference import distinct
from mappings.records.columns import PROBLEM_COLUMN
from mappings.refusal import Refusal
from mappings.sheets.formulas import guard
from store.files import replacing
from store.operations.imports.layout import MappedSheet
from store.operations.imports.staged_rows import StagedRow


class Rejects:
    def __init__(self, sheets: Sequence[MappedSheet]) -> None:
        self._labels = [distinct(sheet.table.headings) for sheet in sheets]
        pairs = (
            zip(labels, sheet.table.headings, strict=True) for labels, sheet in zip(self._labels, sheets, strict=True)
        )
        self._headings = {label: heading for each in pairs for label, heading in each} | {
            PROBLEM_COLUMN: PROBLEM_COLUMN
        }
        self._rows = tempfile.SpooledTemporaryFile(4_000_000, "w+", encoding="utf-8")  # noqa: SIM115

    def add(self, row: StagedRow, problems: str) -> None:
        cells = dict(zip(self._labels[row.sheet], row.cells, strict=True)) | {PROBLEM_COLUMN: problems}
        self._rows.write(json.dumps([cells.get(label, "") for label in self._headings]) + "\n")

    def write(self, places: Sequence[Path]) -> Path:
        """Write to the first of these that can be written."""
        for path in places:
            try:
                with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
                    self._rows.seek(0)
                    writer = csv.writer(file)
                    writer.writerow(map(guard, self._headings.values()))
                    writer.writerows(map(guard, json.loads(line)) for line in self._rows)
                return path
            except OSError as error:
                cause = error.strerror
        raise Refusal(f"{places[0]}: the rejected rows cannot be written: {cause}. Name another file with --rejects.")

    def close(self) -> None:
        self._rows.close()
