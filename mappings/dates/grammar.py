"""Reading any text: fold it, cut it into clauses, and take the span of what they mention."""

import html

from mappings.dates.mentions import Mention, MentionKind, combined
from mappings.dates.named_dates import named_mentions
from mappings.dates.normalisation import key
from mappings.dates.rewrites import rewritten
from mappings.dates.tokens import Clause, clauses
from mappings.dates.western import western_mentions
from mappings.dates.words import TokenKind
from mappings.dates.years import Years, span

# Each name is weighed against every other, and no date needs this many.
_MAX_NAMES = 48


def read(text: str, longest: int) -> Years | None:
    folded = key(html.unescape(text))
    if len(folded) > longest:
        return None
    return _span_of_parts(list(clauses(rewritten(folded))))


def _span_of_parts(parts: list[Clause]) -> Years | None:
    if sum(each.kinds.count(TokenKind.PERIOD) + each.kinds.count(TokenKind.REIGN) for each in parts) > _MAX_NAMES:
        return None
    found = []
    for clause in parts:
        mentions = _mentions(clause)
        if years := combined(mentions, clause.kinds):
            found.append(years)
        elif any(each.sort is MentionKind.REIGN_YEAR for each in mentions):
            return None
    return span(found) if found else None


def _mentions(clause: Clause) -> list[Mention]:
    named = list(named_mentions(clause))
    left = list(clause.kinds)
    for each in named:
        left[each.start : each.end] = TokenKind.PERIOD * (each.end - each.start)
    return [*named, *western_mentions(clause, "".join(left))]
