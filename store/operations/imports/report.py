"""What an import did, or would do, or why it was refused."""

from collections import Counter
from dataclasses import asdict, dataclass, field, replace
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
    def in_full(self) -> str:
        return f"{self.message} {self.command}".rstrip()

    def summary(self) -> dict[str, Any]:
        return {"row": self.row, "column": self.column, "message": self.in_full, "sheet": self.sheet}

    def at(self, file_name: str) -> str:
        """The note as one line, led by its place."""
        if self.is_whole or (self.row is None and self.column is None):
            return self.in_full
        place = file_name + (f" [{self.sheet}]" if self.sheet else "") + (f" row {self.row}" if self.row else "")
        return f"{place}, {self.column}: {self.in_full}" if self.column else f"{place}: {self.in_full}"


@dataclass(frozen=True)
class ColumnUse:
    column: str
    field: str | None
    means: str
    visibility: str
    example: str = ""

    def summary(self) -> dict[str, Any]:
        return {"column": self.column, "field": self.field, "means": self.means, "visibility": self.visibility}


@dataclass(frozen=True)
class Change:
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
    rejects_file: str | None = None
    sheets: list[str] = field(default_factory=list)
    columns: list[ColumnUse] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    warnings: list[ImportNote] = field(default_factory=list)
    errors: list[ImportNote] = field(default_factory=list)
    not_listed: Counter[str] = field(default_factory=Counter)

    def warn(self, note: ImportNote) -> None:
        # A note about the whole file is never crowded out by notes about rows.
        self._list("warnings", note, MAX_WARNINGS if note.row else MAX_ERRORS)

    def fail(self, note: ImportNote) -> None:
        self._list("errors", note, MAX_ERRORS)

    def note_change(self, change: Change) -> None:
        self._list("changes", change, MAX_CHANGES)

    def refuse(self) -> None:
        self.is_refused = True
        self.created = self.updated = self.unchanged = self.repeated = self.published = 0
        self.changes.clear()

    def refuse_for(self, message: str, row: int | None = None) -> None:
        self.fail(ImportNote(row, None, message, is_whole=True))
        self.refuse()

    def put_in_order(self) -> None:
        for notes in (self.errors, self.warnings):
            notes.sort(key=lambda note: (note.sheet or "", note.row or 0))

    def summary(self) -> dict[str, Any]:
        notes = {name: [each.summary() for each in getattr(self, name)] for name in ("columns", "warnings", "errors")}
        return (
            asdict(replace(self, warnings=[], errors=[], not_listed=Counter()))
            | notes
            | {"not_listed": self.not_listed}
        )

    def _list(self, name: str, entry: ImportNote | Change, most: int) -> None:
        entries = getattr(self, name)
        if len(entries) < most:
            entries.append(entry)
        else:
            self.not_listed[name] += 1
