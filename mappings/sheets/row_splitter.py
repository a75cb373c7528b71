"""Splits delimited text into rows.

The csv module alone will not do: when lenient it lets an unclosed quote swallow the rows after it, and when strict
it rejects a cell such as `"Mynah" on a branch`, which programs that never quote do write.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import TextIO

from mappings.messages import Message
from mappings.sheets.charsets import UNREADABLE
from mappings.sheets.errors import SheetError, format_size
from mappings.sheets.table import MAX_COLUMNS
from mappings.sheets.textfile import TextFile

_OPENING_QUOTE = re.compile(r' *"')
_QUOTED_TEXT = re.compile(r'(?:[^"]++|"")*+')


class RowSplitter:
    """Yields each row's number and cells. A row takes several lines where a quoted cell has line breaks."""

    def __init__(self, file: TextFile, stream: TextIO, delimiter: str) -> None:
        self._file = file
        self._stream = stream
        self._delimiter = delimiter
        # Room for every character of a full row to be a doubled quote.
        self._max_row_length = 2 * file.limits.row_bytes + MAX_COLUMNS
        self._row_number = 0
        self._row_lines: list[str] = []
        self._row_length = 0
        # The most cells that a row of one line has had.
        self._width = 0

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        while True:
            self._row_number += 1
            self._row_lines = []
            self._row_length = 0
            line = self._read_line()
            if line is None:
                return
            # Files that were joined end to end carry a byte-order mark at each join.
            cells = self._split(line.lstrip("\ufeff"))
            if len(self._row_lines) == 1:
                self._width = max(self._width, len(cells))
            elif self._has_swallowed_rows(cells):
                raise self._unclosed_quote_error()
            yield self._row_number, cells

    def _read_line(self) -> str | None:
        line = self._stream.readline(self._max_row_length + 1)
        self._row_length += len(line)
        if self._row_length > self._max_row_length:
            raise self._too_long_error()
        if UNREADABLE in line:
            raise self._file.decoding_error(line, self._row_number)
        if not line:
            return None
        # DOS programs end a file with Ctrl-Z.
        line = line.rstrip("\x1a").removesuffix("\n").replace("\0", "")
        self._row_lines.append(line)
        return line

    def _split(self, line: str) -> list[str]:
        if '"' not in line:
            if line.count(self._delimiter) >= MAX_COLUMNS:
                raise self._file.location.too_many_columns(self._row_number)
            return line.split(self._delimiter)
        # The csv module is much faster, but it does not see a quote that follows a space.
        if ' "' not in line:
            with suppress(csv.Error):
                return next(csv.reader([line], delimiter=self._delimiter, strict=True))
        return list(self._split_leniently(line))

    def _split_leniently(self, line: str) -> Iterator[str]:
        start = 0
        while start <= len(line):
            quote = _OPENING_QUOTE.match(line, start)
            if quote:
                cell, line, end = self._read_quoted_cell(line, start, quote.end())
            else:
                end = self._find_cell_end(line, start)
                cell = line[start:end]
            yield cell
            start = end + 1

    def _read_quoted_cell(self, line: str, cell_start: int, text_start: int) -> tuple[str, str, int]:
        """The cell, the line on which it ends, and where."""
        earlier_lines = []
        closing_quote = _find_closing_quote(line, text_start)
        while closing_quote == len(line):
            earlier_lines.append(line[text_start:])
            next_line = self._read_line()
            if next_line is None:
                raise self._unclosed_quote_error()
            line = next_line
            text_start = 0
            closing_quote = _find_closing_quote(line, text_start)

        end = self._find_cell_end(line, closing_quote)
        after_quote = line[closing_quote + 1 : end]
        if not after_quote.strip():
            text = "\n".join([*earlier_lines, line[text_start:closing_quote]])
            return text.replace('""', '"'), line, end
        if earlier_lines or line.count('"', cell_start, end) % 2:
            raise self._unclosed_quote_error()
        # The quotes are part of the text, as in `"Mynah" on a branch`.
        return line[cell_start:end], line, end

    def _find_cell_end(self, line: str, start: int) -> int:
        end = line.find(self._delimiter, start)
        if end < 0:
            return len(line)
        return end

    def _has_swallowed_rows(self, cells: list[str]) -> bool:
        """An inch mark or a ditto mark further down can close a quote, so that several rows parse as one."""
        as_rows = [line.split(self._delimiter) for line in self._row_lines if line]
        if self._width < 2 or len(as_rows) < 2:
            return False
        if any(len(row) != self._width for row in as_rows):
            return False
        if len(cells) != self._width:
            return True
        # In a narrow table the widths can agree by chance, so the first cells must look alike too.
        if self._width < 4 and len({_character_pattern(row[0]) for row in as_rows}) > 1:
            return False
        return any("\n" in cell and self._ends_at_inch_or_ditto_mark(cell) for cell in cells)

    def _ends_at_inch_or_ditto_mark(self, cell: str) -> bool:
        last = cell[-1]
        return last.isdigit() or last in (self._delimiter, "\n")

    def _too_long_error(self) -> SheetError:
        if not self._row_lines:
            return self._file.location.row_too_long(self._file.limits, self._row_number)
        message = Message(
            "sheet.quote_too_long",
            'a cell opens with a quotation mark (") that is not closed within %(limit)s, so it would swallow what '
            'follows. Close it or remove it. Inside a quoted cell, write a quotation mark twice ("").',
            limit=format_size(self._file.limits.row_bytes),
        )
        return self._file.location.error(message, self._row_number)

    def _unclosed_quote_error(self) -> SheetError:
        message = Message(
            "sheet.unclosed_quote",
            'a cell opens with a quotation mark (") that is not closed, so it would swallow what follows. '
            'Close it or remove it. Inside a quoted cell, write a quotation mark twice ("").',
        )
        return self._file.location.error(message, self._row_number)


def _find_closing_quote(line: str, start: int) -> int:
    """The line's length, if the quote is not closed on it."""
    match = _QUOTED_TEXT.match(line, start)
    assert match
    return match.end()


def _character_pattern(text: str) -> str:
    """AB-102 and C-7 both give a-9."""
    without_words = re.sub(r"[^\W\d]+", "a", text)
    return re.sub(r"\d+", "9", without_words)
