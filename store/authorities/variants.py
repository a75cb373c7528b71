"""Widens a query by the other names of what it names. No index holds them, so an edit counts at once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from mappings.characters import tokens
from mappings.queries import Query, Term, quoted
from store.authorities.entries import Authority, name_key, with_keys
from store.database import ReadTransaction

# A name in letters is typed as several terms: Chang Dai-chien.
_MAX_WORDS = 6
_LONGEST_RUN = 24
_SYNTAX = re.compile(r'[-－\s"“”＂「」『』:：|]+')

# For each name that was typed, the others that were searched with it.
Included = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Variant(Term):
    """A term that was not typed."""

    typed: str = ""


@dataclass(frozen=True)
class NamedEntries:
    """The entries that some queries name."""

    entries: Mapping[str, Sequence[Authority]]

    def widened(self, query: Query) -> Query:
        # "a b, or else v" is "a or v" with "b or v", so a name of several terms lends its variants to each.
        groups = [list(group) for group in query.groups]
        for places, term in _namings(query):
            for at in places:
                groups[at] += self.variants_of(term)
        excluded = [*query.excluded, *(each for term in query.excluded for each in self.variants_of(term))]
        return replace(query, groups=tuple(map(_distinct, groups)), excluded=_distinct(excluded))

    def variants_of(self, term: Term) -> list[Term]:
        entries = self.entries.get(name_key(term.text), ()) if _is_loose(term) else ()
        named = ((name, tuple(tokens(name))) for entry in entries for name in entry.names)
        return [Variant(name, words, term.field, typed=term.text) for name, words in named if words != term.tokens]


def names_in(reading: ReadTransaction, queries: Iterable[Query]) -> NamedEntries:
    """One look-up by primary key."""
    terms = (term for query in queries for term in (*(each for _, each in _namings(query)), *query.excluded))
    return NamedEntries(with_keys(reading, (name_key(term.text) for term in terms if _is_loose(term))))


def names_inside(reading: ReadTransaction, query: Query) -> NamedEntries:
    """For a query that is about to be split: the entries that any stretch of its runs names."""
    runs = [term.text for group in query.groups for term in group if _can_be_split(term)]
    stretches = (run[start:end] for run in runs for end in range(len(run) + 1) for start in range(end))
    return NamedEntries(with_keys(reading, map(name_key, stretches)))


def as_typed(query: Query) -> Query:
    groups = (tuple(term for term in group if not isinstance(term, Variant)) for group in query.groups)
    return replace(query, groups=tuple(groups))


def variants_in(*queries: Query) -> list[Variant]:
    terms = (term for query in queries for group in (*query.groups, query.excluded) for term in group)
    return list(dict.fromkeys(term for term in terms if isinstance(term, Variant)))


def rivalled(query: Query) -> list[Term]:
    """The typed terms that a record can do without, by having a variant."""
    widened = (group for group in query.groups if isinstance(group[-1], Variant))
    return [term for group in widened for term in group if not isinstance(term, Variant)]


def included(*queries: Query) -> Included:
    found: dict[str, dict[str, None]] = {}
    for variant in variants_in(*queries):
        found.setdefault(variant.typed, {})[variant.text] = None
    return {typed: list(names) for typed, names in found.items()}


def query_for(name: str) -> str:
    """The name as one term without quotes, which would keep its variants out."""
    return _SYNTAX.sub("-", name).strip("-")


def queries_for(reading: ReadTransaction, wanted: Sequence[tuple[str, str]]) -> list[str]:
    """A query for each text in its field: the exact phrase, unless it is the name of an entry."""
    known = with_keys(reading, (name_key(text) for text, _ in wanted))
    return [f"{field}:{query_for(text)}" if name_key(text) in known else quoted(text, field) for text, field in wanted]


def _is_loose(term: Term) -> bool:
    return not (term.is_quoted or term.field == "identifier" or isinstance(term, Variant))


def _can_be_split(term: Term) -> bool:
    return _is_loose(term) and 2 < len(term.text) <= _LONGEST_RUN and not term.text.isascii()


def _namings(query: Query) -> Iterator[tuple[range, Term]]:
    """Each term, and each row of plain terms taken as one, with the groups that it stands in."""
    for start, group in enumerate(query.groups):
        yield from ((range(start, start + 1), term) for term in group)
        words = []
        for end, (term, *others) in enumerate(query.groups[start : start + _MAX_WORDS], start + 1):
            if others or not _is_loose(term) or term.field not in (None, group[0].field):
                break
            words.append(term.text)
            if len(words) > 1:
                yield range(start, end), Term(" ".join(words), tuple(tokens(" ".join(words))), group[0].field)


def _distinct(terms: Iterable[Term]) -> tuple[Term, ...]:
    first: dict[object, Term] = {}
    for term in terms:
        first.setdefault((term.tokens, term.field) if isinstance(term, Variant) else term, term)
    typed = {(term.tokens, term.field) for term in first.values() if not isinstance(term, Variant)}
    return tuple(term for key, term in first.items() if key not in typed)
