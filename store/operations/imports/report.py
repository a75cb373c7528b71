"""What an import did, or would do, or why it was refused.

The fields of these classes are also the keys of `import --json` and of a job's stored outcome.
"""

from collections import Counter
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

MAX_ERRORS = 100_000
MAX_WARNINGS = 500
MAX_CHANGES = 1000


@dataclass(frozen=True)
class ImportNote:
    row: int | None
    column: str | None
    message: str
    sheet: str | None = None
    # The message names its own place.
    is_whole: bool = False
    # The cure at the command line. The workbench has menus and buttons in its place.
    command: str = ""

    @property
    def full_text(self) -> str:
        return f"{self.message} {self.command}".rstrip()

    def summary(self) -> dict[str, Any]:
        return {"row": self.row, "column": self.column, "message": self.full_text, "sheet": self.sheet}

    def at(self, file_name: str) -> str:
        """The note as one line, led by its place."""
        if self.is_whole or (self.row is None and self.column is None):
            return self.full_text
        place = file_name
        if self.sheet:
            place += f" [{self.sheet}]"
        if self.row:
            place += f" row {self.row}"
        if self.column:
            place += f", {self.column}"
        return f"{place}: {self.full_text}"


class SkipReason(StrEnum):
    """What `ColumnUse.means` holds for a column that is not imported. The values are stored, so they stay as is."""

    IGNORED = "left out, as asked"
    UNKNOWN = "not in the profile"
    SYSTEM_FIELD = "filled in by the system"


@dataclass(frozen=True)
class ColumnUse:
    """What a column of the file was taken for."""

    column: str
    field: str | None
    means: str
    visibility: str
    example: str = ""

    def summary(self) -> dict[str, Any]:
        return {"column": self.column, "field": self.field, "means": self.means, "visibility": self.visibility}


@dataclass(frozen=True)
class RowChange:
    row: int
    key: str
    action: str
    columns: tuple[str, ...] = ()


@dataclass
class ImportReport:
    """Each row is one of created, updated, unchanged and rejected. A row that repeats another counts as unchanged."""

    collection: str
    rows: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    rejected: int = 0
    repeated: int = 0
    published: int = 0
    is_inferred: bool = False
    is_dry_run: bool = False
    is_refused: bool = False
    # False where it was accepted and then interrupted. The counts are of the whole import, which will be finished.
    is_finished: bool = True
    rejects_file: str | None = None
    sheets: list[str] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    changes: list[RowChange] = field(default_factory=list)
    warnings: list[ImportNote] = field(default_factory=list)
    errors: list[ImportNote] = field(default_factory=list)
    not_listed: Counter[str] = field(default_factory=Counter)

    @property
    def valid_rows(self) -> int:
        return self.created + self.updated + self.unchanged

    @property
    def is_imported(self) -> bool:
        return not self.is_dry_run and not self.is_refused

    def add_warning(self, note: ImportNote) -> None:
        # A note about the whole file is never crowded out by notes about rows.
        limit = MAX_WARNINGS if note.row else MAX_ERRORS
        if len(self.warnings) < limit:
            self.warnings.append(note)
        else:
            self.not_listed["warnings"] += 1

    def add_file_warning(self, message: str, command: str = "") -> None:
        self.add_warning(ImportNote(row=None, column=None, message=message, command=command))

    def add_error(self, note: ImportNote) -> None:
        if len(self.errors) < MAX_ERRORS:
            self.errors.append(note)
        else:
            self.not_listed["errors"] += 1

    def add_change(self, change: RowChange) -> None:
        if len(self.changes) < MAX_CHANGES:
            self.changes.append(change)
        else:
            self.not_listed["changes"] += 1

    def refuse(self) -> None:
        self.is_refused = True
        self.created = 0
        self.updated = 0
        self.unchanged = 0
        self.repeated = 0
        self.published = 0
        self.changes.clear()

    def refuse_for(self, message: str, row: int | None = None) -> None:
        self.add_error(ImportNote(row=row, column=None, message=message, is_whole=True))
        self.refuse()

    def sort_notes(self) -> None:
        for notes in (self.errors, self.warnings):
            notes.sort(key=lambda note: (note.sheet or "", note.row or 0))

    def summary(self) -> dict[str, Any]:
        summary = dict(vars(self))
        summary["columns"] = [use.summary() for use in self.columns]
        summary["changes"] = [asdict(change) for change in self.changes]
        summary["warnings"] = [note.summary() for note in self.warnings]
        summary["errors"] = [note.summary() for note in self.errors]
        return summary
