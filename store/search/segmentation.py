"""Splits a run of Chinese that matches nothing, such as 乾隆玉碗, into words. The catalogue is the dictionary."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from mappings.characters import tokens
from mappings.dates import read_years
from mappings.queries import Query, Term

_MIN_RUN_TOKENS = 3
_MAX_RUN_LENGTH = 24
_MAX_TRIES = 60

# How many records a query matches.
Count = Callable[[Query], int]


def split_runs(query: Query, count: Count) -> Query | None:
    """The query with each such run split; None where no run can be, or the words still match nothing."""
    groups: list[tuple[Term, ...]] = []
    for group in query.groups:
        words = None
        if len(group) == 1 and _is_run(group[0]) and not count(Query((group,))):
            words = _split_run(group[0], count)
        if words:
            groups += [(word,) for word in words]
        else:
            groups.append(group)
    split = replace(query, groups=tuple(groups))
    if split == query or not count(split):
        return None
    return split


def words_of(split: Query) -> list[str]:
    return [group[0].text for group in split.groups]


def _is_run(term: Term) -> bool:
    if term.is_quoted or term.text.isascii():
        return False
    # A number is never taken apart: a part of one is another number.
    if any(character.isdigit() for character in term.text):
        return False
    return len(term.tokens) >= _MIN_RUN_TOKENS and len(term.text) <= _MAX_RUN_LENGTH


def _split_run(term: Term, count: Count) -> list[Term] | None:
    """The fewest words that match together; among those, the fewest lone characters, and then the most records."""

    @cache
    def occurs(text: str) -> bool:
        anywhere = Term(text, tuple(tokens(text)), term.field)
        return bool(anywhere.tokens) and count(Query(((anywhere,),))) > 0

    run = "".join(character for character in term.text if character.isalpha())
    # Beyond this many pieces it is no longer words but loose characters, which match anything.
    for pieces in range(2, len(run) // 2 + 2):
        best = None
        best_score = (0, 0)
        for cut in islice(_cuts(run, pieces, occurs), _MAX_TRIES):
            words = [_word(text, term.field) for text in cut]
            matches = count(Query(tuple((word,) for word in words)))
            longer_words = [text for text in cut if len(text) > 1]
            score = (len(longer_words), matches)
            if matches and score > best_score:
                best = words
                best_score = score
        if best:
            return best
    return None


def _word(text: str, field: str | None) -> Term:
    # A lone character is in some note of almost any record. It is a word in a title, or as a dynasty.
    if not field and len(text) == 1 and read_years(text) is None:
        field = "title"
    return Term(text, tuple(tokens(text)), field)


def _cuts(run: str, pieces: int, occurs: Callable[[str], bool]) -> Iterator[tuple[str, ...]]:
    """The ways to cut the run into so many pieces that all occur."""

    def piece_ends(start: int) -> Iterator[int]:
        for end in range(start + 1, len(run) + 1):
            is_inside_latin_word = end < len(run) and run[end - 1 : end + 1].isascii()
            if is_inside_latin_word:
                continue
            if not occurs(run[start:end]):
                return
            yield end

    @cache
    def can_finish(start: int, pieces_left: int) -> bool:
        if pieces_left == 0:
            return start == len(run)
        return any(can_finish(end, pieces_left - 1) for end in piece_ends(start))

    def cuts_from(start: int, pieces_left: int) -> Iterator[tuple[str, ...]]:
        if pieces_left == 0:
            yield ()
            return
        for end in piece_ends(start):
            if can_finish(end, pieces_left - 1):
                for rest in cuts_from(end, pieces_left - 1):
                    yield (run[start:end], *rest)

    return cuts_from(0, pieces)
