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
from pathlib import Path

from mappings.sheets.grid import Grid, tabulate
from mappings.sheets.headers import Line, MergedRange
from mappings.sheets.table import MB, Recognise, SheetError, SheetLimits, SheetLocation, Table, Workbook

ZIP = b"PK\x03\x04"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
SAVE_AGAIN = "Open it in Excel or LibreOffice and save it again as .xlsx or CSV."
OUT_OF_MEMORY = (
    "the workbook is damaged, or needs far more memory than its size suggests. "
    f"Delete any stray cell far from the table (Ctrl+End finds it). {SAVE_AGAIN}"
)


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

    def lines(self) -> Iterator[Line]:
        for block in self.blocks:
            yield from pickle.loads(zlib.decompress(block))


@dataclass(frozen=True)
class WorkbookContents:
    sheets: list[PackedSheet]
    notes: list[str]


def pack(lines: list[Line]) -> bytes:
    return zlib.compress(pickle.dumps(lines), 1)


def read_sheets(path: Path, recognise: Recognise, sheet: str | None, limits: SheetLimits) -> Workbook:
    unpacked = _unpack_apart(WorkbookRequest(path, sheet, limits))
    tables: list[Table] = []
    notes = unpacked.notes
    for each in unpacked.sheets:
        book = tabulate(Grid(SheetLocation(path.name, each.name), each.lines, each.merges), recognise, limits)
        tables += book.tables
        notes += book.notes
    if sum(table.size or 0 for table in tables) > limits.rows:
        raise SheetLocation(path.name).too_many_rows(limits)
    if not tables:
        empty = "the sheet is empty" if sheet else "every visible sheet is empty"
        advice = "Fill in a row of headings and a row for each record, or choose another sheet with --sheet."
        raise SheetError(" ".join([SheetLocation(path.name, sheet or "").say(f"{empty}. {advice}"), *notes]))
    return Workbook(tuple(tables), tuple(notes))


def _unpack_apart(request: WorkbookRequest) -> WorkbookContents:
    place = SheetLocation(request.path.name)
    try:
        finished = subprocess.run(
            [sys.executable, "-P", "-m", "mappings.sheets.workbook_process"],
            input=pickle.dumps(request),
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            timeout=120 + 30 * request.path.stat().st_size / MB,
        )
    except subprocess.TimeoutExpired:
        raise place.refuse(f"the workbook takes too long to open, and may be damaged. {SAVE_AGAIN}") from None
    if finished.returncode == 1 and b"ModuleNotFoundError" in finished.stderr:
        missing = finished.stderr.decode(errors="replace").splitlines()[-1]
        raise place.refuse(f"workbooks cannot be read by this installation ({missing}). Install Lianmu again.")
    if finished.returncode:
        raise place.refuse(OUT_OF_MEMORY)
    answer: WorkbookContents | SheetError = pickle.loads(finished.stdout)
    if isinstance(answer, SheetError):
        raise answer
    return answer
