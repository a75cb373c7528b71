"""Widens a query by the other names of what it names. No index holds them, so an edit counts at once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from mappings.characters import tokens
from mappings.queries import Query, Term, quote_phrase
from store.authorities.entries import Authority, find_authorities_by_name_key, name_key
from store.database import ReadTransaction

# A name in letters is typed as several terms: Chang Dai-chien.
_MAX_WORDS_IN_A_NAME = 6
_MAX_RUN_CHARACTERS = 24
_QUERY_SYNTAX = re.compile(r'[-－\s"“”＂「」『』:：|]+')

# For each name that was typed, the others that were searched with it.
VariantNames = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Variant(Term):
    """A term that was not typed."""

    # The text that was typed in its place.
    typed: str = ""


@dataclass(frozen=True)
class QueryExpander:
    """The entries that some queries name."""

    # By `name_key`.
    entries: Mapping[str, Sequence[Authority]]

    def expand(self, query: Query) -> Query:
        # "a b, or else v" is "a or v" with "b or v", so a name of several terms lends its variants to each.
        groups = [list(group) for group in query.groups]
        for group_indexes, name in _possible_names(query):
            variants = self._variants_of(name)
            for index in group_indexes:
                groups[index].extend(variants)
        excluded = list(query.excluded)
        for term in query.excluded:
            excluded.extend(self._variants_of(term))
        distinct_groups = tuple(_without_repeats(group) for group in groups)
        return replace(query, groups=distinct_groups, excluded=_without_repeats(excluded))

    def _variants_of(self, term: Term) -> list[Variant]:
        if not _takes_variants(term):
            return []
        variants = []
        for entry in self.entries.get(name_key(term.text), ()):
            for name in entry.names:
                name_tokens = tuple(tokens(name))
                if name_tokens != term.tokens:
                    variants.append(Variant(text=name, tokens=name_tokens, field=term.field, typed=term.text))
        return variants


def build_expander(reading: ReadTransaction, queries: Iterable[Query]) -> QueryExpander:
    """One look-up by primary key."""
    keys: set[str] = set()
    for query in queries:
        keys |= name_keys_in(query)
    return QueryExpander(find_authorities_by_name_key(reading, keys))


def name_keys_in(query: Query) -> set[str]:
    """Only an entry that has a name with one of these keys can widen the query."""
    terms = [name for _, name in _possible_names(query)]
    terms.extend(query.excluded)
    return {name_key(term.text) for term in terms if _takes_variants(term)}


def build_substring_expander(reading: ReadTransaction, query: Query) -> QueryExpander:
    """For a query that is about to be split: the entries that any stretch of its runs names."""
    keys: list[str] = []
    for group in query.groups:
        for term in group:
            if _can_be_split(term):
                keys.extend(name_key(substring) for substring in _substrings(term.text))
    return QueryExpander(find_authorities_by_name_key(reading, keys))


def _substrings(text: str) -> Iterator[str]:
    for start in range(len(text)):
        for end in range(start + 1, len(text) + 1):
            yield text[start:end]


def without_variants(query: Query) -> Query:
    """Without the variants in its groups. Those that it excludes stay."""
    return replace(query, groups=tuple(_typed_terms(group) for group in query.groups))


def _typed_terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    return tuple(term for term in terms if not isinstance(term, Variant))


def variant_terms(*queries: Query) -> list[Variant]:
    """Each once, in order."""
    variants: list[Variant] = []
    for query in queries:
        for group in (*query.groups, query.excluded):
            variants.extend(term for term in group if isinstance(term, Variant))
    return list(dict.fromkeys(variants))


def terms_with_variants(query: Query) -> list[Term]:
    """The typed terms that a record can do without, by having a variant."""
    terms: list[Term] = []
    for group in query.groups:
        # A group's variants come after its typed terms.
        if isinstance(group[-1], Variant):
            terms.extend(_typed_terms(group))
    return terms


def variant_names(*queries: Query) -> VariantNames:
    pairs = dict.fromkeys((variant.typed, variant.text) for variant in variant_terms(*queries))
    names_by_typed: dict[str, list[str]] = {}
    for typed, name in pairs:
        names_by_typed.setdefault(typed, []).append(name)
    return names_by_typed


def query_for_name(name: str) -> str:
    """The name as one term without quotes, which would keep its variants out."""
    return _QUERY_SYNTAX.sub("-", name).strip("-")


def queries_for_values(reading: ReadTransaction, wanted: Sequence[tuple[str, str]]) -> list[str]:
    """A query for each text in its field: the exact phrase, unless it is the name of an entry."""
    entries_by_key = find_authorities_by_name_key(reading, [name_key(text) for text, _ in wanted])
    queries = []
    for text, field in wanted:
        if name_key(text) in entries_by_key:
            queries.append(f"{field}:{query_for_name(text)}")
        else:
            queries.append(quote_phrase(text, field))
    return queries


def _takes_variants(term: Term) -> bool:
    return not (term.is_quoted or term.field == "identifier" or isinstance(term, Variant))


def _can_be_split(term: Term) -> bool:
    return _takes_variants(term) and 2 < len(term.text) <= _MAX_RUN_CHARACTERS and not term.text.isascii()


def _possible_names(query: Query) -> Iterator[tuple[range, Term]]:
    """Each term, and each row of plain terms taken as one, with the indexes of the groups that it stands in."""
    for start, group in enumerate(query.groups):
        for term in group:
            yield range(start, start + 1), term
        field = group[0].field
        words = _leading_words(query.groups[start : start + _MAX_WORDS_IN_A_NAME], field)
        for count in range(2, len(words) + 1):
            text = " ".join(words[:count])
            yield range(start, start + count), Term(text=text, tokens=tuple(tokens(text)), field=field)


def _leading_words(groups: Sequence[tuple[Term, ...]], field: str | None) -> list[str]:
    """The texts of the first groups, for as long as each is a single term that can be part of a name in that field."""
    words = []
    for group in groups:
        term = group[0]
        if len(group) > 1 or not _takes_variants(term) or term.field not in (None, field):
            break
        words.append(term.text)
    return words


def _without_repeats(terms: Sequence[Term]) -> tuple[Term, ...]:
    """A variant is dropped if a typed term, or an earlier variant, searches for the same."""
    searched = {(term.tokens, term.field) for term in _typed_terms(terms)}
    kept = []
    for term in dict.fromkeys(terms):
        if isinstance(term, Variant):
            if (term.tokens, term.field) in searched:
                continue
            searched.add((term.tokens, term.field))
        kept.append(term)
    return tuple(kept)
