"""Splits delimited text into rows.

The csv module alone will not do: when lenient it lets an unclosed quote swallow the rows after it, and when strict
it rejects a cell such as `"Mynah" on a branch`, which programs that never quote do write.
"""

import csv
import re
from collections.abc import Iterator
from typing import TextIO

from mappings.sheets.charsets import UNREADABLE
from mappings.sheets.table import MAX_COLUMNS, SheetError, amount
from mappings.sheets.textfile import TextFile

_OPENING_QUOTE = re.compile(r' *"')
_QUOTED_TEXT = re.compile(r'(?:[^"]++|"")*+')


class Splitter:
    def __init__(self, file: TextFile, stream: TextIO, delimiter: str) -> None:
        self._file = file
        self._stream = stream
        self._delimiter = delimiter
        self._number = 0
        self._lines: list[str] = []
        self._length = 0
        self._width = 0

    def __iter__(self) -> Iterator[tuple[int, list[str]]]:
        while True:
            self._number, self._lines, self._length = self._number + 1, [], 0
            line = self._next_line()
            if line is None:
                return
            # Files that were joined end to end carry a byte-order mark at each join.
            cells = self._split(line.lstrip("\ufeff"))
            if len(self._lines) == 1:
                self._width = max(self._width, len(cells))
            elif self._swallowed_rows(cells):
                raise self._unclosed()
            yield self._number, cells

    def _next_line(self) -> str | None:
        limits = self._file.limits
        # Room for every character of a full row to be a doubled quote.
        room = 2 * limits.row_bytes + MAX_COLUMNS
        line = self._stream.readline(room + 1)
        self._length += len(line)
        if self._length > room and self._lines:
            raise self._unclosed(f" within {amount(limits.row_bytes)}")
        if self._length > room:
            raise self._file.place.too_long(limits, self._number)
        if UNREADABLE in line:
            raise self._file.unreadable(line, self._number)
        if not line:
            return None
        # DOS programs end a file with Ctrl-Z.
        self._lines.append(line.rstrip("\x1a").removesuffix("\n").replace("\0", ""))
        return self._lines[-1]

    def _split(self, line: str) -> list[str]:
        if line.count(self._delimiter) >= MAX_COLUMNS and '"' not in line:
            raise self._file.place.too_wide(self._number)
        if '"' not in line:
            return line.split(self._delimiter)
        if ' "' not in line:
            try:
                return next(csv.reader([line], delimiter=self._delimiter, strict=True))
            except csv.Error:
                pass
        return list(self._cells(line))

    def _cells(self, line: str) -> Iterator[str]:
        start = 0
        while start <= len(line):
            if opening := _OPENING_QUOTE.match(line, start):
                cell, line, end = self._quoted(line, start, opening.end())
            else:
                end = self._cell_end(line, start)
                cell = line[start:end]
            yield cell
            start = end + 1

    def _quoted(self, line: str, start: int, inside: int) -> tuple[str, str, int]:
        """The cell, the line on which it ends, and where."""
        parts = []
        while (close := _closing_quote(line, inside)) == len(line):
            parts.append(line[inside:])
            following = self._next_line()
            if following is None:
                raise self._unclosed()
            line, inside = following, 0
        end = self._cell_end(line, close)
        if not line[close + 1 : end].strip():
            return "\n".join([*parts, line[inside:close]]).replace('""', '"'), line, end
        if parts or line.count('"', start, end) % 2:
            raise self._unclosed()
        return line[start:end], line, end

    def _cell_end(self, line: str, start: int) -> int:
        end = line.find(self._delimiter, start)
        return len(line) if end < 0 else end

    def _swallowed_rows(self, cells: list[str]) -> bool:
        """An inch mark or a ditto mark further down can close a quote, so that several rows parse as one."""
        lines = [line.split(self._delimiter) for line in self._lines if line]
        if self._width < 2 or len(lines) < 2 or any(len(line) != self._width for line in lines):
            return False
        if len(cells) != self._width:
            return True
        if self._width < 4 and len({_shape(line[0]) for line in lines}) > 1:
            return False
        return any("\n" in cell and (cell[-1].isdigit() or cell[-1] in (self._delimiter, "\n")) for cell in cells)

    def _unclosed(self, within: str = "") -> SheetError:
        return self._file.place.refuse(
            f'a cell opens with a quotation mark (") that is not closed{within}, so it would swallow what follows. '
            'Close it or remove it. Inside a quoted cell, write a quotation mark twice ("").',
            self._number,
        )


def _closing_quote(line: str, start: int) -> int:
    found = _QUOTED_TEXT.match(line, start)
    assert found
    return found.end()


def _shape(text: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text))
