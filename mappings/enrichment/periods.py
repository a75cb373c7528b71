"""Which dynasties and reigns a text names, and which a span of years falls in."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache

from mappings.characters import fold
from mappings.dates import Years
from mappings.dates.eras import eras
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import comparable
from mappings.vocabulary.vocabulary import Vocabulary

CHINA = "place/china"
_MAX_DATE_LENGTH = 200
# In these, 元 does not name the dynasty.
_NOT_THE_YUAN = re.compile(fold("[西公紀]元|元[年月]"))
_PART_OF_PERIOD = re.compile(fold("(?:時代|時期|年間|[早中晚前後初末]期|[代朝末初])?"))
_IN_DATES = re.compile(
    fold(r"[\d〇零一二三四五六七八九十百廿卅末初早中晚前後期葉至到或以年月間代朝時世紀西公元約/~、,()（）–—-]*")
)


class Periods:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        periods = [concept for concept in vocabulary if concept.kind is ConceptKind.PERIOD]
        # In a date, 明 and Song are not ambiguous.
        self._in_dates = Vocabulary(_without_ambiguity(period) for period in periods)
        self._by_country: dict[str, list[Concept]] = defaultdict(list)
        for period in periods:
            for country in self._countries_of(period):
                self._by_country[country].append(period)
        self.in_date = lru_cache(maxsize=20_000)(self._in_date)
        self.countries_of = lru_cache(maxsize=20_000)(self._countries_of)
        self.is_only_a_date = lru_cache(maxsize=20_000)(self._is_only_a_date)
        self.around = lru_cache(maxsize=20_000)(self._around)

    def at(self, folded: str, start: int) -> tuple[list[Concept], int]:
        """The periods that are named in a row from there, as in 清乾隆 and 元末明初, and where the row ends."""
        row: list[Concept] = []
        while True:
            candidates, end = self._label_at(folded, start)
            if row:
                is_transition = folded[start - 1] == "末"
                candidates = [period for period in candidates if is_transition or self._is_within(period, row[-1])]
            if not candidates:
                return row, start
            row.append(candidates[0])
            start = _skip(_PART_OF_PERIOD, folded, end)

    def is_reign(self, folded: str) -> bool:
        """Whether the date reader knows it for one, though the vocabulary may not."""
        return folded in _era_names()

    def _is_only_a_date(self, comparable_text: str) -> bool:
        """As 大正時代, 明/清 and 12世紀 are."""
        rest = comparable_text
        for key in self._in_dates.find_keys(comparable_text):
            rest = rest.replace(key, "", 1)
        says_when = rest != comparable_text or "年" in rest or fold("世紀") in rest
        return says_when and _IN_DATES.fullmatch(rest) is not None

    def _in_date(self, text: str, years: Years | None) -> tuple[Concept, ...]:
        """Those that a date names and its years bear out."""
        searched = _NOT_THE_YUAN.sub(" ", comparable(text[:_MAX_DATE_LENGTH]))
        found = []
        for match in self._in_dates.find_labels(searched):
            fitting = [period for period in match.concepts if _fits(period, years)]
            found += self._as_listed(fitting[:1])
        return tuple(dict.fromkeys(found))

    def _around(self, years: Years, country: str) -> tuple[Concept, ...]:
        """The country's periods that have most of these years."""
        return tuple(period for period in self._by_country.get(country, ()) if _has_most_of(period, years))

    def _label_at(self, folded: str, start: int) -> tuple[list[Concept], int]:
        label = self._in_dates.label_at(folded, start)
        if label is None:
            return [], start
        return self._as_listed(label.concepts), label.end

    def _as_listed(self, periods: Iterable[Concept]) -> list[Concept]:
        return [self._vocabulary.get(period.id) or period for period in periods]

    def _is_within(self, period: Concept, broader: Concept) -> bool:
        return period is not broader and broader in self._vocabulary.lineage(period)

    def _countries_of(self, concept: Concept) -> frozenset[str]:
        """The ids of the topmost places that it lies in or belongs to."""
        related = list(self._vocabulary.lineage(concept))
        for member in related:
            for context in filter(None, map(self._vocabulary.get, member.context)):
                related += [broader for broader in self._vocabulary.lineage(context) if broader not in related]
        places = [member for member in related if member.kind is ConceptKind.PLACE]
        return frozenset(place.id for place in places if not any(id.startswith("place/") for id in place.broader))


@cache
def _era_names() -> frozenset[str]:
    return frozenset(fold(era.name) for dynasty in eras() for ruler in dynasty.rulers for era in ruler.eras)


def _without_ambiguity(period: Concept) -> Concept:
    return replace(period, labels=tuple(label._replace(is_ambiguous=False) for label in period.labels))


def _fits(period: Concept, years: Years | None) -> bool:
    return years is None or period.years is None or period.years.overlaps(years)


def _has_most_of(period: Concept, years: Years) -> bool:
    if period.years is None:
        return False
    shared = min(period.years.last, years.last) - max(period.years.first, years.first) + 1
    return 2 * shared > years.last - years.first + 1


def _skip(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start
