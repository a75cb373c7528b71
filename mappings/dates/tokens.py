"""Cutting a text into tokens.

The longest word is not always right: 乾隆至道光 holds the era 至道, and 元延祐 the era 元延. So the cut is chosen
that leaves the fewest characters unknown, and then has the fewest tokens.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from mappings.dates.lexicon import Word, lexicon, word_prefixes
from mappings.dates.normalisation import compile_pattern
from mappings.dates.numerals import NUMERAL, parse_number
from mappings.dates.words import EARLY, TokenKind, compile_rule

MAX_SMALL_NUMBER = 199

# What each token adds to the cost of a cut. The cheapest cut is taken.
_TOKEN_COST = 10
_MINOR_WORD_COST = 11
_UNKNOWN_COST = 100
_MINOR_KINDS = (TokenKind.FILLER, TokenKind.AGE)

_SPACE = Word(TokenKind.FILLER)
_UNKNOWN_WORD = Word(TokenKind.UNKNOWN)

_CLAUSE = re.compile(f"[^{TokenKind.STOP}]+")
_LETTERS = re.compile(r"[a-z]+")
# A number that hangs on an unknown word is a shelf mark, as in T01234 or ACC-1998-45.
_UNKNOWN = re.compile(r"[a-z]+(?:[-._]?\d[a-z\d._/-]*)?|\d[a-z\d]*|.")
# 前 and 後 take their sense from their neighbours: 前3世紀, 清前—中期, 1950年前.
_CONTEXT_RULES = (
    (compile_rule("FRONT (?= CIRCA? [SMALL LARGE])"), Word(TokenKind.BCE)),
    (compile_rule("FRONT (?= [TO OR]? TRAILING)"), Word(TokenKind.TRAILING, part=EARLY)),
    (compile_rule("FRONT"), Word(TokenKind.EARLIER)),
    (compile_rule("(?<= TO) LATER (?= [SMALL LARGE])"), Word(TokenKind.CE)),
)


@dataclass(frozen=True)
class Token:
    word: Word
    text: str
    start: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


@dataclass(frozen=True)
class Clause:
    """What stands between two semicolons. `kinds` has one letter for each token."""

    tokens: list[Token]
    kinds: str

    def tokens_in(self, match: re.Match[str], group: int | str = 0) -> list[Token]:
        """The tokens that a match over `kinds`, or one of its groups, stands for."""
        start, end = match.span(group)
        return self.tokens[start:end]

    def unknown_word_at(self, index: int) -> Token | None:
        """The token at this place, if it is a word that the reader does not know."""
        if not 0 <= index < len(self.tokens):
            return None
        token = self.tokens[index]
        if token.word.kind is TokenKind.UNKNOWN and token.text[0].isalpha():
            return token
        return None


def split_clauses(text: str) -> list[Clause]:
    tokens = [token for token in _find_best_cut(text) if token.word.kind is not TokenKind.FILLER]
    for context, word in _CONTEXT_RULES:
        for match in context.finditer(_kinds_of(tokens)):
            index = match.start()
            tokens[index] = replace(tokens[index], word=word)
    clauses = []
    for match in _CLAUSE.finditer(_kinds_of(tokens)):
        clauses.append(Clause(tokens[match.start() : match.end()], kinds=match[0]))
    return clauses


def _kinds_of(tokens: list[Token]) -> str:
    return "".join(token.word.kind for token in tokens)


def _find_best_cut(text: str) -> list[Token]:
    # By position: the cost of the cheapest cut of the text up to there, and the last token of that cut.
    costs = {0: 0}
    last_tokens: dict[int, Token] = {}
    for start in range(len(text)):
        if start not in costs:
            continue
        for token, token_cost in _candidates_at(text, start):
            cost = costs[start] + token_cost
            if token.end not in costs or cost < costs[token.end]:
                costs[token.end] = cost
                last_tokens[token.end] = token

    tokens = []
    position = len(text)
    while position > 0:
        token = last_tokens[position]
        tokens.append(token)
        position = token.start
    tokens.reverse()
    return tokens


def _candidates_at(text: str, start: int) -> Iterator[tuple[Token, int]]:
    """Each token that could begin here, with its cost."""
    if text[start] == " ":
        yield Token(_SPACE, " ", start), 0
        return
    known = list(_words_at(text, start))
    number = _number_at(text, start)
    if number:
        known.append(number)
    for token in known:
        if token.word.kind in _MINOR_KINDS:
            yield token, _MINOR_WORD_COST
        else:
            yield token, _TOKEN_COST
    # Latin letters and digits show where a word begins. A Han character may always be part of an unknown word.
    if known and text[start].isascii():
        return
    match = _UNKNOWN.match(text, start)
    if match:
        yield Token(_UNKNOWN_WORD, match[0], start), _UNKNOWN_COST


def _words_at(text: str, start: int) -> Iterator[Token]:
    for end in range(start + 1, len(text) + 1):
        piece = text[start:end]
        if piece not in word_prefixes():
            return
        ends_inside_a_word = _LETTERS.match(piece[-1]) and _LETTERS.match(text, end)
        if piece in lexicon() and not ends_inside_a_word:
            yield Token(lexicon()[piece], piece, start)


def _number_at(text: str, start: int) -> Token | None:
    match = _number_pattern().match(text, start)
    if not match:
        return None
    numeral, suffix = match.groups()
    number = parse_number(numeral)
    if number is None:
        return None
    word = Word(_number_kind(number, suffix), number=number)
    return Token(word, match[0], start)


def _number_kind(number: int, suffix: str | None) -> TokenKind:
    if suffix == "s":
        return TokenKind.TENS
    if suffix:
        return TokenKind.ORDINAL
    if number > MAX_SMALL_NUMBER:
        return TokenKind.LARGE
    return TokenKind.SMALL


@cache
def _number_pattern() -> re.Pattern[str]:
    return compile_pattern(rf"(?<!\d)({NUMERAL}{{1,8}}+)(?:(st|nd|rd|th|s)\b|(?![a-z\d])|(?=bc|ce|ad|bp|cent))")
