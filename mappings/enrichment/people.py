"""Which person a name means. One that the vocabulary lacks still gets a concept, made of the name alone."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from mappings.characters import fold
from mappings.dates import Years
from mappings.enrichment.findings import AUTHORSHIP, NameKey
from mappings.enrichment.periods import Periods
from mappings.languages import language_of
from mappings.names.attributions import Attribution, Qualifier
from mappings.names.readings import name_readings
from mappings.names.romanisation import is_pinyin, romanised_readings
from mappings.names.surnames import is_chinese_name, is_han
from mappings.vocabulary.concepts import Concept, ConceptKind, ConceptLabel
from mappings.vocabulary.vocabulary import Vocabulary

UNLISTED = "name/"
_MAX_NAME_LENGTH = 60
_MAX_HAN_NAME = 5
_AGE_AT_FIRST_WORK = 15
# A person is catalogued under a dynasty that began just after their death, or ended just before their birth.
_MARGIN = 10
_ROLE_AFTER_NAME = re.compile("[撰著編编繪绘畫画書书筆笔作製制造刻款]{1,2}$")
_SPACING = re.compile(r"[\s,·・]+")


class People:
    def __init__(self, vocabulary: Vocabulary, periods: Periods) -> None:
        self._vocabulary = vocabulary
        self._periods = periods

    def named(self, name: str) -> list[Concept]:
        """All those in the vocabulary whom it may mean, in any romanisation and either order."""
        found = self._labelled(name)
        for reading in romanised_readings(name):
            found += self._by_reading.get(reading, ())
        return list(dict.fromkeys(found))

    def styled(self, romanised: str) -> list[Concept]:
        """Those whose surname and 字 or 號 it may be: Wen Hengshan, Tai Wen-chin."""
        readings = romanised_readings(romanised) if " " in romanised else ()
        return [person for reading in readings for person in self._by_reading_of_style.get(reading, ())]

    def identify(self, attribution: Attribution, work_years: Years | None) -> tuple[Concept | None, list[str]]:
        """The person, and the forms of the name less any dynasty and role. None where it is no one's name."""
        names = []
        era = attribution.life
        for written in attribution.names:
            name, dynasty_years = self._bare_name(written)
            era = era or dynasty_years
            if not self._is_something_else(name):
                names.append(name)
        for name in names:
            person = self._choose(name, attribution.qualifier, era, work_years)
            if person:
                return person, names
        if not names or self._is_something_else(attribution.names[0]):
            return None, []
        return unlisted_person(names[0]), names

    def _choose(self, name: str, qualifier: Qualifier, era: Years | None, work_years: Years | None) -> Concept | None:
        candidates = [person for person in self.named(name) if lived_in(person, era)]
        if work_years:
            candidates = [person for person in candidates if not person.years or person.years.first <= work_years.last]
        contemporaries = [person for person in candidates if lived_in(person, work_years)]
        if is_han(name):
            # Two people with the same characters are rare, and a reprint is later than its author.
            return next(iter(contemporaries or candidates), None)
        if work_years and not era and qualifier is Qualifier.MAKER:
            # Many people sound like Wang Li, and few like Wen Zhengming.
            candidates = contemporaries or [person for person in candidates if len(person.label("zh")) > 2]
        spelt_so = [person for person in candidates if _letters(person.label("en")) in _in_either_order(name)]
        if spelt_so or (is_pinyin(name) and not era):
            candidates = spelt_so or [person for person in candidates if person in self._labelled(name)]
        if len(candidates) == 1:
            return candidates[0]
        return None

    def _bare_name(self, written: str) -> tuple[str, Years | None]:
        """Also the years of a dynasty that stood before it. 唐寅 is a name, and 唐 王維 a dynasty and a name."""
        if language_of(written) == "en":
            return written, None
        name = _SPACING.sub("", written)
        for form in dict.fromkeys([name, _ROLE_AFTER_NAME.sub("", name)]):
            if self._labelled(form):
                return form, None
            dynasties, end = self._periods.at(fold(form), 0)
            if dynasties and self._labelled(form[end:]):
                return form[end:], dynasties[-1].years
        dynasties, end = self._periods.at(fold(name), 0)
        is_set_apart = _SPACING.match(written, end) is not None and len(name) > end + 1
        if dynasties and (is_set_apart or (len(name) > 3 and is_chinese_name(name[end:]))):
            return name[end:], dynasties[-1].years
        if len(name) > 3:
            return _ROLE_AFTER_NAME.sub("", name), None
        return name, None

    def _is_something_else(self, name: str) -> bool:
        """Such as "Chinese" or 清, which stand where a maker should."""
        kinds = {concept.kind for concept in self._vocabulary.labelled(name)}
        is_setting = bool(kinds & {ConceptKind.PLACE, ConceptKind.PERIOD, ConceptKind.CULTURE, ConceptKind.WARE})
        return len(name) < 2 or (is_setting and ConceptKind.PERSON not in kinds)

    def _labelled(self, name: str) -> list[Concept]:
        concepts = [concept for form in _word_orders(name) for concept in self._vocabulary.labelled(form)]
        return [concept for concept in concepts if concept.kind is ConceptKind.PERSON]

    @cached_property
    def _by_reading(self) -> dict[str, list[Concept]]:
        """A Chinese person's preferred English label is in pinyin."""
        by_reading = defaultdict(list)
        for concept in self._vocabulary:
            if concept.kind is ConceptKind.PERSON:
                by_reading[_letters(concept.label("en"))].append(concept)
        return dict(by_reading)

    @cached_property
    def _by_reading_of_style(self) -> dict[str, list[Concept]]:
        by_reading = defaultdict(list)
        for person in self._vocabulary:
            surname = _letters(person.label("en").partition(" ")[0])
            for style in (*person.courtesy_names, *person.art_names):
                if person.surname and len(style) == 2:
                    by_reading[surname + "".join(name_readings(style, 1))].append(person)
        return dict(by_reading)


def lived_in(person: Concept, years: Years | None) -> bool:
    """True too where either is unknown."""
    if years is None or person.years is None:
        return True
    return person.years.overlaps(Years(years.first - _MARGIN, years.last + _MARGIN))


def working_years(life: Years, *, is_approximate: bool = False) -> Years:
    """Approximate years are mostly those of activity already."""
    if is_approximate or life.last - life.first < 2 * _AGE_AT_FIRST_WORK:
        return life
    return Years(life.first + _AGE_AT_FIRST_WORK, life.last)


@lru_cache(maxsize=20_000)
def unlisted_person(name: str) -> Concept:
    name = " ".join(name[:_MAX_NAME_LENGTH].split())
    label = ConceptLabel(name, language_of(name)[:2])
    return Concept(UNLISTED + name, ConceptKind.PERSON, (label,), vocabulary="")


def name_keys(names: Sequence[str], qualifier: Qualifier) -> Iterator[NameKey]:
    is_author = qualifier in AUTHORSHIP or qualifier is Qualifier.CONTRIBUTOR
    for name in names:
        if is_han(name) and len(name) <= _MAX_HAN_NAME:
            yield from (NameKey(reading, False, is_author) for reading in name_readings(name))
        else:
            yield from (NameKey(reading, True, is_author) for reading in romanised_readings(name))


def _word_orders(name: str) -> list[str]:
    words = name.replace(",", " ").split()
    if len(words) < 2:
        return [name]
    return [name, " ".join([words[-1], *words[:-1]]), " ".join([*words[1:], words[0]])]


def _in_either_order(name: str) -> list[str]:
    return [_letters(form) for form in _word_orders(name)]


def _letters(name: str) -> str:
    return re.sub("[^a-z]", "", fold(name))
