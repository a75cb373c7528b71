"""Numbers in Arabic, Chinese and bankers' numerals, and the years of the sixty-year cycle."""

import re
from functools import cache

from mappings.dates.normalisation import normalise
from mappings.dates.years import to_astronomical

_DIGITS = ("0〇零", "1一壹", "2二貳弐", "3三參叁", "4四肆", "5五伍", "6六陸", "7七柒", "8八捌", "9九玖")
_UNITS = {"十": "十拾", "百": "百佰", "千": "千仟", "二十": "廿", "三十": "卅", "四十": "卌"}
_POSITIONAL = re.compile(r"(?:(\d?)千0?)?(?:(\d?)百0?)?(?:(\d?)十)?(\d?)")

NUMERAL = f"[{''.join(_DIGITS)}{''.join(_UNITS.values())}]"
STEMS = "甲乙丙丁戊己庚辛壬癸"
BRANCHES = "子丑寅卯辰巳午未申酉戌亥"
CYCLE = tuple(STEMS[place % 10] + BRANCHES[place % 12] for place in range(60))
CYCLE_IN_HANGUL = tuple(
    "갑을병정무기경신임계"[place % 10] + "자축인묘진사오미신유술해"[place % 12] for place in range(60)
)
_VIETNAMESE_STEMS = ("Giáp", "Ất", "Bính", "Đinh", "Mậu", "Kỷ", "Canh", "Tân", "Nhâm", "Quý")
_VIETNAMESE_BRANCHES = ("Tý", "Sửu", "Dần", "Mão", "Thìn", "Tỵ", "Ngọ", "Mùi", "Thân", "Dậu", "Tuất", "Hợi")
CYCLE_IN_VIETNAMESE = tuple(
    f"{_VIETNAMESE_STEMS[place % 10]} {_VIETNAMESE_BRANCHES[place % 12]}" for place in range(60)
)


def parse_number(written: str) -> int | None:
    """Digit by digit (一九九四, 1994) or with units (二十五, 廿五, 一百零三)."""
    plain = written.translate(_translation_table())
    if plain.isdecimal():
        return int(plain)
    match = _POSITIONAL.fullmatch(plain)
    if not match:
        return None
    thousands, hundreds, tens, ones = match.groups()
    number = int(ones or 0)
    for digit, unit in ((thousands, 1000), (hundreds, 100), (tens, 10)):
        if digit is not None:
            # A unit with no digit before it counts once: 十五 is 15.
            number += int(digit or 1) * unit
    return number


def place_in_cycle(year: int) -> int:
    """Counted from 0. The year 4 CE began a cycle."""
    return (to_astronomical(year) - 4) % 60


@cache
def _translation_table() -> dict[int, str]:
    """Makes every digit Arabic, and every unit 十, 百 or 千."""
    digits = {}
    for forms in _DIGITS:
        for form in forms:
            digits[form] = forms[0]
    units = {}
    for unit, forms in _UNITS.items():
        for form in forms:
            units[form] = unit.translate(str.maketrans(digits))
    return {ord(normalise(form)): plain for form, plain in (digits | units).items()}
