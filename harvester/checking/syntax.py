"""How the protocol writes its values."""

import re
from datetime import UTC, datetime
from typing import NamedTuple
from urllib.parse import urlsplit

from mappings.datestamps import DAY, moment_of

DAYS = "YYYY-MM-DD"
SECONDS = "YYYY-MM-DDThh:mm:ssZ"

WORD = r"[A-Za-z0-9\-_.!~*'()]+"
SET_SPEC = rf"{WORD}(:{WORD})*"
URI = r"[A-Za-z][A-Za-z0-9+.-]*:([A-Za-z0-9\-_.!~*'();/?:@&=+$,#\[\]]|%[0-9A-Fa-f]{2})+"
DOMAIN = r"[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+"

_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?", re.ASCII)


class NormalisedUrl(NamedTuple):
    scheme: str
    # With its port, unless that is the scheme's own.
    host: str
    path: str


def parse_span(datestamp: str) -> range | None:
    """The seconds that a datestamp covers: one, or a day's. None where it is not a datestamp."""
    if not _DATESTAMP.fullmatch(datestamp):
        return None
    try:
        first = moment_of(datetime.fromisoformat(datestamp).replace(tzinfo=UTC))
    except ValueError:
        return None
    if granularity_of(datestamp) == DAYS:
        return range(first, first + DAY)
    return range(first, first + 1)


def granularity_of(datestamp: str) -> str:
    if len(datestamp) == len(DAYS):
        return DAYS
    return SECONDS


def has_seconds(text: str) -> bool:
    """Whether it is a valid datestamp with a time of day."""
    return parse_span(text) is not None and granularity_of(text) == SECONDS


def normalise_url(url: str) -> NormalisedUrl:
    """Without what makes no difference to a base URL."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return NormalisedUrl(scheme="", host=url, path="")
    default_port = ":443" if parts.scheme == "https" else ":80"
    host = parts.netloc.lower().removesuffix(default_port)
    return NormalisedUrl(parts.scheme, host, parts.path or "/")
