"""Roman numerals, and centuries in French, German, Dutch, Spanish, Italian and Vietnamese, rewritten in English."""

import re

from mappings.dates.years import HORIZON

_ROMAN_VALUES = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
# Shorter ones, such as MD and MCM, are more often abbreviations.
_ROMAN_YEAR = re.compile(r"\(?(?:anno (?:domini )?|an\.? |a\.d\. )?(m(?:[. ]*[mdclxvi]){3,})[.)]*")
_WELL_FORMED = re.compile("m{1,2}(?:cm|cd|d?c{0,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})")
EARLIEST_ROMAN_YEAR = 1400

_ROMAN = "(?=[ivx])x{0,2}(?:ix|iv|v?i{0,3})"
_NUMBER = rf"(?:{_ROMAN}|\d\d?)"
_SUFFIX = "(?:ieme|eme|ere|er|re|nde?|ste|de|e|°|o)"
_LINK = " ?(?:[-–/]|y|e|al?|den) ?"

_BCE = re.compile(
    r"\b(?:av(?:ant|\.)? ?j\.?[ -]?c|v(?:\.|oo?r) ?chr(?:istus)?|v\. ?u\. ?z|tcn|truoc cong nguyen)\b\.?"
    r"|(?<=[\divx] )a\. ?(?:de )?c\b(?!\.? [a-z]{3})\.?"
)
_CE = re.compile(r"\b(?:ap(?:res|r?\.)? ?j\.?[ -]?c|n(?:\.|ach|a) ?chr(?:istus)?|scn)\b\.?|(?<=[\divx] )d\. ?c\b\.?")
_WORD_FIRST = re.compile(
    rf"\b(?:(?:siglos?|secol[oi]|seculos?|the k[yi](?: thu)?|tk) |(?:sec|saec|tk|s)\b\.? ?(?=[ivx]))"
    rf"({_NUMBER})\b(?:{_LINK}({_NUMBER})\b)?"
)
_WORD_LAST = re.compile(
    r"(?<![a-z])(?:siecles?|jahrhunderts?|jahrh|jhdts?|jhd|jhs?|eeuw|secolo)\b\.?|(?<=[\divx]e )s\b\.?"
    r"|(?<=eme )s\b\.?|(?<=[ivx] )(?<![a-hj-uwyz][ivx] )centur(?:y|ies)\b"
)
# The number of a king is no century: Louis XV - XVIIIe siècle.
_ORDINAL = re.compile(
    rf"(?<!louis )(?<!leon )(?<!charles )(?<!henri )(?<!george )(?<![\w.])"
    rf"(?:({_NUMBER}){_SUFFIX}(?!\w)|({_ROMAN})\b\.?|(\d\d?)\.(?!\d))"
)
# Believed only beside a century, since many are also English words or names.
_PARTS = {
    "first": "premiere?|erste[nrs]?|eerste|primera?|prim[ao]",
    "second": "seconde|deuxieme|zweite[nrs]?|tweede|segund[ao]|second[ao]",
    "third": "troisieme|dritte[nrs]?|derde|tercer|terzo|tiers|drittel|tercio",
    "last": "derniere?|quatrieme|letzte[nrs]?|vierte[nrs]?|laatste|vierde|ultimo",
    "half": "moitie|ha[e]?lfte|helft|mitad|(?<=first )meta|(?<=second )meta",
    "quarter": "quart|viertel|kwart|cuarto|quarto",
    "first half": "nua dau",
    "second half": "nua (?:sau|cuoi)",
    "beginning": "debut|anfang|beginn?|principios|comienzos|inizio|dau",
    "mid": "milieu|mitte|midden|mediados|meta|giua",
    "end": "fin|ende|einde?|finales|fine|cuoi",
    "early": "fruhe[ns]|vroege?",
    "late": "spate[ns]|laat",
    "of": "du|del?|des|van|au",
}
_PART_PATTERNS = {english: re.compile(rf"\b(?:{words})\b") for english, words in _PARTS.items()}


def translate_centuries(text: str) -> str:
    roman_year = _ROMAN_YEAR.fullmatch(text)
    if roman_year:
        return _roman_year(roman_year[1]) or text
    text = _BCE.sub(" bc ", text)
    text = _CE.sub(" ad ", text)
    text, leading_count = _WORD_FIRST.subn(_centuries, text)
    text, trailing_count = _WORD_LAST.subn(" century ", text)
    if not leading_count and not trailing_count:
        return text
    text = _ORDINAL.sub(lambda match: _ordinal(match[1] or match[2] or match[3]) + " ", text)
    text = " ".join(text.split())
    for english, pattern in _PART_PATTERNS.items():
        text = pattern.sub(english, text)
    return text


def _roman_year(written: str) -> str | None:
    letters = re.sub("[. ]", "", written)
    year = _roman_value(letters)
    if _WELL_FORMED.fullmatch(letters) and EARLIEST_ROMAN_YEAR <= year <= HORIZON:
        return str(year)
    return None


def _roman_value(letters: str) -> int:
    values = [_ROMAN_VALUES[letter] for letter in letters]
    total = 0
    for value, following in zip(values, [*values[1:], 0], strict=True):
        total += -value if value < following else value
    return total


def _centuries(match: re.Match[str]) -> str:
    ordinals = [_ordinal(number) for number in match.groups() if number]
    return f" {'-'.join(ordinals)} century "


def _ordinal(written: str) -> str:
    number = int(written) if written.isdigit() else _roman_value(written)
    suffix = {1: "st", 2: "nd", 3: "rd"}.get(number, "th")
    return f"{number}{suffix}"
