"""Cutting a text into tokens.

The longest word is not always right: 乾隆至道光 holds the era 至道, and 元延祐 the era 元延. So the cut is chosen
that leaves the fewest characters unknown, and then has the fewest tokens.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from mappings.dates.lexicon import Word, beginnings, lexicon
from mappings.dates.normalisation import pattern
from mappings.dates.numerals import NUMERAL, number
from mappings.dates.words import EARLY, TokenKind, rule

_LARGEST_COUNT = 199
_COSTS = {TokenKind.UNKNOWN: 100, TokenKind.FILLER: 11, TokenKind.AGE: 11}
_USUAL_COST = 10
_SUFFIXES = {"": TokenKind.SMALL, "s": TokenKind.TENS, **dict.fromkeys(("st", "nd", "rd", "th"), TokenKind.ORDINAL)}
_LETTERS = re.compile(r"[a-z]+")
# A number that hangs on an unknown word is a shelf mark, as in T01234 or ACC-1998-45.
_UNKNOWN = re.compile(r"[a-z]+(?:[-._]?\d[a-z\d._/-]*)?|\d[a-z\d]*|.")
# 前 and 後 take their sense from their neighbours: 前3世紀, 清前—中期, 1950年前.
_SENSES = (
    (rule("FRONT (?= CIRCA? [SMALL LARGE])"), Word(TokenKind.BCE)),
    (rule("FRONT (?= [TO OR]? TRAILING)"), Word(TokenKind.TRAILING, part=EARLY)),
    (rule("FRONT"), Word(TokenKind.EARLIER)),
    (rule("(?<= TO) LATER (?= [SMALL LARGE])"), Word(TokenKind.CE)),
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

    def of(self, match: re.Match[str], group: int | str = 0) -> list[Token]:
        return self.tokens[slice(*match.span(group))]

    def stranger_at(self, index: int) -> Token | None:
        """The token at this place, if it is a word that the reader does not know."""
        known = not 0 <= index < len(self.tokens) or self.kinds[index] != TokenKind.UNKNOWN
        return None if known or not self.tokens[index].text[0].isalpha() else self.tokens[index]


def clauses(text: str) -> Iterator[Clause]:
    tokens = [each for each in _best_cut(text) if each.word.kind is not TokenKind.FILLER]
    for context, sense in _SENSES:
        for match in context.finditer(_kinds(tokens)):
            tokens[match.start()] = replace(tokens[match.start()], word=sense)
    for match in re.finditer(f"[^{TokenKind.STOP}]+", _kinds(tokens)):
        yield Clause(tokens[match.start() : match.end()], match[0])


def _kinds(tokens: list[Token]) -> str:
    return "".join(each.word.kind for each in tokens)


def _best_cut(text: str) -> list[Token]:
    best: dict[int, tuple[int, Token | None]] = {0: (0, None)}
    for start in range(len(text)):
        if start in best:
            for token, cost in _tokens_at(text, start):
                total = best[start][0] + cost
                if token.end not in best or total < best[token.end][0]:
                    best[token.end] = total, token
    cut = [best[len(text)][1]]
    while cut[-1]:
        cut.append(best[cut[-1].start][1])
    return [each for each in reversed(cut) if each]


def _tokens_at(text: str, start: int) -> Iterator[tuple[Token, int]]:
    if text[start] == " ":
        yield Token(Word(TokenKind.FILLER), " ", start), 0
        return
    known = [*_words_at(text, start), *_number_at(text, start)]
    for token in known:
        yield token, _USUAL_COST if token.word.kind is TokenKind.UNKNOWN else _COSTS.get(token.word.kind, _USUAL_COST)
    if not (known and text[start].isascii()) and (match := _UNKNOWN.match(text, start)):
        yield Token(Word(TokenKind.UNKNOWN), match[0], start), _COSTS[TokenKind.UNKNOWN]


def _words_at(text: str, start: int) -> Iterator[Token]:
    for end in range(start + 1, len(text) + 1):
        piece = text[start:end]
        if piece not in beginnings():
            return
        inside_a_word = _LETTERS.match(piece[-1]) and _LETTERS.match(text, end)
        if piece in lexicon() and not inside_a_word:
            yield Token(lexicon()[piece], piece, start)


def _number_at(text: str, start: int) -> Iterator[Token]:
    match = _number_pattern().match(text, start)
    if match and (value := number(match[1])) is not None:
        word = Word(_SUFFIXES[match[2] or ""], value)
        large = word.kind is TokenKind.SMALL and value > _LARGEST_COUNT
        yield Token(replace(word, kind=TokenKind.LARGE) if large else word, match[0], start)


@cache
def _number_pattern() -> re.Pattern[str]:
    return pattern(rf"(?<!\d)({NUMERAL}{{1,8}}+)(?:(st|nd|rd|th|s)\b|(?![a-z\d])|(?=bc|ce|ad|bp|cent))")
