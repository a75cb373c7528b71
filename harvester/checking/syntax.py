"""How the protocol writes its values."""

import re
from datetime import UTC, datetime

from mappings.datestamps import DAY, moment_of

OAI = "http://www.openarchives.org/OAI/2.0/"
DAYS, SECONDS = "YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"

WORD = r"[A-Za-z0-9\-_.!~*'()]+"
SET_SPEC = rf"{WORD}(:{WORD})*"
URI = r"[A-Za-z][A-Za-z0-9+.-]*:([A-Za-z0-9\-_.!~*'();/?:@&=+$,#\[\]]|%[0-9A-Fa-f]{2})+"
DOMAIN = r"[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+"

_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)


def span_of(datestamp: str) -> range | None:
    """The seconds that a datestamp covers: one, or a day's. None where it is not a datestamp."""
    if not _DATESTAMP.fullmatch(datestamp):
        return None
    try:
        first = moment_of(datetime.fromisoformat(datestamp).replace(tzinfo=UTC))
    except ValueError:
        return None
    return range(first, first + (DAY if granularity_of(datestamp) == DAYS else 1))


def granularity_of(datestamp: str) -> str:
    return DAYS if len(datestamp) == len(DAYS) else SECONDS


def is_second(text: str) -> bool:
    return span_of(text) is not None and granularity_of(text) == SECONDS
