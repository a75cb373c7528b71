"""Dates given by name: dynasties, periods, rulers, eras and reign years."""

import re
from collections.abc import Iterator
from dataclasses import replace

from mappings.dates.lexicon import Name, Word
from mappings.dates.mentions import Mention, MentionKind, narrow_to_part, widen_open_end
from mappings.dates.periods import DEFAULT_COUNTRY, Period
from mappings.dates.reigns import ReignContext, era_years, ruler_years
from mappings.dates.tokens import Clause, Token
from mappings.dates.words import TokenKind, compile_rule
from mappings.dates.years import Years, add_years, around, span

_COUNT = """(?:
    SMALL (?! (?: [TO OR] SMALL )? [CENTURY MILLENNIUM BCE CE] ) [YEAR DECADE]? (?: CYCLIC YEAR? )?
  | CYCLIC YEAR? (?: SMALL YEAR )?
)"""
_NAMES = compile_rule(rf"""
    (?: [BEFORE AFTER] TO? )? CIRCA? (?P<leading> (?: LEADING [TO OR]* )* )
    (?:
        (?P<counted> (?: [PERIOD REIGN] AGE* )* REIGN AGE* ) (?: COMMA (?= SMALL YEAR ) )?
        (?P<counts> {_COUNT} (?: [TO OR] {_COUNT} (?! [TO OR]? LARGE ) )* )
      | (?P<names> (?: [PERIOD REIGN] AGE* )+ ) (?: CYCLIC YEAR? )?
    )
    (?P<trailing> (?: TRAILING (?: [TO OR]? TRAILING )* )? )
    (?: CIRCA (?! [SMALL LARGE TENS LEADING ORDINAL BCE CE] ) )? [EARLIER LATER]?
""")
_BEFORE_THE_REPUBLIC = compile_rule("PRE_REPUBLIC SMALL YEAR? (?: [TO OR] SMALL YEAR? )?")
_REPUBLIC_YEAR_ONE = 1912
_NAME_KINDS = (TokenKind.PERIOD, TokenKind.REIGN)


def find_named_mentions(clause: Clause) -> Iterator[Mention]:
    for match in _BEFORE_THE_REPUBLIC.finditer(clause.kinds):
        yield _read_before_the_republic(clause, match)

    matches = [match for match in _NAMES.finditer(clause.kinds) if _is_plausible(clause, match)]
    clause_names: list[Name] = []
    for match in matches:
        clause_names.extend(token.word.name for token in _name_tokens(clause, match))

    for match in matches:
        for mention in _read_names(clause, match, clause_names):
            if mention.years:
                mention = replace(mention, years=widen_open_end(mention.years, match[0]))
            yield mention


def _read_before_the_republic(clause: Clause, match: re.Match[str]) -> Mention:
    counts = [token.word.number for token in clause.tokens_in(match) if token.word.number]
    years = None
    if counts:
        years = Years(_REPUBLIC_YEAR_ONE - max(counts), _REPUBLIC_YEAR_ONE - min(counts))
    return Mention(years, MentionKind.REIGN_YEAR, start=match.start(), end=match.end())


def _name_tokens(clause: Clause, match: re.Match[str]) -> list[Token]:
    return [token for token in clause.tokens_in(match) if token.word.kind in _NAME_KINDS]


def _is_plausible(clause: Clause, match: re.Match[str]) -> bool:
    """Most names are also words, or pieces of words: 金屬, 中國文化大學, Song of the Sea."""
    kinds = match[0]
    if TokenKind.YEAR in kinds or TokenKind.CYCLIC in kinds or TokenKind.AGE in kinds:
        return True
    if match["counts"] and kinds == clause.kinds:
        return True
    tokens = _name_tokens(clause, match)
    if len(tokens) > 1 and tokens[-1].word.kind is TokenKind.REIGN:
        return True
    if all(token.word.name.everyday for token in tokens):
        return False
    if any(_is_long_cjk_period(token) for token in tokens):
        return True
    return not _touches_unknown_word(clause, match)


def _is_long_cjk_period(token: Token) -> bool:
    return bool(token.word.name.periods) and len(token.text) > 1 and not token.text.isascii()


def _touches_unknown_word(clause: Clause, match: re.Match[str]) -> bool:
    first = clause.tokens[match.start()]
    last = clause.tokens[match.end() - 1]
    left = clause.unknown_word_at(match.start() - 1)
    right = clause.unknown_word_at(match.end())
    if first.text.isascii():
        return bool(left or right) and not match["leading"]
    if left and left.end == first.start:
        return True
    return right is not None and right.start == last.end and not match["trailing"]


def _read_names(clause: Clause, match: re.Match[str], clause_names: list[Name]) -> list[Mention]:
    reign = _read_reign(clause, match, clause_names)
    if reign:
        return [reign]
    return _read_periods(clause, match, clause_names)


def _read_reign(clause: Clause, match: re.Match[str], clause_names: list[Name]) -> Mention | None:
    """None where the names are to be read as periods instead."""
    names = [token.word.name for token in _name_tokens(clause, match)]
    counts = _year_counts(clause, match)
    eras = _era_names(names, is_counted=bool(counts))
    rulers = [name for name in names if name.rulers and not name.periods]
    if eras and counts:
        chosen = eras[-1:]
    elif eras:
        chosen = eras
    elif rulers:
        chosen = rulers[-1:]
    else:
        return None

    context = ReignContext(beside=_other_names(names, chosen), elsewhere=clause_names)
    years_of = era_years if eras else ruler_years
    ranges = []
    for name in chosen:
        years = years_of(name, counts, context)
        if years:
            ranges.append(years)

    kind = MentionKind.REIGN_YEAR if counts else MentionKind.REIGN
    if len(ranges) == len(chosen):
        years = _apply_qualifiers(span(ranges), clause, match)
        return Mention(years, kind, start=match.start(), end=match.end())
    names_a_period = any(name.periods for name in names)
    if names_a_period and not counts and not _contradicts_dynasty(eras, context):
        return None
    return Mention(None, kind, start=match.start(), end=match.end())


def _era_names(names: list[Name], is_counted: bool) -> list[Name]:
    """大明 and 民國 are periods, unless their years are counted or a ruler stands before them."""
    last_follows_ruler = len(names) > 1 and bool(names[-2].rulers)
    last_is_an_era = is_counted or last_follows_ruler
    eras = []
    for name in names:
        if not name.eras:
            continue
        if not name.periods or (last_is_an_era and name is names[-1]):
            eras.append(name)
    return eras


def _other_names(names: list[Name], chosen: list[Name]) -> list[Name]:
    # By identity, since two spellings of one era are equal.
    chosen_ids = {id(name) for name in chosen}
    return [name for name in names if id(name) not in chosen_ids]


def _contradicts_dynasty(eras: list[Name], context: ReignContext) -> bool:
    """明 乾隆 is a mistake, while 元 至元, of which there were two, is at least Yuan."""
    dynasties: set[str] = set()
    for name in context.beside:
        dynasties.update(name.dynasties)
    for name in eras:
        era_dynasties = {reign.dynasty.name for reign in name.eras}
        if era_dynasties.isdisjoint(dynasties):
            return True
    return False


def _year_counts(clause: Clause, match: re.Match[str]) -> list[Word]:
    """The numbers that count a reign's years; failing those, the years of the sixty-year cycle."""
    words = [token.word for token in clause.tokens_in(match, "counts")]
    numbers = [word for word in words if word.kind is TokenKind.SMALL]
    if numbers:
        return numbers
    return [word for word in words if word.kind is TokenKind.CYCLIC]


def _apply_qualifiers(years: Years, clause: Clause, match: re.Match[str]) -> Years:
    counts = match["counts"] or ""
    if TokenKind.DECADE in counts:
        years = Years(years.first, add_years(years.last, 9))
    if TokenKind.CIRCA in match[0] and counts:
        return around(years)
    part_tokens = clause.tokens_in(match, "leading") + clause.tokens_in(match, "trailing")
    return narrow_to_part(years, part_tokens)


def _read_periods(clause: Clause, match: re.Match[str], clause_names: list[Name]) -> list[Mention]:
    """What stands before the names belongs to the first period, and what stands after them to the last."""
    candidates = [index for index in range(match.start(), match.end()) if clause.tokens[index].word.name.periods]
    indexes = [index for index in candidates if not _only_introduces(clause, index, candidates)]
    mentions = []
    for index in indexes:
        token = clause.tokens[index]
        start = index
        end = index + 1
        part_tokens = []
        joined = False
        if index == indexes[0]:
            start = match.start()
            part_tokens += clause.tokens_in(match, "leading")
        else:
            joined = _is_run_together(clause.tokens[index - 1], token)
        if index == indexes[-1]:
            end = match.end()
            part_tokens += clause.tokens_in(match, "trailing")

        years = None
        period = _choose_period(token.word.name, clause_names)
        if period:
            years = narrow_to_part(period.years, part_tokens, period.thirds)
        mentions.append(Mention(years, MentionKind.PERIOD, start=start, end=end, joined=joined))
    return mentions


def _only_introduces(clause: Clause, index: int, period_indexes: list[int]) -> bool:
    """五代 南唐 is the Southern Tang, although that outlasted the Five Dynasties."""
    if index + 1 not in period_indexes:
        return False
    dynasties = clause.tokens[index].word.name.dynasties
    next_dynasties = clause.tokens[index + 1].word.name.dynasties
    return bool(next_dynasties) and next_dynasties < dynasties


def _is_run_together(one: Token, other: Token) -> bool:
    return one.word.kind is TokenKind.PERIOD and len(one.text) == 1 and one.end == other.start


def _choose_period(name: Name, clause_names: list[Name]) -> Period | None:
    """Of several countries' periods, that of the country which the clause states, or implies, or else China's."""
    stated = [other.country for other in clause_names]
    implied = [other.periods[0].country for other in clause_names if len(other.periods) == 1]
    candidates = name.periods
    for country in (*stated, *implied, DEFAULT_COUNTRY):
        in_country = [period for period in candidates if period.country == country]
        if in_country:
            candidates = in_country
    if len(candidates) != 1:
        return None
    return candidates[0]
