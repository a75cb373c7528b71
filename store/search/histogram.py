"""Bars of years. A record counts in each bar that its span touches, so a bar's height is what choosing it finds."""

from collections.abc import Mapping
from dataclasses import dataclass

_WIDTHS = (1, 2, 5, 10, 25, 50, 100, 200, 250, 500, 1000, 10**4, 10**5, 10**6, 10**9)
_MAX_BARS = 22
# So that a few Neolithic jades do not squeeze all else into one bar, they share the first.
_OUTLIER_SHARE = 0.02

# How many records have each year.
YearCounts = Mapping[int, int]


@dataclass(frozen=True)
class Bar:
    first: int
    last: int
    count: int


def build_bars(
    first_years: YearCounts, last_years: YearCounts, from_year: int | None, to_year: int | None
) -> list[Bar]:
    if not first_years:
        return []
    earliest = min(first_years)
    if from_year is not None:
        earliest = max(earliest, from_year)
    latest = max(last_years)
    if to_year is not None:
        latest = min(latest, to_year)
    opening = min(max(earliest, _first_year_after_outliers(first_years)), latest)
    width = _bar_width(opening, latest)
    first_edge = opening // width * width
    bars = []
    for edge in range(first_edge, latest + 1, width):
        first = earliest if edge == first_edge else edge
        last = min(edge + width - 1, latest)
        # There is no year 0.
        if first == last == 0:
            continue
        bars.append(Bar(first or 1, last or -1, _count_touching(first_years, last_years, first, last)))
    return bars


def _bar_width(first: int, last: int) -> int:
    for width in _WIDTHS:
        if last // width - first // width < _MAX_BARS:
            return width
    return _WIDTHS[-1]


def _count_touching(first_years: YearCounts, last_years: YearCounts, first: int, last: int) -> int:
    begun = sum(count for year, count in first_years.items() if year <= last)
    ended_before = sum(count for year, count in last_years.items() if year < first)
    return begun - ended_before


def _first_year_after_outliers(first_years: YearCounts) -> int:
    outliers = sum(first_years.values()) * _OUTLIER_SHARE
    passed = 0
    for year in sorted(first_years):
        passed += first_years[year]
        if passed > outliers:
            return year
    return min(first_years)
