"""How a query asks for union records, and how it ranks them."""

from collections.abc import Iterable, Iterator

from mappings.characters import tokens_as_typed, unusual_letters
from mappings.queries import Query, Term
from store.authorities.variants import terms_with_variants, variant_terms, without_variants
from store.index.engine import Boost, Phrase, SearchRequest
from store.index.tokens import in_field, whole_value
from store.search.union_documents import ONLY_IN_ANOTHER_FORM, QUERY_FIELDS

# Each outweighs those beneath it.
_NAME_AS_TYPED = 10_000.0
_SPELT_AS_TYPED = 1000.0
_IN_TITLE = 100.0
_AS_TYPED_IN_TITLE = 50.0
_WHOLE_VALUE = 25.0


def request_for(query: Query) -> SearchRequest:
    groups = tuple(_phrases(group) for group in query.groups)
    return SearchRequest(groups, excluded=_phrases(query.excluded))


def boosts_for(query: Query) -> tuple[Boost, ...]:
    """A record with the name that was typed comes before any that has only a variant of it."""
    boosts: list[Boost] = []
    for group in without_variants(query).groups:
        for term in group:
            boosts += _term_boosts(term)
    for phrase in _phrases(terms_with_variants(query)):
        boosts.append(Boost((phrase,), _NAME_AS_TYPED))
    for variant in variant_terms(Query(query.groups)):
        boosts.append(Boost((Phrase("title", variant.tokens),), _IN_TITLE))
    return tuple(boosts)


def _phrases(terms: Iterable[Term]) -> tuple[Phrase, ...]:
    return tuple(phrase_for(term) for term in terms)


def phrase_for(term: Term) -> Phrase:
    if term.field in QUERY_FIELDS:
        return Phrase("fielded", in_field(term.field, term.tokens))
    if term.field:
        return Phrase("title", term.tokens)
    return Phrase("text", term.tokens)


def _term_boosts(term: Term) -> Iterator[Boost]:
    """The spelling that was typed comes first; within that, a title before a note, and a whole title first of all."""
    yield Boost((Phrase("title", term.tokens),), _IN_TITLE)
    yield Boost((Phrase("title", whole_value(term.tokens)),), _WHOLE_VALUE)
    if _non_ascii_letters(term.text):
        yield _spelling_boost(term)
        yield Boost((Phrase("typed_title", tuple(tokens_as_typed(term.text))),), _AS_TYPED_IN_TITLE)
    if any(character.isdigit() for character in term.text):
        accession_number = Phrase("fielded", whole_value(in_field("identifier", term.tokens)))
        yield Boost((accession_number,), _SPELT_AS_TYPED + _IN_TITLE + _WHOLE_VALUE)


def _spelling_boost(term: Term) -> Boost:
    """For a record that has each letter of the term in the form that was typed."""
    unusual = unusual_letters(term.text)
    usual = _non_ascii_letters(term.text) - unusual
    needed = [Phrase("typed_characters", (letter,)) for letter in sorted(unusual)]
    needed += [Phrase("text", (token,)) for token in sorted(set(term.tokens))]
    barred_by = [Phrase("typed_characters", (ONLY_IN_ANOTHER_FORM + letter,)) for letter in sorted(usual)]
    return Boost(tuple(needed), _SPELT_AS_TYPED, tuple(barred_by))


def _non_ascii_letters(text: str) -> set[str]:
    return {character for character in text if character.isalpha() and not character.isascii()}
