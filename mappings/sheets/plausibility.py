"""How much a decoding looks like something a person wrote."""

import re
from dataclasses import dataclass
from functools import cache

from mappings.sheets.charsets import UNREADABLE

# Each national standard keeps its everyday characters in one block: codec, first pair, last pair.
_EVERYDAY_BLOCKS = {
    "traditional": ("cp950", 0xA440, 0xC67E),
    "simplified": ("gb2312", 0xB0A1, 0xD7F9),
    "kanji": ("shift_jis", 0x889F, 0x9872),
    "kana": ("shift_jis", 0x829F, 0x8396),
    "hangul": ("euc_kr", 0xB0A1, 0xC8FE),
}
_PUNCTUATION = "\u3000、。〈〉《》「」『』【】〔〕々〇・ー‧·…—–‘’“”×°○□※℃" + "".join(map(chr, range(0xFF01, 0xFF5F)))
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšÀÁÂÄÅÆÇÈÉÊÍÎÑÓÔÖØÚÜŒŠ\xa0‘’“”„«»–—…•·×°±²³¼½¾©®™£€¥§µº¿¡"
# Bytes of another encoding come out as long runs of accents, or as capitals in the middle of a word.
_NOT_WESTERN = re.compile(r"[^\0-\x7f\xa0‘’“”«»–—…]{3,}|(?<=[a-z])[À-Þ]|(?<=[^\0-\x7f])[@\\^_`{}~]")
# An accent and the letter after it come out as one Han character inside a Latin word: Artist’s as Artist痴.
_NOT_EASTERN = re.compile(r"(?<=[A-Za-z])[一-힣](?![^\0-\x7f])|(?<![^\0-\x7f])[一-힣](?=[A-Za-z])")
_ASCII = re.compile(r"[\0-\x7f]+")


@dataclass(frozen=True)
class Plausibility:
    """Counts the characters beyond ASCII, and those of them that would be a surprise."""

    characters: int
    surprises: int

    @property
    def share(self) -> float:
        return 1 - self.surprises / max(self.characters, 1)


def score_plausibility(text: str, scripts: tuple[str, ...]) -> Plausibility:
    misplaced = _NOT_EASTERN
    if scripts == ("western",):
        misplaced = _NOT_WESTERN
    well_placed = misplaced.sub(" ", text)
    everyday = _everyday_characters(scripts)
    expected = sum(character in everyday for character in well_placed)
    beyond_ascii = _ASCII.sub("", text)
    # Bytes that cannot be decoded weigh three times as much as a rare character.
    surprises = len(beyond_ascii) - expected + 2 * beyond_ascii.count(UNREADABLE)
    return Plausibility(len(beyond_ascii), surprises)


@cache
def _everyday_characters(scripts: tuple[str, ...]) -> frozenset[str]:
    characters: set[str] = set()
    for script in scripts:
        characters.update(_characters_of_script(script))
    return frozenset(characters)


@cache
def _characters_of_script(script: str) -> str:
    if script == "western":
        return _WESTERN
    codec, first, last = _EVERYDAY_BLOCKS[script]
    # The line feeds keep a pair that is not valid from taking a byte of the next one.
    block = b"\n".join(pair.to_bytes(2) for pair in range(first, last + 1))
    return _ASCII.sub("", block.decode(codec, "ignore")) + _PUNCTUATION
