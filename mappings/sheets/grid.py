"""Makes a table of a sheet's cells, whether they come from a workbook or from delimited text."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from mappings.messages import Message, joined
from mappings.sheets.errors import SheetLocation
from mappings.sheets.headers import HEADER_SEARCH_ROWS, find_header
from mappings.sheets.lines import Line, MergedRange
from mappings.sheets.stacked_headers import Header
from mappings.sheets.table import MAX_COLUMNS, Recogniser, Row, SheetLimits, Table, Workbook, column_letters, exceeds

_MAX_EXCERPT_LENGTH = 30


@dataclass(frozen=True)
class Grid:
    location: SheetLocation
    read_lines: Callable[[], Iterator[Line]]
    merges: Sequence[MergedRange] = ()


@dataclass
class _BodySummary:
    """What one pass over the rows under the header finds."""

    row_count: int = 0
    columns_without_heading: set[int] = field(default_factory=set)
    repeated_headers: int = 0


def tabulate(grid: Grid, recognise: Recogniser, limits: SheetLimits) -> Workbook:
    """One table, or none if the grid is blank."""
    first_lines = []
    for line in islice(grid.read_lines(), HEADER_SEARCH_ROWS):
        _check_size(line, grid.location, limits)
        first_lines.append(line)
    if not first_lines:
        return Workbook(tables=(), notes=())

    header = find_header(first_lines, grid.merges, recognise)
    summary = _summarise_body(grid, header, limits)
    headings = {column: heading for column, heading in enumerate(header.headings) if heading}
    for column in summary.columns_without_heading:
        headings[column] = f"Column {column_letters(column)}"
    columns = sorted(headings)
    table = Table(
        name=grid.location.sheet,
        headings=tuple(headings[column] for column in columns),
        size=summary.row_count,
        read_rows=partial(_read_rows, grid, header, columns),
    )
    notes = [grid.location.locate(note) for note in _build_notes(grid, first_lines, header, summary)]
    return Workbook(tables=(table,), notes=tuple(notes))


def _check_size(line: Line, location: SheetLocation, limits: SheetLimits) -> None:
    if len(line.cells) > MAX_COLUMNS:
        raise location.too_many_columns(line.number)
    if exceeds("".join(line.cells), limits.row_bytes):
        raise location.row_too_long(limits, line.number)


def _summarise_body(grid: Grid, header: Header, limits: SheetLimits) -> _BodySummary:
    summary = _BodySummary()
    blank_headings = [column for column, heading in enumerate(header.headings) if not heading]
    for line in _read_body(grid, header):
        if _repeats_header(line, header):
            summary.repeated_headers += 1
            continue
        _check_size(line, grid.location, limits)
        summary.row_count += 1
        if summary.row_count > limits.rows:
            raise grid.location.too_many_rows(limits, line.number)
        beyond_header = range(len(header.headings), len(line.cells))
        for column in (*blank_headings, *beyond_header):
            if line.cell(column):
                summary.columns_without_heading.add(column)
    return summary


def _read_rows(grid: Grid, header: Header, columns: list[int]) -> Iterator[Row]:
    for line in _read_body(grid, header):
        if not _repeats_header(line, header):
            _pad(line, columns[-1] + 1)
            cells = [line.cells[column] for column in columns]
            yield Row(line.number, tuple(cells))


def _pad(line: Line, width: int) -> None:
    line.cells.extend([""] * (width - len(line.cells)))


def _repeats_header(line: Line, header: Header) -> bool:
    """Files that were joined, and reports made for printing, have the header again further down."""
    return any(line.cells == header_line.cells for header_line in header.lines) and line.filled_count > 1


def _read_body(grid: Grid, header: Header) -> Iterator[Line]:
    """The rows under the header, each with the text of any merged cell that reaches down into it."""
    merges_by_top = defaultdict(list)
    for merge in _find_tall_merges(grid, header):
        merges_by_top[merge.top].append(merge)
    # By column: the last row of the latest merged cell, and its text.
    open_merges: dict[int, tuple[int, str]] = {}
    last_header_row = header.last_row
    for line in grid.read_lines():
        if line.number <= last_header_row:
            continue
        for merge in merges_by_top.get(line.number, ()):
            open_merges[merge.left] = (merge.bottom, line.cell(merge.left))
        for column, (bottom, text) in open_merges.items():
            if line.number <= bottom and not line.cell(column):
                _pad(line, column + 1)
                line.cells[column] = text
        yield line


def _find_tall_merges(grid: Grid, header: Header) -> list[MergedRange]:
    return [merge for merge in grid.merges if header.last_row < merge.top < merge.bottom and merge.left < MAX_COLUMNS]


def _build_notes(grid: Grid, first_lines: list[Line], header: Header, summary: _BodySummary) -> Iterator[Message]:
    titles = [_describe_title(line) for line in first_lines if line.number < header.first_row]
    if titles:
        yield Message(
            "sheet.titles_passed_over",
            "the header is in row %(row)s. Passed over above it: %(titles)s.",
            row=header.first_row,
            titles=joined(titles, ", "),
        )
    if header.last_row > header.first_row:
        yield Message(
            "sheet.header_joined",
            "rows %(first)s to %(last)s were joined as one header.",
            first=header.first_row,
            last=header.last_row,
        )
    if summary.columns_without_heading:
        columns = sorted(summary.columns_without_heading)[:20]
        yield Message(
            "sheet.columns_without_heading",
            "a column with data but no heading is named by its letter: %(letters)s.",
            letters=", ".join(column_letters(column) for column in columns),
        )
    if summary.repeated_headers:
        yield Message(
            "sheet.header_repeated",
            "rows that repeat the header were passed over: %(count)s.",
            count=summary.repeated_headers,
        )
    tall_merges = _find_tall_merges(grid, header)
    if tall_merges:
        yield Message(
            "sheet.merged_rows",
            "a cell merged over several rows gives its text to each of them, first at row %(row)s.",
            row=min(merge.top for merge in tall_merges),
        )


def _describe_title(line: Line) -> Message:
    words = " ".join(line.cells).split()
    excerpt = " ".join(words)
    if len(excerpt) > _MAX_EXCERPT_LENGTH:
        excerpt = f"{excerpt[:_MAX_EXCERPT_LENGTH]}…"
    return Message("sheet.title_row", 'row %(row)s ("%(text)s")', row=line.number, text=excerpt)
