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
    folded, origins = _fold_with_origins(text)
    ranges = token_ranges(folded)
    slices = []
    for first_token, last_token in _find_phrases(tokens_of_folded(folded), phrases):
        folded_start, _ = ranges[first_token]
        _, folded_end = ranges[last_token]
        start, _ = origins[folded_start]
        _, end = origins[folded_end - 1]
        slices.append((start, end))
    return _merge_ranges(slices)


def _fold_with_origins(text: str) -> tuple[str, list[Range]]:
    """Folding changes lengths (ß, ㍻, a dropped accent), so each folded character notes where it came from."""
    starts = [index for index, character in enumerate(text) if index == 0 or not _is_combining(character)]
    pieces = []
    origins: list[Range] = []
    for start, end in pairwise([*starts, len(text)]):
        piece = fold(text[start:end])
        pieces.append(piece)
        origins.extend([(start, end)] * len(piece))
    return "".join(pieces), origins


def _is_combining(character: str) -> bool:
    """Marks, selectors and the later letters of a Hangul syllable are never parted from what they follow."""
    folded = fold(character)
    if not folded:
        return True
    first = folded[0]
    return unicodedata.category(first).startswith("M") or "\u1160" <= first <= "\u11ff"


def _find_phrases(tokens: list[str], phrases: Sequence[Sequence[str]]) -> Iterator[tuple[int, int]]:
    """The indexes of the first and the last token of each occurrence."""
    by_first_token = defaultdict(list)
    for phrase in phrases:
        if phrase:
            by_first_token[phrase[0]].append(list(phrase))
    for index, token in enumerate(tokens):
        for candidate in by_first_token.get(token, ()):
            end = index + len(candidate)
            if tokens[index:end] == candidate:
                yield index, end - 1


def _merge_ranges(ranges: Iterable[Range]) -> list[Range]:
    merged: list[Range] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            previous_start, previous_end = merged[-1]
            merged[-1] = (previous_start, max(end, previous_end))
        else:
            merged.append((start, end))
    return merged
