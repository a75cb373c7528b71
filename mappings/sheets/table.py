"""What a reading gives, and how it is refused."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from mappings.refusal import Refusal

MB = 1024 * 1024
MAX_COLUMNS = 16_384

Recognise = Callable[[str], bool]


@dataclass(frozen=True)
class SheetLimits:
    file_bytes: int = 500 * MB
    rows: int = 2_000_000
    unpacked_bytes: int = 2048 * MB
    row_bytes: int = 2 * MB


@dataclass(frozen=True)
class Row:
    """Numbered as Excel shows it, with one cell for each heading."""

    number: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    name: str
    headings: tuple[str, ...]
    size: int | None
    source: Callable[[], Iterator[Row]] = field(repr=False, compare=False)

    def rows(self) -> Iterator[Row]:
        """Each call starts again from the first data row."""
        return self.source()


@dataclass(frozen=True)
class Workbook:
    tables: tuple[Table, ...]
    notes: tuple[str, ...]


class SheetError(Refusal):
    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class SheetLocation:
    """The file, or the sheet of it, that a message is about."""

    file: str
    sheet: str = ""

    def say(self, text: str, row: int | None = None) -> str:
        sheet = f', sheet "{self.sheet}"' if self.sheet else ""
        return f"{self.file}{sheet}{f' row {row}' if row else ''}: {text}"

    def refuse(self, text: str, row: int | None = None) -> SheetError:
        return SheetError(self.say(text, row), row)

    def too_many_rows(self, limits: SheetLimits, row: int | None = None) -> SheetError:
        cure = "Split the file and import each part, or raise max_import_rows."
        return self.refuse(f"there are more than {limits.rows:,} rows. {cure}", row)

    def too_long(self, limits: SheetLimits, row: int) -> SheetError:
        cure = "Shorten its longest cell, or raise max_record_megabytes."
        return self.refuse(f"the row holds more than {amount(limits.row_bytes)}. {cure}", row)

    def too_wide(self, row: int) -> SheetError:
        return self.refuse(f"there are more than {MAX_COLUMNS:,} columns. Give each record a row of its own.", row)


def amount(size: int) -> str:
    return f"{size / MB:,.0f} MB" if size >= MB else f"{size:,} bytes"


def exceeds(text: str, size: int) -> bool:
    """Measured in UTF-8, whatever the file's encoding."""
    return len(text) * 4 > size and len(text.encode(errors="replace")) > size


def column_letters(index: int) -> str:
    """0 is A and 26 is AA."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def tidy(text: str) -> str:
    return text.replace("\0", "").strip().replace("\r\n", "\n").replace("\r", "\n")
