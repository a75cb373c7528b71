"""Tells what kind of file this is from its content, and hands it to the reader for that kind."""

import re
import stat
from pathlib import Path

from mappings.messages import Message
from mappings.sheets.charset_detection import choose_encoding
from mappings.sheets.delimited import read_delimited
from mappings.sheets.errors import SheetLocation, format_size
from mappings.sheets.jsonlines import read_json
from mappings.sheets.table import Recogniser, SheetLimits, Workbook
from mappings.sheets.textfile import TextFile
from mappings.sheets.workbooks import OLE_SIGNATURE, ZIP_SIGNATURE, read_sheets

# By the first bytes of the file.
_OTHER_FILES = {
    rb"%PDF-": Message(
        "sheet.pdf", "this is a PDF, not a spreadsheet. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file."
    ),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0[*+]|RIFF....WEBP": Message(
        "sheet.image", "this is an image. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file."
    ),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": Message(
        "sheet.compressed", "this file is compressed. Unpack it first."
    ),
    rb"SQLite format 3|\0\x01\0\0Standard ": Message(
        "sheet.database", "this is a database. Export its table as .xlsx or CSV."
    ),
    rb"\{\\rtf": Message(
        "sheet.document", "this is a word processor's document. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file."
    ),
}
_MARKUP = re.compile(r"\s*(?:<(?:[?!]|(?:html|head|body|meta|table|style|div|workbook)[\s>])|MIME-Version:)", re.I)
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{|\]\s*\Z))')
_JSON_LINE = re.compile(r"^\s*[{[]", re.MULTILINE)
_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_CONTROL_CHARACTER = re.compile(r"[\x01-\x08\x0e-\x19\x1b]")
_DEFAULT_LIMITS = SheetLimits()


def read_workbook(
    path: Path,
    *,
    recognise: Recogniser,
    encoding: str | None = None,
    sheet: str | None = None,
    limits: SheetLimits = _DEFAULT_LIMITS,
) -> Workbook:
    """The whole file is checked here, so a fault in its last row is refused before any row is handed out.

    `recognise` says whether the caller knows a heading. It helps to find the header and to judge an encoding.
    """
    location = SheetLocation(path.name or str(path))
    try:
        _check_file(path, location, limits)
        with path.open("rb") as file:
            start = file.read(4096)
        _refuse_other_files(start, location)
        if start.startswith((ZIP_SIGNATURE, OLE_SIGNATURE)):
            return read_sheets(path, recognise, sheet, limits)
        return _read_text(path, recognise, encoding, sheet, limits)
    except FileNotFoundError:
        message = Message("sheet.no_such_file", "there is no such file. Check its name and folder.")
        raise SheetLocation(str(path)).error(message) from None
    except OSError as error:
        message = Message(
            "sheet.open_failed",
            "the file cannot be read (%(cause)s). Close it in other programs and check its permissions.",
            cause=error.strerror,
        )
        raise location.error(message) from None


def _check_file(path: Path, location: SheetLocation, limits: SheetLimits) -> None:
    status = path.stat()
    if stat.S_ISDIR(status.st_mode):
        message = Message(
            "sheet.folder", "this is a folder, not a file. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file."
        )
        raise location.error(message)
    if not stat.S_ISREG(status.st_mode):
        message = Message(
            "sheet.device",
            "this is a pipe or device, not a file. Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file.",
        )
        raise location.error(message)
    if status.st_size > limits.file_bytes:
        message = Message(
            "sheet.file_too_large",
            "the file is larger than %(limit)s. Split it and import each part, or raise max_import_megabytes.",
            limit=format_size(limits.file_bytes),
        )
        raise location.error(message)


def _refuse_other_files(start: bytes, location: SheetLocation) -> None:
    for signature, message in _OTHER_FILES.items():
        if re.match(signature, start, re.DOTALL):
            raise location.error(message)
    _refuse_markup(start.decode("latin-1"), location)


def _refuse_markup(start: str, location: SheetLocation) -> None:
    # Many databases' "export to Excel" writes a web page and names it .xls.
    if _MARKUP.match(start):
        message = Message(
            "sheet.web_page",
            "this is a web page (HTML) or XML, whatever its name says. "
            "Open it in Excel or LibreOffice and save it as .xlsx or CSV.",
        )
        raise location.error(message)


def _read_text(
    path: Path, recognise: Recogniser, encoding_name: str | None, sheet: str | None, limits: SheetLimits
) -> Workbook:
    encoding, notes = choose_encoding(path, encoding_name, recognise)
    file = TextFile(path, encoding, limits)
    start = file.read_start()
    if len(_CONTROL_CHARACTER.findall(start)) > 2 + len(start) / 20:
        message = Message(
            "sheet.not_text",
            "this is not a spreadsheet, or not text in %(encoding)s. "
            "Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file.",
            encoding=encoding.label,
        )
        raise file.location.error(message)
    _refuse_markup(start, file.location)
    if sheet is not None:
        note = Message("sheet.text_has_no_sheets", "a text file has no sheets, so --sheet was not used.")
        notes.append(file.location.locate(note))
    workbook = read_json(file) if _is_json(path, start) else read_delimited(file, recognise)
    return Workbook(workbook.tables, (*notes, *workbook.notes))


def _is_json(path: Path, start: str) -> bool:
    if _JSON_START.match(start):
        return True
    return path.suffix.lower() in _JSON_SUFFIXES and _JSON_LINE.search(start) is not None
