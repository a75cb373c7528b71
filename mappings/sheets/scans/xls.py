"""Scans a workbook of Excel 97–2003. xlrd is slow to import, so that is left until such a file comes."""

import io
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from mappings.sheets.scans.sheet_scan import SheetScan
from mappings.sheets.values import EPOCH_1900, EPOCH_1904, apply_number_format, changes_meaning, format_early_date

if TYPE_CHECKING:
    from xlrd.book import Book
    from xlrd.sheet import Sheet


def scan_xls(path: Path) -> dict[str, SheetScan]:
    import xlrd

    book = xlrd.open_workbook(str(path), logfile=io.StringIO(), formatting_info=True, ragged_rows=True, on_demand=True)
    formats = _read_number_formats(book)
    epoch = EPOCH_1904 if book.datemode else EPOCH_1900
    scans = {}
    for name in book.sheet_names():
        scans[name] = _scan_sheet(book.sheet_by_name(name), formats, epoch)
        book.unload_sheet(name)
    return scans


def _read_number_formats(book: "Book") -> dict[int, str]:
    """By the index of the style, only those that change meaning."""
    formats = {}
    for index, style in enumerate(book.xf_list):
        number_format = book.format_map.get(style.format_key)
        if number_format is None or not number_format.format_str:
            continue
        if changes_meaning(number_format.format_str):
            formats[index] = number_format.format_str
    return formats


def _scan_sheet(sheet: "Sheet", formats: dict[int, str], epoch: date) -> SheetScan:
    import xlrd

    scan = SheetScan()
    for row_number, row in enumerate(sheet.get_rows(), 1):
        for column, cell in enumerate(row):
            position = (row_number, column)
            if cell.value != "":
                scan.count_cell(position)
            if cell.ctype == xlrd.XL_CELL_ERROR:
                scan.errors[position] = xlrd.error_text_from_code.get(int(cell.value), "#N/A")
            elif cell.ctype == xlrd.XL_CELL_NUMBER and cell.xf_index in formats:
                scan.formatted[position] = apply_number_format(float(cell.value), formats[cell.xf_index])
            elif cell.ctype == xlrd.XL_CELL_DATE and float(cell.value) < 0:
                scan.early_dates[position] = format_early_date(float(cell.value), epoch)
    return scan
