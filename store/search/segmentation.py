"""Splits a run of Chinese that matches nothing, such as 乾隆玉碗, into words. The catalogue is the dictionary."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from mappings.characters import tokens
from mappings.dates import read_years
from mappings.queries import Query, Term

_SHORTEST, _LONGEST = 3, 24
_MAX_TRIES = 60

Count = Callable[[Query], int]


def split_runs(query: Query, count: Count) -> Query | None:
    """The query with each such run split; None where no run can be, or the words still match nothing."""
    groups: list[tuple[Term, ...]] = []
    for group in query.groups:
        words = _words(group[0], count) if len(group) == 1 else None
        groups += [(word,) for word in words] if words else [group]
    split = replace(query, groups=tuple(groups))
    return split if split != query and count(split) else None


def _words(term: Term, count: Count) -> list[Term] | None:
    is_run = not term.is_quoted and len(term.tokens) >= _SHORTEST and len(term.text) <= _LONGEST
    # A number is never taken apart: a part of one is another number.
    if not is_run or term.text.isascii() or any(map(str.isdigit, term.text)) or count(Query(((term,),))):
        return None

    def word(text: str) -> Term:
        # A lone character is in some note of almost any record. It is a word in a title, or as a dynasty.
        is_loose = len(text) == 1 and read_years(text) is None
        return Term(text, tuple(tokens(text)), term.field or ("title" if is_loose else None))

    @cache
    def occurs(text: str) -> bool:
        anywhere = replace(word(text), field=term.field)
        return bool(anywhere.tokens) and count(Query(((anywhere,),))) > 0

    run = "".join(filter(str.isalpha, term.text))
    # Beyond this many pieces it is no longer words but loose characters, which match anything.
    for pieces in range(2, len(run) // 2 + 2):
        tried = [list(map(word, each)) for each in islice(_cuts(run, pieces, occurs), _MAX_TRIES)]
        scored = [
            (sum(len(each.text) > 1 for each in words), count(Query(tuple((w,) for w in words))), words)
            for words in tried
        ]
        if found := [each for each in scored if each[1]]:
            return max(found, key=lambda each: each[:2])[2]
    return None


def _cuts(run: str, pieces: int, occurs: Callable[[str], bool]) -> Iterator[tuple[str, ...]]:
    """The ways to cut the run into so many pieces that all occur."""

    @cache
    def can_finish(start: int, left: int) -> bool:
        return start == len(run) if left == 0 else any(can_finish(end, left - 1) for end in ends(start))

    def ends(start: int) -> Iterator[int]:
        for end in range(start + 1, len(run) + 1):
            if end < len(run) and run[end - 1 : end + 1].isascii():
                continue
            if not occurs(run[start:end]):
                return
            yield end

    def from_here(start: int, left: int) -> Iterator[tuple[str, ...]]:
        if left == 0:
            yield ()
            return
        for end in (each for each in ends(start) if can_finish(each, left - 1)):
            yield from ((run[start:end], *rest) for rest in from_here(end, left - 1))

    return from_here(0, pieces)
