"""The few broad periods that a facet can offer, out of the countless ways to write a date."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from mappings.characters import fold
from mappings.dates import Years, read_years
from mappings.dates.eras import eras

# Each is labelled "Chinese English", and is found by either name or by any that follows a slash.
_PERIODS = (
    "新石器 Neolithic, 商 Shang/殷, 西周 Western Zhou, "
    "東周 Eastern Zhou/春秋/戰國/Spring and Autumn/Warring States, 秦 Qin, 漢 Han/新莽, 三國 Three Kingdoms, "
    "晉 Jin, 南北朝 Northern and Southern Dynasties/南朝/北朝/北魏/東魏/西魏/北齊/北周/Wei, 隋 Sui, 唐 Tang, "
    "五代 Five Dynasties, 宋 Song, 遼 Liao, 西夏 Western Xia, 金 Jurchen Jin/Jin, 元 Yuan, 明 Ming, 清 Qing, "
    "民國 Republic/民初, 日治 Japanese rule/日據, 繩文 Jōmon, 彌生 Yayoi, 古墳 Kofun, 飛鳥 Asuka, 奈良 Nara, "
    "平安 Heian, 鎌倉 Kamakura, 室町 Muromachi, 桃山 Momoyama, 江戶 Edo, 明治 Meiji, 大正 Taishō, "
    "昭和 Shōwa, 平成 Heisei, 新羅 Silla, 高麗 Goryeo, 朝鮮 Joseon"
)
_NOT_THE_YUAN = re.compile("[西公紀]元|元[年月]")
_MAX_CENTURIES = 3


@cache
def _periods() -> list[tuple[str, re.Pattern[str], Years]]:
    found = []
    for entry in _PERIODS.split(", "):
        label, *others = entry.split("/")
        chinese, english = label.split(" ", 1)
        names = (rf"\b{name}\b" if name.isascii() else name for name in map(fold, (chinese, english, *others)))
        if years := read_years(chinese):
            found.append((label, re.compile("|".join(names)), years))
    return found


@cache
def _reigns() -> dict[str, list[tuple[str, Years]]]:
    reigns: dict[str, list[tuple[str, Years]]] = {}
    for dynasty in eras():
        for era in (era for ruler in dynasty.rulers for era in ruler.eras):
            reigns.setdefault(fold(era.name), []).append((dynasty.name, Years(era.first, era.last)))
    return reigns


def _overlap(one: Years, other: Years) -> bool:
    return one.first <= other.last and other.first <= one.last


def _dynasties_of_reigns(folded: str, years: Years) -> Iterator[str]:
    for at in range(0 if folded.isascii() else len(folded) - 1):
        yield from (fold(name) for name, span in _reigns().get(folded[at : at + 2], ()) if _overlap(span, years))


@lru_cache(maxsize=20_000)
def periods_named(text: str, first: int | None, last: int | None) -> tuple[str, ...]:
    """The periods that a text names, itself or by a reign, and that its years bear out."""
    years = read_years(text) if first is None or last is None else Years(first, last)
    if years is None or not any(map(str.isalpha, text)):
        return ()
    folded = fold(_NOT_THE_YUAN.sub(" ", text[:200]))
    folded = " ".join([folded, *_dynasties_of_reigns(folded, years)])
    return tuple(label for label, name, span in _periods() if _overlap(span, years) and name.search(folded))


def centuries(first: int | None, last: int | None) -> list[str]:
    """For a date that names no period: years alone do not say whose dynasty to give them."""
    if first is None or last is None or first < 0 or last // 100 - first // 100 >= _MAX_CENTURIES:
        return []
    return [f"{century * 100 or 1}–{century * 100 + 99}" for century in range(first // 100, last // 100 + 1)]
