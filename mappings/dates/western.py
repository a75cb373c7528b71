"""Dates in the Western calendar: years, decades, centuries and millennia, alone or in ranges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from mappings.dates.mentions import Mention, MentionKind, narrow_to_part, widen_open_end
from mappings.dates.tokens import Clause, Token
from mappings.dates.words import TokenKind, compile_rule
from mappings.dates.years import HORIZON, THIS_YEAR, Years, add_years, around, span

_BOUND = """
    (?: [BEFORE AFTER] TO? )? [CIRCA AGO]* (?: LEADING [TO OR]* )* [CIRCA BCE CE]*
    [SMALL LARGE ORDINAL TENS]
    (?: TO? [CENTURY MILLENNIUM] (?: SMALL DECADE )? | YEAR | DECADE )?
    (?: [BCE CE] (?! [SMALL LARGE] ) )? AGO? (?: TRAILING (?: [TO OR]? TRAILING )* )?
    (?: CIRCA (?! [SMALL LARGE TENS LEADING ORDINAL] ) )? [EARLIER LATER]?
"""
_ONE_BOUND = compile_rule(_BOUND)
_RANGE = compile_rule(rf"{_BOUND} (?: [TO OR]+ {_BOUND} )* (?P<present> TO PRESENT )?")
_OPEN_BRACKET = compile_rule(r"OPEN [^OPEN CLOSE]* $")

_UNIT_SIZES = {TokenKind.TENS: 10, TokenKind.DECADE: 10, TokenKind.CENTURY: 100, TokenKind.MILLENNIUM: 1000}
_NUMBER_KINDS = (TokenKind.SMALL, TokenKind.LARGE, TokenKind.ORDINAL, TokenKind.TENS)
_RADIOCARBON_PRESENT = 1950
# 前206-25 crosses into the common era, as the Han dynasty did; 前475-221 does not.
MAX_UNMARKED_CE_YEAR = 25
# An abbreviated end, as in 1998–02, lies in the next century only if the range is then this short.
MAX_ROLL_OVER_YEARS = 30


@dataclass(frozen=True)
class _Bound:
    """One end of a range. `size` is 1 for a year, 10 for a decade and so on; `era` is BCE, CE, AGO or None."""

    tokens: list[Token]
    kinds: str
    numeral: Token
    number: int
    size: int
    era: TokenKind | None


def find_western_mentions(clause: Clause, kinds: str) -> Iterator[Mention]:
    """`kinds` are the clause's, with the tokens that names have taken masked."""
    for match in _RANGE.finditer(kinds):
        bound_matches = _ONE_BOUND.finditer(kinds, match.start(), match.end())
        bounds = [_parse_bound(clause, bound_match) for bound_match in bound_matches]
        _complete_bounds(bounds)
        if not _is_a_date(bounds, clause, match):
            continue
        years = _range_years(bounds, match)
        if years:
            kind = _mention_kind(bounds, kinds[: match.start()])
            yield Mention(years, kind, start=match.start(), end=match.end())


def _parse_bound(clause: Clause, match: re.Match[str]) -> _Bound:
    tokens = clause.tokens_in(match)
    kinds = match[0]
    numerals = [token for token in tokens if token.word.kind in _NUMBER_KINDS]
    number = numerals[0].word.number
    size = _unit_size(kinds)
    if len(numerals) > 1:
        # 20世紀30年代 is the 1930s.
        number = (number - 1) * 100 + numerals[1].word.number
        size = 10
    return _Bound(tokens=tokens, kinds=kinds, numeral=numerals[0], number=number, size=size, era=_stated_era(kinds))


def _unit_size(kinds: str) -> int:
    for unit, size in _UNIT_SIZES.items():
        if unit in kinds:
            return size
    return 1


def _stated_era(kinds: str) -> TokenKind | None:
    for era in (TokenKind.BCE, TokenKind.AGO, TokenKind.CE):
        if era in kinds:
            return era
    return None


def _complete_bounds(bounds: list[_Bound]) -> None:
    """The ends of a range share what only one of them states."""
    for index in reversed(range(len(bounds) - 1)):
        bounds[index] = _inherit_from_next(bounds[index], bounds[index + 1])
    for index in range(1, len(bounds)):
        bounds[index] = _inherit_from_previous(bounds[index], bounds[index - 1])


def _inherit_from_next(bound: _Bound, following: _Bound) -> _Bound:
    """17-18世紀 begins with a century, and 475-221 BCE with a year BCE."""
    is_bare_count = bound.size == 1 and bound.number < 100 and TokenKind.YEAR not in bound.kinds
    if is_bare_count and following.size >= 100:
        bound = replace(bound, size=following.size)
    if bound.era is None and following.era in (TokenKind.BCE, TokenKind.AGO):
        bound = replace(bound, era=following.era)
    return bound


def _inherit_from_previous(bound: _Bound, previous: _Bound) -> _Bound:
    if bound.era:
        return bound
    if previous.era is TokenKind.AGO:
        return replace(bound, era=TokenKind.AGO)
    if previous.era is TokenKind.BCE:
        return replace(bound, era=_era_after_bce(bound, previous))
    if bound.size <= 10 and previous.size <= 10 and bound.number < 100 <= previous.number:
        return replace(bound, number=_expand_short_year(bound, previous.number))
    return bound


def _era_after_bce(bound: _Bound, previous: _Bound) -> TokenKind:
    """A BCE that stands before the range may cover both its ends. One that follows the first number does not."""
    is_prefixed = previous.kinds.find(TokenKind.BCE) < previous.tokens.index(previous.numeral)
    counts_down = bound.number < previous.number
    may_be_early_ce = bound.size == 1 and bound.number <= MAX_UNMARKED_CE_YEAR
    if is_prefixed and counts_down and not may_be_early_ce:
        return TokenKind.BCE
    return TokenKind.CE


def _expand_short_year(bound: _Bound, previous_year: int) -> int:
    """The end of 1798–9, 1830–41 or 1998–02."""
    unit = 100
    if len(bound.numeral.text) == 1 and bound.number < 10:
        unit = 10
    year = previous_year - previous_year % unit + bound.number
    if year >= previous_year:
        return year
    rolled_over = year + unit
    if rolled_over - previous_year <= MAX_ROLL_OVER_YEARS:
        return rolled_over
    return bound.number


def _is_a_date(bounds: list[_Bound], clause: Clause, match: re.Match[str]) -> bool:
    """A number needs a unit, an era, or the look of a year and no unknown word hanging on it."""
    if any(bound.size == 1 and TokenKind.ORDINAL in bound.kinds for bound in bounds):
        return False
    if any(bound.era or bound.size >= 100 for bound in bounds):
        return True
    first = bounds[0]
    largest = max(bound.number for bound in bounds)
    if largest < 100 or _is_a_count(first):
        return False
    if TokenKind.CIRCA in match[0] or first.size == 10:
        return True
    if first.number < 100 and largest >= 1000:
        return False
    if TokenKind.YEAR in match[0]:
        # 105年 is as likely to be a year of the Republic.
        return TokenKind.LARGE in match[0]
    unknown_word = clause.unknown_word_at(match.start() - 1)
    if unknown_word and unknown_word.end == first.tokens[0].start:
        return False
    is_range_of_years = len(bounds) > 1 and first.number >= 100
    return largest >= 1000 or is_range_of_years or TokenKind.UNKNOWN not in clause.kinds


def _is_a_count(bound: _Bound) -> bool:
    """三百五十年 is a length of time, and 50年代 lacks its century."""
    if "百" in bound.numeral.text or "千" in bound.numeral.text:
        return True
    return bound.size == 10 and bound.number < 100


def _range_years(bounds: list[_Bound], match: re.Match[str]) -> Years | None:
    if _runs_backwards(bounds, match[0]):
        return None
    ranges = []
    for bound in bounds:
        years = _bound_years(bound)
        if years is None:
            return None
        ranges.append(years)
    if match["present"]:
        ranges.append(Years(THIS_YEAR, THIS_YEAR))
    years = span(ranges)
    # Only a single year is widened: a range, a decade or a century already says how unsure the cataloguer was.
    if TokenKind.CIRCA in match[0] and years.first == years.last:
        years = around(years)
    return widen_open_end(years, match[0])


def _runs_backwards(bounds: list[_Bound], kinds: str) -> bool:
    are_plain_years = all(bound.size == 1 and bound.era in (None, TokenKind.CE) for bound in bounds)
    counts_down = any(one.number > other.number for one, other in pairwise(bounds))
    # "1850 or 1820" may come in either order.
    are_alternatives = TokenKind.OR in kinds and all(bound.number >= 1000 for bound in bounds)
    return are_plain_years and counts_down and not are_alternatives


def _bound_years(bound: _Bound) -> Years | None:
    if bound.number == 0:
        return None
    if bound.size == 10 and bound.number % 10 != 0:
        return None
    near, far = _distances_from_epoch(bound)
    if bound.era is TokenKind.AGO:
        return Years(add_years(_RADIOCARBON_PRESENT, -far), add_years(_RADIOCARBON_PRESENT, -near))
    if bound.era is TokenKind.BCE:
        return narrow_to_part(Years(-far, -near), bound.tokens)
    if near > HORIZON:
        return None
    return narrow_to_part(Years(near, far), bound.tokens)


def _distances_from_epoch(bound: _Bound) -> tuple[int, int]:
    """The nearest and the farthest year, counted from the start of the era."""
    if bound.size >= 100:
        near = max(1, (bound.number - 1) * bound.size)
        return near, bound.number * bound.size - 1
    size = bound.size
    # The 1700s are a century; the 1900s and the 2000s are more often a decade.
    if TokenKind.TENS in bound.kinds and bound.number % 100 == 0 and bound.number < 1900:
        size = 100
    return bound.number, bound.number + size - 1


def _mention_kind(bounds: list[_Bound], kinds_before: str) -> MentionKind:
    if any(bound.size >= 100 for bound in bounds):
        return MentionKind.CENTURY
    if _OPEN_BRACKET.search(kinds_before):
        return MentionKind.BRACKETED_YEARS
    return MentionKind.YEARS
