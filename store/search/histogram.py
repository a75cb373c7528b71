"""Bars of years. A record counts in each bar that its span touches, so a bar's height is what choosing it finds."""

from collections.abc import Mapping
from dataclasses import dataclass

_WIDTHS = (1, 2, 5, 10, 25, 50, 100, 200, 250, 500, 1000, 10**4, 10**5, 10**6, 10**9)
_MAX_BARS = 22
# So that a few Neolithic jades do not squeeze all else into one bar, they share the first.
_EARLIEST_SHARE = 0.02


@dataclass(frozen=True)
class Bar:
    first: int
    last: int
    count: int


def bars(starts: Mapping[int, int], ends: Mapping[int, int], within: tuple[int | None, int | None]) -> list[Bar]:
    """`starts` and `ends` count the records by their first and their last year."""
    if not starts:
        return []
    least = min(starts) if within[0] is None else max(within[0], min(starts))
    most = max(ends) if within[1] is None else min(within[1], max(ends))
    opening = min(max(least, _after_outliers(starts)), most)
    width = next((each for each in _WIDTHS if most // each - opening // each < _MAX_BARS), _WIDTHS[-1])
    spans = [[edge, min(edge + width - 1, most)] for edge in range(opening // width * width, most + 1, width)]
    spans[0][0] = least

    def touching(first: int, last: int) -> int:
        return sum(n for year, n in starts.items() if year <= last) - sum(n for year, n in ends.items() if year < first)

    # There is no year 0.
    return [Bar(first or 1, last or -1, touching(first, last)) for first, last in spans if first or last]


def _after_outliers(starts: Mapping[int, int]) -> int:
    left = sum(starts.values()) * _EARLIEST_SHARE
    for year in sorted(starts):
        if (left := left - starts[year]) < 0:
            return year
    return min(starts)
