"""What a title says of its work."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from mappings.characters import fold
from mappings.dates import Years
from mappings.enrichment.findings import ConceptLink, NameKey
from mappings.enrichment.people import name_keys, unlisted_person, working_years
from mappings.enrichment.periods import Periods
from mappings.enrichment.title_heads import HeadReader, TitleHead
from mappings.enrichment.title_makers import HeadName
from mappings.enrichment.title_names import names_in_passing, second_makers
from mappings.enrichment.title_words import THINGS, TitleWords
from mappings.enrichment.work_classes import WorkClass, WorkClasses
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import WORD_START, comparable
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary

_MAX_TITLE_LENGTH = 300
_MASK = "\0"
# At the end of a title these say that it was written, and not that it is a book.
_NO_THING_IN_A_TITLE = set(fold("書帖"))
_IS_PICTURE = re.compile(fold(r"[圖帖](?:$| |\()|.[書畫].{2}"))
_IS_LETTER = re.compile(fold("[致日].*函"))
_END_OF_PHRASE = re.compile(r"(?:\w|(?:^|(?<=\())<\w+>)(?=$|[\s(「,)])")
_IS_RUBBING = re.compile(fold("^.{1,3}[拓搨榻]."))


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
        self._ambiguous_things = lru_cache(maxsize=20_000)(self._find_ambiguous_things)

    def read(self, title: str, work_class: WorkClass) -> TitleReading:
        """`work_class` is what the record's other fields say."""
        text = comparable(title[:_MAX_TITLE_LENGTH])
        if work_class is WorkClass.UNKNOWN:
            work_class = self._class_of(text)
        reading = TitleReading(work_class=work_class)
        placed: list[tuple[int, ConceptLink]] = []

        heads = []
        if not text.isascii():
            heads = self._heads.read(text, is_picture=work_class.is_picture)
        for head in heads:
            placed += [(head.start, link) for link in _head_links(head, title, text, reading)]
            text = text[: head.start] + _MASK * (head.end - head.start) + text[head.end :]
        matches = self._find_labels(text)
        # The two faces of a fan are often by two hands.
        if "扇" in text and any(head.maker for head in heads):
            for maker in second_makers(text, matches):
                heads.append(TitleHead(maker.start, maker.end, is_of_leaf=False, maker=maker))
                placed += [(maker.start, link) for link in _head_links(heads[-1], title, text, reading)]
                matches = [match for match in matches if not maker.start <= match.start < maker.end]
        reading.years = _years_of(heads, work_class)

        words = TitleWords(title, text, matches, work_class)
        for match in matches:
            link = words.link_for(match, self._classes)
            if link:
                placed.append((match.start, link))
                if link.qualifier:
                    reading.names.update(name_keys([_name_in(title, match.key, link.concept)], link.qualifier))
        reading.names.update(names_in_passing(title, text, matches))
        reading.links = [link for _, link in sorted(placed, key=lambda pair: pair[0])]
        if work_class is WorkClass.UNKNOWN:
            _take_last_thing(reading.links)
        if text.isascii():
            reading.years = _take_english_period(reading.links, text)
        return reading

    def _find_labels(self, text: str) -> list[LabelMatch]:
        """With the ambiguous names of things, where they end a phrase: 鼎, "Ding"."""
        by_end = {match.end: match for match in self._vocabulary.find_labels(text)}
        for ending in _END_OF_PHRASE.finditer(text):
            key = ending[0]
            things = self._ambiguous_things(key)
            if things and (ending.end() not in by_end or by_end[ending.end()].key == key):
                concepts = self._vocabulary.meanings_in_text(key) + things
                by_end[ending.end()] = LabelMatch(ending.start(), ending.end(), key, concepts)
        return [by_end[end] for end in sorted(by_end)]

    def _find_ambiguous_things(self, key: str) -> tuple[Concept, ...]:
        if key in _NO_THING_IN_A_TITLE:
            return ()
        clear = self._vocabulary.meanings_in_text(key)
        return tuple(
            concept for concept in self._vocabulary.with_key(key) if concept.kind in THINGS and concept not in clear
        )

    def _class_of(self, text: str) -> WorkClass:
        matches = self._find_labels(text)
        words = TitleWords("", text, matches, WorkClass.UNKNOWN)
        things = [concept for match in matches if words.is_head_noun(match) for concept in match.concepts]
        work_class = self._classes.of(things)
        if work_class is not WorkClass.THING and _IS_RUBBING.match(text):
            return WorkClass.RUBBING
        if _IS_LETTER.search(text) or (work_class is WorkClass.UNKNOWN and _IS_PICTURE.search(text)):
            return WorkClass.PICTURE
        return work_class


def _take_last_thing(links: list[ConceptLink]) -> None:
    """Where no word stands as the name of the thing, the last that could be is taken for it."""
    for index in reversed(range(len(links))):
        link = links[index]
        if link.concept.kind in THINGS and len(link.key) > 1 and not link.key.startswith(WORD_START):
            links[index] = link._replace(is_mention=False)
            return


def _take_english_period(links: list[ConceptLink], text: str) -> Years | None:
    """It dates the work in "Ming dynasty vase" and "Vase, Ming dynasty", and not in "Poet of the Tang dynasty"."""
    years = None
    for index, link in enumerate(links):
        is_set_apart = text.startswith(link.key) or re.search(rf"[,;(] ?{re.escape(link.key)}", text)
        if link.concept.kind is ConceptKind.PERIOD and is_set_apart and "<style>" not in text and "<mark>" not in text:
            links[index] = link._replace(is_mention=False)
            years = link.concept.years
    return years


def _head_links(head: TitleHead, title: str, text: str, reading: TitleReading) -> Iterator[ConceptLink]:
    # The dynasty on a rubbing's leaf is that of the writing, and the rubbing is later.
    is_of_original = head.is_of_leaf and reading.work_class is WorkClass.RUBBING
    for period in head.periods:
        key = text[head.start : max(head.maker.start, head.start + 1) if head.maker else head.end]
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
    in_place = fold(title)
    if len(in_place) != len(title):
        in_place = "".join(fold(character)[:1] or " " for character in title)
    start = in_place.find(folded)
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
