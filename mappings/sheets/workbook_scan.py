"""What calamine does not tell: a sheet's extent before it is loaded, error cells, number formats, merges in ods."""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from zipfile import ZipFile

from lxml import etree

from mappings.sheets.headers import MergedRange
from mappings.sheets.values import as_shown, changes_meaning, early_date

Cell = tuple[int, int]

_EPOCHS = {False: date(1899, 12, 30), True: date(1904, 1, 1)}
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class WorkbookScan:
    """Cells are (row from 1, column from 0)."""

    filled: int = 0
    lowest: Cell = (0, 0)
    rightmost: Cell = (0, 0)
    shown: dict[Cell, str] = field(default_factory=dict)
    errors: dict[Cell, str] = field(default_factory=dict)
    if_date: dict[Cell, str] = field(default_factory=dict)
    uncalculated: list[Cell] = field(default_factory=list)
    merges: list[MergedRange] = field(default_factory=list)

    def count(self, cell: Cell, times: int = 1) -> None:
        self.filled += times
        if cell[0] > self.lowest[0]:
            self.lowest = cell
        if cell[1] > self.rightmost[1]:
            self.rightmost = cell


def survey_xlsx(archive: ZipFile) -> dict[str, WorkbookScan]:
    book = _parse(archive, "xl/workbook.xml")
    targets = {each.get("Id"): each.get("Target", "") for each in _parse(archive, "xl/_rels/workbook.xml.rels")}
    epoch = _EPOCHS[any(each.get("date1904") in ("1", "true") for each in book.iter("{*}workbookPr"))]
    formats = _xlsx_formats(archive)
    surveys = {}
    for sheet in book.iter("{*}sheet"):
        target = next((targets.get(value) for key, value in sheet.items() if key.endswith("}id")), None) or ""
        part = _part(archive, posixpath.normpath(posixpath.join("/xl", target))) or _part(archive, target)
        if part:
            surveys[sheet.get("name", "")] = _xlsx_sheet(_stream(archive, part, "{*}row"), formats, epoch)
    return surveys


def _xlsx_formats(archive: ZipFile) -> dict[str | None, str]:
    """By the index of the style, only those that change meaning."""
    if not _part(archive, "xl/styles.xml"):
        return {}
    styles = _parse(archive, "xl/styles.xml")
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    used = (codes.get(style.get("numFmtId", ""), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): code for index, code in enumerate(used) if changes_meaning(code)}


def _xlsx_sheet(rows: Iterator[etree._Element], formats: dict[str | None, str], epoch: date) -> WorkbookScan:
    survey = WorkbookScan()
    number = 0
    for row in rows:
        number = int(row.get("r", number + 1))
        column = -1
        for cell in row:
            letters = (reference := cell.get("r", "")).rstrip("0123456789")
            column = _column(letters) if letters else column + 1
            if len(cell):
                at = (int(reference[len(letters) :] or number), column)
                survey.count(at)
                if cell.get("t", "n") in ("n", "e"):
                    _xlsx_number(survey, at, cell, formats.get(cell.get("s")), epoch)
    return survey


def _xlsx_number(survey: WorkbookScan, at: Cell, cell: etree._Element, number_format: str | None, epoch: date) -> None:
    value = next((each.text or "" for each in cell.iterchildren("{*}v")), "")
    if not value:
        survey.uncalculated += [at] * (cell.find("{*}f") is not None)
    elif cell.get("t") == "e":
        survey.errors[at] = value
    elif number_format:
        survey.shown[at] = as_shown(float(value), number_format)
    elif value.startswith("-") and cell.get("s"):
        survey.if_date[at] = early_date(float(value), epoch)


@cache
def _column(letters: str) -> int:
    return sum((ord(each) - ord("A") + 1) * 26**power for power, each in enumerate(reversed(letters.upper()))) - 1


def survey_ods(archive: ZipFile) -> dict[str, WorkbookScan]:
    surveys: dict[str, WorkbookScan] = {}
    rows_so_far: dict[str, int] = {}
    for row in _stream(archive, "content.xml", f"{_TABLE}table-row"):
        name = next(row.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name", "")
        first = rows_so_far.get(name, 0) + 1
        rows_so_far[name] = first + int(row.get(f"{_TABLE}number-rows-repeated", 1)) - 1
        _ods_row(surveys.setdefault(name, WorkbookScan()), row, range(first, rows_so_far[name] + 1))
    return surveys


def _ods_row(survey: WorkbookScan, row: etree._Element, numbers: range) -> None:
    columns = range(0)
    for cell in row:
        columns = range(columns.stop, columns.stop + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        height, width = (int(cell.get(f"{_TABLE}number-{each}-spanned", 1)) for each in ("rows", "columns"))
        if height > 1 or width > 1:
            survey.merges.append(MergedRange(numbers[0], columns[0], numbers[0] + height - 1, columns[0] + width - 1))
        if kind := cell.get(f"{_CALC}value-type") or cell.get(f"{_OFFICE}value-type"):
            # A run counts once, or a few bytes could claim to fill a whole sheet.
            survey.count((numbers[-1], columns[-1]))
            text = "".join(part for each in cell.iterchildren("{*}p") for part in map(str, each.itertext()))
            is_padded = kind == "float" and re.fullmatch(r"0\d+(?:-\d+)*|\d+(?:-\d+)+", text)
            if kind == "percentage":
                text = as_shown(float(cell.get(f"{_OFFICE}value", 0)), "0%")
            if (is_padded or kind in ("error", "percentage")) and len(numbers) * len(columns) < 100_000:
                found = survey.errors if kind == "error" else survey.shown
                found.update({(number, column): text for number in numbers for column in columns})


def survey_xls(path: Path) -> dict[str, WorkbookScan]:
    import xlrd

    book = xlrd.open_workbook(str(path), logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True)
    codes = (getattr(book.format_map.get(style.format_key), "format_str", None) or "" for style in book.xf_list)
    formats = {index: code for index, code in enumerate(codes) if changes_meaning(code)}
    surveys = {}
    for name in book.sheet_names():
        survey = surveys[name] = WorkbookScan()
        for number, row in enumerate(book.sheet_by_name(name).get_rows(), 1):
            for column, cell in enumerate(row):
                if cell.value != "":
                    survey.count((number, column))
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    survey.errors[number, column] = xlrd.error_text_from_code.get(int(cell.value), "#N/A")
                elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
                    survey.shown[number, column] = as_shown(float(cell.value), formats[cell.xf_index])
                elif cell.ctype == xlrd.XL_CELL_DATE and float(cell.value) < 0:
                    survey.if_date[number, column] = early_date(float(cell.value), _EPOCHS[bool(book.datemode)])
        book.unload_sheet(name)
    return surveys


def _part(archive: ZipFile, name: str) -> str | None:
    """Some programs write the names of parts with backslashes, or in another case."""
    wanted = name.lstrip("/").lower()
    return next((each for each in archive.namelist() if each.replace("\\", "/").lower() == wanted), None)


def _parse(archive: ZipFile, name: str) -> etree._Element:
    return etree.fromstring(archive.read(_part(archive, name) or name), etree.XMLParser(resolve_entities=False))


def _stream(archive: ZipFile, name: str, tag: str) -> Iterator[etree._Element]:
    with archive.open(name) as part:
        for _, element in etree.iterparse(part, tag=tag, resolve_entities=False, remove_comments=True):
            yield element
            element.clear()
            while (previous := element.getprevious()) is not None and (parent := element.getparent()) is not None:
                parent.remove(previous)
