"""How a document holds what enrichment found. Its concepts are keys of a facet, and all else tokens of `fielded`."""

from collections.abc import Iterator
from functools import lru_cache

from mappings.characters import fold
from mappings.enrichment.findings import AUTHORSHIP, Enrichment
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept
from mappings.vocabulary.vocabulary import Vocabulary

_AUTHORS_FIELDS = ("creators", "contributors")


def link_tokens(enrichment: Enrichment, vocabulary: Vocabulary) -> set[str]:
    found = {sound_token(*key) for key in enrichment.names}
    found.update(sound_token(key.pinyin, key.is_romanised, False) for key in enrichment.names)
    for concept in enrichment.mentions:
        found.update(_mention_tokens(vocabulary, concept))
    for link in enrichment.links:
        if link.is_mention:
            found.update(_mention_tokens(vocabulary, link.concept))
        elif link.qualifier:
            found.update(_person_tokens(link.concept, link.qualifier, link.field))
    return found


def mention_token(concept: Concept) -> str:
    return _token("mentions", concept)


def author_token(person: Concept) -> str:
    return _token("author", person)


def qualifier_token(person: Concept, qualifier: Qualifier) -> str:
    return _token(f"as-{qualifier}", person)


def sound_token(pinyin: str, is_romanised: bool, is_author: bool) -> str:
    script = "romanised" if is_romanised else "han"
    role = "author" if is_author else "name"
    return f"{script}-{role}={pinyin}"


def _person_tokens(person: Concept, qualifier: Qualifier, field: str) -> Iterator[str]:
    yield qualifier_token(person, qualifier)
    if qualifier in AUTHORSHIP or field in _AUTHORS_FIELDS:
        yield author_token(person)


@lru_cache(maxsize=20_000)
def _mention_tokens(vocabulary: Vocabulary, concept: Concept) -> list[str]:
    return [mention_token(member) for member in vocabulary.lineage(concept)]


def _token(role: str, concept: Concept) -> str:
    return f"{role}={'_'.join(fold(concept.id).split())}"
