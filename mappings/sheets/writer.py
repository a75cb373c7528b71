"""Writes rows of text as CSV, xlsx or JSON Lines. No cell becomes a formula."""

import csv
import io
import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import IO, Any

from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.sheets.formulas import guard

# Excel's own limits.
_MAX_CELL_CHARACTERS = 32_767
_MAX_COLUMNS = 16_384
_MAX_ROWS = 1_048_576
_MAX_ADVICE_CHARACTERS = 250

_CHOICES_SHEET = "_lianmu_codes"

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
    text_file = io.TextIOWrapper(file, encoding="utf-8-sig", newline="")
    writer = csv.writer(text_file)
    writer.writerow(guard(heading.text) for heading in headings)
    for row in rows:
        writer.writerow(map(guard, row))
    text_file.detach()


def write_json_lines(file: IO[bytes], headings: Sequence[Heading], rows: Rows) -> None:
    for row in rows:
        cells = {heading.text: cell for heading, cell in zip(headings, row, strict=True) if cell}
        file.write(json.dumps(cells, ensure_ascii=False).encode() + b"\n")


def write_xlsx(file: IO[bytes], headings: Sequence[Heading], rows: Rows) -> None:
    import xlsxwriter

    _check_column_count(headings)
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        sheet = workbook.add_worksheet("Records")
        # Cells formatted as text keep their leading zeros, also those that are typed in later.
        text_style = workbook.add_format({"num_format": "@", "valign": "top"})
        _write_headings(workbook, sheet, headings, text_style)
        for row_index, row in enumerate(rows, 1):
            _check_row(row_index + 1, headings, row)
            for column, cell in enumerate(row):
                if cell:
                    _write_text(sheet, row_index, column, cell, text_style)
        choice_ranges = _write_choices(workbook, headings)
        _add_validation(sheet, headings, choice_ranges)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such a string for rich text that it has marked up itself, and writes it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _write_headings(workbook: Any, sheet: Any, headings: Sequence[Heading], text_style: Any) -> None:
    properties = {"num_format": "@", "bold": True, "bg_color": "#EFE8D8", "bottom": 1}
    optional_style = workbook.add_format(properties)
    required_style = workbook.add_format(properties | {"font_color": "#9C3420"})
    for column, heading in enumerate(headings):
        sheet.set_column(column, column, _column_width(heading.text), text_style)
        style = optional_style
        if heading.is_required:
            style = required_style
        _write_text(sheet, 0, column, heading.text, style)
    sheet.freeze_panes(1, 0)


def _column_width(heading: str) -> int:
    double_width = [character for character in heading if not character.isascii()]
    width = len(heading) + len(double_width) + 3
    return min(max(width, 14), 50)


def _check_column_count(headings: Sequence[Heading]) -> None:
    if len(headings) > _MAX_COLUMNS:
        message = Message(
            "export.too_many_columns",
            "The collection needs %(count)s columns; Excel holds %(limit)s. "
            "Export it as csv or jsonl, which have no such limit.",
            count=format(len(headings), ","),
            limit=format(_MAX_COLUMNS, ","),
        )
        raise Refusal(message)


def _check_row(number: int, headings: Sequence[Heading], row: Sequence[str]) -> None:
    if number > _MAX_ROWS:
        message = Message(
            "export.too_many_rows",
            "The collection has more rows than Excel holds (%(limit)s). "
            "Export it as csv or jsonl, which have no such limit.",
            limit=format(_MAX_ROWS, ","),
        )
        raise Refusal(message)
    for heading, cell in zip(headings, row, strict=True):
        # Excel counts in UTF-16, where a rare character counts twice. A short cell need not be encoded.
        if len(cell) * 2 > _MAX_CELL_CHARACTERS and len(cell.encode("utf-16-le")) > 2 * _MAX_CELL_CHARACTERS:
            message = Message(
                "export.cell_too_long",
                "Row %(row)s, %(column)s: Excel's cells hold only %(limit)s characters. "
                "Export it as csv or jsonl, which have no such limit.",
                row=number,
                column=heading.text,
                limit=format(_MAX_CELL_CHARACTERS, ","),
            )
            raise Refusal(message)


def _write_choices(workbook: Any, headings: Sequence[Heading]) -> dict[tuple[str, ...], str]:
    """Returns the range of cells that holds each list of choices.

    A list written into the validation rule itself could have only 255 characters, so the lists go on a hidden sheet.
    """
    choice_lists = [tuple(heading.choices) for heading in headings if heading.choices]
    if not choice_lists:
        return {}
    sheet = workbook.add_worksheet(_CHOICES_SHEET)
    sheet.hide()
    style = workbook.add_format()
    ranges = {}
    rows_written = 0
    for choices in choice_lists:
        if choices in ranges:
            continue
        first_row = rows_written + 1
        for choice in choices:
            _write_text(sheet, rows_written, 0, choice, style)
            rows_written += 1
        ranges[choices] = f"='{_CHOICES_SHEET}'!$A${first_row}:$A${rows_written}"
    return ranges


def _add_validation(sheet: Any, headings: Sequence[Heading], choice_ranges: dict[tuple[str, ...], str]) -> None:
    for column, heading in enumerate(headings):
        if not heading.choices and not heading.advice:
            continue
        rule = {"validate": "any", "show_error": heading.takes_only_choices}
        if heading.choices:
            rule["validate"] = "list"
            rule["source"] = choice_ranges[tuple(heading.choices)]
        if heading.advice:
            rule["input_message"] = heading.advice[:_MAX_ADVICE_CHARACTERS]
        sheet.data_validation(1, column, _MAX_ROWS - 1, column, rule)


WRITERS: dict[str, Callable[[IO[bytes], Sequence[Heading], Rows], None]] = {
    "csv": write_csv,
    "xlsx": write_xlsx,
    "jsonl": write_json_lines,
}
