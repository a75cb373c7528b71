"""CSV and its relatives."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import dropwhile, islice

from mappings.sheets.formulas import as_entered
from mappings.sheets.grid import Grid, tabulate
from mappings.sheets.headers import HEADER_SEARCH_ROWS, Line
from mappings.sheets.row_splitter import Splitter
from mappings.sheets.table import Recognise, SheetError, Workbook
from mappings.sheets.textfile import TextFile

# In a tie the first wins, being the least likely to occur in ordinary text.
_DELIMITERS = "\t|;,"
_DECLARATION = re.compile(r'"?sep=([^"\n])"?[,;\t ]*(?:\n|\Z)', re.IGNORECASE)


def read_delimited(file: TextFile, recognise: Recognise) -> Workbook:
    declaration = _DECLARATION.match(file.opening())
    delimiter = declaration[1] if declaration else _choose_delimiter(file, recognise)
    grid = Grid(file.place, partial(_lines, file, delimiter, declared=bool(declaration)))
    book = tabulate(grid, recognise, file.limits)
    if not book.tables:
        raise file.place.refuse("the file is empty. Save it with a row of headings and a row for each record.")
    return book


def _lines(file: TextFile, delimiter: str, *, declared: bool = False) -> Iterator[Line]:
    with file.open() as stream:
        if declared:
            # Excel does not show the sep= line, so it takes no row number.
            stream.readline()
        for number, raw in Splitter(file, stream, delimiter):
            cells = [as_entered(cell).strip() if cell.startswith(("'", "=")) else cell for cell in map(str.strip, raw)]
            if any(cells):
                yield Line(number, cells)


def _choose_delimiter(file: TextFile, recognise: Recognise) -> str:
    with file.open() as stream:
        opening = stream.read(256 * 1024)
    fits = {each: _fit(_sample(file, each), recognise) for each in _DELIMITERS if each in opening}
    usual = "\t" if file.path.suffix.lower() in (".tsv", ".tab") else ","
    return max((each for each in fits if any(fits[each])), key=fits.__getitem__, default=usual)


def _sample(file: TextFile, delimiter: str) -> list[list[str]]:
    rows = []
    # A fault may come of the wrong delimiter. If it is real, the full reading meets it again.
    with suppress(SheetError):
        for line in islice(_lines(file, delimiter), HEADER_SEARCH_ROWS):
            rows.append(line.cells)
    return rows


def _fit(rows: list[list[str]], recognise: Recognise) -> tuple[int, bool, float, int]:
    """Known headings count most, then rows that split, and split alike."""
    split = [row for row in rows if len(row) > 1]
    known = max((sum(recognise(cell) for cell in set(row) if 0 < len(cell) < 200) for row in split[:12]), default=0)
    if not split or (not known and _is_one_column(rows, recognise)):
        return 0, False, 0, 0
    width, alike = Counter(map(len, split)).most_common(1)[0]
    is_even = alike == len(rows)
    # One known word proves little: splitting a cell such as "a|title|b" also gives one.
    return known if known > 1 else 0, is_even, (len(split) + alike) / len(rows), width


def _is_one_column(rows: list[list[str]], recognise: Recognise) -> bool:
    """Only some values split, where under a title every row would."""
    beneath = list(dropwhile(lambda row: len(row) == 1, rows))
    whole = sum(len(row) == 1 for row in beneath)
    only_last = len(beneath) == 1 and len(rows) > 2
    narrow = max(map(len, rows)) == 2
    return len(rows[0]) == 1 and (recognise(rows[0][0]) or whole * (5 if narrow else 2) > len(beneath) or only_last)
