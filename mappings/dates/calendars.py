"""Years counted from another epoch, and school years, rewritten as years that the grammar knows."""

import math
import re
from dataclasses import dataclass
from functools import cache, partial

from mappings.dates.normalisation import compile_pattern, normalise
from mappings.dates.numerals import BRANCHES, CYCLE, NUMERAL, STEMS, parse_number, place_in_cycle
from mappings.dates.years import HORIZON

STRUCK = " # "

_NUMBER = rf"{NUMERAL}{{1,8}}+|元(?= ?年)"
_TO = r" ?[-–~至/] ?"
_YEAR = r"(?: ?[年년])?"
_MONTH_AND_DAY = r"(?:\. ?\d\d?\b(?:\. ?\d\d?\b)?|[-/]\d\d?[-/]\d\d?\b)?"


@dataclass(frozen=True)
class _Epoch:
    names: str
    # The Western year in which the count's year 0 would have begun.
    offset: float
    least: int = 1
    most: int = 9999
    # In Western years.
    year_length: float = 1


_EPOCHS = (
    _Epoch("檀紀|檀君紀元|단기|단군기원|dangi", -2333, least=3000),
    _Epoch("皇紀|神武(?:天皇)?(?:即位)?紀元|황기|koki", -660, least=1200),
    _Epoch(r"佛曆|佛紀|b\. ?e\.?|be(?= ?2[2-5]\d\d)|(?<=\d )be$|buddhist era|พ\. ?ศ\.?", -543, least=1000),
    _Epoch("불기|phat lich", -544, least=1000),
    _Epoch("主體|주체|juche", 1911, most=199),
    _Epoch("大韓民國|대한민국", 1918, most=31),
    _Epoch(r"回曆|伊斯蘭曆|a\. ?h\.?|ah|hijri", 621.5774, most=1500, year_length=0.970224),
)
# These words are no epochs beside any other number.
_EPOCHS_BY_NUMBER = (
    _Epoch("紀元(?!前)", -660, least=2500, most=2700),
    _Epoch("開國|개국", 1391, least=400, most=519),
)

_SCHOOL_YEAR = compile_pattern(
    rf"(?P<era>(?:民國?|大正|昭和|平成|令和) ?)?(?<!{NUMERAL})(?P<first>{_NUMBER})(?:{_TO}(?P<last>{_NUMBER}))? ?"
    rf"(?:學年度?|학년도)(?: ?第?[12一二上下] ?(?:學期|학기))?"
)
# A smaller number before 學年 is a pupil's grade.
MIN_SCHOOL_YEAR = 35

_AFTER_CHONGZHEN = compile_pattern(rf"崇禎(?:紀元後?|後) ?([初再二三四五]?) ?([{STEMS}][{BRANCHES}])")
_CHONGZHEN_FIRST = 1628
_CHONGZHEN_LAST = 1644


def convert_calendars(text: str, as_written: str) -> str:
    # Only Taiwan writes 學年 and counts by the Republic. Elsewhere, 98学年 is 1998.
    usual_era = normalise("民國") if "學年" in as_written else ""
    text = _SCHOOL_YEAR.sub(partial(_school_year, usual_era), text)
    text = _AFTER_CHONGZHEN.sub(_year_after_chongzhen, text)
    if not _any_epoch().search(text):
        return text
    for epoch, pattern in _epoch_patterns():
        text = pattern.sub(partial(_western_years, epoch), text)
    return text


@cache
def _any_epoch() -> re.Pattern[str]:
    return compile_pattern("|".join(epoch.names for epoch in (*_EPOCHS, *_EPOCHS_BY_NUMBER)))


@cache
def _epoch_patterns() -> list[tuple[_Epoch, re.Pattern[str]]]:
    count = rf"(?P<first>{_NUMBER}){_YEAR}{_MONTH_AND_DAY}(?:{_TO}(?P<last>{_NUMBER}){_YEAR}{_MONTH_AND_DAY})?"
    patterns = []
    for epoch in (*_EPOCHS, *_EPOCHS_BY_NUMBER):
        name = rf"(?<![a-z])(?:{epoch.names})(?![a-z])"
        patterns.append((epoch, compile_pattern(rf"{name} ?{count}")))
        patterns.append((epoch, compile_pattern(rf"(?<!{NUMERAL}){count} ?\(?{name}(?! ?{NUMERAL})\)?")))
    return patterns


def _western_years(epoch: _Epoch, match: re.Match[str]) -> str:
    first = _count(match["first"])
    last = _last_count(match, first)
    if epoch.year_length != 1 and last > first + 200:
        # In AH 1250/1834, the second number is the Western year.
        return f" {last} "
    if not epoch.least <= first <= last <= epoch.most:
        is_another_sense = epoch in _EPOCHS_BY_NUMBER or 1000 < first <= HORIZON
        return match[0] if is_another_sense else STRUCK
    begins = math.floor(epoch.offset + first * epoch.year_length)
    ends = math.ceil(epoch.offset + (last + 1) * epoch.year_length) - 1
    return f" ad {begins}年-{ends}年 "


def _count(written: str) -> int:
    if written == "元":
        return 1
    return parse_number(written) or 0


def _last_count(match: re.Match[str], first: int) -> int:
    if not match["last"]:
        return first
    last = _count(match["last"])
    if last < 100 < 1000 <= first:
        return first - first % 100 + last
    return last


def _school_year(usual_era: str, match: re.Match[str]) -> str:
    """It ends in the year after that of its number."""
    first = _count(match["first"])
    last = _last_count(match, first)
    if first >= 1000:
        # 2005-2006学年 already names both years.
        return f" {first}年-{max(last, first + 1)}年 "
    era = match["era"]
    if not era and first >= MIN_SCHOOL_YEAR:
        era = usual_era
    if not era:
        return STRUCK
    return f" {era}{first}年-{last + 1}年 "


def _year_after_chongzhen(match: re.Match[str]) -> str:
    """Joseon went on counting from the last era of the Ming: 崇禎紀元後三甲子 is the third 甲子 since."""
    cycle = [normalise(name) for name in CYCLE]
    if match[2] not in cycle or not match[1]:
        return STRUCK
    year = _CHONGZHEN_FIRST + (cycle.index(match[2]) - place_in_cycle(_CHONGZHEN_FIRST)) % 60
    if year <= _CHONGZHEN_LAST:
        # Writers differ on whether the year within the era itself was the first.
        return STRUCK
    turn = {"初": 1, "再": 2}.get(match[1]) or _count(match[1])
    return f" {year + 60 * (turn - 1)}年 "
