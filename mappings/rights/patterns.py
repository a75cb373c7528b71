"""Patterns for folded text, and the words that take a statement back."""

import re

from mappings.characters import fold

_NON_ASCII = re.compile(r"[^\x00-\x7f]+")
_SENTENCE_END = re.compile(r"[;。\n]|\. ")


def compile_folded(source: str) -> re.Pattern[str]:
    """Its ASCII is syntax, and is left alone. A word ends where its Latin letters do."""
    folded = _NON_ASCII.sub(lambda match: fold(match[0]), source)
    return re.compile(folded.replace(r"\W", r"(?u:\W)"), re.ASCII)


_DOUBT_BEFORE = compile_folded(
    r"\b(?:not|never|nor|no longer|cannot|if|whether|until|will|might|may be (?:in|under|protected)|possibly|probably"
    r"|likely|believed?|presumed|formerly)\b|n.t\b|\bnon?[ -]$"
    "|不[是屬適採得在受以]|並非|非屬|未[採以進屬]|可能|是否|[非不無]$"
)
_DOUBT_AFTER = compile_folded(
    r" ?(?:\?|[:=] ?(?:false|no|否)\b)|.{0,20}(?:not appl|不適用|ではな|ではありま|適用され[なま])"
)


def is_doubted(text: str, match: re.Match[str]) -> bool:
    """As in "not in the public domain" and 不適用CC0."""
    sentence_before = _SENTENCE_END.split(text[: match.start()])[-1]
    sentence_after = _SENTENCE_END.split(text[match.end() :])[0]
    if "/" in match[0]:
        # In an address, a question mark begins the query.
        sentence_after = ""
    return bool(_DOUBT_BEFORE.search(sentence_before) or _DOUBT_AFTER.match(sentence_after))
