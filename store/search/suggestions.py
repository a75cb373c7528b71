"""What to offer while a query is being typed: the records' names and terms, concepts and people, then titles."""

from dataclasses import dataclass

from mappings.characters import fold, tokens
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.vocabulary import Vocabulary
from store.index.engine import Boost, Phrase, SearchRequest
from store.index.tokens import VALUE_EDGE, in_field
from store.search.concept_suggestions import suggest_concepts
from store.search.union_index import UnionIndex

# Each is both a facet and a field that a query can name.
_KINDS = ("creator", "subject", "type", "material", "place")
_MAX_TERMS = 4
_MAX_CONCEPTS = 3
_MAX_SUGGESTIONS = 8
_MAX_TYPED_LENGTH = 60


@dataclass(frozen=True)
class Suggestion:
    text: str
    kind: str
    count: int | None = None
    # For the kinds `concept` and `person`.
    concept: Concept | None = None


def suggest(index: UnionIndex, vocabulary: Vocabulary, typed: str) -> list[Suggestion]:
    words = tuple(tokens(typed[:_MAX_TYPED_LENGTH]))
    is_one_letter = typed.isascii() and len(typed.strip()) < 2
    if not words or is_one_letter:
        return []
    terms = _suggest_terms(index, typed, words)
    concepts = _suggest_concepts(index, vocabulary, typed[:_MAX_TYPED_LENGTH])
    distinct: dict[tuple[str, Concept | None], Suggestion] = {}
    for suggestion in [*terms, *concepts, *_suggest_titles(index, words)]:
        distinct.setdefault((fold(suggestion.text), suggestion.concept), suggestion)
    return list(distinct.values())[:_MAX_SUGGESTIONS]


def _is_unfinished(words: tuple[str, ...]) -> bool:
    """A Han character is whole when it is typed; a word in letters may not be."""
    return words[-1].isascii()


def _suggest_terms(index: UnionIndex, typed: str, words: tuple[str, ...]) -> list[Suggestion]:
    in_any_kind = tuple(Phrase("fielded", in_field(kind, words), _is_unfinished(words)) for kind in _KINDS)
    response = index.ask(SearchRequest(groups=(in_any_kind,), limit=0, facets=_KINDS, facet_size=30))
    wanted = " ".join(fold(typed).split())
    terms = []
    for kind in _KINDS:
        for bucket in response.facets[kind]:
            if wanted in bucket.key:
                terms.append(Suggestion(bucket.label, kind, bucket.count))
    terms.sort(key=lambda term: term.count or 0, reverse=True)
    return terms[:_MAX_TERMS]


def _suggest_concepts(index: UnionIndex, vocabulary: Vocabulary, typed: str) -> list[Suggestion]:
    suggestions = []
    for concept, text, total in suggest_concepts(index, vocabulary, typed)[:_MAX_CONCEPTS]:
        kind = "person" if concept.kind is ConceptKind.PERSON else "concept"
        suggestions.append(Suggestion(text, kind, total, concept))
    return suggestions


def _suggest_titles(index: UnionIndex, words: tuple[str, ...]) -> list[Suggestion]:
    in_title = Phrase("title", words, _is_unfinished(words))
    at_start = Phrase("title", (VALUE_EDGE, *words), _is_unfinished(words))
    response = index.ask(SearchRequest(groups=((in_title,),), boosts=(Boost((at_start,), 100),), limit=40))
    titles = []
    for hit in index.load_hits(response):
        for title in hit.record.titles:
            if words[0] in " ".join(tokens(title)):
                titles.append(Suggestion(title, "title"))
    return titles
