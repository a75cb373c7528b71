"""CSV and its relatives."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import dropwhile, islice
from typing import NamedTuple

from mappings.messages import Message
from mappings.sheets.errors import SheetError
from mappings.sheets.formulas import unwrap_cell
from mappings.sheets.grid import Grid, tabulate
from mappings.sheets.headers import HEADER_SEARCH_ROWS, MAX_HEADING_LENGTH
from mappings.sheets.lines import Line
from mappings.sheets.row_splitter import RowSplitter
from mappings.sheets.table import Recogniser, Workbook
from mappings.sheets.textfile import TextFile

# In a tie the first wins, being the least likely to occur in ordinary text.
_DELIMITERS = "\t|;,"
_DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?:\n|\Z)', re.IGNORECASE)


class _DelimiterScore(NamedTuple):
    """Compared in this order: known headings count most, then rows that split, and split alike."""

    known_headings: int = 0
    all_rows_alike: bool = False
    regularity: float = 0
    width: int = 0


def read_delimited(file: TextFile, recognise: Recogniser) -> Workbook:
    declaration = _DECLARATION.match(file.read_start())
    if declaration:
        read_lines = partial(_read_lines, file, declaration[1], has_declaration=True)
    else:
        read_lines = partial(_read_lines, file, _choose_delimiter(file, recognise))
    workbook = tabulate(Grid(file.location, read_lines), recognise, file.limits)
    if not workbook.tables:
        message = Message(
            "sheet.empty_file", "the file is empty. Save it with a row of headings and a row for each record."
        )
        raise file.location.error(message)
    return workbook


def _read_lines(file: TextFile, delimiter: str, *, has_declaration: bool = False) -> Iterator[Line]:
    with file.open() as stream:
        if has_declaration:
            # Excel does not show the sep= line, so it takes no row number.
            stream.readline()
        for number, raw_cells in RowSplitter(file, stream, delimiter):
            cells = [_clean_cell(cell) for cell in raw_cells]
            if any(cells):
                yield Line(number, cells)


def _clean_cell(raw_cell: str) -> str:
    cell = raw_cell.strip()
    if cell.startswith(("'", "=")):
        return unwrap_cell(cell).strip()
    return cell


def _choose_delimiter(file: TextFile, recognise: Recogniser) -> str:
    with file.open() as stream:
        start = stream.read(256 * 1024)
    best_delimiter = ","
    if file.path.suffix.lower() in (".tsv", ".tab"):
        best_delimiter = "\t"
    best_score = _DelimiterScore()
    for delimiter in _DELIMITERS:
        if delimiter not in start:
            continue
        score = _score_rows(_read_sample(file, delimiter), recognise)
        if score > best_score:
            best_delimiter = delimiter
            best_score = score
    return best_delimiter


def _read_sample(file: TextFile, delimiter: str) -> list[list[str]]:
    rows = []
    # An error may be due to the wrong delimiter. If it is real, the full reading meets it again.
    with suppress(SheetError):
        for line in islice(_read_lines(file, delimiter), HEADER_SEARCH_ROWS):
            rows.append(line.cells)
    return rows


def _score_rows(rows: list[list[str]], recognise: Recogniser) -> _DelimiterScore:
    split_rows = [row for row in rows if len(row) > 1]
    if not split_rows:
        return _DelimiterScore()
    known_headings = max(_count_known_headings(row, recognise) for row in split_rows[:12])
    if not known_headings and _is_one_column(rows, recognise):
        return _DelimiterScore()
    # One known word proves little: splitting a cell such as "a|title|b" also gives one.
    if known_headings == 1:
        known_headings = 0
    widths = Counter(len(row) for row in split_rows)
    usual_width, rows_alike = widths.most_common(1)[0]
    return _DelimiterScore(
        known_headings=known_headings,
        all_rows_alike=rows_alike == len(rows),
        regularity=(len(split_rows) + rows_alike) / len(rows),
        width=usual_width,
    )


def _count_known_headings(row: list[str], recognise: Recogniser) -> int:
    return sum(recognise(cell) for cell in set(row) if 0 < len(cell) < MAX_HEADING_LENGTH)


def _is_one_column(rows: list[list[str]], recognise: Recogniser) -> bool:
    """Whether the first row is the only heading, and not a title: under a title every row would split."""
    if len(rows[0]) > 1:
        return False
    if recognise(rows[0][0]):
        return True
    from_first_split = list(dropwhile(lambda row: len(row) == 1, rows))
    only_last_row_splits = len(from_first_split) == 1 and len(rows) > 2
    if only_last_row_splits:
        return True
    unsplit_count = sum(len(row) == 1 for row in from_first_split)
    # A stray delimiter splits a value in two, so a file that is never wider needs fewer unsplit rows to pass.
    if max(len(row) for row in rows) == 2:
        return unsplit_count * 5 > len(from_first_split)
    return unsplit_count * 2 > len(from_first_split)
