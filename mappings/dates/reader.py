"""The way in. Plain years and ISO dates, which most harvested records have, never load the tables."""

import re
from functools import lru_cache

from mappings.dates.years import HORIZON, Years

LONGEST = 500

_PLAIN = re.compile(r"([12]\d{3})(?:-(?:0\d|1[0-2])(?:-(?:[0-2]\d|3[01])(?:T[\d:.]+(?:Z|[+-][\d:]+)?)?)?)?", re.ASCII)


def read_years(text: str) -> Years | None:
    """None for what is unknown, impossible or ambiguous, and for a text too long to be a date."""
    text = text.strip()
    if plain := _PLAIN.fullmatch(text):
        year = int(plain[1])
        return Years(year, year) if year <= HORIZON else None
    return _read_in_full(text) if 0 < len(text) <= LONGEST else None


@lru_cache(maxsize=1 << 16)
def _read_in_full(text: str) -> Years | None:
    from mappings.dates.grammar import read

    return read(text, LONGEST)
