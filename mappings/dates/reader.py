"""The way in. Plain years and ISO dates, which most harvested records have, never load the tables."""

import re
from functools import lru_cache

from mappings.dates.edtf import read_edtf
from mappings.dates.years import HORIZON, Years

MAX_DATE_LENGTH = 500

_ISO_DATE = re.compile(
    r"([12]\d{3})(?:-(?:0\d|1[0-2])(?:-(?:[0-2]\d|3[01])(?:T[\d:.]+(?:Z|[+-][\d:]+)?)?)?)?", re.ASCII
)


def read_years(text: str) -> Years | None:
    """None for what is unknown, impossible or ambiguous, and for a text too long to be a date."""
    text = text.strip()
    iso_date = _ISO_DATE.fullmatch(text)
    if iso_date:
        year = int(iso_date[1])
        if year > HORIZON:
            return None
        return Years(year, year)
    if not text or len(text) > MAX_DATE_LENGTH:
        return None
    return read_edtf(text) or _read_with_grammar(text)


@lru_cache(maxsize=65_536)
def _read_with_grammar(text: str) -> Years | None:
    # Imported here, so that a command which meets only plain years does not compile the grammar.
    from mappings.dates.grammar import parse_date

    return parse_date(text, MAX_DATE_LENGTH)
