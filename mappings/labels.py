"""When two headings, labels or codes count as the same."""

import re
from functools import lru_cache

from mappings.characters import fold

_DASHES = re.compile(r"[-‐‑‒–—―−─━﹘﹣]+")
_IGNORED = re.compile(r"[\s_*]+")


@lru_cache(maxsize=20_000)
def normalise_label(text: str) -> str:
    """The text without its differences of case, width, character variant, spacing or dash."""
    compact = _IGNORED.sub("", fold(text))
    return _DASHES.sub("-", compact)
