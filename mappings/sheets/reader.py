"""Tells what kind of file this is from its content, and hands it to the reader for that kind."""

import re
import stat
from pathlib import Path

from mappings.sheets.charset_detection import choose_encoding
from mappings.sheets.delimited import read_delimited
from mappings.sheets.jsonlines import read_json
from mappings.sheets.table import Recognise, SheetLimits, SheetLocation, Workbook, amount
from mappings.sheets.textfile import TextFile
from mappings.sheets.workbooks import OLE, ZIP, read_sheets

_SAVE_AS = "Open it in Excel or LibreOffice and save it as .xlsx or CSV."
_CHOOSE = "Choose an xlsx, xls, ods, CSV, TSV or JSON Lines file."
_OTHER_FILES = {
    rb"%PDF-": f"this is a PDF, not a spreadsheet. {_CHOOSE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\0|MM\0[*+]|RIFF....WEBP": f"this is an image. {_CHOOSE}",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "this file is compressed. Unpack it first.",
    rb"SQLite format 3|\0\x01\0\0Standard ": "this is a database. Export its table as .xlsx or CSV.",
    rb"\{\\rtf": f"this is a word processor's document. {_CHOOSE}",
}
_MARKUP = re.compile(r"\s*(?:<(?:[?!]|(?:html|head|body|meta|table|style|div|workbook)[\s>])|MIME-Version:)", re.I)
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:\{|\]\s*\Z))')
_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1b]")
_DEFAULT_LIMITS = SheetLimits()


def read_workbook(
    path: Path,
    *,
    recognise: Recognise,
    encoding: str | None = None,
    sheet: str | None = None,
    limits: SheetLimits = _DEFAULT_LIMITS,
) -> Workbook:
    """The whole file is checked here, so a fault in its last row is refused before any row is handed out.

    `recognise` says whether the caller knows a heading. It helps to find the header and to judge an encoding.
    """
    place = SheetLocation(path.name or str(path))
    try:
        if _opening(path, place, limits).startswith((ZIP, OLE)):
            return read_sheets(path, recognise, sheet, limits)
        return _read_text(path, recognise, encoding, sheet, limits)
    except FileNotFoundError:
        raise SheetLocation(str(path)).refuse("there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise place.refuse(
            f"the file cannot be read ({error.strerror}). Close it in other programs and check its permissions."
        ) from None


def _opening(path: Path, place: SheetLocation, limits: SheetLimits) -> bytes:
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise place.refuse(f"this is a {'folder' if path.is_dir() else 'pipe or device'}, not a file. {_CHOOSE}")
    if status.st_size > limits.file_bytes:
        cure = "Split it and import each part, or raise max_import_megabytes."
        raise place.refuse(f"the file is larger than {amount(limits.file_bytes)}. {cure}")
    with path.open("rb") as file:
        opening = file.read(4096)
    for signature, message in _OTHER_FILES.items():
        if re.match(signature, opening, re.DOTALL):
            raise place.refuse(message)
    _refuse_markup(opening.decode("latin-1"), place)
    return opening


def _refuse_markup(opening: str, place: SheetLocation) -> None:
    # Many databases' "export to Excel" writes a web page and names it .xls.
    if _MARKUP.match(opening):
        raise place.refuse(f"this is a web page (HTML) or XML, whatever its name says. {_SAVE_AS}")


def _read_text(path: Path, recognise: Recognise, named: str | None, sheet: str | None, limits: SheetLimits) -> Workbook:
    place = SheetLocation(path.name)
    encoding, notes = choose_encoding(path, named, recognise)
    file = TextFile(path, encoding, limits)
    opening = file.opening()
    if len(_CONTROLS.findall(opening)) > 2 + len(opening) / 20:
        raise place.refuse(f"this is not a spreadsheet, or not text in {encoding.label}. {_CHOOSE}")
    _refuse_markup(opening, place)
    if sheet is not None:
        notes.append(place.say("a text file has no sheets, so --sheet was not used."))
    is_json = _JSON.match(opening) or (path.suffix.lower() in _JSON_SUFFIXES and re.search(r"(?m)^\s*[{[]", opening))
    book = read_json(file) if is_json else read_delimited(file, recognise)
    return Workbook(book.tables, (*notes, *book.notes))
