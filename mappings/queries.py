"""Reads what a researcher typed. No input is a syntax error."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from mappings.characters import fold, tokens
from mappings.messages import Message
from mappings.refusal import Refusal

FieldSpellings = Mapping[str, tuple[str, ...]]

# What may stand before a colon, and the part of the union record that it searches.
FIELDS: FieldSpellings = {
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
_AND = "AND"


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
        phrases: list[tuple[str, ...]] = []
        for group in self.groups:
            phrases.extend(term.tokens for term in group)
        return phrases


def parse_query(text: str, limits: QueryLimits = QueryLimits(), fields: FieldSpellings = FIELDS) -> Query:
    _check_length(text, limits)
    groups: list[list[Term]] = []
    excluded: list[Term] = []
    follows_or = False
    for match in _TERM.finditer(text):
        # Before the first term, an operator is a word like any other.
        if groups and match[0] in _OR:
            follows_or = True
            continue
        if groups and match[0] == _AND:
            continue
        term = _parse_term(match, fields)
        if term is None:
            continue
        if match["excluded"]:
            excluded.append(term)
        elif follows_or:
            groups[-1].append(term)
        else:
            groups.append([term])
        follows_or = False
    term_count = sum(len(group) for group in groups) + len(excluded)
    _check_term_count(term_count, limits)
    return Query(
        groups=tuple(tuple(group) for group in groups),
        excluded=tuple(excluded),
        is_void=term_count == 0 and text.strip() not in ("", "*"),
    )


def _check_length(text: str, limits: QueryLimits) -> None:
    if len(text) > limits.characters:
        raise QueryTooLong(
            Message(
                "query.too_many_characters",
                "The query has %(count)s characters; the most is %(limit)s. Shorten it.",
                count=len(text),
                limit=limits.characters,
            )
        )


def _check_term_count(count: int, limits: QueryLimits) -> None:
    if count > limits.terms:
        raise QueryTooLong(
            Message(
                "query.too_many_terms",
                "The query has %(count)s terms; the most is %(limit)s. Use fewer.",
                count=count,
                limit=limits.terms,
            )
        )


def _parse_term(match: re.Match[str], fields: FieldSpellings) -> Term | None:
    """None where it holds nothing to search for."""
    text = match["word"] or match["quoted"] or match["bracketed"] or ""
    prefix = fold(match["field"] or "")
    field = _find_field(prefix, fields)
    if prefix and field is None:
        # What stands before the colon is no field's name, so it is searched for too.
        text = f"{match['field']}:{text}"
    words = tuple(tokens(text))
    if not words:
        return None
    return Term(text, words, field=field, is_quoted=match["word"] is None)


def _find_field(prefix: str, fields: FieldSpellings) -> str | None:
    for name, spellings in fields.items():
        if prefix in map(fold, spellings):
            return name
    return None


def quote_phrase(text: str, field: str | None = None) -> str:
    """A query for exactly this text."""
    phrase = _QUOTES.sub(" ", text).strip()
    if field:
        return f'{field}:"{phrase}"'
    return f'"{phrase}"'


def compose_query(boxes: Mapping[str, str]) -> str:
    """The query that an advanced form stands for. Its boxes are all, phrase, any, none, and the fields."""
    parts = _literal_words(boxes.get("all", ""))
    phrase = boxes.get("phrase", "")
    if _literal_words(phrase):
        parts.append(quote_phrase(phrase))
    alternatives = _literal_words(boxes.get("any", ""))
    if alternatives:
        parts.append(" OR ".join(alternatives))
    for word in _literal_words(boxes.get("none", "")):
        parts.append(f"-{word}")
    for field in FIELDS:
        for word in _literal_words(boxes.get(field, "")):
            parts.append(f"{field}:{word}")
    return " ".join(parts)


def _literal_words(text: str) -> list[str]:
    """The words of a box, each in quotes if it could be taken for syntax."""
    words = []
    for word in _QUOTES.sub(" ", text).split():
        if word.isalnum() and word not in (*_OR, _AND):
            words.append(word)
        else:
            words.append(quote_phrase(word))
    return words
