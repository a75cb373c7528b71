"""Reading any text: fold it, cut it into clauses, and take the span of what they mention."""

import html

from mappings.dates.abbreviations import spell_out
from mappings.dates.calendars import convert_calendars
from mappings.dates.european_centuries import translate_centuries
from mappings.dates.mentions import Mention, MentionKind, combine_mentions
from mappings.dates.named_dates import find_named_mentions
from mappings.dates.normalisation import normalise
from mappings.dates.rewrites import rewrite
from mappings.dates.tokens import Clause, split_clauses
from mappings.dates.western import find_western_mentions
from mappings.dates.words import TokenKind
from mappings.dates.years import Years, span

# Each name is weighed against every other, and no date needs this many.
MAX_NAMES = 48


def parse_date(text: str, max_length: int) -> Years | None:
    normalised = normalise(html.unescape(text))
    if len(normalised) > max_length:
        return None
    translated = translate_centuries(normalised)
    converted = convert_calendars(spell_out(translated), as_written=text)
    clauses = split_clauses(rewrite(converted))
    if _count_names(clauses) > MAX_NAMES:
        return None
    return _span_of_clauses(clauses)


def _count_names(clauses: list[Clause]) -> int:
    kinds = "".join(clause.kinds for clause in clauses)
    return kinds.count(TokenKind.PERIOD) + kinds.count(TokenKind.REIGN)


def _span_of_clauses(clauses: list[Clause]) -> Years | None:
    ranges = []
    for clause in clauses:
        mentions = _find_mentions(clause)
        years = combine_mentions(mentions, clause.kinds)
        if years:
            ranges.append(years)
        elif any(mention.kind is MentionKind.REIGN_YEAR for mention in mentions):
            # Without a reign year that cannot be read, the other clauses are only a part of the date.
            return None
    if not ranges:
        return None
    return span(ranges)


def _find_mentions(clause: Clause) -> list[Mention]:
    named = list(find_named_mentions(clause))
    # The tokens that a name has taken are masked, so that the 7 of 乾隆7年 is not also a Western year.
    masked_kinds = list(clause.kinds)
    for mention in named:
        for index in range(mention.start, mention.end):
            masked_kinds[index] = TokenKind.PERIOD
    western = find_western_mentions(clause, "".join(masked_kinds))
    return [*named, *western]
