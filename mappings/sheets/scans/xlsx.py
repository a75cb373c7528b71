"""Scans an xlsx or xlsm workbook."""

import posixpath
from collections.abc import Iterator
from datetime import date
from functools import cache
from zipfile import ZipFile

from lxml import etree

from mappings.sheets.scans.parts import find_part, parse_part, stream_elements
from mappings.sheets.scans.sheet_scan import CellPosition, SheetScan
from mappings.sheets.values import EPOCH_1900, EPOCH_1904, apply_number_format, changes_meaning, format_early_date

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}
_NUMBER_TYPE = "n"
_ERROR_TYPE = "e"


def scan_xlsx(archive: ZipFile) -> dict[str, SheetScan]:
    workbook = parse_part(archive, "xl/workbook.xml")
    relationships = parse_part(archive, "xl/_rels/workbook.xml.rels")
    targets = {relationship.get("Id"): relationship.get("Target", "") for relationship in relationships}
    epoch = _find_epoch(workbook)
    formats = _read_number_formats(archive)
    scans = {}
    for sheet in workbook.iter("{*}sheet"):
        target = _find_target(sheet, targets)
        full_name = posixpath.normpath(posixpath.join("/xl", target))
        part = find_part(archive, full_name) or find_part(archive, target)
        if part:
            rows = stream_elements(archive, part, "{*}row")
            scans[sheet.get("name", "")] = _scan_sheet(rows, formats, epoch)
    return scans


def _find_epoch(workbook: etree._Element) -> date:
    for properties in workbook.iter("{*}workbookPr"):
        if properties.get("date1904") in ("1", "true"):
            return EPOCH_1904
    return EPOCH_1900


def _find_target(sheet: etree._Element, targets: dict[str | None, str]) -> str:
    # The namespace of r:id differs between strict and transitional files.
    for attribute, value in sheet.items():
        if attribute.endswith("}id"):
            return targets.get(value, "")
    return ""


def _read_number_formats(archive: ZipFile) -> dict[str, str]:
    """By the index of the style, only those that change meaning."""
    if not find_part(archive, "xl/styles.xml"):
        return {}
    styles = parse_part(archive, "xl/styles.xml")
    codes = dict(_BUILT_IN_FORMATS)
    for number_format in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[number_format.get("numFmtId", "")] = number_format.get("formatCode", "")
    formats = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(style.get("numFmtId", ""), "")
        if changes_meaning(code):
            formats[str(index)] = code
    return formats


def _scan_sheet(rows: Iterator[etree._Element], formats: dict[str, str], epoch: date) -> SheetScan:
    """A row or a cell that does not give its reference follows the one before it."""
    scan = SheetScan()
    row_number = 0
    for row in rows:
        row_number = int(row.get("r", row_number + 1))
        column = -1
        for cell in row:
            reference = cell.get("r", "")
            letters = reference.rstrip("0123456789")
            digits = reference.removeprefix(letters)
            if letters:
                column = _column_index(letters)
            else:
                column += 1
            if len(cell) == 0:
                continue
            position = (int(digits or row_number), column)
            scan.count_cell(position)
            if cell.get("t", _NUMBER_TYPE) in (_NUMBER_TYPE, _ERROR_TYPE):
                _scan_number(scan, position, cell, formats, epoch)
    return scan


def _scan_number(
    scan: SheetScan, position: CellPosition, cell: etree._Element, formats: dict[str, str], epoch: date
) -> None:
    value = _read_value(cell)
    style = cell.get("s", "")
    if not value:
        if cell.find("{*}f") is not None:
            scan.uncalculated.append(position)
    elif cell.get("t") == _ERROR_TYPE:
        scan.errors[position] = value
    elif style in formats:
        scan.formatted[position] = apply_number_format(float(value), formats[style])
    elif style and value.startswith("-"):
        scan.early_dates[position] = format_early_date(float(value), epoch)


def _read_value(cell: etree._Element) -> str:
    for value in cell.iterchildren("{*}v"):
        return value.text or ""
    return ""


@cache
def _column_index(letters: str) -> int:
    """A is 0 and AA is 26."""
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
