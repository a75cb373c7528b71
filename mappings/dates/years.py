"""Ranges of years, and the conventions for narrowing and widening them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from fractions import Fraction

THIS_YEAR = datetime.now(UTC).year
# Loans and licences end in the future; a larger number is a serial number.
HORIZON = THIS_YEAR + 20
CIRCA = 5


@dataclass(frozen=True)
class Years:
    """Both ends are included. 221 BCE is -221, and there is no year 0."""

    first: int
    last: int


@dataclass(frozen=True)
class PeriodPart:
    """A stretch of a period, which runs from 0 to 1."""

    start: Fraction
    end: Fraction


def shifted(year: int, by: int) -> int:
    count = year + (year < 0) + by
    return count if count > 0 else count - 1


def length(years: Years) -> int:
    return years.last - years.first + 1 - (years.first < 0 < years.last)


def span(ranges: Iterable[Years]) -> Years:
    ends = [year for each in ranges for year in (each.first, each.last)]
    return Years(min(ends), max(ends))


def overlap(one: Years, other: Years) -> Years | None:
    first, last = max(one.first, other.first), min(one.last, other.last)
    return Years(first, last) if first <= last else None


def part_of(years: Years, part: PeriodPart, thirds: tuple[int, ...] = ()) -> Years:
    """`thirds` holds the years in which historians begin the middle and the late part, where they agree on any."""
    usual = dict(zip((Fraction(1, 3), Fraction(2, 3)), thirds, strict=False))
    first, after = (
        usual.get(at) or shifted(years.first, math.ceil(at * length(years))) for at in (part.start, part.end)
    )
    first = min(first, years.last)
    return Years(first, max(first, shifted(after, -1)))


def around(years: Years) -> Years:
    return Years(shifted(years.first, -CIRCA), _no_later_than_now(years, CIRCA))


def before(years: Years) -> Years:
    return Years(shifted(years.first, -_open_end(years)), years.last)


def after(years: Years) -> Years:
    return Years(years.first, _no_later_than_now(years, _open_end(years)))


def _open_end(years: Years) -> int:
    return 10 if length(years) < 25 else 100


def _no_later_than_now(years: Years, margin: int) -> int:
    return max(years.last, min(shifted(years.last, margin), THIS_YEAR))
