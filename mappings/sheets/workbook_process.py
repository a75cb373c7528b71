"""The process that opens a workbook: a pickled request on standard input, the answer on standard output."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from datetime import time
from itertools import islice
from pathlib import Path
from zipfile import ZipFile

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetMetadata,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from mappings.sheets.headers import Line, MergedRange
from mappings.sheets.table import MB, SheetError, SheetLimits, SheetLocation, amount, column_letters
from mappings.sheets.values import as_text
from mappings.sheets.workbook_scan import Cell, WorkbookScan, survey_ods, survey_xls, survey_xlsx
from mappings.sheets.workbooks import (
    OLE,
    OUT_OF_MEMORY,
    SAVE_AGAIN,
    PackedSheet,
    WorkbookContents,
    WorkbookRequest,
    pack,
)

_TEMPLATE_LISTS = "_lianmu"
_LOCKED = "the workbook is protected by a password. Open it, remove the password and save it again."
# Real workbooks unpack to some ten or twenty times their size.
_BOMB_RATIO, _BOMB_SIZE = 200, 64 * MB
_SPARSE_AREA, _SPARSE_RATIO = 4_000_000, 200


def answer(request: WorkbookRequest) -> WorkbookContents | SheetError:
    place = SheetLocation(request.path.name)
    try:
        return _unpack(request, place)
    except SheetError as refusal:
        return refusal
    except PasswordError:
        return place.refuse(_LOCKED)
    except MemoryError:
        return place.refuse(OUT_OF_MEMORY)
    except ImportError:
        raise
    # Damage shows up as errors of every kind, and a panic in calamine is not even an Exception.
    except BaseException:
        return place.refuse(f"the workbook is damaged or incomplete, or is another kind of document. {SAVE_AGAIN}")


def _unpack(request: WorkbookRequest, place: SheetLocation) -> WorkbookContents:
    _cap_memory(512 * MB + 4 * request.limits.unpacked_bytes)
    with request.path.open("rb") as file:
        is_zip = file.read(len(OLE)) != OLE
        surveys = _survey_zip(request, place) if is_zip else _survey_ole(request.path, place)
        file.seek(0)
        # From the open file, because given a path calamine would trust its extension.
        book = CalamineWorkbook.from_filelike(file)
    names, notes = _choose_sheets(book.sheets_metadata, request.sheet, place)
    sheets = []
    for name in names:
        survey = surveys.get(name, WorkbookScan())
        _check_extent(survey, SheetLocation(place.file, name))
        sheets.append(_pack_sheet(book.get_sheet_by_name(name), survey))
        notes += _notes(survey, SheetLocation(place.file, name))
    return WorkbookContents(sheets, notes)


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        # Refused on macOS, and where the cap is already lower.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _survey_ole(path: Path, place: SheetLocation) -> dict[str, WorkbookScan]:
    _cap_memory(512 * MB + 40 * path.stat().st_size)
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise place.refuse(_LOCKED)
    try:
        return survey_xls(path)
    except Exception as error:
        # xlrd has one class of error for everything.
        if "encrypted" in str(error):
            raise place.refuse(_LOCKED) from None
        raise


def _survey_zip(request: WorkbookRequest, place: SheetLocation) -> dict[str, WorkbookScan]:
    with ZipFile(request.path) as archive:
        _cap_memory(512 * MB + 40 * _check_packing(archive, request.limits, place))
        names = {name.replace("\\", "/").lower() for name in archive.namelist()}
        if "xl/workbook.xml" in names:
            return survey_xlsx(archive)
        if "mimetype" not in names or b"spreadsheet" not in archive.read("mimetype"):
            raise place.refuse(
                "this is a zip archive or a document, but not an xlsx or ods workbook. "
                "Unpack it, or save its table as .xlsx or CSV."
            )
        if "meta-inf/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise place.refuse(_LOCKED)
        surveys = survey_ods(archive)
    # calamine loads every sheet of an ods file as it opens it.
    for name, survey in surveys.items():
        _check_extent(survey, SheetLocation(place.file, name))
    return surveys


def _check_packing(archive: ZipFile, limits: SheetLimits, place: SheetLocation) -> int:
    parts = archive.infolist()
    size = sum(part.file_size for part in parts)
    if any(part.flag_bits & 1 for part in parts):
        raise place.refuse(_LOCKED)
    if size > limits.unpacked_bytes:
        cure = "Split it into parts, or raise max_unpacked_megabytes."
        raise place.refuse(f"the workbook unpacks to more than {amount(limits.unpacked_bytes)}. {cure}")
    if size > max(_BOMB_SIZE, _BOMB_RATIO * sum(part.compress_size for part in parts)):
        raise place.refuse(f"the file unpacks to {amount(size)}, far more than a workbook of its size. {SAVE_AGAIN}")
    # The sizes are only claims. A part that holds more than it declares fails its checksum.
    if archive.testzip():
        raise place.refuse(f"the workbook is damaged. {SAVE_AGAIN}")
    return size


def _choose_sheets(
    sheets: list[SheetMetadata], wanted: str | None, place: SheetLocation
) -> tuple[list[str], list[str]]:
    worksheets = [each for each in sheets if each.typ == SheetTypeEnum.WorkSheet]
    visible = [each.name for each in worksheets if each.visible == SheetVisibleEnum.Visible]
    hidden = [
        each.name for each in worksheets if each.name not in visible and not each.name.startswith(_TEMPLATE_LISTS)
    ]
    if wanted is None:
        return visible, [place.say(f'the hidden sheet "{name}" was left out. Read it with --sheet.') for name in hidden]
    names = visible + hidden
    alike = [name for name in names if name.strip().casefold() == wanted.strip().casefold()]
    if not alike:
        choices = ", ".join(f'"{name}"' for name in names)
        raise place.refuse(f'there is no sheet "{wanted}". Pass --sheet with one of {choices}.')
    return [wanted if wanted in alike else alike[0]], []


def _check_extent(survey: WorkbookScan, place: SheetLocation) -> None:
    area = survey.lowest[0] * (survey.rightmost[1] + 1)
    if area > max(_SPARSE_AREA, _SPARSE_RATIO * survey.filled):
        stray = survey.rightmost if survey.rightmost[1] > 255 else survey.lowest
        raise place.refuse(
            f"cell {_reference(stray)} lies far from the rest of the table. Delete it and save the workbook again.",
            stray[0],
        )


def _pack_sheet(sheet: CalamineSheet, survey: WorkbookScan) -> PackedSheet:
    ranges = sheet.merged_cell_ranges or ()
    merges = [MergedRange(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges]
    lines = _lines(sheet, survey)
    blocks = [pack(block) for block in iter(lambda: list(islice(lines, 500)), [])]
    return PackedSheet(sheet.name, blocks, merges + survey.merges)


def _lines(sheet: CalamineSheet, survey: WorkbookScan) -> Iterator[Line]:
    if sheet.start is None:
        return
    # calamine's rows begin at row 1, but at the first column that is used.
    margin = [""] * sheet.start[1]
    shown = survey.shown | survey.errors
    corrected = {number for number, _ in shown | survey.if_date}
    for number, values in enumerate(sheet.iter_rows(), 1):
        cells = margin + [as_text(value) if value != "" else "" for value in values]
        if number in corrected:
            for column, value in enumerate(values, len(margin)):
                source = survey.if_date if isinstance(value, time) else shown
                cells[column] = source.get((number, column), cells[column])
        if any(cells):
            yield Line(number, cells)


def _notes(survey: WorkbookScan, place: SheetLocation) -> Iterator[str]:
    if survey.errors:
        first = min(survey.errors)
        example = f"{_reference(first)} shows {survey.errors[first]}"
        yield place.say(f"{example}. Cells with an error are read as that text: {len(survey.errors)} in all.", first[0])
    if survey.uncalculated:
        first = survey.uncalculated[0]
        yield place.say(
            f"the formula in {_reference(first)} was saved without its result. Such cells are read as empty: "
            f"{len(survey.uncalculated)} in all. {SAVE_AGAIN}",
            first[0],
        )


def _reference(cell: Cell) -> str:
    return f"{column_letters(cell[1])}{cell[0]}"


if __name__ == "__main__":
    pickle.dump(answer(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
