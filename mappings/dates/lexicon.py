"""Every word and name that the reader knows, by its folded spelling."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from mappings.dates.eras import Dynasty, Era, Ruler, eras
from mappings.dates.normalisation import key
from mappings.dates.numerals import CYCLE
from mappings.dates.periods import DEFAULT_COUNTRY, Period, periods
from mappings.dates.words import EVERYDAY, ORDINALS, PARTS, WORDS, TokenKind
from mappings.dates.years import PeriodPart, Years

_COUNTRIES = {"日本": "日本|Japan|Japanese|일본", "韓國": "韓國|Korea|Korean|한국", "越南": "越南|安南|Vietnam"}


@dataclass(frozen=True)
class Reign:
    """`second_choice` marks an era found by a variant name, or one that carries on another's count."""

    dynasty: Dynasty
    ruler: Ruler
    era: Era | None = None
    second_choice: bool = False

    @property
    def years(self) -> Years:
        named = self.era or self.ruler
        return Years(named.first, named.last)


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
    names = {
        spelling: Word(TokenKind.REIGN if name.rulers or name.eras else TokenKind.PERIOD, name=name)
        for spelling, name in _names().items()
    }
    return names | {key(spelling): word for spelling, word in _grammar_words() if spelling}


@cache
def beginnings() -> frozenset[str]:
    return frozenset(word[:end] for word in lexicon() for end in range(1, len(word) + 1))


def _grammar_words() -> Iterator[tuple[str, Word]]:
    for kind, words in WORDS.items():
        yield from ((each, Word(kind)) for each in words.split("|"))
    for part, (leading, trailing) in PARTS.items():
        yield from ((each, Word(TokenKind.LEADING, part=part)) for each in leading.split("|"))
        yield from ((each, Word(TokenKind.TRAILING, part=part)) for each in trailing.split("|"))
    yield from ((each, Word(TokenKind.ORDINAL, place)) for place, each in enumerate(ORDINALS.split("|"), 1))
    yield from ((each, Word(TokenKind.CYCLIC, place)) for place, each in enumerate(CYCLE))


def _names() -> dict[str, Name]:
    names: dict[str, Name] = defaultdict(Name)
    for dynasty in eras():
        _add_dynasty(names, dynasty)
    for period in (*periods(), *_minor_dynasties()):
        _add_period(names, period)
    for country, spellings in _COUNTRIES.items():
        for spelling in spellings.split("|"):
            names[key(spelling)].country = country
    for spelling in EVERYDAY.split("|"):
        names[key(spelling)].everyday = True
    names.pop("")
    return names


def _add_dynasty(names: dict[str, Name], dynasty: Dynasty) -> None:
    for spelling in (dynasty.name, *dynasty.cited_as):
        names[key(spelling)].dynasties.add(dynasty.name)
    for ruler in dynasty.rulers:
        for spelling in (ruler.name, *ruler.other_names):
            names[key(spelling)].rulers.append(Reign(dynasty, ruler))
        for era in ruler.eras:
            for spelling in (era.name, *era.other_names):
                second_choice = spelling != era.name or era.year_one != era.first
                names[key(spelling)].eras.append(Reign(dynasty, ruler, era, second_choice))


def _add_period(names: dict[str, Name], period: Period) -> None:
    dynasties = names[key(period.names[0])].dynasties
    for spelling in period.names:
        name = names[key(spelling)]
        name.periods.append(period)
        name.dynasties = name.dynasties or dynasties


def _minor_dynasties() -> Iterator[Period]:
    """A dynasty with no line in the table of periods lasts as long as its rulers."""
    listed = {name for period in periods() for name in period.names} | set(_COUNTRIES)
    for dynasty in eras():
        if dynasty.name not in listed and len(dynasty.name) > 1:
            yield Period((dynasty.name,), DEFAULT_COUNTRY, Years(dynasty.first, dynasty.last))
