"""The table of dynasties, periods and cultures."""

from dataclasses import dataclass
from functools import cache

from mappings.dates.tables import sections, year
from mappings.dates.years import Years

DEFAULT_COUNTRY = "中國"


@dataclass(frozen=True)
class Period:
    names: tuple[str, ...]
    country: str
    years: Years
    thirds: tuple[int, ...] = ()


@cache
def periods() -> tuple[Period, ...]:
    return tuple(_period(country, line) for [country], lines in sections("periods.txt") for line in lines)


def _period(country: str, line: str) -> Period:
    names, _, years = line.partition(":")
    first, last, *thirds = map(year, years.split())
    return Period(tuple(names.split("/")), country, Years(first, last), tuple(thirds))
