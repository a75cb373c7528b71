"""One spelling for the tables, the patterns and the text that is read."""

import re
from functools import cache

from mappings.characters import fold

# Different characters, which folding rightly keeps apart, but which cataloguers and converters put into era names.
_MISSPELLINGS = {"佑": "祐", "歷": "曆", "禛": "禎", "煕": "熙", "昇": "升", "崗": "岡", "○": "〇", "◯": "〇"}
_PUNCTUATION = {
    **dict.fromkeys("‐‑−", "-"),
    **dict.fromkeys("‒—―─〜→", "–"),
    **dict.fromkeys("[{〔【〈《", "("),
    **dict.fromkeys("]}〕】〉》", ")"),
    **dict.fromkeys("\n\r|", ";"),
    **dict.fromkeys("'’‘`"),
}
_NON_ASCII = re.compile(r"[^\x00-\x7f]+")


def normalise(text: str) -> str:
    translated = fold(text).translate(_translation_table())
    return " ".join(translated.split())


def normalise_non_ascii(source: str) -> str:
    """For a regular expression or its replacement, whose ASCII is syntax and is left alone."""
    return _NON_ASCII.sub(lambda match: normalise(match[0]), source)


def compile_pattern(source: str) -> re.Pattern[str]:
    """A regular expression for text that went through `normalise`."""
    return re.compile(normalise_non_ascii(source), re.ASCII)


@cache
def _translation_table() -> dict[int, str | None]:
    corrections = {fold(wrong): fold(right) for wrong, right in _MISSPELLINGS.items()}
    return str.maketrans({**corrections, **_PUNCTUATION})
