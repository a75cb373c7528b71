"""One spelling for all the ways in which a character may be written."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from mappings.characters.character_map import CharacterMap

# Named by block, because the marks of Indic scripts, Thai, Tibetan and kana spell words and have to stay.
_ACCENTS = (
    "\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f"  # Latin, Greek and Cyrillic
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7"  # Hebrew points
    "\u0640\u064b-\u065f\u0670"  # Arabic vowel signs, and the stroke that only lengthens a word
    "\u302a-\u302f"  # tone marks on Han and Hangul
)
_SELECTORS_AND_FILLERS = "\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef\u303e\u115f\u1160\u3164\uffa0"
_DROPPED = re.compile(f"[{_ACCENTS}{_SELECTORS_AND_FILLERS}]")

_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
# Where Unicode's compatibility form would join or part the wrong things.
_PLAIN_FORMS = {
    "゛": "\u3099",
    "゜": "\u309a",
    "™": "™",
    "℠": "℠",
    **dict.fromkeys("ʹʻʼʽʾʿ", "'"),  # letters to Unicode, but typed as apostrophes: Chʻien-lung, Qurʾan
    **{fraction: " " + unicodedata.normalize("NFKC", fraction) for fraction in _FRACTIONS},  # 1½ is not 11/2
}
# Letters that Unicode does not take apart into a base and an accent.
_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h", "ı": "i"}

# Normalising takes time in the square of a run of marks, so it is given a bounded piece at a time.
_CHARACTER_WITH_MARKS = re.compile(r".[\W\u1160-\u11ff]{0,30}", re.DOTALL)


def fold(text: str) -> str:
    """Variants, width, case and accents made alike. No character depends on its neighbours, except that a kana
    takes in its voicing mark and Hangul letters make their syllable."""
    return _compose(text.translate(_FOLD_MAP))


def fold_width_and_case(text: str) -> str:
    return _compose(_compose(text).translate(_WIDTH_AND_CASE_MAP))


def unusual_letters(text: str) -> set[str]:
    """Those outside ASCII that folding changes."""
    return set(text.translate(_UNUSUAL_LETTER_MAP))


def other_forms(character: str) -> list[str]:
    """The variants that fold as it does."""
    return _forms_by_usual().get(fold(character), [])


@cache
def _forms_by_usual() -> dict[str, list[str]]:
    forms: dict[str, list[str]] = {}
    for variant, usual in _load_variants().items():
        forms.setdefault(usual, [usual]).append(variant)
    return forms


def _compose(text: str) -> str:
    if unicodedata.is_normalized("NFC", text):
        return text
    pieces = _CHARACTER_WITH_MARKS.findall(text)
    return "".join([unicodedata.normalize("NFC", piece) for piece in pieces])


def _plain_form(character: str) -> str:
    """In its ordinary width and in lower case. One character may become several, or none."""
    if _DROPPED.match(character) or unicodedata.category(character) == "Cf":
        return ""
    if character in _PLAIN_FORMS:
        return _PLAIN_FORMS[character]
    lower_case = unicodedata.normalize("NFKC", character).casefold()
    plain = unicodedata.normalize("NFKC", lower_case)
    if plain == character:
        return plain
    return "".join(map(_plain_form, plain))


def _fold_character(character: str) -> str:
    decomposed = unicodedata.normalize("NFD", character)
    plain = "".join(map(_plain_form, decomposed))
    unaccented = _DROPPED.sub("", unicodedata.normalize("NFD", plain))
    usual = "".join(map(_usual_form, unaccented))
    return unicodedata.normalize("NFC", usual)


def _usual_form(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if character.isascii():
        return character
    if character in _LETTERS:
        return _LETTERS[character]
    return _load_variants().get(character, character)


def _keep_if_unusual(character: str) -> str:
    if character.isalpha() and not character.isascii() and fold(character) != character:
        return character
    return ""


@cache
def _load_variants() -> dict[str, str]:
    """Each variant's usual form, which is the first character of its line."""
    table = Path(__file__).with_name("variants.txt").read_text(encoding="utf-8")
    usual_forms = {}
    for line in table.splitlines():
        if line.startswith("#"):
            continue
        for variant in line[1:]:
            usual_forms[variant] = line[0]
    return usual_forms


_WIDTH_AND_CASE_MAP = CharacterMap(_plain_form)
_FOLD_MAP = CharacterMap(_fold_character)
_UNUSUAL_LETTER_MAP = CharacterMap(_keep_if_unusual)
