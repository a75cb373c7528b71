"""The dynasty, reign and maker with which a Chinese title begins: 明文徵明書…, 清 乾隆 玉碗, 元 傳盛懋 秋林圖.

An album's leaf is titled after its album, and has a head of its own: 宋人法書 冊 宋蔡京書尺牘. All text here is folded.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property

from mappings.characters import fold
from mappings.dates import Years, read_years
from mappings.dates.years import span
from mappings.enrichment.periods import Periods
from mappings.enrichment.title_makers import AFTER_DYNASTY, IS_PORTRAIT, MAKES, HeadName, MakerFinder, person_among
from mappings.names.attributions import Qualifier
from mappings.names.surnames import surnames
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import folded_pattern
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary

_IMITATION = folded_pattern("[款式風]|年製款")
_ATTRIBUTED = folded_pattern(r"\(?舊?傳\)?")
_REIGN_YEAR = re.compile(
    r"(?P<reign>[^ \d]{2,7}?)"
    + fold(r"(?:[元\d〇一二三四五六七八九十廿卅]+|[甲乙丙丁戊己庚辛壬癸][子丑寅卯辰巳午未申酉戌亥])年")
)
_COIN = re.compile(r"「?(?P<reign>\w\w)" + fold("[通元重]寶"))
_NEXT_DYNASTIES = folded_pattern("[唐宋元明清]+(?=[人名書畫集諸墨法正小])")
_HAS_YEAR_OR_COIN = folded_pattern("[年寶]")
_MAX_FORMAT = 4
_SEGMENT = re.compile(r"\S+")
# The dynasties whose character, at the head of a title, is seldom anything else.
_LIKELY_DYNASTIES = fold("漢晉隋唐宋遼元明清")
_OF_THE_THING = (ConceptKind.MATERIAL, ConceptKind.TECHNIQUE, ConceptKind.WARE, ConceptKind.OBJECT)


@dataclass
class TitleHead:
    start: int
    end: int
    is_of_leaf: bool
    periods: list[Concept] = field(default_factory=list)
    years: Years | None = None
    maker: HeadName | None = None


class HeadReader:
    def __init__(self, vocabulary: Vocabulary, periods: Periods) -> None:
        self._vocabulary = vocabulary
        self._periods = periods
        self._makers = MakerFinder(vocabulary, periods)

    def read(self, title: str, *, is_picture: bool) -> list[TitleHead]:
        heads: list[TitleHead] = []
        is_of_leaf = False
        # What the segments just before have said of this one.
        era = None
        qualifier = Qualifier.MAKER
        for segment in _SEGMENT.finditer(title):
            if _ATTRIBUTED.fullmatch(segment[0]):
                qualifier = Qualifier.ATTRIBUTED
                continue
            head = TitleHead(segment.start(), segment.start(), is_of_leaf)
            if self._periods.is_only_a_date(segment[0]):
                self._take_date(head, segment[0])
            elif era or self._may_have_head(segment[0]):
                self._take_opening(head, title, era, is_picture=is_picture)
            if head.maker and qualifier is Qualifier.ATTRIBUTED:
                head.maker.qualifier = qualifier
            if head.years or head.periods or head.maker:
                heads.append(head)
            era = None
            if head.end == segment.end() and not head.maker:
                era = head.years
            elif len(segment[0]) <= _MAX_FORMAT and self._is_format(segment[0]):
                is_of_leaf = True
        return heads

    def _may_have_head(self, segment: str) -> bool:
        """Most segments have none, which their first character shows."""
        return len(segment) > 1 and (segment[0] in self._openers or _HAS_YEAR_OR_COIN.search(segment) is not None)

    @cached_property
    def _openers(self) -> set[str]:
        openers = self._vocabulary.first_characters(ConceptKind.PERIOD, ConceptKind.PERSON)
        return openers | {surname[0] for surname in surnames()} | set(fold("(舊傳"))

    def _take_date(self, head: TitleHead, date: str) -> None:
        head.years = read_years(date)
        head.periods = list(self._periods.in_date(date, head.years))
        head.years = head.years or _years_of(head.periods)
        head.end += len(date)

    def _take_opening(self, head: TitleHead, title: str, era: Years | None, *, is_picture: bool) -> None:
        start, is_attributed = _skip_attribution(title, head.start)
        periods, end = self._periods.at(title, start)
        dated = _REIGN_YEAR.match(title, start) or _COIN.match(title, start)
        if dated:
            self._take_reign(head, dated)
        if head.years or _COIN.match(title, start):
            return
        if len(periods) == 1:
            periods, end = self._with_next_dynasties(title, periods, end)
        if periods:
            name_start, is_attributed_here = _skip_attribution(title, end)
            is_attributed = is_attributed or is_attributed_here
            maker = self._makers.maker_at(title, name_start, _years_of(periods), is_picture=is_picture)
            maker = maker or self._makers.emperor_at(title, start, end)
            if self._is_dynasty(title, start, end, periods, maker):
                head.periods = periods
                head.years = _years_of(periods)
                head.maker = maker
                head.end = end
        if not head.periods:
            head.maker = self._makers.maker_at(title, start, era, is_picture=is_picture)
        if head.is_of_leaf and not head.periods and head.maker is None:
            head.maker = self._makers.writer_of_leaf(title, start)
        if head.maker:
            head.end = head.maker.end
            if is_attributed:
                head.maker.qualifier = Qualifier.ATTRIBUTED

    def _take_reign(self, head: TitleHead, dated: re.Match[str]) -> None:
        """光緒十二年杜賣契, 政和通寶."""
        reign = dated["reign"]
        is_reign = self._periods.is_reign(reign[-2:]) or self._periods.is_only_a_date(reign)
        # 開元通寶 is not named after the reign, and was cast for three centuries.
        if dated.re is _COIN and reign == fold("開元"):
            return
        if not is_reign or _IMITATION.match(dated.string, dated.end()):
            return
        date = reign if dated.re is _COIN else dated[0]
        head.years = read_years(date)
        if head.years:
            head.periods = list(self._periods.in_date(date, head.years))
            head.end = dated.start("reign") + len(date)

    def _with_next_dynasties(self, title: str, periods: list[Concept], end: int) -> tuple[list[Concept], int]:
        """An album of several: 宋元名家, 元明書翰."""
        several = _NEXT_DYNASTIES.match(title, end)
        if several is None:
            return periods, end
        later = [period for character in several[0] for period in self._periods.at(character, 0)[0]]
        return [*periods, *later], several.end()

    def _is_dynasty(self, title: str, start: int, end: int, periods: list[Concept], maker: HeadName | None) -> bool:
        """明 is one in 明文徵明 and 明拓, and is none in 明皇, 明月 and 明窗."""
        written = title[start:end]
        if _IMITATION.match(title, end) or IS_PORTRAIT.match(title, end) or self._makers.is_sitter_at(title, end):
            return False
        label = self._vocabulary.label_at(title, start)
        is_part_of_word = label is not None and label.end > end
        if maker and maker.person:
            return not (label and label.end >= maker.end > end)
        is_likely = len(written) > 1 or written in _LIKELY_DYNASTIES
        if maker and is_likely:
            is_clear_name = maker.end - maker.start > 2 and MAKES.match(title, maker.end) is not None
            is_another_name = label is not None and person_among(label.concepts) is not None
            return not is_part_of_word or (is_clear_name and not is_another_name)
        if AFTER_DYNASTY.match(title, end) and is_likely:
            return not (label and label.end > end + 1)
        if is_part_of_word:
            return False
        if len(periods) > 1 or (label is not None and periods[0] in label.concepts):
            return True
        following = self._vocabulary.label_at(title, end)
        return written in _LIKELY_DYNASTIES and following is not None and _describes_a_work(following)

    def _is_format(self, segment: str) -> bool:
        return any(concept.kind is ConceptKind.FORMAT for concept in self._vocabulary.with_key(segment))


def _skip_attribution(title: str, start: int) -> tuple[int, bool]:
    attributed = _ATTRIBUTED.match(title, start)
    if attributed:
        return attributed.end(), True
    return start, False


def _years_of(periods: list[Concept]) -> Years | None:
    """A reign narrows its dynasty, and two dynasties span both."""
    known = [period.years for period in periods if period.years]
    if not known:
        return None
    if known[0].first <= known[-1].first and known[-1].last <= known[0].last + 1:
        return known[-1]
    return span(known)


def _describes_a_work(label: LabelMatch) -> bool:
    kinds = {concept.kind for concept in label.concepts}
    if len(label.key) == 1:
        return kinds == {ConceptKind.MATERIAL}
    return label.key.endswith("帖") or not kinds.isdisjoint(_OF_THE_THING)
