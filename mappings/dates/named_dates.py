"""Dates given by name: dynasties, periods, rulers, eras and reign years."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mappings.dates.lexicon import Name, Word
from mappings.dates.mentions import Mention, MentionKind, in_part, open_ended
from mappings.dates.periods import DEFAULT_COUNTRY, Period
from mappings.dates.reigns import ReignContext, era_years, ruler_years
from mappings.dates.tokens import Clause, Token
from mappings.dates.words import TokenKind, rule
from mappings.dates.years import Years, around, shifted, span

_COUNT = """(?:
    SMALL (?! (?: [TO OR] SMALL )? [CENTURY MILLENNIUM BCE CE] ) [YEAR DECADE]? (?: CYCLIC YEAR? )?
  | CYCLIC YEAR? (?: SMALL YEAR )?
)"""
_NAMES = rule(rf"""
    (?: [BEFORE AFTER] TO? )? CIRCA? (?P<leading> (?: LEADING [TO OR]* )* )
    (?:
        (?P<counted> (?: [PERIOD REIGN] AGE* )* REIGN AGE* ) (?: COMMA (?= SMALL YEAR ) )?
        (?P<counts> {_COUNT} (?: [TO OR] {_COUNT} (?! [TO OR]? LARGE ) )* )
      | (?P<names> (?: [PERIOD REIGN] AGE* )+ ) (?: CYCLIC YEAR? )?
    )
    (?P<trailing> (?: TRAILING (?: [TO OR]? TRAILING )* )? )
    (?: CIRCA (?! [SMALL LARGE TENS LEADING ORDINAL BCE CE] ) )? [EARLIER LATER]?
""")
_BEFORE_THE_REPUBLIC = rule("PRE_REPUBLIC SMALL YEAR? (?: [TO OR] SMALL YEAR? )?")
_REPUBLIC_YEAR_ONE = 1912
_NAME_KINDS = (TokenKind.PERIOD, TokenKind.REIGN)


def named_mentions(clause: Clause) -> Iterator[Mention]:
    for match in _BEFORE_THE_REPUBLIC.finditer(clause.kinds):
        years = [_REPUBLIC_YEAR_ONE - each.word.number for each in clause.of(match) if each.word.number]
        yield Mention(Years(min(years), max(years)) if years else None, MentionKind.REIGN_YEAR, *match.span())
    believed = [match for match in _NAMES.finditer(clause.kinds) if _is_believable(clause, match)]
    everywhere = [each.word.name for match in believed for each in _names(clause, match)]
    for match in believed:
        for mention in _reign(clause, match, everywhere) or _periods(clause, match, everywhere):
            yield replace(mention, years=mention.years and open_ended(mention.years, match[0]))


def _names(clause: Clause, match: re.Match[str]) -> list[Token]:
    return [each for each in clause.of(match) if each.word.kind in _NAME_KINDS]


def _is_believable(clause: Clause, match: re.Match[str]) -> bool:
    """Most names are also words, or pieces of words: 金屬, 中國文化大學, Song of the Sea."""
    names = _names(clause, match)
    if (
        TokenKind.YEAR in match[0]
        or TokenKind.CYCLIC in match[0]
        or (match["counts"] and len(clause.kinds) == len(match[0]))
    ):
        return True
    if TokenKind.AGE in match[0] or (len(names) > 1 and names[-1].word.kind is TokenKind.REIGN):
        return True
    if all(each.word.name.everyday for each in names):
        return False
    long_period = any(each.word.name.periods and len(each.text) > 1 and not each.text.isascii() for each in names)
    return long_period or not _touches_a_stranger(clause, match)


def _touches_a_stranger(clause: Clause, match: re.Match[str]) -> bool:
    first, last = clause.tokens[match.start()], clause.tokens[match.end() - 1]
    left, right = clause.stranger_at(match.start() - 1), clause.stranger_at(match.end())
    if first.text.isascii():
        return bool(left or right) and not match["leading"]
    return bool(left and left.end == first.start) or bool(right and right.start == last.end and not match["trailing"])


def _reign(clause: Clause, match: re.Match[str], everywhere: list[Name]) -> list[Mention]:
    names, counts = [each.word.name for each in _names(clause, match)], _counts(clause, match)
    # 大明 and 民國 are periods, unless their years are counted or a ruler stands before them.
    last_is_an_era = bool(counts) or any(each.rulers for each in names[-2:-1])
    eras = [each for each in names if each.eras and (not each.periods or (last_is_an_era and each is names[-1]))]
    rulers = [each for each in names if each.rulers and not each.periods]
    if not eras and not rulers:
        return []
    read, chosen = (era_years, eras[-1:] if counts else eras) if eras else (ruler_years, rulers[-1:])
    setting = ReignContext([each for each in names if not any(each is one for one in chosen)], everywhere)
    found = [years for each in chosen if (years := read(each, counts, setting))]
    if len(found) == len(chosen):
        years = _qualified(span(found), clause, match)
        return [Mention(years, MentionKind.REIGN_YEAR if counts else MentionKind.REIGN, *match.span())]
    if counts or not any(each.periods for each in names) or (eras and _contradicts(eras, setting)):
        return [Mention(None, MentionKind.REIGN_YEAR if counts else MentionKind.REIGN, *match.span())]
    return []


def _contradicts(eras: list[Name], setting: ReignContext) -> bool:
    """明 乾隆 is a mistake, while 元 至元, of which there were two, is at least Yuan."""
    dynasties = {dynasty for each in setting.beside for dynasty in each.dynasties}
    return not all(any(reign.dynasty.name in dynasties for reign in each.eras) for each in eras)


def _counts(clause: Clause, match: re.Match[str]) -> list[Word]:
    words = [each.word for each in clause.of(match, "counts")]
    return [each for each in words if each.kind is TokenKind.SMALL] or [
        each for each in words if each.kind is TokenKind.CYCLIC
    ]


def _qualified(years: Years, clause: Clause, match: re.Match[str]) -> Years:
    counts = match["counts"] or ""
    if TokenKind.DECADE in counts:
        years = Years(years.first, shifted(years.last, 9))
    if TokenKind.CIRCA in match[0] and counts:
        return around(years)
    return in_part(years, clause.of(match, "leading") + clause.of(match, "trailing"))


def _periods(clause: Clause, match: re.Match[str], everywhere: list[Name]) -> Iterator[Mention]:
    places = [at for at in range(*match.span()) if clause.tokens[at].word.name.periods]
    places = [at for at in places if not _only_introduces(clause, at, places)]
    for at in places:
        first, last = at == places[0], at == places[-1]
        parts = (clause.of(match, "leading") if first else []) + (clause.of(match, "trailing") if last else [])
        period = _period(clause.tokens[at].word.name, everywhere)
        years = in_part(period.years, parts, period.thirds) if period else None
        joined = not first and _is_run_together(clause.tokens[at - 1], clause.tokens[at])
        yield Mention(
            years, MentionKind.PERIOD, match.start() if first else at, match.end() if last else at + 1, joined
        )


def _only_introduces(clause: Clause, at: int, places: list[int]) -> bool:
    """五代 南唐 is the Southern Tang, although that outlasted the Five Dynasties."""
    dynasties = clause.tokens[at].word.name.dynasties
    return at + 1 in places and set() < clause.tokens[at + 1].word.name.dynasties < dynasties


def _is_run_together(one: Token, other: Token) -> bool:
    return one.word.kind is TokenKind.PERIOD and len(one.text) == 1 and one.end == other.start


def _period(name: Name, everywhere: list[Name]) -> Period | None:
    found = name.periods
    implied = [each.periods[0].country for each in everywhere if len(each.periods) == 1]
    for country in (*(each.country for each in everywhere), *implied, DEFAULT_COUNTRY):
        found = [each for each in found if each.country == country] or found
    return found[0] if len(found) == 1 else None
