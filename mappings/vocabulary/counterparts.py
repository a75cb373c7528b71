"""Which concept of a vocabulary a term is, if it is one that the vocabulary has."""

from collections.abc import Sequence

from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import label_key
from mappings.vocabulary.terms import Term, TermLabel
from mappings.vocabulary.vocabulary import Vocabulary

_TERMS = frozenset(ConceptKind) - {ConceptKind.PERSON, ConceptKind.PLACE, ConceptKind.PERIOD}
# Vocabularies differ on whether a kiln is a place, and on whether a bowl is a subject.
_COMPATIBLE = {
    ConceptKind.PERSON: {ConceptKind.PERSON},
    ConceptKind.PLACE: {ConceptKind.PLACE, ConceptKind.WARE, ConceptKind.CULTURE},
    ConceptKind.PERIOD: {ConceptKind.PERIOD, ConceptKind.CULTURE},
}
# Many of these sound alike, so the same English does not make two Chinese names one.
_NAMED = (ConceptKind.PERSON, ConceptKind.PLACE, ConceptKind.PERIOD, ConceptKind.CULTURE)


def find_counterpart(vocabulary: Vocabulary, term: Term) -> Concept | None:
    """The concept of a compatible kind that has a preferred name of the term among its labels."""
    for label in term.labels:
        if label.is_preferred:
            candidates = [concept for concept in vocabulary.labelled(label.text) if _may_be(concept, term, label)]
            if candidates:
                return _likeliest(candidates, term, label)
    return None


def prefers(concept: Concept, label: TermLabel) -> bool:
    return label_key(concept.label(label.language)) == label_key(label.text)


def is_only_a_style_name(concept: Concept, key: str) -> bool:
    """As 香山 is of 白居易. It is a mountain too."""
    return key not in _keys(concept) and key in map(label_key, (*concept.courtesy_names, *concept.art_names))


def _may_be(concept: Concept, term: Term, label: TermLabel) -> bool:
    if not any(concept.kind in _COMPATIBLE.get(kind, _TERMS) for kind in term.kinds):
        return False
    key = label_key(label.text)
    if is_only_a_style_name(concept, key):
        return False
    if concept.kind in _NAMED and term.years and concept.years and not term.years.overlaps(concept.years):
        return False
    chinese = {label_key(other.text) for other in term.labels if other.language == "zh"}
    if label.language == "zh" or not chinese or chinese & _keys(concept):
        return True
    return concept.kind not in _NAMED and not term.is_sitter and prefers(concept, label)


def _likeliest(candidates: Sequence[Concept], term: Term, label: TermLabel) -> Concept | None:
    """竹 is a material and a plant. None where it may be either of two people."""
    if len(candidates) == 1:
        return candidates[0]
    keys = {label_key(other.text) for other in term.labels}

    def fit(concept: Concept) -> tuple[bool, int, bool, bool]:
        is_of_likeliest_kind = concept.kind is term.kinds[0]
        is_of_stated_kind = is_of_likeliest_kind and len(term.kinds) == 1
        return is_of_stated_kind, len(keys & _keys(concept)), is_of_likeliest_kind, prefers(concept, label)

    best, second, *_ = sorted(candidates, key=fit, reverse=True)
    if best.kind is ConceptKind.PERSON and fit(best) == fit(second):
        return None
    return best


def _keys(concept: Concept) -> set[str]:
    return {label_key(label.text) for label in concept.labels}
