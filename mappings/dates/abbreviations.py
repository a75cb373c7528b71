"""The shorthand of libraries and archives, and Korean and Vietnamese wording, spelt as the grammar expects."""

import re
from functools import cache
from itertools import pairwise

from mappings.dates.normalisation import compile_pattern, normalise, normalise_non_ascii
from mappings.dates.numerals import NUMERAL

_ERAS_BY_INITIAL = {"m明": "明治", "t大": "大正", "s昭": "昭和", "h平": "平成", "r令": "令和"}
_MONTH_AND_DAY = r"(?:[./](?:1[0-2]|0?[1-9])(?:[./]\d\d?)?|年(?:度|\d\d?月(?:\d\d?日)?)?)"
# A letter and a number alone are a shelf mark, and 明16 may be a century of the Ming.
_ABBREVIATED = (
    rf"(?:[mtshr]\.?(?:[1-9]\d?|0[1-9]|元){_MONTH_AND_DAY}"
    rf"|(?!明1[4-7](?![.年]))[明大昭平令](?:\d\d?|元){_MONTH_AND_DAY}?)"
)
_ABBREVIATED_DATE = compile_pattern(
    rf"\(?{_ABBREVIATED}(?: ?[-–~] ?(?:{_ABBREVIATED}|\d\d?{_MONTH_AND_DAY}?))?\)?(?: ?\(\d{{4}}\))?[刊序跋]?"
)
_INITIAL = compile_pattern(rf"([{''.join(_ERAS_BY_INITIAL)}])\.?")

_VIETNAMESE_NUMBERS = ("nhat", "(?:hai|nhi)", "ba", "(?:tu|bon)", "nam", "sau", "bay", "tam", "chin", "muoi")
_QING_ERAS = ("康熙", "雍正", "乾隆", "嘉慶", "道光", "咸豐", "同治")
_ERAS_OF_FIGURES = "民國?|明治|大正|昭和|平成|令和"

_RULES = (
    # 1905 [i.e. 1950]: the cataloguer corrects the title page.
    (r"\d{4},? ?\(?i\. ?e\.,? ?(\d{4})\)?", r"\1"),
    # The year of copyright or of a recording: c1923, p1982.
    (r"\b(?:c|p(?=19[7-9]|20))(\d{4})\b", r"\1"),
    # C19th, C19
    (r"\bc(1\d|20)(?:th\b|$)", r"\1th century"),
    # 1963. 1. 5. → 1963.1.5
    (r"(?<!\d)(\d{4})\. (\d\d?)\b(?:\. ?(\d\d?)\b)?\.?(?! ?(?:世紀|세기|cent))", r"\1年 "),
    # années 1930, 1920er Jahre
    (r"\b(?:annees|jaren|anos|anni|thap (?:nien|ky)|nhung nam) (\d{3}0)\b|\b(\d{3}0)er\b(?: jahren?)?", r"\1\2s"),
    # Swedish centuries and decades.
    (r"\b(\d\d)00-talet\b", r"\g<1>00-\g<1>99"),
    (r"\b(\d{3}0)-talet\b", r"\1s"),
    (r"\bna (?=\d{4}\b)", "after "),
    # 二十世紀五六十年代 → 二十世紀五十年代-二十世紀六十年代
    (rf"({NUMERAL}{{1,3}}世紀)([二三四五六七八])、?([三四五六七八九])十年代", r"\1\2十年代-\1\3十年代"),
    (r"上個?世紀(?= ?[2-9二三四五六七八九][0十]年代)", "20世紀"),
    # 民國六十幾年 → 民國六十年代
    (r"(?<=[十0])[幾多餘]年(?!前)", "年代"),
    # Two reigns of the Qing by their first characters: 乾嘉時期 → 乾隆至嘉慶時期
    *(
        (rf"(?<![^清代朝 ]){one[0]}{other[0]}(?=時期|年間|間|之際|$)", f"{one}至{other}")
        for one, other in pairwise(_QING_ERAS)
    ),
    # 文化年中 → 文化年間
    (rf"(?<=[\u3400-\u9fff])(?<!{NUMERAL}|元)年中$", "年間"),
    # 平成元.4 → 平成1.4
    (rf"({_ERAS_OF_FIGURES})元(?=[./]\d|$)", r"\g<1>1"),
    # 民國0940315 → 民國94年
    (r"(民國) ?([01]\d\d|[1-9]\d)(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])(?!\d)", r"\1\2年"),
    # A Korean king's first year usually followed that of his accession, which is counted here as 0.
    (r"즉위 ?년|[即卽]位年", " 0年"),
    (r"원년|\bnguyen nien\b", " 1年"),
    # năm thứ hai → năm thứ 2
    *(
        (rf"\bnam thu {word}\b(?! (?:muoi|mot|hai|ba|bon|lam|sau|bay|tam|chin)\b)", f"nam thu {number}")
        for number, word in enumerate(_VIETNAMESE_NUMBERS, start=1)
    ),
    *(
        (rf"\bnam thu muoi {word}\b", f"nam thu {number}")
        for number, word in enumerate(("mot", "hai", "ba", "bon", "lam", "sau", "bay", "tam", "chin"), start=11)
    ),
    # năm thứ 5 niên hiệu Tự Đức, Tự Đức năm thứ 5 → Tự Đức 5年
    (r"\bnam thu (\d\d?),? (?:nien hieu|doi|trieu|thoi)(?: vua)? ([a-z]+ [a-z]+)", r"\2 \1年"),
    (r"(?<=[a-z] )(?:nam )?thu (\d\d?)\b", r"\1年"),
    (r"\bngay \d\d?(?: thang \d\d?)?\b|\bthang \d\d?\b(?![/.-]\d)", " "),
    # thời Lý → Lý dynasty
    (r"\b(?:(?:thoi|nha|trieu|doi) )+(ly|tran|ho|le so|le trung hung|hau le|le|mac|tay son|nguyen)\b", r"\1 dynasty"),
    (r"越南[ ,·]*([李陳]朝)", r"越南\1"),
)


def spell_out(text: str) -> str:
    if _ABBREVIATED_DATE.fullmatch(text):
        text = _INITIAL.sub(_era_of_initial, text)
    # Most dates need none of the rules, and one search is much quicker than all the replacements.
    if not _any_rule().search(text):
        return text
    for pattern, replacement in _compiled_rules():
        text = pattern.sub(replacement, text)
    return text


def _era_of_initial(match: re.Match[str]) -> str:
    return next(normalise(era) for initials, era in _ERAS_BY_INITIAL.items() if match[1] in normalise(initials))


@cache
def _compiled_rules() -> list[tuple[re.Pattern[str], str]]:
    return [(compile_pattern(source), normalise_non_ascii(replacement)) for source, replacement in _RULES]


@cache
def _any_rule() -> re.Pattern[str]:
    return compile_pattern("|".join(source for source, _ in _RULES))
