"""What a title says of its work. A word's place decides: 竹 is the matter of 竹筆筒, and the motif of 竹紋碗."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from mappings.characters import fold
from mappings.dates import Years
from mappings.enrichment.findings import ConceptLink, NameKey
from mappings.enrichment.people import name_keys, unlisted_person, working_years
from mappings.enrichment.periods import Periods
from mappings.enrichment.title_heads import MAKES, HeadName, HeadReader, TitleHead
from mappings.enrichment.title_names import names_in_passing, qualifier_before, second_makers
from mappings.enrichment.work_classes import WorkClass, WorkClasses
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import WORD_START, comparable
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary

_MAX_TITLE_LENGTH = 300
_MASK = "\0"
_THINGS = (ConceptKind.OBJECT, ConceptKind.FORMAT)
_MAKING = (ConceptKind.WARE, ConceptKind.TECHNIQUE, ConceptKind.MATERIAL)
_SETTING = (ConceptKind.SCRIPT, ConceptKind.PLACE, ConceptKind.CULTURE, ConceptKind.PERIOD)

_END_OF_PHRASE = re.compile(
    fold(r"$|[\s(「『\[,、;:.\-—/]|[連附及與並]|[一二三四五六七八九十\d]+[件對組套幅首則通]|殘[片件]|模型|[蓋座]$")
)
# In English the thing is named before the first of these: "Vase with dragons".
_END_OF_ENGLISH_HEAD = re.compile(r"<(?:with|in|on|of|from|for|depicting|showing|decorated|shaped|after|by)>|[(:,;]")
_COUNTED = re.compile(r"(?:<(?:a|one|two|three|four|five|pair|set|group|fragment|model|section|part)>)+<of>")
_AS_MOTIF = re.compile(fold("[紋圖形式鈕耳足]|<(?:design|pattern|motif|decoration|shaped)>"))
# At the end of a title these say that it was written, and not that it is a book.
_NO_THING_IN_A_TITLE = set(fold("書帖"))
_NUMERAL = fold("0123456789〇一二三四五六七八九十廿卅正閏初某")
_QUOTED = re.compile("[「『][^」』]*")
_IS_LETTER = re.compile(fold("[致與答].*(?:尺牘|[函札書啟])"))
_IS_PICTURE = re.compile(fold(r"[圖帖](?:$| |\()|.[書畫].{2}"))


@dataclass
class TitleReading:
    # In the title's order.
    links: list[ConceptLink] = field(default_factory=list)
    names: set[NameKey] = field(default_factory=set)
    years: Years | None = None
    work_class: WorkClass = WorkClass.UNKNOWN


class TitleReader:
    def __init__(self, vocabulary: Vocabulary, periods: Periods, classes: WorkClasses) -> None:
        self._vocabulary = vocabulary
        self._heads = HeadReader(vocabulary, periods)
        self._classes = classes

    def read(self, title: str, work_class: WorkClass) -> TitleReading:
        """`work_class` is what the record's other fields say."""
        text = comparable(title[:_MAX_TITLE_LENGTH])
        matches = self._find_labels(text)
        if work_class is WorkClass.UNKNOWN:
            work_class = self._class_of(text, matches)
        reading = TitleReading(work_class=work_class)
        placed: list[tuple[int, ConceptLink]] = []

        heads = []
        if not text.isascii():
            heads = self._heads.read(text, is_picture=work_class.is_picture)
        for head in heads:
            placed += [(head.start, link) for link in _head_links(head, title, text, reading)]
            text = text[: head.start] + _MASK * (head.end - head.start) + text[head.end :]
        if heads:
            matches = self._find_labels(text)
        if work_class is WorkClass.PICTURE and any(head.maker for head in heads):
            for maker in second_makers(text, matches):
                heads.append(TitleHead(maker.start, maker.end, is_of_leaf=False, maker=maker))
                placed += [(maker.start, link) for link in _head_links(heads[-1], title, text, reading)]
                matches = [match for match in matches if not maker.start <= match.start < maker.end]
        reading.years = _years_of(heads, work_class)

        context = _TitleContext(title, text, matches, work_class)
        for match in matches:
            link = context.link_for(match, self._classes)
            if link:
                placed.append((match.start, link))
                if link.qualifier:
                    reading.names.update(name_keys([_name_in(title, match.key, link.concept)], link.qualifier))
        reading.names.update(names_in_passing(title, text, matches))
        reading.links = [link for _, link in sorted(placed, key=lambda pair: pair[0])]
        return reading

    def _find_labels(self, text: str) -> list[LabelMatch]:
        """With the ambiguous names of things, where they end a phrase: 鼎, "Ding"."""
        matches = self._vocabulary.find_labels(text)
        covered = {match.end for match in matches}
        for ending in re.finditer(r"(?:\w|(?:^|(?<=\())<\w+>)(?=$|[\s(「,)])", text):
            things = tuple(concept for concept in self._vocabulary.with_key(ending[0]) if concept.kind in _THINGS)
            if things and ending.end() not in covered and ending[0] not in _NO_THING_IN_A_TITLE:
                matches.append(LabelMatch(ending.start(), ending.end(), ending[0], things))
        return sorted(matches, key=lambda match: match.start)

    def _class_of(self, text: str, matches: Sequence[LabelMatch]) -> WorkClass:
        context = _TitleContext("", text, matches, WorkClass.UNKNOWN)
        things = [concept for match in matches if context.is_head_noun(match) for concept in match.concepts]
        work_class = self._classes.of(things)
        if work_class is WorkClass.UNKNOWN and _IS_PICTURE.search(text):
            return WorkClass.PICTURE
        return work_class


class _TitleContext:
    """Decides what each label in one title means."""

    def __init__(self, title: str, text: str, matches: Sequence[LabelMatch], work_class: WorkClass) -> None:
        self._title = title
        self._text = text
        self._matches = matches
        self._work_class = work_class
        self._is_picture = work_class.is_picture
        self._quoted = [range(*quoted.span()) for quoted in _QUOTED.finditer(text)]
        # An addressee's name and a date are not what a letter is about.
        self._is_letter = self._is_picture and _IS_LETTER.search(text) is not None

    def link_for(self, match: LabelMatch, classes: WorkClasses) -> ConceptLink | None:
        by_kind = {concept.kind: concept for concept in reversed(match.concepts)}
        is_quoted = any(match.start in quoted for quoted in self._quoted)
        if ConceptKind.PERSON in by_kind and (len(by_kind) == 1 or MAKES.match(self._text, match.end)):
            qualifier = qualifier_before(self._text, match, is_picture=self._is_picture)
            return self._link(by_kind[ConceptKind.PERSON], match, is_mention=is_quoted, qualifier=qualifier)
        if is_quoted and not self._is_picture:
            # The words of an inscription, or a thing's own name.
            return self._mention(match.concepts, match)
        for concept in self._in_order_of_fit(match, by_kind):
            if concept.kind in _THINGS:
                if self.is_head_noun(match) and self._may_be(concept, classes):
                    return self._link(concept, match)
            elif self._is_plausible(concept, match):
                return self._link(concept, match, is_mention=self._is_in_passing(concept, match))
        return self._mention(match.concepts, match)

    def is_head_noun(self, match: LabelMatch) -> bool:
        if not any(concept.kind in _THINGS for concept in match.concepts):
            return False
        if not match.key.startswith(WORD_START):
            return _END_OF_PHRASE.match(self._text, match.end) is not None
        counted = _COUNTED.match(self._text)
        head_end = _END_OF_ENGLISH_HEAD.search(self._text, counted.end() if counted else 0)
        is_in_head = head_end is None or match.start < head_end.start()
        is_in_brackets = self._text[match.start - 1 : match.start] == "(" and self._text[match.end :].startswith(")")
        return is_in_brackets or (is_in_head and not self._is_followed_by_thing(match))

    def _may_be(self, concept: Concept, classes: WorkClasses) -> bool:
        """A picture only shows a vase, and an ink stick only bears a poem. A screen or a fan may be either."""
        if concept.kind is ConceptKind.FORMAT or self._work_class is WorkClass.UNKNOWN:
            return True
        return classes.of([concept]).is_picture == self._is_picture

    def _is_followed_by_thing(self, match: LabelMatch) -> bool:
        following = [other for other in self._matches if other.start == match.end]
        return any(concept.kind in _THINGS for other in following for concept in other.concepts)

    def _in_order_of_fit(self, match: LabelMatch, by_kind: dict[ConceptKind, Concept]) -> Iterator[Concept]:
        is_motif = _AS_MOTIF.match(self._text, match.end) is not None or self._is_beside_a_motif(match)
        kinds = (*_THINGS, *_MAKING, ConceptKind.SUBJECT, *_SETTING)
        if self._is_picture:
            kinds = (ConceptKind.FORMAT, ConceptKind.OBJECT, ConceptKind.SUBJECT, *_SETTING, *_MAKING)
        elif is_motif:
            kinds = (*_THINGS, ConceptKind.SUBJECT, *_MAKING, *_SETTING)
        return (by_kind[kind] for kind in kinds if kind in by_kind)

    def _is_beside_a_motif(self, match: LabelMatch) -> bool:
        """As 竹 is in 松竹梅紋, and bamboo after "with"."""
        if match.key.startswith(WORD_START):
            return "<with>" in self._text[: match.start] and ConceptKind.SUBJECT in _kinds(match)
        following = [other for other in self._matches if other.start == match.end]
        return any(_AS_MOTIF.match(self._text, other.end) and len(other.key) == 1 for other in following)

    def _is_plausible(self, concept: Concept, match: LabelMatch) -> bool:
        if len(match.key) > 1:
            return True
        if match.key in "月日" and match.start and self._text[match.start - 1] in _NUMERAL:
            return False
        return not self._is_letter and not (self._is_picture and concept.kind in _MAKING)

    def _is_in_passing(self, concept: Concept, match: LabelMatch) -> bool:
        """A period counts at the head of a title, and a picture of a jade pool is not of jade."""
        if concept.kind is ConceptKind.PERIOD:
            return True
        return self._is_picture and concept.kind in (ConceptKind.MATERIAL, ConceptKind.WARE) and "本" not in match.key

    def _mention(self, concepts: Sequence[Concept], match: LabelMatch) -> ConceptLink | None:
        """One character is too often part of another word, unless it ends the phrase or is the shape of something."""
        is_sure = len(match.key) > 1
        if concepts and not is_sure and concepts[0].kind in _THINGS and not self._is_letter:
            is_sure = bool(_END_OF_PHRASE.match(self._text, match.end) or _AS_MOTIF.match(self._text, match.end))
        if not (concepts and is_sure):
            return None
        return self._link(concepts[0], match, is_mention=True)

    def _link(
        self, concept: Concept, match: LabelMatch, *, is_mention: bool = False, qualifier: Qualifier | None = None
    ) -> ConceptLink:
        if concept.kind is ConceptKind.PERSON:
            qualifier = qualifier or Qualifier.SUBJECT
        return ConceptLink(concept, "titles", self._title, match.key, qualifier, True, is_mention)


def _kinds(match: LabelMatch) -> set[ConceptKind]:
    return {concept.kind for concept in match.concepts}


def _head_links(head: TitleHead, title: str, text: str, reading: TitleReading) -> Iterator[ConceptLink]:
    # The dynasty on a rubbing's leaf is that of the writing, and the rubbing is later.
    is_of_original = head.is_of_leaf and reading.work_class is WorkClass.RUBBING
    for period in head.periods:
        key = text[head.start : head.maker.start if head.maker else head.end]
        yield ConceptLink(period, "titles", title, key, is_inferred=True, is_mention=is_of_original)
    if head.maker:
        key = text[head.maker.start : head.maker.end]
        name = _as_written(title, key)
        reading.names.update(name_keys([name], head.maker.qualifier))
        person = head.maker.person or unlisted_person(name)
        yield ConceptLink(person, "titles", title, key, head.maker.qualifier, is_inferred=True)


def _name_in(title: str, key: str, person: Concept) -> str:
    if key.startswith(WORD_START):
        return person.label("en")
    return _as_written(title, key)


def _as_written(title: str, folded: str) -> str:
    start = "".join(fold(character)[:1] or " " for character in title).find(folded)
    if start < 0:
        return folded
    return title[start : start + len(folded)]


def _years_of(heads: Sequence[TitleHead], work_class: WorkClass) -> Years | None:
    """The first that the title gives, narrowed by whatever else it gives that agrees with them."""
    if work_class is WorkClass.RUBBING:
        heads = [head for head in heads if not head.is_of_leaf]
    spans = [head.years for head in heads if head.years]
    # The two faces of a fan may be of two dynasties.
    spans = [span for span in spans if spans[0].first <= span.first and span.last <= spans[0].last + 1]
    makers = [head.maker for head in heads if head.maker]
    if len(makers) == 1 or (makers and all(maker.person is makers[0].person for maker in makers)):
        spans += _working_years(makers[0])
    if not spans:
        return None
    years = spans[0]
    for span in spans[1:]:
        if span.overlaps(years):
            years = Years(max(years.first, span.first), min(years.last, span.last))
    return years


def _working_years(maker: HeadName) -> list[Years]:
    person = maker.person
    if person is None or person.years is None or maker.qualifier is not Qualifier.MAKER:
        return []
    return [working_years(person.years, is_approximate=person.are_years_approximate)]
