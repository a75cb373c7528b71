"""Whether some characters have the shape of a Chinese name."""

import re
from functools import cache
from pathlib import Path

from mappings.characters import fold

HAN = "\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
MAX_GIVEN_NAME = 2

_ALL_HAN = re.compile(f"[{HAN}]+")


@cache
def surnames() -> frozenset[str]:
    """Folded."""
    lines = Path(__file__).with_name("surnames.txt").read_text(encoding="utf-8").splitlines()
    return frozenset(fold(" ".join(line for line in lines if not line.startswith("#"))).split())


def surname_at(folded: str, start: int = 0) -> str:
    """The surname that stands there, or nothing."""
    for length in (2, 1):
        if folded[start : start + length] in surnames():
            return folded[start : start + length]
    return ""


def is_han(text: str) -> bool:
    return _ALL_HAN.fullmatch(text) is not None


def is_chinese_name(text: str) -> bool:
    """A surname and one or two characters more."""
    folded = fold(text)
    surname = surname_at(folded)
    return bool(surname) and is_han(folded) and 2 <= len(folded) <= len(surname) + MAX_GIVEN_NAME
