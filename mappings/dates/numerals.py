"""Numbers in Arabic, Chinese and bankers' numerals, and the years of the sixty-year cycle."""

import re
from functools import cache

from mappings.dates.normalisation import key

_DIGITS = ("0〇零", "1一壹", "2二貳弐", "3三參叁", "4四肆", "5五伍", "6六陸", "7七柒", "8八捌", "9九玖")
_UNITS = {"十": "十拾", "百": "百佰", "千": "千仟", "二十": "廿", "三十": "卅", "四十": "卌"}
_POSITIONAL = re.compile(r"(?:(\d?)千0?)?(?:(\d?)百0?)?(?:(\d?)十)?(\d?)")

NUMERAL = f"[{''.join(_DIGITS)}{''.join(_UNITS.values())}]"
STEMS = "甲乙丙丁戊己庚辛壬癸"
BRANCHES = "子丑寅卯辰巳午未申酉戌亥"
CYCLE = tuple(STEMS[place % 10] + BRANCHES[place % 12] for place in range(60))


def number(written: str) -> int | None:
    """Digit by digit (一九九四, 1994) or with units (二十五, 廿五, 一百零三)."""
    plain = written.translate(_plain())
    if plain.isdecimal():
        return int(plain)
    match = _POSITIONAL.fullmatch(plain)
    if not match:
        return None
    thousands, hundreds, tens, ones = match.groups()
    places = ((thousands, 1000), (hundreds, 100), (tens, 10))
    return sum(int(digit or 1) * unit for digit, unit in places if digit is not None) + int(ones or 0)


def place_in_cycle(year: int) -> int:
    return (year + (year < 0) - 4) % 60


@cache
def _plain() -> dict[int, str]:
    digits = {each: forms[0] for forms in _DIGITS for each in forms}
    units = {each: unit.translate(str.maketrans(digits)) for unit, forms in _UNITS.items() for each in forms}
    return {ord(key(each)): plain for each, plain in (digits | units).items()}
