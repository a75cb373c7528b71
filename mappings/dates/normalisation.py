"""One spelling for the tables, the patterns and the text that is read."""

import re
from functools import cache

from mappings.characters import fold

# Different characters, which folding rightly keeps apart, but which cataloguers and converters put into era names.
_SLIPS = {"佑": "祐", "歷": "曆", "禛": "禎", "煕": "熙", "昇": "升", "崗": "岡", "○": "〇", "◯": "〇"}
_MARKS = {
    **dict.fromkeys("‐‑−", "-"),
    **dict.fromkeys("‒—―─〜→", "–"),
    **dict.fromkeys("[{〔【〈《", "("),
    **dict.fromkeys("]}〕】〉》", ")"),
    **dict.fromkeys("\n\r|", ";"),
    **dict.fromkeys("'’‘`"),
}


def key(text: str) -> str:
    return " ".join(fold(text).translate(_alike()).split())


def pattern(source: str) -> re.Pattern[str]:
    """A regular expression for text that went through `key`. Its ASCII is syntax and is left alone."""
    return re.compile(re.sub(r"[^\x00-\x7f]+", lambda run: key(run[0]), source), re.ASCII)


@cache
def _alike() -> dict[int, str | None]:
    return str.maketrans({**{fold(slip): fold(right) for slip, right in _SLIPS.items()}, **_MARKS})
