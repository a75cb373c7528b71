"""The dates that a clause mentions, and how they add up to one range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from mappings.dates.tokens import Token
from mappings.dates.words import TokenKind, rule
from mappings.dates.years import PeriodPart, Years, after, before, length, overlap, part_of, span

_SIDE_BY_SIDE = rule("[OPEN CLOSE COMMA AGE]*")
_LINKED = rule("[CLOSE COMMA AGE]* [TO OR]+ OPEN?")


class MentionKind(Enum):
    PERIOD = auto()
    REIGN = auto()
    REIGN_YEAR = auto()
    CENTURY = auto()
    BRACKETED_YEARS = auto()
    YEARS = auto()


_NAMED = {MentionKind.PERIOD, MentionKind.REIGN, MentionKind.REIGN_YEAR}


@dataclass(frozen=True)
class Mention:
    """`years` is None for what is impossible or ambiguous. `start` and `end` count tokens. A `joined` mention
    follows the one before it as 清 follows 明 in 明清."""

    years: Years | None
    sort: MentionKind
    start: int
    end: int
    joined: bool = False


@dataclass(frozen=True)
class _Link:
    """A readable mention, with the number of the range or list of alternatives to which it belongs."""

    years: Years
    sort: MentionKind
    chain: int


def in_part(years: Years, tokens: list[Token], thirds: tuple[int, ...] = ()) -> Years:
    parts = [each.word.part for each in tokens if each.word.part]
    if not parts:
        return years
    return part_of(years, PeriodPart(min(each.start for each in parts), max(each.end for each in parts)), thirds)


def open_ended(years: Years, kinds: str) -> Years:
    if TokenKind.BEFORE in kinds or TokenKind.EARLIER in kinds:
        return before(years)
    return after(years) if TokenKind.AFTER in kinds or TokenKind.LATER in kinds else years


def combined(mentions: list[Mention], kinds: str) -> Years | None:
    """The span of the mentions, less those that only give the background of a more exact one."""
    links = _chained(_western_years_first(sorted(mentions, key=lambda each: each.start), kinds), kinds)
    if not links:
        return None
    return span(_within_centuries([each for each in links if not any(_refines(other, each) for other in links)]))


def _western_years_first(mentions: list[Mention], kinds: str) -> list[Mention]:
    """A name gives way to the years written beside it."""
    kept: list[Mention] = []
    for mention in mentions:
        while kept and _beside(kept[-1], mention, kinds) and _overrules(mention, kept[-1]):
            name = kept.pop()
            mention = replace(mention, start=name.start, years=None if _is_stray(mention, name) else mention.years)
        if not (kept and _beside(kept[-1], mention, kinds) and _only_restates(mention, kept[-1])):
            kept.append(mention)
    return kept


def _beside(one: Mention, other: Mention, kinds: str) -> bool:
    return bool(_SIDE_BY_SIDE.fullmatch(kinds, one.end, other.start))


def _overrules(written: Mention, name: Mention) -> bool:
    if name.sort not in _NAMED or written.years is None or written.sort in _NAMED:
        return False
    if written.sort is MentionKind.CENTURY:
        return name.years is None or not overlap(name.years, written.years)
    return True


def _is_stray(written: Mention, name: Mention) -> bool:
    """The number in 民國200年 is no year of the third century."""
    if not written.years or not name.years or written.sort is not MentionKind.YEARS:
        return False
    return 0 < written.years.last < min(1000, name.years.first - 200)


def _only_restates(name: Mention, written: Mention) -> bool:
    if name.sort is MentionKind.REIGN_YEAR and written.sort is MentionKind.YEARS:
        return True
    return name.years is None and name.sort is not MentionKind.REIGN_YEAR and written.years is not None


def _chained(mentions: list[Mention], kinds: str) -> list[_Link]:
    """Nothing at all if one mention cannot be read, since the rest would be only a part of the date."""
    chains = [0]
    for one, other in pairwise(mentions):
        linked = other.joined or _LINKED.fullmatch(kinds, one.end, other.start)
        chains.append(chains[-1] + (not linked))
    links = [_Link(each.years, each.sort, chain) for each, chain in zip(mentions, chains, strict=False) if each.years]
    return links if len(links) == len(mentions) else []


def _refines(inner: _Link, outer: _Link) -> bool:
    shared = overlap(inner.years, outer.years)
    if not shared or outer.sort is MentionKind.YEARS or length(inner.years) >= length(outer.years):
        return False
    if (inner.sort is MentionKind.CENTURY) != (outer.sort is MentionKind.CENTURY):
        return False
    if inner.chain == outer.chain:
        # 清-乾隆 is a path, not a range.
        return (
            outer.sort is MentionKind.PERIOD
            and inner.sort in (MentionKind.REIGN, MentionKind.REIGN_YEAR)
            and shared == inner.years
        )
    # Neighbours overlap a little, as the end of Song does the beginning of Yuan.
    return length(shared) * 4 >= length(inner.years) * 3


def _within_centuries(links: list[_Link]) -> Iterator[Years]:
    """清 十七世紀 is the part of the century that was Qing."""
    for link in links:
        met = [each for each in links if _meet(link, each)]
        if not met or link.sort is MentionKind.YEARS:
            yield link.years
        elif link.sort is MentionKind.CENTURY and all(each.sort is not MentionKind.YEARS for each in met):
            yield overlap(link.years, span(each.years for each in met)) or link.years


def _meet(one: _Link, other: _Link) -> bool:
    one_is_a_century = (one.sort is MentionKind.CENTURY) != (other.sort is MentionKind.CENTURY)
    return one_is_a_century and one.chain != other.chain and bool(overlap(one.years, other.years))
