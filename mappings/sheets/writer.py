"""Writes rows of text as CSV, xlsx or JSON Lines. No cell becomes a formula."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import IO, Any

from mappings.refusal import Refusal
from mappings.sheets.formulas import guard

_MAX_CHARACTERS, _MAX_COLUMNS, _MAX_ROWS = 32_767, 16_384, 1_048_576
_LISTS = "_lianmu_codes"
_OTHER_FORMATS = "Export it as csv or jsonl, which have no such limit."

Rows = Iterable[Sequence[str]]


@dataclass(frozen=True)
class Heading:
    """What a workbook can tell the person who fills a column in."""

    text: str
    is_required: bool = False
    choices: Sequence[str] = ()
    takes_only_choices: bool = False
    advice: str = ""


def write_csv(file: IO[bytes], headings: Sequence[Heading], rows: Rows) -> None:
    # Without the byte order mark, Excel reads UTF-8 in the local code page.
    text = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text)
    writer.writerow(guard(each.text) for each in headings)
    writer.writerows(map(guard, row) for row in rows)
    text.detach()


def write_json_lines(file: IO[bytes], headings: Sequence[Heading], rows: Rows) -> None:
    for row in rows:
        cells = {heading.text: cell for heading, cell in zip(headings, row, strict=True) if cell}
        file.write(json.dumps(cells, ensure_ascii=False).encode() + b"\n")


def write_xlsx(file: IO[bytes], headings: Sequence[Heading], rows: Rows) -> None:
    import xlsxwriter

    if len(headings) > _MAX_COLUMNS:
        raise Refusal(f"The collection needs {len(headings):,} columns; Excel holds {_MAX_COLUMNS:,}. {_OTHER_FORMATS}")
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
        sheet = book.add_worksheet("Records")
        # Cells formatted as text keep their leading zeros, also those that are typed in later.
        as_text = book.add_format({"num_format": "@", "valign": "top"})
        _write_headings(book, sheet, headings, as_text)
        for number, row in enumerate(rows, 1):
            _check_fits(number, headings, row)
            for at, cell in enumerate(row):
                if cell:
                    _write_text(sheet, number, at, cell, as_text)
        _offer_choices(book, sheet, headings)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for rich text that it has marked up itself, and writes it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _write_headings(book: Any, sheet: Any, headings: Sequence[Heading], as_text: Any) -> None:
    look = {"num_format": "@", "bold": True, "bg_color": "#EFE8D8", "bottom": 1}
    styles = {False: book.add_format(look), True: book.add_format(look | {"font_color": "#9C3420"})}
    for at, heading in enumerate(headings):
        width = sum(1 if character.isascii() else 2 for character in heading.text) + 3
        sheet.set_column(at, at, min(max(width, 14), 50), as_text)
        _write_text(sheet, 0, at, heading.text, styles[heading.is_required])
    sheet.freeze_panes(1, 0)


def _check_fits(number: int, headings: Sequence[Heading], row: Sequence[str]) -> None:
    if number >= _MAX_ROWS:
        raise Refusal(f"The collection has more rows than Excel holds ({_MAX_ROWS:,}). {_OTHER_FORMATS}")
    for heading, cell in zip(headings, row, strict=True):
        if len(cell) > _MAX_CHARACTERS // 2 and len(cell.encode("utf-16-le")) > 2 * _MAX_CHARACTERS:
            place = f"Row {number + 1}, {heading.text}"
            raise Refusal(f"{place}: Excel's cells hold only {_MAX_CHARACTERS:,} characters. {_OTHER_FORMATS}")


def _offer_choices(book: Any, sheet: Any, headings: Sequence[Heading]) -> None:
    # A list written into the rule itself could have only 255 characters, so the lists go on a hidden sheet.
    lists = list(dict.fromkeys(tuple(each.choices) for each in headings if each.choices))
    sources, start = {}, 0
    if lists:
        hidden, plain = book.add_worksheet(_LISTS), book.add_format()
        hidden.hide()
        for choices in lists:
            for row, choice in enumerate(choices, start):
                _write_text(hidden, row, 0, choice, plain)
            sources[choices], start = f"='{_LISTS}'!$A${start + 1}:$A${start + len(choices)}", start + len(choices)
    for at, each in enumerate(headings):
        rule = {"validate": "list", "source": sources[tuple(each.choices)]} if each.choices else {"validate": "any"}
        if each.choices or each.advice:
            prompt = {"input_message": each.advice[:250]} if each.advice else {}
            sheet.data_validation(1, at, _MAX_ROWS - 1, at, rule | prompt | {"show_error": each.takes_only_choices})


WRITERS: dict[str, Callable[[IO[bytes], Sequence[Heading], Rows], None]] = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "jsonl": write_json_lines,
}
