"""The syllables of Mandarin, and the pinyin that each spelling of one can stand for. Neither has tones or ü."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

Spellings = dict[str, tuple[str, ...]]

_FINALS_BY_INITIAL = {
    "": "a ai an ang ao e ei en eng er o ou",
    "b": "a ai an ang ao ei en eng i ian iao ie in ing o u",
    "p": "a ai an ang ao ei en eng i ian iao ie in ing o ou u",
    "m": "a ai an ang ao e ei en eng i ian iao ie in ing iu o ou u",
    "f": "a an ang ei en eng o ou u",
    "d": "a ai an ang ao e eng i ian iao ie ing iu ong ou u uan ui un uo",
    "t": "a ai an ang ao e eng i ian iao ie ing ong ou u uan ui un uo",
    "n": "a ai an ang ao e ei en eng i ian iang iao ie in ing iu ong ou u uan ue uo",
    "l": "a ai an ang ao e ei eng i ian iang iao ie in ing iu ong ou u uan ue un uo",
    "g": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "k": "a ai an ang ao e en eng ong ou u ua uai uan uang ui un uo",
    "h": "a ai an ang ao e ei en eng ong ou u ua uai uan uang ui un uo",
    "j": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "q": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "x": "i ia ian iang iao ie in ing iong iu u uan ue un",
    "zh": "a ai an ang ao e en eng i ong ou u ua uai uan uang ui un uo",
    "ch": "a ai an ang ao e en eng i ong ou u uai uan uang ui un uo",
    "sh": "a ai an ang ao e ei en eng i ou u ua uai uan uang ui un uo",
    "r": "an ang ao e en eng i ong ou u uan ui un uo",
    "z": "a ai an ang ao e ei en eng i ong ou u uan ui un uo",
    "c": "a ai an ang ao e en eng i ong ou u uan ui un uo",
    "s": "a ai an ang ao e en eng i ong ou u uan ui un uo",
    "y": "a ai an ang ao e i in ing o ong ou u uan ue un",
    "w": "a ai an ang ei en eng o u",
}
_WADE_GILES_INITIALS = {
    "b": "p",
    "p": "p'",
    "d": "t",
    "t": "t'",
    "g": "k",
    "k": "k'",
    "j": "ch",
    "q": "ch'",
    "x": "hs",
    "zh": "ch",
    "ch": "ch'",
    "r": "j",
    "z": "ts",
    "c": "ts'",
}
_WADE_GILES_FINALS = {"ian": "ien", "ie": "ieh", "ong": "ung", "iong": "iung", "ue": "ueh"}
# In addition to what the two tables give.
_OTHER_WADE_GILES = {
    "zi": "tzu tsu tse",
    "ci": "tz'u ts'u",
    "si": "ssu szu su sze",
    "zhi": "chih",
    "chi": "ch'ih",
    "shi": "shih",
    "ri": "jih",
    "er": "erh",
    "e": "o",
    "ge": "ko",
    "ke": "k'o",
    "he": "ho",
    "yi": "i",
    "ye": "yeh",
    "yan": "yen",
    "you": "yu",
    "yue": "yo",
    "gui": "kuei kwei",
    "kui": "k'uei",
    "guo": "kwo",
    "guang": "kwang",
    "guan": "kwan",
    "hua": "hwa",
    "huang": "hwang",
}
# In Wade-Giles these keep the u of -uo.
_KEEPING_U = ("g", "k", "h", "sh")
# How people in Taiwan, Hong Kong and overseas often spell their surnames.
CUSTOMARY_SURNAMES: Spellings = {
    "lee": ("li",),
    "wong": ("wang", "huang"),
    "chow": ("zhou",),
    "chan": ("chen",),
    "cheung": ("zhang",),
    "leung": ("liang",),
    "lam": ("lin",),
    "lau": ("liu",),
    "young": ("yang",),
    "soong": ("song",),
    "woo": ("wu",),
    "koo": ("gu",),
    "kwok": ("guo",),
    "chiu": ("zhao",),
}


@cache
def pinyin_spellings() -> Spellings:
    spellings = {initial + final: (initial + final,) for initial, final in _syllables()}
    return spellings | {"lv": ("lu",), "nv": ("nu",), "lyu": ("lu",)}


@cache
def wade_giles_spellings(*, has_apostrophes: bool) -> Spellings:
    """Without its apostrophes, as it is mostly written, chang is both zhang and chang."""
    spellings = defaultdict(list)
    for initial, final in _syllables():
        for spelling in _wade_giles(initial, final):
            if not has_apostrophes:
                spelling = spelling.replace("'", "")
            spellings[spelling].append(initial + final)
    return {spelling: tuple(syllables) for spelling, syllables in spellings.items()}


def _syllables() -> Iterator[tuple[str, str]]:
    for initial, finals in _FINALS_BY_INITIAL.items():
        for final in finals.split():
            yield initial, final


def _wade_giles(initial: str, final: str) -> list[str]:
    spellings = _OTHER_WADE_GILES.get(initial + final, "").split()
    if re.fullmatch("(zh|ch|sh|[rzcs])i", initial + final):
        return spellings
    if final == "uo" and initial not in _KEEPING_U:
        final = "o"
    return [_WADE_GILES_INITIALS.get(initial, initial) + _WADE_GILES_FINALS.get(final, final), *spellings]
