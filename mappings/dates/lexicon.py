"""Every word and name that the reader knows, by its folded spelling."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from mappings.dates.eras import Dynasty, Era, Ruler, eras
from mappings.dates.normalisation import normalise
from mappings.dates.numerals import CYCLE, CYCLE_IN_HANGUL, CYCLE_IN_VIETNAMESE
from mappings.dates.periods import DEFAULT_COUNTRY, Period, periods
from mappings.dates.words import EVERYDAY, ORDINALS, PARTS, WORDS, TokenKind
from mappings.dates.years import PeriodPart, Years

_COUNTRIES = {
    "日本": "日本|Japan|Japanese|일본",
    "韓國": "韓國|Korea|Korean|한국",
    "越南": "越南|安南|Vietnam|Viet Nam",
}


@dataclass(frozen=True)
class Reign:
    """`second_choice` marks an era found by a variant name, or one that carries on another's count."""

    dynasty: Dynasty
    ruler: Ruler
    era: Era | None = None
    second_choice: bool = False

    @property
    def is_korean_or_vietnamese(self) -> bool:
        return not {"韓國", "越南"}.isdisjoint(self.dynasty.cited_as)

    @property
    def years(self) -> Years:
        if self.era:
            return Years(self.era.first, self.era.last)
        return Years(self.ruler.first, self.ruler.last)


@dataclass
class Name:
    """All that one spelling may mean: 大明 is a dynasty and an era, and 太宗 is many rulers."""

    periods: list[Period] = field(default_factory=list)
    dynasties: set[str] = field(default_factory=set)
    rulers: list[Reign] = field(default_factory=list)
    eras: list[Reign] = field(default_factory=list)
    country: str = ""
    everyday: bool = False


@dataclass(frozen=True)
class Word:
    kind: TokenKind
    number: int = 0
    part: PeriodPart | None = None
    name: Name = field(default_factory=Name)


@cache
def lexicon() -> dict[str, Word]:
    words = {}
    for spelling, name in _build_names().items():
        if name.rulers or name.eras:
            words[spelling] = Word(TokenKind.REIGN, name=name)
        else:
            words[spelling] = Word(TokenKind.PERIOD, name=name)
    for spelling, word in _grammar_words():
        if spelling:
            words[normalise(spelling)] = word
    return words


@cache
def word_prefixes() -> frozenset[str]:
    """Every beginning of a word in the lexicon, the whole word included."""
    prefixes = set()
    for word in lexicon():
        for end in range(1, len(word) + 1):
            prefixes.add(word[:end])
    return frozenset(prefixes)


def _grammar_words() -> Iterator[tuple[str, Word]]:
    for kind, spellings in WORDS.items():
        for spelling in spellings.split("|"):
            yield spelling, Word(kind)
    for part, (leading, trailing) in PARTS.items():
        for spelling in leading.split("|"):
            yield spelling, Word(TokenKind.LEADING, part=part)
        for spelling in trailing.split("|"):
            yield spelling, Word(TokenKind.TRAILING, part=part)
    for number, spelling in enumerate(ORDINALS.split("|"), start=1):
        yield spelling, Word(TokenKind.ORDINAL, number=number)
    for cycle in (CYCLE, CYCLE_IN_HANGUL, CYCLE_IN_VIETNAMESE):
        for place, spelling in enumerate(cycle):
            yield spelling, Word(TokenKind.CYCLIC, number=place)


def _build_names() -> dict[str, Name]:
    names: dict[str, Name] = defaultdict(Name)
    for dynasty in eras():
        _add_dynasty(names, dynasty)
    for period in (*periods(), *_unlisted_dynasties()):
        _add_period(names, period)
    for country, spellings in _COUNTRIES.items():
        for spelling in spellings.split("|"):
            names[normalise(spelling)].country = country
    for spelling in EVERYDAY.split("|"):
        names[normalise(spelling)].everyday = True
    # The Republic's ruler has no name.
    names.pop("")
    return names


def _add_dynasty(names: dict[str, Name], dynasty: Dynasty) -> None:
    for spelling in (dynasty.name, *dynasty.cited_as):
        names[normalise(spelling)].dynasties.add(dynasty.name)
    for ruler in dynasty.rulers:
        for spelling in (ruler.name, *ruler.other_names):
            names[normalise(spelling)].rulers.append(Reign(dynasty, ruler))
        for era in ruler.eras:
            for spelling in (era.name, *era.other_names):
                second_choice = spelling != era.name or era.year_one != era.first
                reign = Reign(dynasty, ruler, era, second_choice=second_choice)
                names[normalise(spelling)].eras.append(reign)


def _add_period(names: dict[str, Name], period: Period) -> None:
    dynasties = names[normalise(period.names[0])].dynasties
    for spelling in period.names:
        name = names[normalise(spelling)]
        name.periods.append(period)
        if not name.dynasties:
            name.dynasties = dynasties


def _unlisted_dynasties() -> Iterator[Period]:
    """A dynasty with no line in the table of periods lasts as long as its rulers."""
    listed = set(_COUNTRIES)
    for period in periods():
        listed.update(period.names)
    for dynasty in eras():
        if dynasty.name not in listed and len(dynasty.name) > 1:
            yield Period(names=(dynasty.name,), country=DEFAULT_COUNTRY, years=Years(dynasty.first, dynasty.last))
