"""Finding phrases of tokens in the text as it was written."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mappings.characters.folding import fold
from mappings.characters.tokeniser import token_ranges, tokens_of_folded

Range = tuple[int, int]


def spans(text: str, phrases: Sequence[Sequence[str]]) -> list[Range]:
    """Sorted slices of the text that hold any of the phrases. Slices that overlap or touch become one."""
    folded, origins = _folded_with_origins(text)
    ranges = token_ranges(folded)
    found = _occurrences(tokens_of_folded(folded), phrases)
    return _merged((origins[ranges[first][0]][0], origins[ranges[last][1] - 1][1]) for first, last in found)


def _folded_with_origins(text: str) -> tuple[str, list[Range]]:
    """Folding changes lengths (ß, ㍻, a dropped accent), so each folded character notes where it came from."""
    starts = [index for index, character in enumerate(text) if index == 0 or not _leans_back(character)]
    pieces = [(fold(text[start:end]), (start, end)) for start, end in pairwise([*starts, len(text)])]
    return "".join(piece for piece, _ in pieces), [origin for piece, origin in pieces for _ in piece]


def _leans_back(character: str) -> bool:
    """Marks, selectors and the later letters of a Hangul syllable are never parted from what they follow."""
    first = fold(character)[:1]
    return not first or unicodedata.category(first).startswith("M") or "\u1160" <= first <= "\u11ff"


def _occurrences(tokens: list[str], phrases: Sequence[Sequence[str]]) -> Iterator[Range]:
    by_first_token = defaultdict(list)
    for phrase in filter(None, phrases):
        by_first_token[phrase[0]].append(list(phrase))
    for index, token in enumerate(tokens):
        for wanted in by_first_token.get(token, ()):
            if tokens[index : index + len(wanted)] == wanted:
                yield index, index + len(wanted) - 1


def _merged(ranges: Iterable[Range]) -> list[Range]:
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged
