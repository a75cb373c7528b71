"""The ways in which a name in characters can be read, as pinyin without tones."""

import os
from functools import cache, lru_cache
from itertools import islice, product

from mappings.characters import fold
from mappings.characters.folding import other_forms

_MAX_READINGS_OF_A_NAME = 48
# Taiwan's standard readings, and older ones of names, where they differ by more than a tone from those of pypinyin.
_MORE_READINGS = {
    "崖": "yai",
    "涯": "yai",
    "液": "yi",
    "攜": "xi",
    "蝸": "gua",
    "暫": "zhan",
    "酵": "xiao",
    "垃": "le",
    "圾": "se",
    "和": "han",
    "淆": "yao",
    "蟄": "zhi",
    "賜": "si",
    "楨": "zheng",
    "馨": "xing",
    "戊": "mou",
    "懋": "mou",
    "茂": "mou",
    "榮": "yong",
    "融": "yong",
    "溶": "yong",
    "蓉": "yong",
    "鎔": "yong",
    "熔": "yong",
    "爵": "jiao",
    "學": "xiao",
    "驟": "zou",
    "艘": "sao",
    "碩": "shi",
    "鶴": "hao",
    "轍": "che",
    "曳": "yi",
    "掖": "yi",
    "腋": "yi",
    "弛": "shi",
    "芍": "shuo",
    "森": "shen",
    "耕": "jing",
    "摘": "zhe",
}


@lru_cache(maxsize=50_000)
def name_readings(name: str, per_character: int | None = None) -> tuple[str, ...]:
    """The usual one first: "mifei", "mifu". Which is right for a person cannot be told from the characters."""
    choices = [character_readings(character)[:per_character] for character in name]
    return tuple(map("".join, islice(product(*choices), _MAX_READINGS_OF_A_NAME)))


@lru_cache(maxsize=20_000)
def character_readings(character: str) -> tuple[str, ...]:
    # Its table of phrases takes 50 MB and a fifth of a second, and is no help with names.
    os.environ.setdefault("PYPINYIN_NO_PHRASES", "1")
    from pypinyin import Style, pinyin

    readings = []
    for form in dict.fromkeys([character, fold(character), *filter(_is_common, other_forms(character))]):
        for found in pinyin(form, style=Style.NORMAL, heteronym=True, errors="ignore"):
            readings += found
    if fold(character) in _more_readings():
        readings.append(_more_readings()[fold(character)])
    # pypinyin writes ü as v. Most catalogues write u.
    return tuple(dict.fromkeys(reading.replace("v", "u") for reading in readings))


def _is_common(character: str) -> bool:
    """pypinyin knows more readings of 说 than of 說. A rare variant is often another word too."""
    return bool(character.encode("gb2312", errors="ignore"))


@cache
def _more_readings() -> dict[str, str]:
    return {fold(character): reading for character, reading in _MORE_READINGS.items()}
