"""The table of dynasties, periods and cultures."""

from dataclasses import dataclass
from functools import cache

from mappings.dates.tables import parse_year, read_sections
from mappings.dates.years import Years

DEFAULT_COUNTRY = "中國"


@dataclass(frozen=True)
class Period:
    names: tuple[str, ...]
    country: str
    years: Years
    # The years in which its middle and its late part begin, where historians agree on any.
    thirds: tuple[int, ...] = ()


@cache
def periods() -> tuple[Period, ...]:
    table = []
    for heading, lines in read_sections("periods.txt"):
        country = heading[0]
        for line in lines:
            table.append(_parse_period(country, line))
    return tuple(table)


def _parse_period(country: str, line: str) -> Period:
    names, _, years = line.partition(":")
    first, last, *thirds = map(parse_year, years.split())
    return Period(names=tuple(names.split("/")), country=country, years=Years(first, last), thirds=tuple(thirds))
