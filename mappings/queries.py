"""Reads what a researcher typed. No input is a syntax error."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from mappings.characters import fold, tokens
from mappings.refusal import Refusal

Fields = Mapping[str, tuple[str, ...]]

# What may stand before a colon, and the part of the union record that it searches.
FIELDS: Fields = {
    "title": ("title", "題名", "品名", "標題", "名稱"),
    "creator": ("creator", "author", "artist", "作者", "創作者"),
    "subject": ("subject", "主題"),
    "type": ("type", "類型"),
    "material": ("material", "材質"),
    "place": ("place", "地點"),
    "identifier": ("id", "identifier", "典藏號", "編號"),
}

_TERM = re.compile(
    r"""(?P<excluded>[-－](?=\S))?
        (?:(?P<field>[^\s:："“「『]+)[:：](?=\S))?
        (?:["“”＂](?P<quoted>[^"“”＂]*)["“”＂]? | [「『](?P<bracketed>[^」』]*)[」』] | (?P<word>[^\s"“”＂]+))""",
    re.VERBOSE,
)
_QUOTES = re.compile('["“”＂]')
_OR = ("OR", "|", "ＯＲ")


class QueryTooLong(Refusal):
    pass


@dataclass(frozen=True)
class QueryLimits:
    characters: int = 500
    terms: int = 50


@dataclass(frozen=True)
class Term:
    """A run of tokens that must stand together in one value."""

    text: str
    tokens: tuple[str, ...]
    field: str | None = None
    is_quoted: bool = False


@dataclass(frozen=True)
class Query:
    """A record matches if it has one term of each group, and no excluded term."""

    groups: tuple[tuple[Term, ...], ...] = ()
    excluded: tuple[Term, ...] = ()
    # Something was typed, but only punctuation: that asks for nothing, where an empty query asks for all.
    is_void: bool = False

    @property
    def phrases(self) -> list[tuple[str, ...]]:
        return [term.tokens for group in self.groups for term in group]


def parse_query(text: str, limits: QueryLimits = QueryLimits(), fields: Fields = FIELDS) -> Query:
    if len(text) > limits.characters:
        raise QueryTooLong(f"The query has {len(text)} characters; the most is {limits.characters}. Shorten it.")
    groups: list[list[Term]] = []
    excluded: list[Term] = []
    joins_last = False
    for found in _TERM.finditer(text):
        if found[0] in _OR and groups:
            joins_last = True
        elif (found[0] != "AND" or not groups) and (term := _term(found, fields)):
            if not (found["excluded"] or joins_last):
                groups.append([])
            (excluded if found["excluded"] else groups[-1]).append(term)
            joins_last = False
    if (count := sum(map(len, groups)) + len(excluded)) > limits.terms:
        raise QueryTooLong(f"The query has {count} terms; the most is {limits.terms}. Use fewer.")
    is_void = not (groups or excluded) and text.strip() not in ("", "*")
    return Query(tuple(map(tuple, groups)), tuple(excluded), is_void)


def _term(found: re.Match[str], fields: Fields) -> Term | None:
    text = found["word"] or found["quoted"] or found["bracketed"] or ""
    prefix = fold(found["field"] or "")
    field = next((name for name, spellings in fields.items() if prefix in map(fold, spellings)), None)
    if prefix and field is None:
        text = f"{found['field']}:{text}"
    words = tuple(tokens(text))
    return Term(text, words, field, is_quoted=found["word"] is None) if words else None


def quoted(text: str, field: str | None = None) -> str:
    """A query for exactly this text."""
    return (f"{field}:" if field else "") + '"' + _QUOTES.sub(" ", text).strip() + '"'


def compose_query(boxes: Mapping[str, str]) -> str:
    """The query that an advanced form stands for. Its boxes are all, phrase, any, none, and the fields."""

    def words(box: str) -> list[str]:
        typed = _QUOTES.sub(" ", boxes.get(box, "")).split()
        return [each if each.isalnum() and each not in (*_OR, "AND") else quoted(each) for each in typed]

    parts = [*words("all"), quoted(boxes["phrase"]) if words("phrase") else "", " OR ".join(words("any"))]
    parts += [
        *(f"-{each}" for each in words("none")),
        *(f"{field}:{each}" for field in FIELDS for each in words(field)),
    ]
    return " ".join(filter(None, parts))
