"""The dynasty, reign and maker with which a Chinese title begins: 明文徵明書…, 清 乾隆 玉碗, 元 傳盛懋 秋林圖.

An album's leaf is titled after its album, and has a head of its own: 宋人法書 冊 宋蔡京書尺牘. All text here is folded.
"""

import re
from dataclasses import dataclass, field

from mappings.characters import fold
from mappings.dates import Years, read_years
from mappings.dates.years import span
from mappings.enrichment.people import lived_in
from mappings.enrichment.periods import Periods
from mappings.names.attributions import Qualifier
from mappings.names.surnames import is_han, surname_at
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary


def _pattern(text: str) -> re.Pattern[str]:
    """For folded text. Folding lowers the case, so no escape in it may be a capital."""
    return re.compile(fold(text))


MAKES = _pattern("[御自手]?(?:[書畫繪臨摹仿倣製造撰]|(?:小?[行草楷隸篆真]{1,2}書))|御筆|[寫筆作刻款](?=$|[ )])")
_MAKES_OBJECT = _pattern("[製造作款]")
_WRITES = _pattern("[致與上答題跋贈]|尺牘|手札|書札|[詩詞札函帖]|[五七]言|[行草楷隸篆]{1,2}[書字]|小楷|墨[蹟跡]")
_IS_WRITING = _pattern("(?:[帖詩詞札函書賦序記跋表銘啟文經]|尺牘)[^ 圖像]{0,4}(?: |$)")
_IS_PORTRAIT = _pattern("[^ 書畫繪寫]{0,3}(?:像|小影|故事|詩意|詞意|事蹟)")
_AFTER_DYNASTY = _pattern(
    "人|[拓搨榻]|[刻刊版鈔抄]本?|佚名|無款|無名|內府|諸?名[家賢人]|諸家|[二三四五六七八九十]+家|賢"
)
_IMITATION = _pattern("[款式風]|年製款")
_ATTRIBUTED = _pattern(r"\(?舊?傳\)?")
_REIGN_YEAR = re.compile(
    r"(?P<reign>[^ \d]{2,7}?)"
    + fold(r"(?:[元\d〇一二三四五六七八九十廿卅]+|[甲乙丙丁戊己庚辛壬癸][子丑寅卯辰巳午未申酉戌亥])年")
)
# 開元通寶 is not named after the reign, and was cast for three centuries.
_COIN = re.compile(r"「?(?P<reign>\w\w)" + fold("(?<!開元)[通元重]寶"))
_NEXT_DYNASTIES = _pattern("[唐宋元明清]+(?=[人名書畫集諸墨法])")
_NAME_SET_APART = re.compile(r"(?<= )\w{2,4}(?= \S{2,} \S)")
_SEGMENT = re.compile(r"\S+")
_END_OF_NAME = " ()、,"
_NOT_IN_A_NAME = fold("圖紋冊軸卷帖式形款的及與並等書畫繪臨摹仿倣")
# The dynasties whose character, at the head of a title, is seldom anything else.
_LIKELY_DYNASTIES = fold("漢晉隋唐宋遼元明清")
_OF_THE_THING = (ConceptKind.MATERIAL, ConceptKind.TECHNIQUE, ConceptKind.WARE, ConceptKind.OBJECT)


@dataclass
class HeadName:
    start: int
    end: int
    # None where the vocabulary lacks the name.
    person: Concept | None
    qualifier: Qualifier = Qualifier.MAKER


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
            else:
                self._take_opening(head, title, era, is_picture=is_picture)
            if head.maker and qualifier is Qualifier.ATTRIBUTED:
                head.maker.qualifier = qualifier
            if head.years or head.periods or head.maker:
                heads.append(head)
            era = None
            if head.end == segment.end() and not head.maker:
                era = head.years
            elif self._ends_in_format(segment[0]):
                is_of_leaf = True
        return heads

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
            maker = self._maker_at(title, name_start, _years_of(periods), is_picture=is_picture)
            if self._is_dynasty(title, start, end, periods, maker):
                head.periods = periods
                head.years = _years_of(periods)
                head.maker = maker
                head.end = end
        if not head.periods:
            head.maker = self._maker_at(title, start, era, is_picture=is_picture)
        if head.maker:
            head.end = head.maker.end
            if is_attributed:
                head.maker.qualifier = Qualifier.ATTRIBUTED

    def _take_reign(self, head: TitleHead, dated: re.Match[str]) -> None:
        """光緒十二年杜賣契, 政和通寶."""
        reign = dated["reign"]
        is_reign = self._periods.is_reign(reign[-2:]) or self._periods.is_only_a_date(reign)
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
        if _IMITATION.match(title, end) or _IS_PORTRAIT.match(title, end) or self._is_sitter_at(title, end):
            return False
        label = self._label_at(title, start)
        is_part_of_word = label is not None and label.end > end
        if maker and maker.person:
            return not (label and label.end >= maker.end)
        is_likely = len(written) > 1 or written in _LIKELY_DYNASTIES
        if maker and is_likely:
            is_clear_name = maker.end - maker.start > 2 and MAKES.match(title, maker.end) is not None
            is_another_name = label is not None and _person_among(label.concepts) is not None
            return not is_part_of_word or (is_clear_name and not is_another_name)
        if _AFTER_DYNASTY.match(title, end) and is_likely:
            return not (label and label.end > end + 1)
        if is_part_of_word:
            return False
        if len(periods) > 1 or (label is not None and periods[0] in label.concepts):
            return True
        following = self._label_at(title, end)
        return written in _LIKELY_DYNASTIES and following is not None and _describes_a_work(following)

    def _is_sitter_at(self, title: str, start: int) -> bool:
        """唐李白行吟圖 and 清王翬像 are of no dynasty that the title gives."""
        label = self._label_at(title, start)
        if label is None:
            return False
        person = _person_among(label.concepts)
        return person is not None and not _is_maker(person, title, label.end)

    def _maker_at(self, title: str, start: int, era: Years | None, *, is_picture: bool) -> HeadName | None:
        label = self._label_at(title, start)
        unlisted_end = self._unlisted_name_end(title, start, label, is_picture=is_picture)
        if unlisted_end and era is None and not is_signed(title, start, unlisted_end):
            unlisted_end = None
        if label is None:
            label = self._ambiguous_name_at(title, start) if era else None
        if label is not None:
            person = _person_among(tuple(concept for concept in label.concepts if lived_in(concept, era)))
            is_start_of_longer_name = unlisted_end is not None and unlisted_end > label.end
            if person and not (is_start_of_longer_name and self._is_sure_longer_name(title, label.end)):
                if _is_maker(person, title, label.end) and (is_picture or era or MAKES.match(title, label.end)):
                    return HeadName(start, label.end, person)
                return None
        if unlisted_end is None:
            return None
        namesakes = self._vocabulary.with_key(title[start:unlisted_end])
        return HeadName(start, unlisted_end, _person_among(tuple(each for each in namesakes if lived_in(each, era))))

    def _is_sure_longer_name(self, title: str, end: int) -> bool:
        """王鐸山 before 書 is one name, where 王鐸 before 臨書 is not."""
        is_followed_by_verb = MAKES.match(title, end + 1) is not None
        starts_a_word = MAKES.match(title, end) or _WRITES.match(title, end) or self._label_at(title, end)
        return is_followed_by_verb and not starts_a_word

    def _ambiguous_name_at(self, title: str, start: int) -> LabelMatch | None:
        """After a dynasty, 高翔 is the painter."""
        key = title[start : start + 2]
        people = tuple(concept for concept in self._vocabulary.with_key(key) if fold(concept.label("zh")) == key)
        if _person_among(people) is None:
            return None
        return LabelMatch(start, start + 2, key, people)

    def _unlisted_name_end(self, title: str, start: int, label: LabelMatch | None, *, is_picture: bool) -> int | None:
        """A surname and a given name count only where what follows shows that a name has ended."""
        surname = surname_at(title, start)
        if not surname:
            return self._end_of_name_set_apart(title, start) if is_picture else None
        shortest = start + len(surname) + 1
        ends = [end for end in (shortest, shortest + 1) if may_be_name(title[start:end], end - start)]
        if label and len(label.key) > 1 and _person_among(label.concepts) is None:
            # 清花卉冊 has no Mr Hua, but 清白雲生書 has a Mr Bai.
            return next((end for end in ends if end > label.end and MAKES.match(title, end)), None)
        for end in ends:
            if _MAKES_OBJECT.match(title, end) and not is_picture:
                return end
            if is_picture and (MAKES.match(title, end) or _WRITES.match(title, end)):
                return end
        if not is_picture:
            return None
        for end in ends:
            if title[end : end + 1] in tuple(_END_OF_NAME) and not self._is_all_labels(title[start:end]):
                return end
        for end in ends:
            following = self._label_at(title, end)
            if following and following.concepts and len(following.key) > 1:
                return None if self._is_all_labels(title[start:end]) else end
        return None

    def _end_of_name_set_apart(self, title: str, start: int) -> int | None:
        """A monk or a Manchu has no surname, but stands where a maker does: 清 那爾敦布 賽馬圖 卷."""
        name = _NAME_SET_APART.match(title, start)
        if name is None or _AFTER_DYNASTY.search(name[0]) or not may_be_name(name[0], len(name[0])):
            return None
        has_word = any(len(key) > 1 for key in self._vocabulary.find_keys(name[0]))
        if has_word or self._is_all_labels(name[0]) or self._periods.is_only_a_date(name[0]):
            return None
        return name.end()

    def _is_all_labels(self, text: str) -> bool:
        return sum(map(len, self._vocabulary.find_keys(text))) == len(text)

    def _label_at(self, title: str, start: int) -> LabelMatch | None:
        return self._vocabulary.label_at(title, start)

    def _ends_in_format(self, segment: str) -> bool:
        return any(concept.kind is ConceptKind.FORMAT for concept in self._vocabulary.with_key(segment))


def is_signed(title: str, start: int, end: int) -> bool:
    """Whether these characters are a maker's name by the verb after them alone. 申請書 is a form, and not by 申請."""
    verb = MAKES.match(title, end)
    if verb is None or title[verb.end() : verb.end() + 1] in ("", " ", "("):
        return verb is not None and len(verb[0]) > 1
    return len(verb[0]) > 1 or end - start > 2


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


def _person_among(concepts: tuple[Concept, ...]) -> Concept | None:
    return next((concept for concept in concepts if concept.kind is ConceptKind.PERSON), None)


def _is_maker(person: Concept, title: str, end: int) -> bool:
    if MAKES.match(title, end):
        return True
    if _IS_PORTRAIT.match(title, end):
        return False
    is_set_apart = title[end : end + 1] == " "
    return not person.is_sitter or is_set_apart or _IS_WRITING.search(title, end) is not None


def may_be_name(text: str, length: int) -> bool:
    return len(text) == length and is_han(text) and not any(character in _NOT_IN_A_NAME for character in text)


def _describes_a_work(label: LabelMatch) -> bool:
    kinds = {concept.kind for concept in label.concepts}
    if len(label.key) == 1:
        return kinds == {ConceptKind.MATERIAL}
    return label.key.endswith("帖") or not kinds.isdisjoint(_OF_THE_THING)
