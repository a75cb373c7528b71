"""Makes a table of a sheet's cells, whether they come from a workbook or from delimited text."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from mappings.sheets.headers import HEADER_SEARCH_ROWS, Header, Line, MergedRange, find_header
from mappings.sheets.table import (
    MAX_COLUMNS,
    Recognise,
    Row,
    SheetLimits,
    SheetLocation,
    Table,
    Workbook,
    column_letters,
    exceeds,
)


@dataclass(frozen=True)
class Grid:
    place: SheetLocation
    lines: Callable[[], Iterator[Line]]
    merges: Sequence[MergedRange] = ()


@dataclass
class _Census:
    rows: int = 0
    unheaded: set[int] = field(default_factory=set)
    repeated_headers: int = 0


def tabulate(grid: Grid, recognise: Recognise, limits: SheetLimits) -> Workbook:
    """One table, or none if the grid is blank."""
    opening = [_within_limits(line, grid.place, limits) for line in islice(grid.lines(), HEADER_SEARCH_ROWS)]
    if not opening:
        return Workbook((), ())
    header = find_header(opening, grid.merges, recognise)
    census = _take_census(grid, header, limits)
    headings = {column: heading for column, heading in enumerate(header.headings) if heading}
    headings |= {column: f"Column {column_letters(column)}" for column in census.unheaded}
    columns = sorted(headings)
    table = Table(
        grid.place.sheet, tuple(headings[each] for each in columns), census.rows, lambda: _rows(grid, header, columns)
    )
    return Workbook((table,), tuple(_notes(grid, opening, header, census)))


def _within_limits(line: Line, place: SheetLocation, limits: SheetLimits) -> Line:
    if len(line.cells) > MAX_COLUMNS:
        raise place.too_wide(line.number)
    if exceeds("".join(line.cells), limits.row_bytes):
        raise place.too_long(limits, line.number)
    return line


def _take_census(grid: Grid, header: Header, limits: SheetLimits) -> _Census:
    census = _Census()
    width = len(header.headings)
    gaps = [column for column, heading in enumerate(header.headings) if not heading]
    for line in _below(grid, header):
        if _repeats(header, line):
            census.repeated_headers += 1
            continue
        _within_limits(line, grid.place, limits)
        census.rows += 1
        if census.rows > limits.rows:
            raise grid.place.too_many_rows(limits, line.number)
        census.unheaded.update(filter(line.at, gaps), filter(line.at, range(width, len(line.cells))))
    return census


def _rows(grid: Grid, header: Header, columns: list[int]) -> Iterator[Row]:
    for line in _below(grid, header):
        if not _repeats(header, line):
            cells = line.cells + [""] * (columns[-1] + 1 - len(line.cells))
            yield Row(line.number, tuple(map(cells.__getitem__, columns)))


def _repeats(header: Header, line: Line) -> bool:
    """Files that were joined, and reports made for printing, have the header again further down."""
    return any(line.cells == each.cells and sum(map(bool, each.cells)) > 1 for each in header.lines)


def _below(grid: Grid, header: Header) -> Iterator[Line]:
    """The rows under the header, each with the text of any merged cell that reaches down into it."""
    starting = defaultdict(list)
    for merge in _tall_merges(grid, header):
        starting[merge.top].append(merge)
    reaching: dict[int, tuple[int, str]] = {}
    for line in grid.lines():
        if line.number <= header.last:
            continue
        if starting:
            reaching = {column: held for column, held in reaching.items() if held[0] >= line.number}
            reaching |= {each.left: (each.bottom, line.at(each.left)) for each in starting.get(line.number, ())}
            for column, (_, text) in reaching.items():
                line.cells.extend([""] * (column + 1 - len(line.cells)))
                line.cells[column] = line.cells[column] or text
        yield line


def _tall_merges(grid: Grid, header: Header) -> list[MergedRange]:
    return [merge for merge in grid.merges if header.last < merge.top < merge.bottom and merge.left < MAX_COLUMNS]


def _notes(grid: Grid, opening: list[Line], header: Header, census: _Census) -> Iterator[str]:
    say = grid.place.say
    if titles := [line for line in opening if line.number < header.first]:
        passed = ", ".join(f'row {line.number} ("{_glimpse(line)}")' for line in titles)
        yield say(f"the header is in row {header.first}. Passed over above it: {passed}.")
    if header.last > header.first:
        yield say(f"rows {header.first} to {header.last} were joined as one header.")
    if census.unheaded:
        letters = ", ".join(map(column_letters, sorted(census.unheaded)[:20]))
        yield say(f"a column with data but no heading is named by its letter: {letters}.")
    if census.repeated_headers:
        yield say(f"rows that repeat the header were passed over: {census.repeated_headers}.")
    if tall := _tall_merges(grid, header):
        yield say(f"a cell merged over several rows gives its text to each of them, first at row {min(tall).top}.")


def _glimpse(line: Line) -> str:
    text = " ".join(" ".join(line.cells).split())
    return text if len(text) <= 30 else f"{text[:30]}…"
