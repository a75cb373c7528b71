"""Cutting text into the tokens that the index holds."""

import re
import unicodedata
from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache

from mappings.characters.character_map import Translation
from mappings.characters.folding import fold, fold_width_and_case
from mappings.characters.plurals import singular

GAP = "_"
# A character takes at most four bytes, and a token at most 200.
_LONGEST_TOKEN = 50

# By block and not by Unicode property, so that characters newer than this Python count too.
_CJK_BLOCKS = (
    ("\u3400", "\u4dbf"),  # Han
    ("\u4e00", "\u9fff"),
    ("\uf900", "\ufaff"),
    ("\U00020000", "\U0003ffff"),
    ("\u2e80", "\u2fff"),  # radicals, and the signs that describe a character by its parts: ⿰
    ("\u31c0", "\u31ef"),  # strokes
    ("\u3005", "\u3007"),  # 々〆〇
    ("\u3021", "\u3029"),  # Suzhou numerals
    ("\u3031", "\u3035"),  # repetition marks
    ("\u303b", "\u303c"),
    ("\u3041", "\u3096"),  # kana
    ("\u309d", "\u309f"),
    ("\u30a1", "\u30fa"),
    ("\u30fc", "\u30ff"),
    ("\u31f0", "\u31ff"),
    ("\U0001aff0", "\U0001b2ff"),  # old kana, Nüshu
    ("\u3105", "\u312f"),  # bopomofo
    ("\u31a0", "\u31bf"),
    ("\u1100", "\u11ff"),  # Hangul
    ("\ua960", "\ua97f"),
    ("\uac00", "\ud7ff"),
    ("\ua000", "\ua4cf"),  # Yi
    ("\U00017000", "\U00018dff"),  # Tangut, Khitan
    ("\ue000", "\uf8ff"),  # private use
    ("\U000f0000", "\U0010ffff"),
)
# Written in place of a character that is lost, illegible or not in the font.
_STAND_INS = "□■▢☐⬜▯◫○◯●◎△▲〓\ufffd"


class _Kind(StrEnum):
    CJK = "c"
    DIGIT = "d"
    LETTER = "l"
    OTHER = " "


# Each kind is padded with white space of its own, so that after one translation str.split does the cutting.
_PADDING = {_Kind.CJK: " {} ", _Kind.DIGIT: "\n{}\n", _Kind.LETTER: "{}", _Kind.OTHER: "\t"}
_BETWEEN_DIGITS = "\n\n"
_BETWEEN_CJK = re.compile(" \t\t* ")
_TOKEN_BY_KINDS = re.compile("c|d+|l+|(?<=c) +(?=c)")
_ENGLISH = re.compile("[a-z]")
# These two open with a plain set of characters, which lets the search skip ahead.
_TOO_LONG = re.compile(rf"[^ \t\n\r\u4e00-\u9fff](?<!\S\S)\S{{{_LONGEST_TOKEN}}}")
_MAY_CHANGE_AS_A_WORD = re.compile("[a-z](?:[a-z]|(?<=s))")
_NEXT_VALUE, _MAY_COMPOSE = "\ufdd1", "\0"


def tokens(text: str) -> list[str]:
    """One for each CJK character, run of digits and word, and "_" for whatever parts two CJK characters."""
    return tokens_of_folded(fold(text))


def spaced_tokens(values: Sequence[str]) -> str:
    """The `tokens` of all the values, with white space between tokens and "|" between values.

    Indexing spends most of its time here, so ordinary text is folded and cut by one translation.
    """
    joined = _NEXT_VALUE.join(values)
    padded = joined.translate(_FOLDED_AND_PADDED).replace(_BETWEEN_DIGITS, "")
    if _MAY_COMPOSE in padded or joined.count(_NEXT_VALUE) >= len(values) or _TOO_LONG.search(padded):
        return " | ".join([" ".join(tokens(each)) for each in values])
    padded = _BETWEEN_CJK.sub(f" {GAP} ", padded)
    return " ".join(map(_singular, padded.split())) if _MAY_CHANGE_AS_A_WORD.search(padded) else padded


def tokens_as_typed(text: str) -> list[str]:
    """Position for position with `tokens`, but keeping variants, accents and plurals."""
    return _cut(fold_width_and_case(text))


def tokens_of_folded(folded: str) -> list[str]:
    cut = _cut(folded)
    return list(map(_singular, cut)) if _ENGLISH.search(folded) else cut


def token_ranges(folded: str) -> list[tuple[int, int]]:
    return [found.span() for found in _TOKEN_BY_KINDS.finditer(folded.translate(_KINDS))]


def _cut(text: str) -> list[str]:
    padded = _BETWEEN_CJK.sub(f" {GAP} ", text.translate(_PADDED).replace(_BETWEEN_DIGITS, ""))
    if len(text) > _LONGEST_TOKEN and _TOO_LONG.search(padded):
        return [token[:_LONGEST_TOKEN] for token in padded.split()]
    return padded.split()


def _kind(character: str) -> _Kind:
    if character in _STAND_INS or any(first <= character <= last for first, last in _CJK_BLOCKS):
        return _Kind.CJK
    if character.isdecimal():
        return _Kind.DIGIT
    return _Kind.LETTER if unicodedata.category(character)[0] in "LMN" else _Kind.OTHER


def _folded_and_padded(character: str) -> str:
    if character == _NEXT_VALUE:
        return "\r|\r"
    folded = fold(character)
    return _MAY_COMPOSE if any(map(_may_compose, folded)) else folded.translate(_PADDED)


def _may_compose(character: str) -> bool:
    """Whether it might join the character before it: a mark, a Hangul letter, or a letter of a newer script."""
    is_newer_letter = character > "\uffff" and _kind(character) is not _Kind.CJK
    return unicodedata.category(character)[0] == "M" or "\u1160" <= character <= "\u11ff" or is_newer_letter


_singular = lru_cache(maxsize=50_000)(singular)
_KINDS = Translation(_kind)
_PADDED = Translation(lambda character: _PADDING[_kind(character)].format(character))
_FOLDED_AND_PADDED = Translation(_folded_and_padded)
