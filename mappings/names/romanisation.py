"""Reads a romanised Chinese name as the pinyin that it can stand for."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import islice, product

from mappings.characters import fold
from mappings.names.surnames import MAX_GIVEN_NAME
from mappings.names.syllables import CUSTOMARY_SURNAMES, Spellings, pinyin_spellings, wade_giles_spellings

_MAX_KEYS = 32
_MAX_LETTERS = 30
_MAX_WORDS = 3
_APOSTROPHES = str.maketrans("’‘`´‐‑–", "''''---")
_NAME = re.compile(r"[a-z]['a-z]*(?:(?:-|,? +|,)[a-z]['a-z]*)*")


@lru_cache(maxsize=50_000)
def romanised_readings(text: str) -> tuple[str, ...]:
    """Wen Zhengming, Wen Cheng-ming and Zhengming Wen all give "wenzhengming". What is no such name gives none."""
    plain = fold(text.translate(_APOSTROPHES)).strip()
    if len(plain) > _MAX_LETTERS or not _NAME.fullmatch(plain):
        return ()
    words = re.split("[, ]+", plain)
    if len(words) > _MAX_WORDS:
        return ()
    wade_giles = wade_giles_spellings(has_apostrophes="'" in plain)
    keys = [*_readings(words, pinyin_spellings(), plain), *_readings(words, wade_giles, plain)]
    if not keys:
        # Chang Dai-chien is partly in each, and some writers leave out only some apostrophes.
        keys += _readings(words, _any_spellings(), plain)
    return tuple(dict.fromkeys(keys))[:_MAX_KEYS]


def is_pinyin(text: str) -> bool:
    """Whether it is a name in pinyin, with no sign of Wade-Giles."""
    plain = fold(text).strip()
    return "-" not in plain and any(_readings(re.split("[, ]+", plain), pinyin_spellings(), plain))


def _readings(words: Sequence[str], spellings: Spellings, plain: str) -> Iterator[str]:
    for surname, given_name in _divisions(words, may_be_inverted="," not in plain):
        given_readings = list(_pinyin_of(given_name, spellings, MAX_GIVEN_NAME))
        if not given_readings:
            continue
        surname_readings = [*_pinyin_of(surname, spellings, 2), *CUSTOMARY_SURNAMES.get(surname, ())]
        yield from map("".join, islice(product(surname_readings, given_readings), _MAX_KEYS))


def _divisions(words: Sequence[str], *, may_be_inverted: bool) -> Iterator[tuple[str, str]]:
    """The ways to take the words as a surname and a given name."""
    if len(words) == 1:
        # Monks and princes go by one word: Shitao, Hung-li.
        for end in range(1, len(words[0])):
            yield words[0][:end], words[0][end:]
        return
    yield words[0], "-".join(words[1:])
    if len(words) == _MAX_WORDS:
        yield "-".join(words[:2]), words[2]
    if may_be_inverted:
        yield words[-1], "-".join(words[:-1])


def _pinyin_of(word: str, spellings: Spellings, max_syllables: int) -> Iterator[str]:
    # In pinyin an apostrophe only parts two syllables, as a hyphen does.
    word = word.lstrip("-'")
    if not word:
        yield ""
        return
    if not max_syllables:
        return
    for end in range(len(word), 0, -1):
        for syllable in spellings.get(word[:end], ()):
            for rest in _pinyin_of(word[end:], spellings, max_syllables - 1):
                yield syllable + rest


@cache
def _any_spellings() -> Spellings:
    combined: Spellings = {}
    tables = [pinyin_spellings(), *(wade_giles_spellings(has_apostrophes=has) for has in (True, False))]
    for table in tables:
        for spelling, syllables in table.items():
            combined[spelling] = tuple(dict.fromkeys([*combined.get(spelling, ()), *syllables]))
    return combined
