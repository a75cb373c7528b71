"""A workbook's typed values as text."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from mappings.sheets.table import tidy

_FORMAT_TOKEN = re.compile(r'"[^"]*"|\\.|.')
_PADDING_FORMAT = re.compile(r'(?:0|"[^"]*"|\\.|[- ])+')
_PERCENT_FORMAT = re.compile(r"0(?:\.0+)?%")


def as_text(value: object) -> str:
    match value:
        case str():
            return tidy(value)
        case bool():
            return "TRUE" if value else "FALSE"
        case float():
            return _number(value)
        case datetime():
            return value.date().isoformat() if value.time() == time() else value.isoformat(timespec=_precision(value))
        case time():
            return value.isoformat(timespec=_precision(value))
        case timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' if value < timedelta() else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def changes_meaning(number_format: str) -> bool:
    """Most formats only round or decorate. Padding makes an identifier of a number, and a percent sign scales it."""
    positive = number_format.partition(";")[0]
    pads = _PADDING_FORMAT.fullmatch(positive) and _FORMAT_TOKEN.findall(positive).count("0") > 1
    return bool(pads or _PERCENT_FORMAT.fullmatch(positive))


def as_shown(value: float, number_format: str) -> str:
    """For the formats that change meaning: 281 in 00-00000 is 00-00281."""
    tokens = _FORMAT_TOKEN.findall(number_format.partition(";")[0])
    if tokens[-1] == "%":
        return f"{_number(value * 100)}%"
    if value < 0 or not value.is_integer():
        return _number(value)
    digits = _number(value).zfill(tokens.count("0"))
    first = len(digits) - tokens.count("0") + 1
    places = iter([digits[:first], *digits[first:]])
    return "".join(next(places) if each == "0" else each.removeprefix("\\").strip('"') for each in tokens).strip()


def early_date(serial: float, epoch: date) -> str:
    """LibreOffice saves a date before 1900 as a negative number of days."""
    try:
        return as_text(datetime.combine(epoch, time()) + timedelta(seconds=round(serial * 86_400)))
    except OverflowError:
        return _number(serial)


def _number(value: float) -> str:
    if not math.isfinite(value):
        return str(value)
    if value.is_integer() and abs(value) <= 2**53:
        return str(int(value))
    # Excel keeps 15 digits. Any beyond them are binary noise.
    return format(Decimal(f"{value:.15g}"), "f")


def _precision(value: datetime | time) -> str:
    return "milliseconds" if value.microsecond else "seconds"
