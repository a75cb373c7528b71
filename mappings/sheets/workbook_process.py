"""The process that opens a workbook: a pickled request on standard input, the answer on standard output."""

import pickle
import sys
from collections.abc import Iterator
from datetime import time

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from mappings.messages import Message
from mappings.sheets.errors import SheetError, SheetLocation
from mappings.sheets.lines import Line, MergedRange
from mappings.sheets.scans.sheet_scan import SheetScan
from mappings.sheets.values import format_value
from mappings.sheets.workbook_checks import PASSWORD_PROTECTED, cell_reference, check_and_scan, check_extent
from mappings.sheets.workbooks import OUT_OF_MEMORY, PackedSheet, WorkbookContents, WorkbookRequest, pack_lines

# An export keeps its drop-down lists on a hidden sheet with such a name.
_OWN_SHEET_PREFIX = "_lianmu"


def handle_request(request: WorkbookRequest) -> WorkbookContents | SheetError:
    location = SheetLocation(request.path.name)
    try:
        return _unpack(request, location)
    except SheetError as error:
        return error
    except PasswordError:
        return location.error(PASSWORD_PROTECTED)
    except MemoryError:
        return location.error(OUT_OF_MEMORY)
    except ImportError:
        raise
    # Damage shows up as errors of every kind, and a panic in calamine is not even an Exception.
    except BaseException:
        message = Message(
            "sheet.damaged",
            "the workbook is damaged or incomplete, or is another kind of document. "
            "Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
        )
        return location.error(message)


def _unpack(request: WorkbookRequest, location: SheetLocation) -> WorkbookContents:
    scans = check_and_scan(request.path, request.limits)
    # From an open file, because given a path calamine would trust its extension.
    with request.path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)

    visible, hidden = _list_sheets(workbook.sheets_metadata)
    if request.sheet is None:
        names = visible
        notes = [location.locate(_hidden_sheet_note(name)) for name in hidden]
    else:
        names = [_find_sheet(request.sheet, visible + hidden, location)]
        notes = []

    sheets = []
    for name in names:
        sheet_location = SheetLocation(location.file, name)
        scan = scans.get(name, SheetScan())
        check_extent(scan, sheet_location)
        sheets.append(_pack_sheet(workbook.get_sheet_by_name(name), scan))
        notes.extend(_build_cell_notes(scan, sheet_location))
    return WorkbookContents(sheets, notes)


def _list_sheets(sheets: list[SheetMetadata]) -> tuple[list[str], list[str]]:
    """The names of the visible worksheets, and of the hidden ones."""
    visible = []
    hidden = []
    for sheet in sheets:
        if sheet.typ != SheetTypeEnum.WorkSheet:
            continue
        if sheet.visible == SheetVisibleEnum.Visible:
            visible.append(sheet.name)
        elif not sheet.name.startswith(_OWN_SHEET_PREFIX):
            hidden.append(sheet.name)
    return visible, hidden


def _hidden_sheet_note(name: str) -> Message:
    return Message("sheet.hidden_sheet", 'the hidden sheet "%(sheet)s" was left out. Read it with --sheet.', sheet=name)


def _find_sheet(wanted: str, names: list[str], location: SheetLocation) -> str:
    if wanted in names:
        return wanted
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    message = Message(
        "sheet.no_such_sheet",
        'there is no sheet "%(sheet)s". Pass --sheet with one of %(choices)s.',
        sheet=wanted,
        choices=", ".join(f'"{name}"' for name in names),
    )
    raise location.error(message)


def _pack_sheet(sheet: CalamineSheet, scan: SheetScan) -> PackedSheet:
    merges = []
    # calamine counts rows from 0.
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        merges.append(MergedRange(top=top + 1, left=left, bottom=bottom + 1, right=right))
    blocks = pack_lines(_read_lines(sheet, scan))
    return PackedSheet(sheet.name, blocks, merges + scan.merges)


def _read_lines(sheet: CalamineSheet, scan: SheetScan) -> Iterator[Line]:
    if sheet.start is None:
        return
    # calamine's rows begin at row 1, but at the first column that is used.
    _, first_column = sheet.start
    corrections = scan.formatted | scan.errors
    rows_to_correct = {row for row, _ in [*corrections, *scan.early_dates]}
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = [""] * (first_column + len(values))
        for column, value in enumerate(values, first_column):
            if value != "":
                cells[column] = format_value(value)
        if number in rows_to_correct:
            for column, value in enumerate(values, first_column):
                if isinstance(value, time):
                    cells[column] = scan.early_dates.get((number, column), cells[column])
                else:
                    cells[column] = corrections.get((number, column), cells[column])
        if any(cells):
            yield Line(number, cells)


def _build_cell_notes(scan: SheetScan, location: SheetLocation) -> Iterator[Message]:
    if scan.errors:
        first = min(scan.errors)
        note = Message(
            "sheet.error_cells",
            "%(cell)s shows %(error)s. Cells with an error are read as that text: %(count)s in all.",
            cell=cell_reference(first),
            error=scan.errors[first],
            count=len(scan.errors),
        )
        yield location.locate(note, row=first[0])
    if scan.uncalculated:
        first = scan.uncalculated[0]
        note = Message(
            "sheet.uncalculated_cells",
            "the formula in %(cell)s was saved without its result. Such cells are read as empty: %(count)s in all. "
            "Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
            cell=cell_reference(first),
            count=len(scan.uncalculated),
        )
        yield location.locate(note, row=first[0])


def main() -> None:
    request = pickle.load(sys.stdin.buffer)
    pickle.dump(handle_request(request), sys.stdout.buffer)


if __name__ == "__main__":
    main()
