"""Cutting text into the tokens that the index holds."""

import re
import unicodedata
from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache

from mappings.characters.character_map import CharacterMap
from mappings.characters.folding import fold, fold_width_and_case
from mappings.characters.plurals import singular

GAP = "_"
# A character takes at most four bytes, and a token at most 200.
MAX_TOKEN_LENGTH = 50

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


class _CharacterKind(StrEnum):
    CJK = "c"
    DIGIT = "d"
    LETTER = "l"
    OTHER = " "


# Each kind is padded with white space of its own, so that after one str.translate, str.split does the cutting.
_PADDING = {
    _CharacterKind.CJK: " {} ",
    _CharacterKind.DIGIT: "\n{}\n",
    _CharacterKind.LETTER: "{}",
    _CharacterKind.OTHER: "\t",
}
# What that padding leaves between two digits, and between two CJK characters that something else parts.
_BETWEEN_DIGITS = "\n\n"
_BETWEEN_CJK = re.compile(" \t\t* ")

# A token, in a text whose characters have been replaced by their kinds.
_TOKEN_BY_KINDS = re.compile("c|d+|l+|(?<=c) +(?=c)")
_LATIN_LETTER = re.compile("[a-z]")

# These two open with a plain set of characters, which lets the search skip ahead.
_OVERLONG_TOKEN = re.compile(rf"[^ \t\n\r\u4e00-\u9fff](?<!\S\S)\S{{{MAX_TOKEN_LENGTH}}}")
_POSSIBLE_PLURAL = re.compile("[a-z](?:[a-z]|(?<=s))")

# A Unicode noncharacter, which ordinary text does not hold.
_VALUE_SEPARATOR = "\ufdd1"
# Stands for a character that cannot be folded apart from the one before it.
_MAY_COMPOSE = "\0"


def tokens(text: str) -> list[str]:
    """One for each CJK character, run of digits and word, and "_" for whatever parts two CJK characters."""
    return tokens_of_folded(fold(text))


def spaced_tokens(values: Sequence[str]) -> str:
    """The `tokens` of all the values, with white space between tokens and "|" between values.

    Indexing spends most of its time here, so ordinary text is folded and cut by one str.translate.
    """
    joined = _VALUE_SEPARATOR.join(values)
    padded = joined.translate(_FOLD_AND_PAD_MAP).replace(_BETWEEN_DIGITS, "")
    value_holds_separator = joined.count(_VALUE_SEPARATOR) >= len(values)
    if _MAY_COMPOSE in padded or value_holds_separator or _OVERLONG_TOKEN.search(padded):
        return " | ".join([" ".join(tokens(value)) for value in values])
    padded = _BETWEEN_CJK.sub(f" {GAP} ", padded)
    if _POSSIBLE_PLURAL.search(padded):
        return " ".join(map(_cached_singular, padded.split()))
    return padded


def tokens_as_typed(text: str) -> list[str]:
    """Position for position with `tokens`, but keeping variants, accents and plurals."""
    return _split(fold_width_and_case(text))


def tokens_of_folded(folded: str) -> list[str]:
    pieces = _split(folded)
    if _LATIN_LETTER.search(folded):
        return list(map(_cached_singular, pieces))
    return pieces


def token_ranges(folded: str) -> list[tuple[int, int]]:
    kinds = folded.translate(_KIND_MAP)
    return [match.span() for match in _TOKEN_BY_KINDS.finditer(kinds)]


def _split(text: str) -> list[str]:
    padded = text.translate(_PAD_MAP).replace(_BETWEEN_DIGITS, "")
    padded = _BETWEEN_CJK.sub(f" {GAP} ", padded)
    if len(text) > MAX_TOKEN_LENGTH and _OVERLONG_TOKEN.search(padded):
        return [token[:MAX_TOKEN_LENGTH] for token in padded.split()]
    return padded.split()


def _classify(character: str) -> _CharacterKind:
    if character in _STAND_INS or any(first <= character <= last for first, last in _CJK_BLOCKS):
        return _CharacterKind.CJK
    if character.isdecimal():
        return _CharacterKind.DIGIT
    if unicodedata.category(character).startswith(("L", "M", "N")):
        return _CharacterKind.LETTER
    return _CharacterKind.OTHER


def _pad(character: str) -> str:
    return _PADDING[_classify(character)].format(character)


def _fold_and_pad(character: str) -> str:
    if character == _VALUE_SEPARATOR:
        return "\r|\r"
    folded = fold(character)
    if any(map(_may_compose, folded)):
        return _MAY_COMPOSE
    return folded.translate(_PAD_MAP)


def _may_compose(character: str) -> bool:
    """Whether it might join the character before it: a mark, a Hangul letter, or a letter of a newer script."""
    is_mark = unicodedata.category(character).startswith("M")
    is_hangul_letter = "\u1160" <= character <= "\u11ff"
    is_newer_letter = character > "\uffff" and _classify(character) is not _CharacterKind.CJK
    return is_mark or is_hangul_letter or is_newer_letter


_cached_singular = lru_cache(maxsize=50_000)(singular)
_KIND_MAP = CharacterMap(_classify)
_PAD_MAP = CharacterMap(_pad)
_FOLD_AND_PAD_MAP = CharacterMap(_fold_and_pad)
