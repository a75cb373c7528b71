"""Workbooks: xlsx, xlsm, xls and ods.

calamine lays a sheet out as one dense block and ends the whole process if that cannot be allocated, which a stray
cell or a damaged file can bring about. So a workbook is unpacked in a process of its own, with its memory capped.
"""

import os
import pickle
import subprocess
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mappings.messages import Message, joined
from mappings.sheets.errors import SheetError, SheetLocation
from mappings.sheets.grid import Grid, tabulate
from mappings.sheets.lines import Line, MergedRange
from mappings.sheets.table import MB, Recogniser, SheetLimits, Table, Workbook

ZIP_SIGNATURE = b"PK\x03\x04"
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
OUT_OF_MEMORY = Message(
    "sheet.out_of_memory",
    "the workbook is damaged, or needs far more memory than its size suggests. "
    "Delete any stray cell far from the table (Ctrl+End finds it). "
    "Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
)

_LINES_PER_BLOCK = 500


@dataclass(frozen=True)
class WorkbookRequest:
    path: Path
    sheet: str | None
    limits: SheetLimits


@dataclass(frozen=True)
class PackedSheet:
    """Rows stay compressed in blocks, since as Python strings they would take many times the room."""

    name: str
    blocks: list[bytes]
    merges: list[MergedRange]

    def read_lines(self) -> Iterator[Line]:
        for block in self.blocks:
            yield from pickle.loads(zlib.decompress(block))


@dataclass(frozen=True)
class WorkbookContents:
    sheets: list[PackedSheet]
    notes: list[Message]


def pack_lines(lines: Iterator[Line]) -> list[bytes]:
    blocks = []
    while batch := list(islice(lines, _LINES_PER_BLOCK)):
        blocks.append(zlib.compress(pickle.dumps(batch), level=1))
    return blocks


def read_sheets(path: Path, recognise: Recogniser, sheet_name: str | None, limits: SheetLimits) -> Workbook:
    contents = _unpack_in_subprocess(WorkbookRequest(path, sheet_name, limits))
    tables: list[Table] = []
    notes = list(contents.notes)
    for sheet in contents.sheets:
        grid = Grid(SheetLocation(path.name, sheet.name), sheet.read_lines, sheet.merges)
        tabulated = tabulate(grid, recognise, limits)
        tables.extend(tabulated.tables)
        notes.extend(tabulated.notes)
    workbook = Workbook(tuple(tables), tuple(notes))
    if workbook.row_count > limits.rows:
        raise SheetLocation(path.name).too_many_rows(limits)
    if not tables:
        # The notes name any hidden sheets, where the records may be.
        raise SheetError(joined([_describe_emptiness(path, sheet_name), *notes]))
    return workbook


def _describe_emptiness(path: Path, sheet_name: str | None) -> Message:
    if sheet_name:
        message = Message(
            "sheet.empty_sheet",
            "the sheet is empty. "
            "Fill in a row of headings and a row for each record, or choose another sheet with --sheet.",
        )
        return SheetLocation(path.name, sheet_name).locate(message)
    message = Message(
        "sheet.empty_workbook",
        "every visible sheet is empty. "
        "Fill in a row of headings and a row for each record, or choose another sheet with --sheet.",
    )
    return SheetLocation(path.name).locate(message)


def _unpack_in_subprocess(request: WorkbookRequest) -> WorkbookContents:
    location = SheetLocation(request.path.name)
    python_path = os.pathsep.join(folder for folder in sys.path if folder)
    megabytes = request.path.stat().st_size / MB
    try:
        process = subprocess.run(
            [sys.executable, "-P", "-m", "mappings.sheets.workbook_process"],
            input=pickle.dumps(request),
            capture_output=True,
            env=os.environ | {"PYTHONPATH": python_path},
            timeout=120 + 30 * megabytes,
        )
    except subprocess.TimeoutExpired:
        message = Message(
            "sheet.timed_out",
            "the workbook takes too long to open, and may be damaged. "
            "Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
        )
        raise location.error(message) from None
    if process.returncode == 1 and b"ModuleNotFoundError" in process.stderr:
        traceback = process.stderr.decode(errors="replace")
        message = Message(
            "sheet.module_missing",
            "workbooks cannot be read by this installation (%(cause)s). Install Lianmu again.",
            cause=traceback.splitlines()[-1],
        )
        raise location.error(message)
    if process.returncode:
        raise location.error(OUT_OF_MEMORY)
    result: WorkbookContents | SheetError = pickle.loads(process.stdout)
    if isinstance(result, SheetError):
        raise result
    return result
