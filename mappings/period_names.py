"""The few broad periods that a facet can offer, out of the countless ways to write a date."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache, lru_cache

from mappings.characters import fold
from mappings.dates import Years, read_years
from mappings.dates.eras import eras

# Each is labelled "Chinese English", and is found by either name or by any that follows a slash.
_PERIODS = (
    "新石器 Neolithic",
    "商 Shang/殷",
    "西周 Western Zhou",
    "東周 Eastern Zhou/春秋/戰國/Spring and Autumn/Warring States",
    "秦 Qin",
    "漢 Han/新莽",
    "三國 Three Kingdoms",
    "晉 Jin",
    "南北朝 Northern and Southern Dynasties/南朝/北朝/北魏/東魏/西魏/北齊/北周/Wei",
    "隋 Sui",
    "唐 Tang",
    "五代 Five Dynasties",
    "宋 Song",
    "遼 Liao",
    "西夏 Western Xia",
    "金 Jurchen Jin/Jin",
    "元 Yuan",
    "明 Ming",
    "清 Qing",
    "民國 Republic/民初",
    "日治 Japanese rule/日據",
    "繩文 Jōmon",
    "彌生 Yayoi",
    "古墳 Kofun",
    "飛鳥 Asuka",
    "奈良 Nara",
    "平安 Heian",
    "鎌倉 Kamakura",
    "室町 Muromachi",
    "桃山 Momoyama",
    "江戶 Edo",
    "明治 Meiji",
    "大正 Taishō",
    "昭和 Shōwa",
    "平成 Heisei",
    "新羅 Silla/신라",
    "高麗 Goryeo/고려",
    "朝鮮 Joseon/조선",
)
# In these, 元 does not name the dynasty.
_NOT_THE_YUAN = re.compile("[西公紀]元|元[年月]")

MAX_CENTURIES = 3
MAX_SEARCHED_CHARACTERS = 200


@dataclass(frozen=True)
class _BroadPeriod:
    label: str
    # Finds any of its names in folded text.
    pattern: re.Pattern[str]
    years: Years


@lru_cache(maxsize=20_000)
def find_period_labels(text: str, first: int | None, last: int | None) -> tuple[str, ...]:
    """The periods that a text names, itself or by a reign, and that its years bear out."""
    years = _given_or_read_years(text, first, last)
    has_letters = any(map(str.isalpha, text))
    if years is None or not has_letters:
        return ()
    folded = fold(_NOT_THE_YUAN.sub(" ", text[:MAX_SEARCHED_CHARACTERS]))
    searched = " ".join([folded, *_find_dynasties_by_era(folded, years)])
    labels = []
    for period in _broad_periods():
        if period.years.overlaps(years) and period.pattern.search(searched):
            labels.append(period.label)
    return tuple(labels)


def century_labels(first: int | None, last: int | None) -> list[str]:
    """For a date that names no period: years alone do not say whose dynasty to give them."""
    if first is None or last is None or first < 0:
        return []
    first_century = first // 100
    last_century = last // 100
    if last_century - first_century >= MAX_CENTURIES:
        return []
    return [_century_label(century) for century in range(first_century, last_century + 1)]


def _given_or_read_years(text: str, first: int | None, last: int | None) -> Years | None:
    if first is None or last is None:
        return read_years(text)
    return Years(first, last)


def _century_label(century: int) -> str:
    start = century * 100
    # There is no year 0.
    return f"{max(start, 1)}–{start + 99}"


@cache
def _broad_periods() -> list[_BroadPeriod]:
    periods = []
    for entry in _PERIODS:
        label, *other_names = entry.split("/")
        chinese, english = label.split(" ", 1)
        years = read_years(chinese)
        if years:
            alternatives = [_name_pattern(name) for name in (chinese, english, *other_names)]
            periods.append(_BroadPeriod(label, re.compile("|".join(alternatives)), years))
    return periods


def _name_pattern(name: str) -> str:
    folded = fold(name)
    if folded.isascii():
        return rf"\b{folded}\b"
    return folded


@cache
def _eras_by_name() -> dict[str, list[tuple[str, Years]]]:
    """For a folded name, the dynasty and the years of each era that had it."""
    by_name = defaultdict(list)
    for dynasty in eras():
        for ruler in dynasty.rulers:
            for era in ruler.eras:
                by_name[fold(era.name)].append((dynasty.name, Years(era.first, era.last)))
    return dict(by_name)


def _find_dynasties_by_era(folded: str, years: Years) -> list[str]:
    """The folded names of the dynasties whose two-character eras the text names, in those years."""
    if folded.isascii():
        return []
    eras_by_name = _eras_by_name()
    dynasties = []
    for start in range(len(folded) - 1):
        for dynasty, era_years in eras_by_name.get(folded[start : start + 2], ()):
            if era_years.overlaps(years):
                dynasties.append(fold(dynasty))
    return dynasties
