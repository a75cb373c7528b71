"""Joins a header of several rows into one row of headings: 尺寸 over 數值 and 單位 gives 尺寸-數值 and 尺寸-單位."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from mappings.sheets.lines import Line, MergedRange
from mappings.sheets.table import Recogniser

MAX_HEADER_ROWS = 4


@dataclass(frozen=True)
class Header:
    lines: Sequence[Line]
    headings: list[str]
    known_count: int

    @property
    def first_row(self) -> int:
        return self.lines[0].number

    @property
    def last_row(self) -> int:
        return self.lines[-1].number

    @property
    def heading_count(self) -> int:
        return len(self.headings) - self.headings.count("")


@dataclass(frozen=True)
class HeaderBuilder:
    merges: Sequence[MergedRange]
    recognise: Recogniser

    def build(self, lines: Sequence[Line]) -> Header:
        """The header that starts at the first of these lines, with as many of the next as belong to it."""
        header = self._join(lines[:1])
        for depth in range(2, min(MAX_HEADER_ROWS, len(lines)) + 1):
            stacked = lines[:depth]
            blank_rows = stacked[-1].number - stacked[0].number + 1 - depth
            if blank_rows > 1:
                break
            deeper = self._join(stacked)
            if self._last_row_completes_headings(deeper) or self._is_shaped_as_header(header, deeper):
                header = deeper
        return header

    def _last_row_completes_headings(self, header: Header) -> bool:
        """The values of a record would not complete known headings."""
        last_line = header.lines[-1]
        known_count = 0
        completes_one = False
        for heading, cell in zip(header.headings, last_line.cells, strict=False):
            if cell and self.recognise(heading):
                known_count += 1
                if heading.endswith(f"-{cell}"):
                    completes_one = True
        if not completes_one:
            return False
        return known_count * 2 > last_line.filled_count or self._each_row_subdivides(header.lines)

    def _is_shaped_as_header(self, shallower: Header, deeper: Header) -> bool:
        top = deeper.lines[0]
        bottom = deeper.lines[-1]
        if top.filled_count == 1 or any(line.has_figures for line in deeper.lines[1:]):
            return False
        merges = [merge for merge in self.merges if merge.top == top.number and top.cell(merge.left)]
        if any(merge.bottom >= bottom.number for merge in merges):
            return deeper.known_count >= self._join([bottom]).known_count
        if deeper.known_count < shallower.known_count or not self._each_row_subdivides(deeper.lines):
            return False
        if _has_lone_heading(deeper.lines):
            return True
        groups = [merge for merge in merges if merge.is_wide]
        return len(groups) > 1 and self._join([bottom]).known_count == 0

    def _each_row_subdivides(self, lines: Sequence[Line]) -> bool:
        rows = self._spread_groups(lines)
        return all(_subdivides(upper, lower) for upper, lower in pairwise(rows))

    def _join(self, lines: Sequence[Line]) -> Header:
        rows = self._spread_groups(lines)
        headings = []
        for column, levels in enumerate(zip(*rows, strict=True)):
            headings.append(self._build_heading(lines, levels, column))
        known_count = sum(self.recognise(heading) for heading in set(headings))
        return Header(lines, headings, known_count)

    def _spread_groups(self, lines: Sequence[Line]) -> list[list[str]]:
        """The lines as rows of one width, with each group's name written over all of its columns."""
        width = max(len(line.cells) for line in lines)
        rows: list[list[str]] = []
        for level, line in enumerate(lines):
            row = [line.cell(column) for column in range(width)]
            groups = [merge for merge in self.merges if merge.top == line.number and merge.is_wide]
            for group in groups:
                for column in range(group.left, min(group.right + 1, width)):
                    row[column] = line.cell(group.left)
            lines_below = lines[level + 1 :]
            if lines_below and not groups:
                _spread_over_blanks(row, rows, lines_below)
            rows.append(row)
        return rows

    def _build_heading(self, lines: Sequence[Line], levels: Sequence[str], column: int) -> str:
        parts = [part for part in levels if part]
        if len(parts) < 2:
            return "".join(parts)
        in_full = "-".join(parts)
        without_repeats = "-".join(part for part, _ in groupby(parts))
        # Where a group ends can only be guessed from blanks, so a known heading beside it may stand by itself.
        certain_parts = []
        for line, part in zip(lines, levels, strict=True):
            if line.cell(column) or (part and self._is_merged(line, column)):
                certain_parts.append(part)
        for heading in (in_full, without_repeats, "-".join(certain_parts)):
            if self.recognise(heading):
                return heading
        return without_repeats

    def _is_merged(self, line: Line, column: int) -> bool:
        return any(merge.top == line.number and merge.left <= column <= merge.right for merge in self.merges)


def _spread_over_blanks(row: list[str], rows_above: list[list[str]], lines_below: Sequence[Line]) -> None:
    """Saved as CSV, a merged cell leaves its text in the first column and blanks in the others."""
    for column in range(1, len(row)):
        if row[column]:
            continue
        same_parent = all(above[column] == above[column - 1] for above in rows_above)
        if same_parent and _has_text(lines_below, column - 1) and _has_text(lines_below, column):
            row[column] = row[column - 1]


def _has_text(lines: Sequence[Line], column: int) -> bool:
    return any(line.cell(column) for line in lines)


def _subdivides(upper: list[str], lower: list[str]) -> bool:
    """Each cell of the lower row shares the heading above it with a neighbour."""
    has_group = False
    for heading, pairs in groupby(zip(upper, lower, strict=True), key=lambda pair: pair[0]):
        if not heading:
            continue
        subheadings = [cell for _, cell in pairs if cell and cell != heading]
        if len(subheadings) == 1:
            return False
        if subheadings:
            has_group = True
    return has_group


def _has_lone_heading(lines: Sequence[Line]) -> bool:
    """A heading with nothing under it, as a cell merged downwards leaves."""
    top = lines[0].cells
    # Some programs copy a merged cell's text into all of its cells. If that was done sideways, it was done downwards
    # too. If it was not, the same text under a heading is just the heading repeated.
    is_copied = any(left and left == right for left, right in pairwise(top))
    for column, heading in enumerate(top):
        expected = heading if is_copied else ""
        if heading and all(line.cell(column) == expected for line in lines[1:]):
            return True
    return False
