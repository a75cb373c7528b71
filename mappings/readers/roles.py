"""Whether a named person made the work, by the role that a record gives them."""

import re

# MARC's relator codes, then words.
_MAKER = re.compile(
    r"(^|/)(aut|cre|art|pht|cmp|ctg|cll|scl|egr|prm|ltg|arc|dsr|dis|ive|drt)$"
    r"|\b(author|creator|originator|artist|painter|photographer|composer|cartographer|calligrapher|sculptor"
    r"|engraver|printmaker|lithographer|architect|designer|maker|interviewee|verfasser(in)?|auteur|autor)\b"
    r"|著|撰|作者|繪|攝|纂"
)
_PUBLISHER = re.compile(r"(^|/)pbl$|^publisher|出版")


def target_for_roles(roles: list[str]) -> str:
    """The `RecordBuilder` target of a name. A name with no role is a creator where the record has no other."""
    if not roles:
        return "other_names"
    if any(_MAKER.search(role.lower()) for role in roles):
        return "creators"
    if any(_PUBLISHER.search(role.lower()) for role in roles):
        return "publishers"
    return "contributors"
