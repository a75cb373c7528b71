"""Deciding which ruler or era a name means, and counting its years."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from mappings.dates.lexicon import Name, Reign, Word
from mappings.dates.numerals import place_in_cycle
from mappings.dates.periods import DEFAULT_COUNTRY
from mappings.dates.words import TokenKind
from mappings.dates.years import HORIZON, THIS_YEAR, Years, add_years, overlap

_Predicate = Callable[[Reign, Name], bool]


@dataclass(frozen=True)
class ReignContext:
    """The names that stand with a ruler or an era, which must agree with it, and the others in the clause, which may
    break a tie."""

    beside: Sequence[Name]
    elsewhere: Sequence[Name]


def era_years(name: Name, counts: Sequence[Word], context: ReignContext) -> Years | None:
    reigns = name.eras
    states = _state_names(context.beside)
    if states:
        reigns = _filter_reigns(name.eras, states, _belongs_to)
        if not reigns:
            # Taiwan under Japan and Korea under Joseon counted by the eras of another state.
            reigns = _filter_reigns(name.eras, states, _coincides_with)
    reigns = _prefer_reigns(reigns, context.beside, _is_ruled_by)
    return _resolve_years(reigns, counts, context)


def ruler_years(name: Name, counts: Sequence[Word], context: ReignContext) -> Years | None:
    reigns = name.rulers
    states = _state_names(context.beside)
    if states:
        reigns = _filter_reigns(reigns, states, _belongs_to)
        reigns = _prefer_reigns(reigns, states, _coincides_with)
    elif not any(_belongs_to(reign, other) for reign in reigns for other in context.elsewhere):
        # Korea and Vietnam took their temple names from China, where 中宗二年 is not read for want of an era.
        reigns = _prefer_chinese(reigns)
    if counts:
        # A numbered year of a ruler with several eras does not say which of them it counts in.
        if not all(count.kind is TokenKind.CYCLIC for count in counts):
            reigns = [reign for reign in reigns if len(reign.ruler.eras) <= 1]
        reigns = [_with_only_era(reign) for reign in reigns]
    return _resolve_years(reigns, counts, context)


def _prefer_chinese(reigns: list[Reign]) -> list[Reign]:
    return [reign for reign in reigns if not reign.is_korean_or_vietnamese] or reigns


def _state_names(names: Sequence[Name]) -> list[Name]:
    """Those that name a dynasty or a period."""
    return [name for name in names if name.periods or name.dynasties]


def _with_only_era(reign: Reign) -> Reign:
    """明世宗三十一年 counts in 嘉靖, the only era that he had."""
    eras = reign.ruler.eras
    if len(eras) == 1 and eras[0].first == reign.ruler.first:
        return Reign(reign.dynasty, reign.ruler, eras[0])
    return reign


def _resolve_years(reigns: list[Reign], counts: Sequence[Word], context: ReignContext) -> Years | None:
    """None unless the likeliest of the reigns all give the same years."""
    reigns = [reign for reign in reigns if _has_years(reign, counts)]
    reigns = _prefer_reigns(reigns, context.beside, _belongs_to)
    reigns = _prefer_reigns(reigns, context.elsewhere, _is_ruled_by)
    reigns = _prefer_reigns(reigns, context.elsewhere, _belongs_to)
    reigns = _prefer_chinese(reigns)
    first_choices = [reign for reign in reigns if not reign.second_choice]
    if first_choices:
        reigns = first_choices
    usual = [reign for reign in reigns if reign.era and reign.era.usual]
    if usual:
        reigns = usual
    readings = {_counted_range(reign, counts) for reign in reigns}
    if len(readings) != 1:
        return None
    return readings.pop()


def _has_years(reign: Reign, counts: Sequence[Word]) -> bool:
    return all(_counted_years(reign, count) for count in counts)


def _counted_range(reign: Reign, counts: Sequence[Word]) -> Years | None:
    """With no counts, the whole reign. None where a count fits two of its years."""
    if not counts:
        return reign.years
    years = []
    for count in counts:
        candidates = _counted_years(reign, count)
        if len(candidates) > 1:
            return None
        years.append(candidates[0])
    return Years(min(years), max(years))


def _counted_years(reign: Reign, count: Word) -> list[int]:
    """More than one where a reign outlasted the sixty-year cycle."""
    first = reign.years.first
    last = reign.years.last
    if count.kind is TokenKind.CYCLIC:
        return [year for year in range(first, last + 1) if year != 0 and place_in_cycle(year) == count.number]
    year_one = first
    if reign.era:
        year_one = reign.era.year_one
    elif reign.ruler.year_one:
        if count.number == 0:
            # The year of his accession.
            return [first]
        year_one = reign.ruler.year_one
    if last == THIS_YEAR:
        # An era that is still running may be counted into the future.
        last = HORIZON
    year = add_years(year_one, count.number - 1)
    if first <= year <= last:
        return [year]
    return []


def _filter_reigns(reigns: list[Reign], names: Sequence[Name], fits: _Predicate) -> list[Reign]:
    """Those that fit any of the names."""
    return [reign for reign in reigns if any(fits(reign, name) for name in names)]


def _prefer_reigns(reigns: list[Reign], names: Sequence[Name], fits: _Predicate) -> list[Reign]:
    """Narrowed by each name in turn, from the last. A name that none of them fits is passed over."""
    for name in reversed(names):
        fitting = [reign for reign in reigns if fits(reign, name)]
        if fitting:
            reigns = fitting
    return reigns


def _belongs_to(reign: Reign, name: Name) -> bool:
    if reign.dynasty.name in name.dynasties:
        return True
    # The table of eras may list a foreign country's rulers under the country's own name.
    countries = {period.country for period in name.periods}
    return DEFAULT_COUNTRY not in countries and reign.dynasty.name in countries


def _coincides_with(reign: Reign, name: Name) -> bool:
    return any(overlap(reign.years, period.years) for period in name.periods)


def _is_ruled_by(reign: Reign, name: Name) -> bool:
    return any(reign.ruler is other.ruler for other in name.rulers)
