"""One spelling for all the ways in which a character may be written."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from mappings.characters.character_map import Translation

# Named by block, because the marks of Indic scripts, Thai, Tibetan and kana spell words and have to stay.
_ACCENTS = (
    "\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u20d0-\u20ff\ufe20-\ufe2f"  # Latin, Greek and Cyrillic
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7"  # Hebrew points
    "\u0640\u064b-\u065f\u0670"  # Arabic vowel signs, and the stroke that only lengthens a word
    "\u302a-\u302f"  # tone marks on Han and Hangul
)
_SELECTORS_AND_FILLERS = "\u180b-\u180f\ufe00-\ufe0f\U000e0100-\U000e01ef\u303e\u115f\u1160\u3164\uffa0"
_DROPPED = re.compile(f"[{_ACCENTS}{_SELECTORS_AND_FILLERS}]")

# Where Unicode's compatibility form would join or part the wrong things.
_PLAIN_FORMS = {
    "゛": "\u3099",
    "゜": "\u309a",
    "™": "™",
    "℠": "℠",
    **dict.fromkeys("ʹʻʼʽʾʿ", "'"),  # letters to Unicode, but typed as apostrophes: Chʻien-lung, Qurʾan
    **{each: " " + unicodedata.normalize("NFKC", each) for each in "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"},  # 1½ is not 11/2
}
# Letters that Unicode does not take apart into a base and an accent.
_LETTERS = {"æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "ħ": "h", "ı": "i"}

# Normalising takes time in the square of a run of marks, so it is given a bounded piece at a time.
_WITH_ITS_MARKS = re.compile(r".[\W\u1160-\u11ff]{0,30}", re.DOTALL)


def fold(text: str) -> str:
    """Variants, width, case and accents made alike. No character depends on its neighbours, except that a kana
    takes in its voicing mark and Hangul letters make their syllable."""
    return _composed(text.translate(_FOLDED))


def fold_width_and_case(text: str) -> str:
    return _composed(_composed(text).translate(_PLAIN))


def unusual_letters(text: str) -> set[str]:
    """Those outside ASCII that folding changes."""
    return set(text.translate(_UNUSUAL))


def _composed(text: str) -> str:
    if unicodedata.is_normalized("NFC", text):
        return text
    return "".join([unicodedata.normalize("NFC", piece) for piece in _WITH_ITS_MARKS.findall(text)])


def _plain(character: str) -> str:
    if _DROPPED.match(character) or unicodedata.category(character) == "Cf":
        return ""
    if character in _PLAIN_FORMS:
        return _PLAIN_FORMS[character]
    plain = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", character).casefold())
    return plain if plain == character else "".join(map(_plain, plain))


def _folded(character: str) -> str:
    plain = "".join(map(_plain, unicodedata.normalize("NFD", character)))
    bare = _DROPPED.sub("", unicodedata.normalize("NFD", plain))
    return unicodedata.normalize("NFC", "".join(map(_usual_form, bare)))


def _usual_form(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if character.isascii():
        return character
    return _LETTERS.get(character) or _variants().get(character, character)


@cache
def _variants() -> dict[str, str]:
    lines = Path(__file__).with_name("variants.txt").read_text(encoding="utf-8").splitlines()
    return {variant: line[0] for line in lines if not line.startswith("#") for variant in line[1:]}


_PLAIN = Translation(_plain)
_FOLDED = Translation(_folded)
_UNUSUAL = Translation(lambda each: each * (each.isalpha() and not each.isascii() and fold(each) != each))
