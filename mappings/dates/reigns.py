"""Settling which ruler or era a name means, and counting its years."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mappings.dates.lexicon import Name, Reign, Word
from mappings.dates.numerals import place_in_cycle
from mappings.dates.periods import DEFAULT_COUNTRY
from mappings.dates.words import TokenKind
from mappings.dates.years import HORIZON, THIS_YEAR, Years, overlap, shifted, span


@dataclass(frozen=True)
class ReignContext:
    """The names that stand with a ruler or an era, which must agree with it, and the others in the clause, which may
    break a tie."""

    beside: Sequence[Name]
    elsewhere: Sequence[Name]


def era_years(name: Name, counts: Sequence[Word], setting: ReignContext) -> Years | None:
    reigns = name.eras
    places = [each for each in setting.beside if each.periods or each.dynasties]
    if places:
        # Taiwan under Japan and Korea under Joseon counted by the eras of another state.
        reigns = _having(reigns, places, _belongs) or _having(reigns, places, _coincides)
    return _settled(_preferring(reigns, setting.beside, _is_ruled_by), counts, setting)


def ruler_years(name: Name, counts: Sequence[Word], setting: ReignContext) -> Years | None:
    places = [each for each in setting.beside if each.periods or each.dynasties]
    reigns = _having(name.rulers, places, _belongs) if places else name.rulers
    reigns = _preferring(reigns, places, _coincides)
    if counts:
        reigns = [_by_only_era(each) for each in reigns if len(each.ruler.eras) <= 1 or _is_cyclic(counts)]
    return _settled(reigns, counts, setting)


def _is_cyclic(counts: Sequence[Word]) -> bool:
    return all(each.kind is TokenKind.CYCLIC for each in counts)


def _by_only_era(reign: Reign) -> Reign:
    """明世宗三十一年 counts in 嘉靖, the only era that he had."""
    eras = reign.ruler.eras
    return (
        Reign(reign.dynasty, reign.ruler, eras[0]) if len(eras) == 1 and eras[0].first == reign.ruler.first else reign
    )


def _settled(reigns: list[Reign], counts: Sequence[Word], setting: ReignContext) -> Years | None:
    reigns = [each for each in reigns if all(_years_counted(each, count) for count in counts)]
    for names, test in ((setting.beside, _belongs), (setting.elsewhere, _is_ruled_by), (setting.elsewhere, _belongs)):
        reigns = _preferring(reigns, names, test)
    reigns = [each for each in reigns if not each.second_choice] or reigns
    reigns = [each for each in reigns if each.era and each.era.usual] or reigns
    readings = {_reading(each, counts) for each in reigns}
    return readings.pop() if len(readings) == 1 else None


def _reading(reign: Reign, counts: Sequence[Word]) -> Years | None:
    found = [_years_counted(reign, count) for count in counts]
    if any(len(years) > 1 for years in found):
        return None
    return span(Years(year, year) for [year] in found) if found else reign.years


def _years_counted(reign: Reign, count: Word) -> list[int]:
    """More than one where a reign outlasted the sixty-year cycle."""
    first, last = reign.years.first, reign.years.last
    if count.kind is TokenKind.CYCLIC:
        return [year for year in range(first, last + 1) if year and place_in_cycle(year) == count.number]
    year = shifted(reign.era.year_one if reign.era else first, count.number - 1)
    return [year] if first <= year <= (HORIZON if last == THIS_YEAR else last) else []


_Test = Callable[[Reign, Name], bool]


def _having(reigns: list[Reign], names: Sequence[Name], test: _Test) -> list[Reign]:
    return [each for each in reigns if any(test(each, name) for name in names)]


def _preferring(reigns: list[Reign], names: Sequence[Name], test: _Test) -> list[Reign]:
    for name in reversed(names):
        reigns = _having(reigns, [name], test) or reigns
    return reigns


def _belongs(reign: Reign, name: Name) -> bool:
    countries = {each.country for each in name.periods}
    abroad = DEFAULT_COUNTRY not in countries and reign.dynasty.name in countries
    return abroad or reign.dynasty.name in name.dynasties


def _coincides(reign: Reign, name: Name) -> bool:
    return any(overlap(reign.years, each.years) for each in name.periods)


def _is_ruled_by(reign: Reign, name: Name) -> bool:
    return any(reign.ruler is each.ruler for each in name.rulers)
