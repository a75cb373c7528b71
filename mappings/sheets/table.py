"""What reading a file gives, and the limits that it keeps to."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from mappings.messages import Message

MB = 1024 * 1024
MAX_COLUMNS = 16_384

# Says whether the caller knows a heading.
Recogniser = Callable[[str], bool]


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
    size: int
    read_rows: Callable[[], Iterator[Row]] = field(repr=False, compare=False)

    def rows(self) -> Iterator[Row]:
        """Each call starts again from the first data row."""
        return self.read_rows()


@dataclass(frozen=True)
class Workbook:
    tables: tuple[Table, ...]
    notes: tuple[Message, ...]

    @property
    def row_count(self) -> int:
        return sum(table.size for table in self.tables)


def exceeds(text: str, max_bytes: int) -> bool:
    """Measured in UTF-8, whatever the file's encoding."""
    # No character takes more than four bytes, so most text need not be encoded.
    if len(text) * 4 <= max_bytes:
        return False
    return len(text.encode(errors="replace")) > max_bytes


def column_letters(index: int) -> str:
    """0 is A and 26 is AA."""
    leading, last = divmod(index, 26)
    letter = chr(ord("A") + last)
    if not leading:
        return letter
    return column_letters(leading - 1) + letter


def tidy(text: str) -> str:
    return text.replace("\0", "").strip().replace("\r\n", "\n").replace("\r", "\n")
