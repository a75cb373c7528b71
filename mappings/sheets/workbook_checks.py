"""Refuses a workbook that is locked, damaged or would exhaust memory, before calamine loads it.

This caps the memory of the process that calls it, so it is only for the workbook's own process.
"""

import sys
from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from mappings.messages import Message
from mappings.sheets.errors import SheetLocation, format_size
from mappings.sheets.scans.ods import scan_ods
from mappings.sheets.scans.parts import normalise_part_name
from mappings.sheets.scans.sheet_scan import CellPosition, SheetScan
from mappings.sheets.scans.xls import scan_xls
from mappings.sheets.scans.xlsx import scan_xlsx
from mappings.sheets.table import MB, SheetLimits, column_letters
from mappings.sheets.workbooks import OLE_SIGNATURE

PASSWORD_PROTECTED = Message(
    "sheet.password", "the workbook is protected by a password. Open it, remove the password and save it again."
)

_BASE_MEMORY = 512 * MB
_ZIP_ENCRYPTED_FLAG = 1
# Real workbooks unpack to some ten or twenty times their size. A small one may have any ratio.
_MAX_COMPRESSION_RATIO = 200
_HARMLESS_UNPACKED_BYTES = 64 * MB
# The same for the cells that a sheet spans, against those that it fills.
_MAX_AREA_RATIO = 200
_HARMLESS_AREA = 4_000_000


def check_and_scan(path: Path, limits: SheetLimits) -> dict[str, SheetScan]:
    """The scan of each sheet, by its name."""
    _cap_memory(_BASE_MEMORY + 4 * limits.unpacked_bytes)
    with path.open("rb") as file:
        signature = file.read(len(OLE_SIGNATURE))
    if signature == OLE_SIGNATURE:
        return _scan_ole(path)
    with ZipFile(path) as archive:
        return _scan_zip(archive, limits, SheetLocation(path.name))


def check_extent(scan: SheetScan, location: SheetLocation) -> None:
    last_row, _ = scan.lowest
    _, last_column = scan.rightmost
    area = last_row * (last_column + 1)
    if area <= max(_HARMLESS_AREA, _MAX_AREA_RATIO * scan.filled_count):
        return
    stray = scan.lowest
    if last_column > 255:
        stray = scan.rightmost
    message = Message(
        "sheet.stray_cell",
        "cell %(cell)s lies far from the rest of the table. Delete it and save the workbook again.",
        cell=cell_reference(stray),
    )
    raise location.error(message, row=stray[0])


def cell_reference(position: CellPosition) -> str:
    row, column = position
    return f"{column_letters(column)}{row}"


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        # Refused on macOS, and where the cap is already lower.
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _scan_ole(path: Path) -> dict[str, SheetScan]:
    location = SheetLocation(path.name)
    _cap_memory(_BASE_MEMORY + 40 * path.stat().st_size)
    if "EncryptedPackage".encode("utf-16-le") in path.read_bytes():
        raise location.error(PASSWORD_PROTECTED)
    try:
        return scan_xls(path)
    except Exception as error:
        # xlrd has one class of error for everything.
        if "encrypted" in str(error):
            raise location.error(PASSWORD_PROTECTED) from None
        raise


def _scan_zip(archive: ZipFile, limits: SheetLimits, location: SheetLocation) -> dict[str, SheetScan]:
    unpacked_bytes = sum(part.file_size for part in archive.infolist())
    _check_archive(archive, unpacked_bytes, limits, location)
    _cap_memory(_BASE_MEMORY + 40 * unpacked_bytes)
    names = {normalise_part_name(name) for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        return scan_xlsx(archive)
    if "mimetype" not in names or b"spreadsheet" not in archive.read("mimetype"):
        message = Message(
            "sheet.other_archive",
            "this is a zip archive or a document, but not an xlsx or ods workbook. "
            "Unpack it, or save its table as .xlsx or CSV.",
        )
        raise location.error(message)
    if "meta-inf/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise location.error(PASSWORD_PROTECTED)
    scans = scan_ods(archive)
    # calamine loads every sheet of an ods file as it opens it.
    for name, scan in scans.items():
        check_extent(scan, SheetLocation(location.file, name))
    return scans


def _check_archive(archive: ZipFile, unpacked_bytes: int, limits: SheetLimits, location: SheetLocation) -> None:
    parts = archive.infolist()
    if any(part.flag_bits & _ZIP_ENCRYPTED_FLAG for part in parts):
        raise location.error(PASSWORD_PROTECTED)
    if unpacked_bytes > limits.unpacked_bytes:
        message = Message(
            "sheet.unpacks_too_large",
            "the workbook unpacks to more than %(limit)s. Split it into parts, or raise max_unpacked_megabytes.",
            limit=format_size(limits.unpacked_bytes),
        )
        raise location.error(message)
    packed_bytes = sum(part.compress_size for part in parts)
    if unpacked_bytes > max(_HARMLESS_UNPACKED_BYTES, _MAX_COMPRESSION_RATIO * packed_bytes):
        message = Message(
            "sheet.zip_bomb",
            "the file unpacks to %(size)s, far more than a workbook of its size. "
            "Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
            size=format_size(unpacked_bytes),
        )
        raise location.error(message)
    # The sizes are only claims. A part that holds more than it declares fails its checksum.
    if archive.testzip():
        message = Message(
            "sheet.bad_checksum",
            "the workbook is damaged. Open it in Excel or LibreOffice and save it again as .xlsx or CSV.",
        )
        raise location.error(message)
