"""Ranges of years, and the conventions for narrowing and widening them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction

THIS_YEAR = datetime.now(UTC).year
# Loans and licences end in the future; a larger number is a serial number.
HORIZON = THIS_YEAR + 20
CIRCA_MARGIN = 5


@dataclass(frozen=True)
class Years:
    """Both ends are included. 221 BCE is -221, and there is no year 0."""

    first: int
    last: int

    def overlaps(self, other: "Years") -> bool:
        return self.first <= other.last and other.first <= self.last


@dataclass(frozen=True)
class PeriodPart:
    """A stretch of a period, which runs from 0 to 1."""

    start: Fraction
    end: Fraction


def to_astronomical(year: int) -> int:
    """Astronomers call 1 BCE the year 0, which makes arithmetic plain."""
    if year < 0:
        return year + 1
    return year


def add_years(year: int, count: int) -> int:
    astronomical = to_astronomical(year) + count
    if astronomical > 0:
        return astronomical
    return astronomical - 1


def length(years: Years) -> int:
    count = years.last - years.first + 1
    if years.first < 0 < years.last:
        # There is no year 0.
        return count - 1
    return count


def span(ranges: Iterable[Years]) -> Years:
    ends: list[int] = []
    for years in ranges:
        ends.extend((years.first, years.last))
    return Years(min(ends), max(ends))


def overlap(one: Years, other: Years) -> Years | None:
    first = max(one.first, other.first)
    last = min(one.last, other.last)
    if first > last:
        return None
    return Years(first, last)


def part_of(years: Years, part: PeriodPart, thirds: tuple[int, ...] = ()) -> Years:
    """`thirds` holds the years in which historians begin the middle and the late part, where they agree on any."""
    first = min(_year_at(years, part.start, thirds), years.last)
    last = add_years(_year_at(years, part.end, thirds), -1)
    return Years(first, max(first, last))


def _year_at(years: Years, position: Fraction, thirds: tuple[int, ...]) -> int:
    """The year that begins so far through the range."""
    for number, year in enumerate(thirds, start=1):
        if position == Fraction(number, 3):
            return year
    return add_years(years.first, math.ceil(position * length(years)))


def around(years: Years) -> Years:
    first = add_years(years.first, -CIRCA_MARGIN)
    return Years(first, _extend_last_year(years, CIRCA_MARGIN))


def before(years: Years) -> Years:
    first = add_years(years.first, -_open_end_margin(years))
    return Years(first, years.last)


def after(years: Years) -> Years:
    last = _extend_last_year(years, _open_end_margin(years))
    return Years(years.first, last)


def _open_end_margin(years: Years) -> int:
    if length(years) < 25:
        return 10
    return 100


def _extend_last_year(years: Years, margin: int) -> int:
    """The margin never reaches into the future."""
    extended = min(add_years(years.last, margin), THIS_YEAR)
    return max(years.last, extended)
