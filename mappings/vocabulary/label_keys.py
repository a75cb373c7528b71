"""The form in which labels and texts are compared: folded, with each word in letters singular and marked off."""

import re
from collections.abc import Sequence
from functools import lru_cache

from mappings.characters import fold
from mappings.characters.plurals import singular

WORD_START = "<"
WORD_END = ">"

# With what may join it to the next word of a label. A comma may not: "ink, stone" is no ink stone.
_WORD = re.compile(r"([a-z]+)(?:[\s'’.‐‑-]+(?=[a-z]))?")
_BETWEEN_LABELS = "\0"
_SEPARATORS = re.compile(rf"[^\w{WORD_START}{WORD_END}{_BETWEEN_LABELS}]+|_")


def comparable(text: str) -> str:
    """A label's key is a substring of this. For "Jade Bowls, 玉盌" it is "<jade><bowl>, 玉碗"."""
    return _WORD.sub(_marked_word, fold(text))


@lru_cache(maxsize=20_000)
def label_key(text: str) -> str:
    """What the spellings of one label share, however it is spaced or punctuated."""
    return _SEPARATORS.sub("", comparable(text)).replace(_BETWEEN_LABELS, "")


def label_keys(texts: Sequence[str]) -> list[str]:
    """For a whole vocabulary, in one pass."""
    if not texts:
        return []
    joined = _BETWEEN_LABELS.join(text.replace(_BETWEEN_LABELS, " ") for text in texts)
    return _SEPARATORS.sub("", comparable(joined)).split(_BETWEEN_LABELS)


def folded_pattern(pattern: str) -> re.Pattern[str]:
    """For a `comparable` text. Folding lowers the case, so no escape in the pattern may be a capital."""
    return re.compile(fold(pattern))


def _marked_word(match: re.Match[str]) -> str:
    return _mark(match[1])


@lru_cache(maxsize=50_000)
def _mark(word: str) -> str:
    return f"{WORD_START}{singular(word)}{WORD_END}"
