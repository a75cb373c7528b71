"""The dates that a clause mentions, and how they add up to one range."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from mappings.dates.tokens import Token
from mappings.dates.words import TokenKind, compile_rule
from mappings.dates.years import PeriodPart, Years, after, before, length, overlap, part_of, span

_SIDE_BY_SIDE = compile_rule("[OPEN CLOSE COMMA AGE]*")
_LINKED = compile_rule("[CLOSE COMMA AGE]* [TO OR]+ OPEN?")


class MentionKind(Enum):
    PERIOD = auto()
    REIGN = auto()
    REIGN_YEAR = auto()
    CENTURY = auto()
    BRACKETED_YEARS = auto()
    YEARS = auto()


_NAMED_KINDS = {MentionKind.PERIOD, MentionKind.REIGN, MentionKind.REIGN_YEAR}


@dataclass(frozen=True)
class Mention:
    """`years` is None for what is impossible or ambiguous. `start` and `end` count tokens. A `joined` mention
    follows the one before it as 清 follows 明 in 明清."""

    years: Years | None
    kind: MentionKind
    start: int
    end: int
    joined: bool = False


@dataclass(frozen=True)
class _ChainedMention:
    """A readable mention, with the number of the range or list of alternatives to which it belongs."""

    years: Years
    kind: MentionKind
    chain: int


def narrow_to_part(years: Years, tokens: list[Token], thirds: tuple[int, ...] = ()) -> Years:
    """To the part that the tokens name, such as "early" or 中期, if they name any."""
    parts = [token.word.part for token in tokens if token.word.part]
    if not parts:
        return years
    start = min(part.start for part in parts)
    end = max(part.end for part in parts)
    return part_of(years, PeriodPart(start, end), thirds)


def widen_open_end(years: Years, kinds: str) -> Years:
    """Where the tokens say "before" or "after"."""
    if TokenKind.BEFORE in kinds or TokenKind.EARLIER in kinds:
        return before(years)
    if TokenKind.AFTER in kinds or TokenKind.LATER in kinds:
        return after(years)
    return years


def combine_mentions(mentions: list[Mention], kinds: str) -> Years | None:
    """The span of the mentions, less those that only give the background of a more exact one."""
    in_order = sorted(mentions, key=lambda mention: mention.start)
    preferred = _prefer_western_years(in_order, kinds)
    chained = _chain_mentions(preferred, kinds)
    if not chained:
        return None
    exact = []
    for mention in chained:
        if not any(_refines(other, mention) for other in chained):
            exact.append(mention)
    return span(_intersect_with_centuries(exact))


def _prefer_western_years(mentions: list[Mention], kinds: str) -> list[Mention]:
    """A name gives way to the years written beside it."""
    kept: list[Mention] = []
    for mention in mentions:
        while kept and _are_adjacent(kept[-1], mention, kinds) and _overrules(mention, kept[-1]):
            named = kept.pop()
            if _is_stray_number(mention, named):
                mention = replace(mention, years=None)
            mention = replace(mention, start=named.start)
        if kept and _are_adjacent(kept[-1], mention, kinds) and _only_restates(mention, kept[-1]):
            continue
        kept.append(mention)
    return kept


def _are_adjacent(one: Mention, other: Mention, kinds: str) -> bool:
    return bool(_SIDE_BY_SIDE.fullmatch(kinds, one.end, other.start))


def _overrules(western: Mention, named: Mention) -> bool:
    if named.kind not in _NAMED_KINDS or western.kind in _NAMED_KINDS or western.years is None:
        return False
    if western.kind is MentionKind.CENTURY:
        return named.years is None or not overlap(named.years, western.years)
    return True


def _is_stray_number(western: Mention, named: Mention) -> bool:
    """The number in 民國200年 is no year of the third century."""
    if not western.years or not named.years or western.kind is not MentionKind.YEARS:
        return False
    return 0 < western.years.last < min(1000, named.years.first - 200)


def _only_restates(mention: Mention, previous: Mention) -> bool:
    if mention.kind is MentionKind.REIGN_YEAR:
        return previous.kind is MentionKind.YEARS
    return mention.years is None and previous.years is not None


def _chain_mentions(mentions: list[Mention], kinds: str) -> list[_ChainedMention]:
    """Nothing at all if one mention cannot be read, since the rest would be only a part of the date."""
    chained = []
    chain = 0
    previous = None
    for mention in mentions:
        if mention.years is None:
            return []
        if previous and not _are_linked(previous, mention, kinds):
            chain += 1
        chained.append(_ChainedMention(mention.years, mention.kind, chain))
        previous = mention
    return chained


def _are_linked(one: Mention, other: Mention, kinds: str) -> bool:
    return other.joined or bool(_LINKED.fullmatch(kinds, one.end, other.start))


def _refines(inner: _ChainedMention, outer: _ChainedMention) -> bool:
    shared = overlap(inner.years, outer.years)
    if not shared or outer.kind is MentionKind.YEARS or length(inner.years) >= length(outer.years):
        return False
    if _is_just_one_a_century(inner, outer):
        return False
    if inner.chain == outer.chain:
        # 清-乾隆 is a path, not a range.
        return (
            outer.kind is MentionKind.PERIOD
            and inner.kind in (MentionKind.REIGN, MentionKind.REIGN_YEAR)
            and shared == inner.years
        )
    # Neighbours overlap a little, as the end of Song does the beginning of Yuan, so three quarters must be shared.
    return length(shared) * 4 >= length(inner.years) * 3


def _intersect_with_centuries(mentions: list[_ChainedMention]) -> Iterator[Years]:
    """清 十七世紀 is the part of the century that was Qing."""
    for mention in mentions:
        crossing = [other for other in mentions if _cross(mention, other)]
        if not crossing or mention.kind is MentionKind.YEARS:
            yield mention.years
        elif mention.kind is MentionKind.CENTURY and all(other.kind is not MentionKind.YEARS for other in crossing):
            crossing_years = span(other.years for other in crossing)
            yield overlap(mention.years, crossing_years) or mention.years


def _cross(one: _ChainedMention, other: _ChainedMention) -> bool:
    """Whether they are a century and another kind of date which overlap, and are not the ends of one range."""
    if not _is_just_one_a_century(one, other) or one.chain == other.chain:
        return False
    return overlap(one.years, other.years) is not None


def _is_just_one_a_century(one: _ChainedMention, other: _ChainedMention) -> bool:
    return one.kind is not other.kind and MentionKind.CENTURY in (one.kind, other.kind)
