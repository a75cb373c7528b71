"""Scans an OpenDocument spreadsheet, in which one element can stand for a run of equal rows or cells."""

import re
from itertools import product
from zipfile import ZipFile

from lxml import etree

from mappings.sheets.lines import MergedRange
from mappings.sheets.scans.parts import stream_elements
from mappings.sheets.scans.sheet_scan import CellPosition, SheetScan
from mappings.sheets.values import apply_number_format

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_PADDED_NUMBER = re.compile(r"0\d+(?:-\d+)*|\d+(?:-\d+)+")
_MAX_RUN_CELLS = 100_000


def scan_ods(archive: ZipFile) -> dict[str, SheetScan]:
    scans: dict[str, SheetScan] = {}
    next_rows: dict[str, int] = {}
    for row in stream_elements(archive, "content.xml", f"{_TABLE}table-row"):
        table = next(row.iterancestors(f"{_TABLE}table"))
        name = table.get(f"{_TABLE}name", "")
        scan = scans.setdefault(name, SheetScan())
        first_row = next_rows.get(name, 1)
        next_rows[name] = first_row + int(row.get(f"{_TABLE}number-rows-repeated", 1))
        _scan_row(scan, row, range(first_row, next_rows[name]))
    return scans


def _scan_row(scan: SheetScan, row: etree._Element, rows: range) -> None:
    next_column = 0
    for cell in row:
        first_column = next_column
        next_column += int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        columns = range(first_column, next_column)
        _scan_merge(scan, cell, rows, columns)
        _scan_value(scan, cell, rows, columns)


def _scan_merge(scan: SheetScan, cell: etree._Element, rows: range, columns: range) -> None:
    height = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
    width = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
    if height > 1 or width > 1:
        top = rows[0]
        left = columns[0]
        scan.merges.append(MergedRange(top=top, left=left, bottom=top + height - 1, right=left + width - 1))


def _scan_value(scan: SheetScan, cell: etree._Element, rows: range, columns: range) -> None:
    value_type = cell.get(f"{_CALC}value-type") or cell.get(f"{_OFFICE}value-type")
    if not value_type:
        return
    # A run counts once, or a few bytes could claim to fill a whole sheet.
    scan.count_cell((rows[-1], columns[-1]))
    if value_type == "error":
        _fill_run(scan.errors, rows, columns, _read_text(cell))
    elif value_type == "percentage":
        value = float(cell.get(f"{_OFFICE}value", 0))
        _fill_run(scan.formatted, rows, columns, apply_number_format(value, "0%"))
    elif value_type == "float":
        text = _read_text(cell)
        if _PADDED_NUMBER.fullmatch(text):
            _fill_run(scan.formatted, rows, columns, text)


def _read_text(cell: etree._Element) -> str:
    pieces: list[str] = []
    for paragraph in cell.iterchildren("{*}p"):
        pieces.extend(str(piece) for piece in paragraph.itertext())
    return "".join(pieces)


def _fill_run(texts: dict[CellPosition, str], rows: range, columns: range, text: str) -> None:
    if len(rows) * len(columns) < _MAX_RUN_CELLS:
        for position in product(rows, columns):
            texts[position] = text
