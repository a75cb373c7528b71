"""JSON Lines, or one JSON array of objects, flattened to columns."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import TextIO, TypeVar

from mappings.sheets.charsets import UNREADABLE
from mappings.sheets.table import MAX_COLUMNS, Row, SheetError, Table, Workbook, exceeds, tidy
from mappings.sheets.textfile import TextFile

_Value = TypeVar("_Value")
_BLOCK = 256 * 1024
_CONTENT = re.compile(r"[^\s,\ufeff\0\x1a]")
_SURROGATE = re.compile("[\ud800-\udfff]")


class _RepeatedKeyError(ValueError):
    pass


def read_json(file: TextFile) -> Workbook:
    seen: dict[str, str] = {}
    size = 0
    for size, (number, cells) in enumerate(_records(file), 1):
        seen |= dict.fromkeys(cells, "")
        if len(seen) > MAX_COLUMNS:
            raise file.place.too_wide(number)
        if size > file.limits.rows:
            raise file.place.too_many_rows(file.limits, number)
    if not size:
        raise file.place.refuse('the file holds no records. Write one object a line, like {"title": "謝籃"}.')

    def rows() -> Iterator[Row]:
        return (Row(number, tuple((seen | cells).values())) for number, cells in _records(file))

    return Workbook((Table("", tuple(seen), size, rows),), ())


def _records(file: TextFile) -> Iterator[tuple[int, dict[str, str]]]:
    with file.open() as stream:
        for number, cells in _Scanner(file, stream):
            text = "".join(cells.values())
            if exceeds(text, file.limits.row_bytes):
                raise file.place.too_long(file.limits, number)
            if _SURROGATE.search(text) or _SURROGATE.search("".join(cells)):
                raise file.place.refuse("a \\u escape stands for half of a character. Complete or remove it.", number)
            if text:
                yield number, cells


class _Scanner:
    """Reads one value at a time. A row's number is its line, or its position in an array."""

    def __init__(self, file: TextFile, stream: TextIO) -> None:
        self._file = file
        self._stream = stream
        self._text = ""
        self._at = 0
        self._line = 1
        self._decoder = json.JSONDecoder(
            object_pairs_hook=_unique, parse_float=str, parse_int=str, parse_constant=str, strict=False
        )

    def __iter__(self) -> Iterator[tuple[int, dict[str, str]]]:
        if self._peek() == "[":
            yield from self._array()
        else:
            while self._peek():
                yield self._line, self._record(self._line)

    def _array(self) -> Iterator[tuple[int, dict[str, str]]]:
        self._advance(self._at + 1)
        number = 1
        while self._peek() != "]":
            yield number, self._record(number)
            number += 1
        self._advance(self._at + 1)
        if self._peek():
            raise self._file.place.refuse("there is more after the array ends. Keep all objects in one array.", number)

    def _peek(self) -> str:
        while not (found := _CONTENT.search(self._text, self._at)):
            self._advance(len(self._text))
            if not self._read_more():
                return ""
        self._advance(found.start())
        return found[0]

    def _advance(self, to: int) -> None:
        self._line += self._text.count("\n", self._at, to)
        self._at = to

    def _read_more(self) -> bool:
        block = self._stream.read(max(_BLOCK, len(self._text) - self._at))
        self._text, self._at = self._text[self._at :] + block, 0
        return bool(block)

    def _record(self, number: int) -> dict[str, str]:
        refuse = self._file.place.refuse
        try:
            value = self._value(number)
            if not isinstance(value, dict):
                raise refuse('this is not a JSON object. Write each record like {"title": "謝籃"}.', number)
            fields = value.get("fields")
            return _unique(list(_flatten(fields if isinstance(fields, dict) else value, "")))
        except _RepeatedKeyError as error:
            raise refuse(f"the key {error.args[0]!r} is given twice. Remove or rename one.", number) from None
        except RecursionError:
            raise refuse("the object is nested too deeply. Flatten it.", number) from None

    def _value(self, number: int) -> object:
        while True:
            try:
                value, end = self._decoder.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                self._read_on_or_refuse(error, number)
                continue
            if self._text.find(UNREADABLE, self._at, end) >= 0:
                raise self._file.unreadable(self._text[self._at : end], number)
            self._advance(end)
            return value

    def _read_on_or_refuse(self, error: json.JSONDecodeError, number: int) -> None:
        cut_short = error.msg.startswith("Unterminated") or error.pos > len(self._text) - 16
        # An escape such as \u8b1d takes up to six times the room of the character.
        if cut_short and len(self._text) - self._at > 6 * self._file.limits.row_bytes + _BLOCK:
            raise self._file.place.too_long(self._file.limits, number)
        if not (cut_short and self._read_more()):
            raise self._invalid(error, number)

    def _invalid(self, error: json.JSONDecodeError, number: int) -> SheetError:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        return self._file.place.refuse(
            f"this is not valid JSON ({cause}). Mend the object, or export the file again if it was cut short.", number
        )


def _unique(pairs: list[tuple[str, _Value]]) -> dict[str, _Value]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise _RepeatedKeyError(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


def _flatten(value: object, heading: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _flatten(member, f"{heading}-{key.strip()}" if heading else key.strip())
    elif isinstance(value, list):
        for position, item in enumerate(value, 1):
            # A list of lists keeps its [1], or [1][2] and [2][1] would share a heading.
            numbered = position > 1 or isinstance(item, list)
            yield from _flatten(item, f"{heading}[{position}]" if numbered else heading)
    elif isinstance(value, str):
        yield heading, tidy(value)
    else:
        yield heading, "" if value is None else json.dumps(value)
