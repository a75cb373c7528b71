"""A workbook's typed values as text."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from mappings.sheets.table import tidy

# Day 0 of a workbook's dates, which depends on its date system.
EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)

_FORMAT_TOKEN = re.compile(r'"[^"]*"|\\.|.')
_PADDING_FORMAT = re.compile(r'(?:0|"[^"]*"|\\.|[- ])+')
_PERCENT_FORMAT = re.compile(r"0(?:\.0+)?%")


def format_value(value: object) -> str:
    match value:
        case str():
            return tidy(value)
        case bool():
            return str(value).upper()
        case float():
            return _format_number(value)
        case datetime() if value.time() == time():
            return value.date().isoformat()
        case datetime() | time():
            return _format_time(value)
        case timedelta():
            return _format_duration(value)
    return str(value)


def changes_meaning(number_format: str) -> bool:
    """Most formats only round or decorate. Padding makes an identifier of a number, and a percent sign scales it."""
    section = _positive_section(number_format)
    if _PERCENT_FORMAT.fullmatch(section):
        return True
    if not _PADDING_FORMAT.fullmatch(section):
        return False
    return _FORMAT_TOKEN.findall(section).count("0") > 1


def apply_number_format(value: float, number_format: str) -> str:
    """For the formats that change meaning: 281 in 00-00000 is 00-00281."""
    tokens = _FORMAT_TOKEN.findall(_positive_section(number_format))
    if tokens[-1] == "%":
        return f"{_format_number(value * 100)}%"
    if value < 0 or not value.is_integer():
        return _format_number(value)

    placeholder_count = tokens.count("0")
    digits = _format_number(value).zfill(placeholder_count)
    # The first placeholder also takes the digits that there is no room for.
    first_length = len(digits) - placeholder_count + 1
    fillings = [digits[:first_length], *digits[first_length:]]
    text = ""
    for token in tokens:
        if token == "0":
            text += fillings.pop(0)
        else:
            text += token.removeprefix("\\").strip('"')
    return text.strip()


def format_early_date(days: float, epoch: date) -> str:
    """LibreOffice saves a date before 1900 as a negative number of days."""
    try:
        moment = datetime.combine(epoch, time()) + timedelta(seconds=round(days * 86_400))
    except OverflowError:
        return _format_number(days)
    return format_value(moment)


def _positive_section(number_format: str) -> str:
    """After a semicolon a format has other sections, for negative numbers, zero and text."""
    return number_format.partition(";")[0]


def _format_number(value: float) -> str:
    if not math.isfinite(value):
        return str(value)
    if value.is_integer() and abs(value) <= 2**53:
        return str(int(value))
    # Excel keeps 15 digits. Any beyond them are binary noise.
    return format(Decimal(f"{value:.15g}"), "f")


def _format_time(value: datetime | time) -> str:
    if value.microsecond:
        return value.isoformat(timespec="milliseconds")
    return value.isoformat(timespec="seconds")


def _format_duration(value: timedelta) -> str:
    minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
    hours, minutes = divmod(minutes, 60)
    text = f"{hours:02}:{minutes:02}:{seconds:02}"
    if value < timedelta():
        return f"-{text}"
    return text
