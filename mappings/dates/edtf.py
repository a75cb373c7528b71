"""The Extended Date/Time Format of the Library of Congress (ISO 8601-2), which is read before the text is folded."""

import re

from mappings.dates.years import HORIZON, Years, after, around, before, span

# Older than any artefact, and still within the 32 bits in which years are stored.
EARLIEST_YEAR = -2_000_000_000
# 2015-21 is taken for a range of years, and 2001-21 for a spring.
MAX_ABBREVIATED_RANGE = 10

_DATE = re.compile(
    r"""
    (?P<before>[?~%])?
    (?: (?P<year>-?[\dX]{4}) | Y(?P<long>-?\d{5,10}) | Y(?P<mantissa>-?\d{1,9})E(?P<exponent>\d) )
    (?: S(?P<significant>[1-9]) )? (?P<after>[?~%])?
    (?:
        -[?~%]? (?: (?P<season>2[1-9]|3\d|4[01]) | 0[1-9X] | 1[0-2X] | X[\dX] ) [?~%]?
        (?(season) | (?: -[?~%]? (?:[0-2X][\dX]|3[01X]) [?~%]? (?: T[\d:]{8} (?:Z|[+-][\d:]{2,5})? )? )? )
    )?
    """,
    re.VERBOSE | re.ASCII,
)
_SET = re.compile(r"\[(.+)\]|\{(.+)\}")
_OPEN_ENDS = ("", "..")


def read_edtf(text: str) -> Years | None:
    """None also for what is not EDTF."""
    members = _SET.fullmatch(text)
    if members:
        return _set_years(members[1] or members[2])
    if "/" in text:
        start, _, end = text.partition("/")
        return _interval_years(start, end)
    return _single_years(text)


def _single_years(text: str) -> Years | None:
    date = _DATE.fullmatch(text)
    # Two leading zeros more often begin a serial number.
    if not date or text.startswith("00") or _is_abbreviated_range(date):
        return None
    years = _date_years(text)
    is_approximate = {date["before"], date["after"]} & {"~", "%"}
    if years and is_approximate and years.first == years.last:
        return around(years)
    return years


def _is_abbreviated_range(date: re.Match[str]) -> bool:
    """Catalogues wrote 1914-22 long before EDTF made 22 the summer."""
    if not date["season"] or not (date["year"] or "").isdigit():
        return False
    year = int(date["year"])
    length = int(date["season"]) - year % 100
    if year < 2000:
        return length > 0
    return 0 < length <= MAX_ABBREVIATED_RANGE


def _set_years(members: str) -> Years | None:
    ranges = []
    for member in members.split(","):
        start, dots, end = member.strip().partition("..")
        years = _interval_years(start, end) if dots else _single_years(start)
        if years is None:
            return None
        ranges.append(years)
    return span(ranges)


def _interval_years(start: str, end: str) -> Years | None:
    first = _date_years(start)
    last = _date_years(end)
    if first and end in _OPEN_ENDS:
        return after(first)
    if last and start in _OPEN_ENDS:
        return before(last)
    if first and last and first.first <= last.last:
        return Years(first.first, last.last)
    return None


def _date_years(text: str) -> Years | None:
    date = _DATE.fullmatch(text)
    if not date:
        return None
    written = date["year"] or date["long"] or date["mantissa"] + "0" * int(date["exponent"])
    sign = -1 if written.startswith("-") else 1
    digits = written.lstrip("-")
    if date["significant"]:
        digits = digits[: int(date["significant"])].ljust(len(digits), "X")
    if digits.startswith("X") or not digits.strip("0"):
        return None
    # There is no year 0.
    nearest = max(1, int(digits.replace("X", "0")))
    farthest = int(digits.replace("X", "9"))
    first, last = sorted((sign * nearest, sign * farthest))
    if not EARLIEST_YEAR <= first <= HORIZON:
        return None
    return Years(first, last)
