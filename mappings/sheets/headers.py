"""Finds the header among a sheet's first rows, and joins a header of several rows into one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from mappings.sheets.table import Recognise

HEADER_SEARCH_ROWS = 40
_MAX_DEPTH = 4
_MAX_HEADING = 200


class Line(NamedTuple):
    """A row that is not blank, with its cells from column A on."""

    number: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class MergedRange(NamedTuple):
    """Rows count from 1, as they are shown, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Header:
    lines: Sequence[Line]
    headings: list[str]
    known: int

    @property
    def first(self) -> int:
        return self.lines[0].number

    @property
    def last(self) -> int:
        return self.lines[-1].number


def find_header(lines: Sequence[Line], merges: Sequence[MergedRange], recognise: Recognise) -> Header:
    knows = cache(lambda heading: 0 < len(heading) < _MAX_HEADING and recognise(heading))
    return _Search(lines, [merge for merge in merges if merge.top <= lines[-1].number], knows).header()


@dataclass(frozen=True)
class _Search:
    lines: Sequence[Line]
    merges: Sequence[MergedRange]
    knows: Recognise

    def header(self) -> Header:
        start = self._first_below_titles()
        candidates = [self._starting_at(index) for index in range(start + 1)]
        # The rows of a merged header are sparse, like titles, and may all lie above the first full row.
        full = self.lines[start].number
        best = max(candidates, key=lambda each: (each.known, each.last >= full or len(each.lines) > 1))
        for index in range(start + 1, len(self.lines)):
            if _displaces(later := self._starting_at(index), best):
                best = later
        return best

    def _first_below_titles(self) -> int:
        return next(index for index, line in enumerate(self.lines) if not _is_title(line, self.lines[index + 1 :]))

    def _starting_at(self, index: int) -> Header:
        header = self._joined(self.lines[index : index + 1])
        for depth in range(2, _MAX_DEPTH + 1):
            lines = self.lines[index : index + depth]
            if len(lines) < depth or lines[-1].number - lines[0].number >= depth + 1:
                break
            deeper = self._joined(lines)
            if self._named_by_last_row(deeper) or self._shaped_as_header(header, deeper):
                header = deeper
        return header

    def _named_by_last_row(self, header: Header) -> bool:
        """The last row completes known headings, which values of a record would not."""
        last = header.lines[-1]
        named = [(heading, cell) for heading, cell in zip(header.headings, last.cells, strict=False) if cell]
        known = [(heading, cell) for heading, cell in named if self.knows(heading)]
        completed = any(heading.endswith(f"-{cell}") for heading, cell in known)
        return completed and (len(known) * 2 > len(named) or self._only_under_groups(header.lines))

    def _shaped_as_header(self, above: Header, deeper: Header) -> bool:
        top, lower = deeper.lines[0], deeper.lines[-1]
        if _filled(top) == 1 or any(map(_has_figures, deeper.lines[1:])):
            return False
        merges = [each for each in self.merges if each.top == top.number and top.at(each.left)]
        if any(each.bottom >= lower.number for each in merges):
            return deeper.known >= self._joined([lower]).known
        if deeper.known < above.known or not self._only_under_groups(deeper.lines):
            return False
        groups = sum(each.right > each.left for each in merges)
        return _has_lone_heading(deeper.lines) or (groups > 1 and not self._joined([lower]).known)

    def _only_under_groups(self, lines: Sequence[Line]) -> bool:
        rows = self._spread(lines, max(len(line.cells) for line in lines))
        return all(_subdivides(upper, lower) for upper, lower in pairwise(rows))

    def _joined(self, lines: Sequence[Line]) -> Header:
        width = max(len(line.cells) for line in lines)
        rows = self._spread(lines, width)
        headings = [self._heading(lines, [row[column] for row in rows], column) for column in range(width)]
        return Header(lines, headings, sum(map(self.knows, set(headings))))

    def _spread(self, lines: Sequence[Line], width: int) -> list[list[str]]:
        """Writes each group's name over all of its columns."""
        rows: list[list[str]] = []
        for level, line in enumerate(lines):
            row = [line.at(column) for column in range(width)]
            spans = [each for each in self.merges if each.top == line.number and each.right > each.left]
            for span in spans:
                for column in range(span.left, min(span.right + 1, width)):
                    row[column] = line.at(span.left)
            # Saved as CSV, a merged cell leaves its text in the first column and blanks in the others.
            for column in range(1, 0 if spans or level == len(lines) - 1 else width):
                same_parent = all(parent[column] == parent[column - 1] for parent in rows)
                is_group = all(any(below.at(each) for below in lines[level + 1 :]) for each in (column - 1, column))
                if not row[column] and same_parent and is_group:
                    row[column] = row[column - 1]
            rows.append(row)
        return rows

    def _heading(self, lines: Sequence[Line], levels: list[str], column: int) -> str:
        parts = [part for part in levels if part]
        if len(parts) < 2:
            return "".join(parts)
        unrepeated = "-".join(part for part, _ in groupby(parts))
        # Where a group ends can only be guessed from blanks, so a known heading beside it may stand by itself.
        own = "-".join(
            part
            for line, part in zip(lines, levels, strict=True)
            if line.at(column) or self._is_merged(line, column, part)
        )
        return next(filter(self.knows, ("-".join(parts), unrepeated, own)), unrepeated)

    def _is_merged(self, line: Line, column: int, text: str) -> bool:
        return bool(text) and any(each.top == line.number and each.left <= column <= each.right for each in self.merges)


def _subdivides(upper: list[str], lower: list[str]) -> bool:
    """Each cell of the lower row shares the heading above it with a neighbour."""
    runs = groupby(zip(upper, lower, strict=True), key=lambda pair: pair[0])
    sizes = [sum(cell not in ("", heading) for _, cell in run) for heading, run in runs if heading]
    return any(sizes) and 1 not in sizes


def _has_lone_heading(lines: Sequence[Line]) -> bool:
    """A heading with nothing under it, as a cell merged downwards leaves."""
    top = lines[0].cells
    # Where merged cells were filled in sideways they were filled in downwards too. Else the heading is just repeated.
    filled_in = any(left and left == right for left, right in pairwise(top))
    return any(
        heading and all(line.at(column) == (heading if filled_in else "") for line in lines[1:])
        for column, heading in enumerate(top)
    )


def _is_title(line: Line, beneath: Sequence[Line]) -> bool:
    """A title fills much less of its row than the rows beneath it do. So does a short header, but data follows that."""
    widest = max(map(_filled, beneath), default=0)
    if _filled(line) * 2 > widest or (_filled(line) == 1 and _is_list(beneath)):
        return False
    if _filled(line) > 1 and _filled(beneath[0]) * 2 > widest and (_has_figures(beneath[0]) or len(beneath) == 1):
        return False
    return _has_figures(line) or not all(map(_has_figures, beneath))


def _is_list(lines: Sequence[Line]) -> bool:
    """One column, in which a value here and there spills over."""
    widest = max(lines, key=_filled)
    rest = [_filled(line) == 1 and not line.cells[1:] for line in lines if line.number > widest.number]
    return bool(rest) and sum(rest) * 2 >= len(rest)


def _displaces(later: Header, header: Header) -> bool:
    """Rows that look like data are passed over only for a row that is clearly the header."""
    mostly_known = later.known >= 2 and later.known * 2 >= sum(map(bool, later.headings))
    if mostly_known and later.known > 2 * header.known and header.known * 2 <= sum(map(bool, header.headings)):
        return True
    under_a_title = _filled(header.lines[0]) == 1 and later.first <= header.last + 2
    return under_a_title and not header.known and later.known > 0


def _filled(line: Line) -> int:
    return sum(map(bool, line.cells))


def _has_figures(line: Line) -> bool:
    """Numbers, dates and accession numbers, but not the digit of 尺寸[2] or sk1."""
    return any(re.search(r"^[-+]?[\d.,]+$|\d{3}", cell) for cell in line.cells)
