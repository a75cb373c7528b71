"""Whether a maker is named at some place in a Chinese title, in the vocabulary or not. All text here is folded."""

import re
from dataclasses import dataclass

from mappings.characters import fold
from mappings.dates import Years
from mappings.enrichment.people import lived_in
from mappings.enrichment.periods import Periods
from mappings.names.attributions import Qualifier
from mappings.names.surnames import is_han, surname_at
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import folded_pattern
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary

_VERB = "書(?![令監侍郎])|[畫繪臨摹仿倣製造撰]|小?[行草楷隸篆真正]{1,2}書|[四各]體書"
MAKES = folded_pattern(f"[御自手節雜合戲恭敬補]?(?:{_VERB})|御筆|[寫筆作刻款](?=$|[ )])")
_MAKES_OBJECT = folded_pattern("[製造作款]")
_WRITES = folded_pattern(
    "[致與上答題跋贈呈]|真[草行蹟]|尺牘|手札|書札|[詩詞札函帖]|[五七]言|[行草楷隸篆]{1,2}[書字]|小楷|墨[蹟跡]"
)
_WRITES_TO = folded_pattern("[致呈]|尺牘|手札|書札|[行草楷隸篆]{1,2}書|小楷")
_IS_WRITING = folded_pattern("(?:[帖詩詞札函書賦序記跋表銘啟文經]|尺牘)[^ 圖像]{0,4}(?: |$)")
IS_PORTRAIT = folded_pattern("[^ 書畫繪寫]{0,3}(?:像|小影|故事|詩意|詞意|事蹟)")
IS_ABOUT = folded_pattern("[^ ]*(?:研究|評傳|傳記|生平|紀念|故居|特展)|(?:先生)?(?:年譜|傳$|墓|祠)")
AFTER_DYNASTY = folded_pattern(
    "人|[拓搨榻]|[刻刊版鈔抄]本?|佚名|無款|無名|內府|院本|諸?名[家賢人]|諸家|[二三四五六七八九十]+家|賢"
)
_BY_THE_EMPEROR = folded_pattern("御[筆臨書畫繪]")
_NAME_SET_APART = re.compile(r"(?<= )\w{2,4}(?= \S{2,} \S)")
_END_OF_NAME = " ()、,"
_NOT_IN_A_NAME = fold("圖紋冊軸卷帖式形款的及與並等書畫繪臨摹仿倣篆隸楷付")


@dataclass
class HeadName:
    start: int
    end: int
    # None where the vocabulary lacks the name.
    person: Concept | None
    qualifier: Qualifier = Qualifier.MAKER


class MakerFinder:
    def __init__(self, vocabulary: Vocabulary, periods: Periods) -> None:
        self._vocabulary = vocabulary
        self._periods = periods

    def maker_at(self, title: str, start: int, era: Years | None, *, is_picture: bool) -> HeadName | None:
        label = self._vocabulary.label_at(title, start)
        unlisted_end = self._unlisted_name_end(title, start, label, is_picture=is_picture)
        if unlisted_end and era is None and not is_signed(title, start, unlisted_end):
            unlisted_end = None
        if label is None:
            label = self._ambiguous_name_at(title, start) if era else None
        if label is not None:
            person = person_among(tuple(concept for concept in label.concepts if lived_in(concept, era)))
            is_start_of_longer_name = unlisted_end is not None and unlisted_end > label.end
            if person and not (is_start_of_longer_name and self._is_sure_longer_name(title, label.end)):
                if _is_maker(person, title, label.end) and (is_picture or era or MAKES.match(title, label.end)):
                    return HeadName(start, label.end, person)
                return None
        if unlisted_end is None:
            return None
        namesakes = self._vocabulary.with_key(title[start:unlisted_end])
        return HeadName(start, unlisted_end, person_among(tuple(each for each in namesakes if lived_in(each, era))))

    def writer_of_leaf(self, title: str, start: int) -> HeadName | None:
        """A leaf's title mostly begins with its maker, so a verb is proof enough: 焦竑尺牘."""
        end = self._unlisted_name_end(title, start, self._vocabulary.label_at(title, start), is_picture=True)
        if end is None or not (MAKES.match(title, end) or _WRITES_TO.match(title, end)):
            return None
        return HeadName(start, end, None)

    def emperor_at(self, title: str, start: int, end: int) -> HeadName | None:
        """乾隆御筆 is by 乾隆帝."""
        if not _BY_THE_EMPEROR.match(title, end):
            return None
        reign_start = max(start, end - 2)
        emperor = person_among(self._vocabulary.labelled(title[reign_start:end] + "帝"))
        if emperor is None:
            return None
        return HeadName(reign_start, end, emperor)

    def is_sitter_at(self, title: str, start: int) -> bool:
        """唐李白行吟圖 and 清王翬像 are of no dynasty that the title gives."""
        label = self._vocabulary.label_at(title, start)
        if label is None:
            return False
        person = person_among(label.concepts)
        return person is not None and not _is_maker(person, title, label.end)

    def _is_sure_longer_name(self, title: str, end: int) -> bool:
        """王鐸山 before 書 is one name, where 王鐸 before 臨書 is not."""
        is_followed_by_verb = MAKES.match(title, end + 1) is not None
        starts_a_word = MAKES.match(title, end) or _WRITES.match(title, end) or self._vocabulary.label_at(title, end)
        return is_followed_by_verb and not starts_a_word

    def _ambiguous_name_at(self, title: str, start: int) -> LabelMatch | None:
        """After a dynasty, 高翔 is the painter."""
        key = title[start : start + 2]
        people = tuple(concept for concept in self._vocabulary.with_key(key) if fold(concept.label("zh")) == key)
        if person_among(people) is None:
            return None
        return LabelMatch(start, start + 2, key, people)

    def _unlisted_name_end(self, title: str, start: int, label: LabelMatch | None, *, is_picture: bool) -> int | None:
        """A surname and a given name count only where what follows shows that a name has ended."""
        surname = surname_at(title, start)
        if AFTER_DYNASTY.match(title, start):
            return None
        if not surname:
            return self._end_of_name_set_apart(title, start) if is_picture else None
        shortest = start + len(surname) + 1
        ends = [end for end in (shortest, shortest + 1) if may_be_name(title[start:end], end - start)]
        if label and len(label.key) > 1 and person_among(label.concepts) is None:
            # 清花卉冊 has no Mr Hua, but 清白雲生書 has a Mr Bai.
            return next((end for end in ends if is_picture and end > label.end and MAKES.match(title, end)), None)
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
            following = self._vocabulary.label_at(title, end)
            if following and following.concepts and len(following.key) > 1:
                return None if self._is_all_labels(title[start:end]) else end
        return None

    def _end_of_name_set_apart(self, title: str, start: int) -> int | None:
        """A monk or a Manchu has no surname, but stands where a maker does: 清 那爾敦布 賽馬圖 卷."""
        name = _NAME_SET_APART.match(title, start)
        if name is None or AFTER_DYNASTY.search(name[0]) or not may_be_name(name[0], len(name[0])):
            return None
        has_word = any(len(key) > 1 for key in self._vocabulary.find_keys(name[0]))
        if has_word or self._is_all_labels(name[0]) or self._periods.is_only_a_date(name[0]):
            return None
        return name.end()

    def _is_all_labels(self, text: str) -> bool:
        return sum(map(len, self._vocabulary.find_keys(text))) == len(text)


def is_signed(title: str, start: int, end: int) -> bool:
    """Whether these characters are a maker's name by the verb after them alone. 申請書 is a form, and not by 申請."""
    verb = MAKES.match(title, end)
    if verb is None or title[verb.end() : verb.end() + 1] in ("", " ", "("):
        return verb is not None and len(verb[0]) > 1
    return len(verb[0]) > 1 or end - start > 2


def person_among(concepts: tuple[Concept, ...]) -> Concept | None:
    return next((concept for concept in concepts if concept.kind is ConceptKind.PERSON), None)


def _is_maker(person: Concept, title: str, end: int) -> bool:
    if IS_ABOUT.match(title, end):
        return False
    if MAKES.match(title, end):
        return True
    if IS_PORTRAIT.match(title, end):
        return False
    is_set_apart = title[end : end + 1] == " "
    return not person.is_sitter or is_set_apart or _IS_WRITING.search(title, end) is not None


def may_be_name(text: str, length: int) -> bool:
    return len(text) == length and is_han(text) and not any(character in _NOT_IN_A_NAME for character in text)
