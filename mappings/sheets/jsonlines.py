"""JSON Lines, or one JSON array of objects, flattened to columns."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import TextIO, TypeVar

from mappings.messages import Message
from mappings.sheets.charsets import UNREADABLE
from mappings.sheets.errors import SheetError
from mappings.sheets.table import MAX_COLUMNS, Row, Table, Workbook, exceeds, tidy
from mappings.sheets.textfile import TextFile

_Value = TypeVar("_Value")
# A row's number, and its cells by their headings.
_FlatRecord = tuple[int, dict[str, str]]

_BLOCK_SIZE = 256 * 1024
_CONTENT = re.compile(r"[^\s,\ufeff\0\x1a]")
_SURROGATE = re.compile("[\ud800-\udfff]")
# The json module tells its errors apart by their text alone. One that is not listed is shown as it comes.
_UNTERMINATED_STRING = "Unterminated string starting at"
_JSON_ERRORS = {
    "Expecting value": Message("sheet.json_no_value", "Expecting value"),
    "Expecting ',' delimiter": Message("sheet.json_no_comma", "Expecting ',' delimiter"),
    "Expecting ':' delimiter": Message("sheet.json_no_colon", "Expecting ':' delimiter"),
    "Expecting property name enclosed in double quotes": Message(
        "sheet.json_no_key", "Expecting property name enclosed in double quotes"
    ),
    "Invalid \\escape": Message("sheet.json_bad_escape", "Invalid \\escape"),
    "Invalid \\uXXXX escape": Message("sheet.json_bad_unicode_escape", "Invalid \\uXXXX escape"),
    _UNTERMINATED_STRING: Message("sheet.json_open_string", "Unterminated string"),
}


class _RepeatedKeyError(ValueError):
    def __init__(self, key: str) -> None:
        super().__init__(key)
        self.key = key


def read_json(file: TextFile) -> Workbook:
    # Every heading, in the order in which it first appears.
    blank_row: dict[str, str] = {}
    row_count = 0
    for number, cells in _read_records(file):
        row_count += 1
        blank_row.update(dict.fromkeys(cells, ""))
        if len(blank_row) > MAX_COLUMNS:
            raise file.location.too_many_columns(number)
        if row_count > file.limits.rows:
            raise file.location.too_many_rows(file.limits, number)
    if not row_count:
        message = Message(
            "sheet.no_json_records", 'the file holds no records. Write one object a line, like {"title": "謝籃"}.'
        )
        raise file.location.error(message)
    table = Table(name="", headings=tuple(blank_row), size=row_count, read_rows=partial(_read_rows, file, blank_row))
    return Workbook(tables=(table,), notes=())


def _read_rows(file: TextFile, blank_row: dict[str, str]) -> Iterator[Row]:
    for number, cells in _read_records(file):
        full_row = blank_row | cells
        yield Row(number, tuple(full_row.values()))


def _read_records(file: TextFile) -> Iterator[_FlatRecord]:
    with file.open() as stream:
        for number, cells in _JsonScanner(file, stream):
            text = "".join(cells.values())
            if exceeds(text, file.limits.row_bytes):
                raise file.location.row_too_long(file.limits, number)
            if _SURROGATE.search(text) or _SURROGATE.search("".join(cells)):
                message = Message(
                    "sheet.half_character", "a \\u escape stands for half of a character. Complete or remove it."
                )
                raise file.location.error(message, number)
            if text:
                yield number, cells


class _JsonScanner:
    """Reads one value at a time. A row's number is its line, or its position in an array."""

    def __init__(self, file: TextFile, stream: TextIO) -> None:
        self._file = file
        self._stream = stream
        self._buffer = ""
        self._position = 0
        self._line_number = 1
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_to_dict, parse_float=str, parse_int=str, parse_constant=str, strict=False
        )

    def __iter__(self) -> Iterator[_FlatRecord]:
        if self._peek() == "[":
            yield from self._read_array()
            return
        while self._peek():
            number = self._line_number
            yield number, self._read_record(number)

    def _read_array(self) -> Iterator[_FlatRecord]:
        self._advance_to(self._position + 1)
        number = 1
        while self._peek() != "]":
            yield number, self._read_record(number)
            number += 1
        self._advance_to(self._position + 1)
        if self._peek():
            message = Message(
                "sheet.text_after_array", "there is more after the array ends. Keep all objects in one array."
            )
            raise self._file.location.error(message, number)

    def _peek(self) -> str:
        """Skips space and commas, and returns the next character. At the end of the file there is none."""
        while True:
            match = _CONTENT.search(self._buffer, self._position)
            if match:
                self._advance_to(match.start())
                return match[0]
            self._advance_to(len(self._buffer))
            if not self._read_more():
                return ""

    def _advance_to(self, position: int) -> None:
        self._line_number += self._buffer.count("\n", self._position, position)
        self._position = position

    def _read_more(self) -> bool:
        unread = self._buffer[self._position :]
        block = self._stream.read(max(_BLOCK_SIZE, len(unread)))
        self._buffer = unread + block
        self._position = 0
        return bool(block)

    def _read_record(self, number: int) -> dict[str, str]:
        try:
            value = self._read_value(number)
            if isinstance(value, dict):
                return _flatten_record(value)
            message = Message(
                "sheet.not_a_json_object", 'this is not a JSON object. Write each record like {"title": "謝籃"}.'
            )
        except _RepeatedKeyError as error:
            message = Message(
                "sheet.json_key_repeated", "the key %(key)s is given twice. Remove or rename one.", key=repr(error.key)
            )
        except RecursionError:
            message = Message("sheet.json_too_deep", "the object is nested too deeply. Flatten it.")
        raise self._file.location.error(message, number)

    def _read_value(self, number: int) -> object:
        while True:
            try:
                value, end = self._decoder.raw_decode(self._buffer, self._position)
            except json.JSONDecodeError as error:
                self._read_more_or_refuse(error, number)
                continue
            source = self._buffer[self._position : end]
            if UNREADABLE in source:
                raise self._file.decoding_error(source, number)
            self._advance_to(end)
            return value

    def _read_more_or_refuse(self, error: json.JSONDecodeError, number: int) -> None:
        may_continue = error.msg == _UNTERMINATED_STRING or error.pos > len(self._buffer) - 16
        if not may_continue:
            raise self._syntax_error(error, number)
        # An escape such as \u8b1d takes up to six times the room of the character.
        max_length = 6 * self._file.limits.row_bytes + _BLOCK_SIZE
        if len(self._buffer) - self._position > max_length:
            raise self._file.location.row_too_long(self._file.limits, number)
        if not self._read_more():
            raise self._syntax_error(error, number)

    def _syntax_error(self, error: json.JSONDecodeError, number: int) -> SheetError:
        message = Message(
            "sheet.invalid_json",
            "this is not valid JSON (%(cause)s). Mend the object, or export the file again if it was cut short.",
            cause=_JSON_ERRORS.get(error.msg, error.msg),
        )
        return self._file.location.error(message, number)


def _to_dict(pairs: list[tuple[str, _Value]]) -> dict[str, _Value]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key_counts = Counter(key for key, _ in pairs)
        repeated_key, _ = key_counts.most_common(1)[0]
        raise _RepeatedKeyError(repeated_key)
    return members


def _flatten_record(record: dict[str, object]) -> dict[str, str]:
    fields = record.get("fields")
    if not isinstance(fields, dict):
        fields = record
    return _to_dict(list(_flatten(fields, "")))


def _flatten(value: object, heading: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        prefix = f"{heading}-" if heading else ""
        for key, member in value.items():
            yield from _flatten(member, prefix + key.strip())
    elif isinstance(value, list):
        for position, item in enumerate(value, 1):
            # A list of lists keeps its [1], or [1][2] and [2][1] would share a heading.
            if position > 1 or isinstance(item, list):
                yield from _flatten(item, f"{heading}[{position}]")
            else:
                yield from _flatten(item, heading)
    elif isinstance(value, str):
        yield heading, tidy(value)
    elif value is None:
        yield heading, ""
    else:
        yield heading, json.dumps(value)
