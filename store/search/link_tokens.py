"""How a document holds what enrichment found. Its concepts are keys of a facet, and all else tokens of `fielded`."""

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
    # A work that is only said to be after someone is found under that name, as it is catalogued.
    has_author = any(link.qualifier in AUTHORSHIP for link in enrichment.links)
    for link in enrichment.links:
        if link.is_mention:
            found.update(_mention_tokens(vocabulary, link.concept))
        elif link.qualifier:
            found.add(qualifier_token(link.concept, link.qualifier))
            stands_for_author = link.qualifier is Qualifier.AFTER and not has_author
            if link.qualifier in AUTHORSHIP or link.field in _AUTHORS_FIELDS or stands_for_author:
                found.add(author_token(link.concept))
        elif vocabulary.narrower(link.concept):
            found.add(exact_token(link.concept))
    return found


def mention_token(concept: Concept) -> str:
    return _token("mentions", concept)


def exact_token(concept: Concept) -> str:
    """For a record that has a broad concept itself, rather than a narrower one."""
    return _token("exactly", concept)


def author_token(person: Concept) -> str:
    return _token("author", person)


def qualifier_token(person: Concept, qualifier: Qualifier) -> str:
    return _token(f"as-{qualifier}", person)


def sound_token(pinyin: str, is_romanised: bool, is_author: bool) -> str:
    script = "romanised" if is_romanised else "han"
    role = "author" if is_author else "name"
    return f"{script}-{role}={pinyin}"


@lru_cache(maxsize=20_000)
def _mention_tokens(vocabulary: Vocabulary, concept: Concept) -> list[str]:
    return [mention_token(member) for member in vocabulary.lineage(concept)]


@lru_cache(maxsize=50_000)
def _token(role: str, concept: Concept) -> str:
    return f"{role}={'_'.join(fold(concept.id).split())}"
