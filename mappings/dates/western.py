"""Dates in the Western calendar: years, decades, centuries and millennia, alone or in ranges."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from mappings.dates.mentions import Mention, MentionKind, in_part, open_ended
from mappings.dates.tokens import Clause, Token
from mappings.dates.words import TokenKind, rule
from mappings.dates.years import HORIZON, THIS_YEAR, Years, around, shifted, span

_TERM = """
    (?: [BEFORE AFTER] TO? )? [CIRCA AGO]* (?: LEADING [TO OR]* )* [CIRCA BCE CE]*
    [SMALL LARGE ORDINAL TENS]
    (?: TO? [CENTURY MILLENNIUM] (?: SMALL DECADE )? | YEAR | DECADE )?
    (?: [BCE CE] (?! [SMALL LARGE] ) )? AGO? (?: TRAILING (?: [TO OR]? TRAILING )* )?
    (?: CIRCA (?! [SMALL LARGE TENS LEADING ORDINAL] ) )? [EARLIER LATER]?
"""
_ONE_TERM = rule(_TERM)
_RANGE = rule(rf"{_TERM} (?: [TO OR]+ {_TERM} )* (?P<present> TO PRESENT )?")
_OPEN_BRACKET = rule(r"OPEN [^OPEN CLOSE]* $")

_SIZES = {TokenKind.DECADE: 10, TokenKind.CENTURY: 100, TokenKind.MILLENNIUM: 1000}
_NUMBERS = (TokenKind.SMALL, TokenKind.LARGE, TokenKind.ORDINAL, TokenKind.TENS)
_RADIOCARBON_PRESENT = 1950
# 前206-25 crosses into the common era, as the Han dynasty did; 前475-221 does not.
_LAST_UNMARKED_CE = 25
_LONGEST_ROLL_OVER = 30


@dataclass(frozen=True)
class _Term:
    """One end of a range. `size` is 1 for a year, 10 for a decade and so on; `era` is BCE, CE, AGO or None."""

    tokens: list[Token]
    kinds: str
    number: int
    size: int
    era: TokenKind | None

    @property
    def numeral(self) -> Token:
        return next(each for each in self.tokens if each.word.kind in _NUMBERS)


def western_mentions(clause: Clause, kinds: str) -> Iterator[Mention]:
    """`kinds` are the clause's, with the tokens that names have taken blanked out."""
    for match in _RANGE.finditer(kinds):
        terms = _completed([_term(clause, each) for each in _ONE_TERM.finditer(kinds, *match.span())])
        if _is_a_date(terms, clause, match) and (years := _range(terms, match)):
            yield Mention(years, _sort(terms, kinds[: match.start()]), *match.span())


def _term(clause: Clause, match: re.Match[str]) -> _Term:
    tokens, kinds = clause.of(match), match[0]
    first, *decade = (each.word.number for each in tokens if each.word.kind in _NUMBERS)
    era = next((each for each in (TokenKind.BCE, TokenKind.AGO, TokenKind.CE) if each in kinds), None)
    if decade:
        return _Term(tokens, kinds, (first - 1) * 100 + decade[0], 10, era)
    size = 10 if TokenKind.TENS in kinds else next((size for unit, size in _SIZES.items() if unit in kinds), 1)
    return _Term(tokens, kinds, first, size, era)


def _completed(terms: list[_Term]) -> list[_Term]:
    """The ends of a range share what only one of them states."""
    for at in reversed(range(len(terms) - 1)):
        terms[at] = _in_light_of_next(terms[at], terms[at + 1])
    for at in range(1, len(terms)):
        terms[at] = _in_light_of_previous(terms[at], terms[at - 1])
    return terms


def _in_light_of_next(term: _Term, following: _Term) -> _Term:
    counts_too = following.size >= 100 and term.size == 1 and term.number < 100 and TokenKind.YEAR not in term.kinds
    era = term.era or (following.era if following.era is not TokenKind.CE else None)
    return replace(term, size=following.size if counts_too else term.size, era=era)


def _in_light_of_previous(term: _Term, previous: _Term) -> _Term:
    if term.era or previous.era is TokenKind.AGO:
        return replace(term, era=term.era or previous.era)
    if previous.era is TokenKind.BCE:
        marked_before = previous.kinds.find(TokenKind.BCE) < previous.tokens.index(previous.numeral)
        descends = term.number < previous.number and (term.size > 1 or term.number > _LAST_UNMARKED_CE)
        return replace(term, era=TokenKind.BCE if marked_before and descends else TokenKind.CE)
    if term.size <= 10 and previous.size <= 10 and term.number < 100 <= previous.number:
        return replace(term, number=_spelt_out(term, previous.number))
    return term


def _spelt_out(term: _Term, previous: int) -> int:
    """The end of 1798–9, 1830–41 or 1998–02."""
    unit = 10 if len(term.numeral.text) == 1 and term.number < 10 else 100
    year = previous - previous % unit + term.number
    if year >= previous:
        return year
    return year + unit if year + unit - previous <= _LONGEST_ROLL_OVER else term.number


def _is_a_date(terms: list[_Term], clause: Clause, match: re.Match[str]) -> bool:
    """A number needs a unit, an era, or the look of a year and no unknown word hanging on it."""
    if any(each.size == 1 and TokenKind.ORDINAL in each.kinds for each in terms):
        return False
    if any(each.era or each.size >= 100 for each in terms):
        return True
    first, largest = terms[0], max(each.number for each in terms)
    if largest < 100 or _is_a_count(first):
        return False
    if TokenKind.CIRCA in match[0] or first.size == 10:
        return True
    if first.number < 100 and largest >= 1000:
        return False
    if TokenKind.YEAR in match[0]:
        # 105年 is as likely to be a year of the Republic.
        return TokenKind.LARGE in match[0]
    stranger = clause.stranger_at(match.start() - 1)
    if stranger and stranger.end == first.tokens[0].start:
        return False
    return largest >= 1000 or (len(terms) > 1 and first.number >= 100) or TokenKind.UNKNOWN not in clause.kinds


def _is_a_count(term: _Term) -> bool:
    """三百五十年 is a length of time, and 50年代 lacks its century."""
    return any(unit in term.numeral.text for unit in "百千") or (term.size == 10 and term.number < 100)


def _range(terms: list[_Term], match: re.Match[str]) -> Years | None:
    ends = [years for each in terms if (years := _years(each))]
    if len(ends) < len(terms) or _runs_backwards(terms, match[0]):
        return None
    years = span([*ends, Years(THIS_YEAR, THIS_YEAR)] if match["present"] else ends)
    # A range, a decade or a century already says how unsure the cataloguer was.
    vague = TokenKind.CIRCA in match[0] and years.first == years.last
    return open_ended(around(years) if vague else years, match[0])


def _runs_backwards(terms: list[_Term], kinds: str) -> bool:
    plain = all(each.size == 1 and each.era in (None, TokenKind.CE) for each in terms)
    backwards = any(one.number > other.number for one, other in pairwise(terms))
    return plain and backwards and (TokenKind.OR not in kinds or min(each.number for each in terms) < 1000)


def _years(term: _Term) -> Years | None:
    if term.number == 0 or (term.size == 10 and term.number % 10):
        return None
    near, far = _counted(term)
    if term.era is TokenKind.AGO:
        return Years(shifted(_RADIOCARBON_PRESENT, -far), shifted(_RADIOCARBON_PRESENT, -near))
    if term.era is not TokenKind.BCE and near > HORIZON:
        return None
    return in_part(Years(-far, -near) if term.era is TokenKind.BCE else Years(near, far), term.tokens)


def _counted(term: _Term) -> tuple[int, int]:
    """The nearest and the farthest year, counted from the start of the era."""
    if term.size >= 100:
        return max(1, (term.number - 1) * term.size), term.number * term.size - 1
    # The 1700s are a century; the 1900s and the 2000s are more often a decade.
    hundreds = TokenKind.TENS in term.kinds and term.number % 100 == 0 and term.number < 1900
    return term.number, term.number + (100 if hundreds else term.size) - 1


def _sort(terms: list[_Term], kinds_before: str) -> MentionKind:
    if any(each.size >= 100 for each in terms):
        return MentionKind.CENTURY
    return MentionKind.BRACKETED_YEARS if _OPEN_BRACKET.search(kinds_before) else MentionKind.YEARS
