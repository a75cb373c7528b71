"""The concepts in a value of a type, a medium, a subject or a place. The field decides between a label's meanings."""

import re
from collections.abc import Iterator, Sequence

from mappings.enrichment.findings import ConceptLink
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept
from mappings.vocabulary.concepts import ConceptKind as Kind
from mappings.vocabulary.label_keys import comparable, label_key
from mappings.vocabulary.vocabulary import Vocabulary

_MAKING = (Kind.MATERIAL, Kind.TECHNIQUE, Kind.WARE, Kind.SCRIPT)
# For each attribute of `UnionRecord`, the kinds that it can name, the likeliest first.
KINDS_BY_FIELD = {
    "types": (Kind.OBJECT, Kind.FORMAT, Kind.WARE, Kind.TECHNIQUE, Kind.MATERIAL, Kind.SCRIPT, Kind.SUBJECT),
    "materials": (*_MAKING, Kind.FORMAT, Kind.OBJECT),
    "material_terms": (*_MAKING, Kind.FORMAT),
    "subjects": (Kind.SUBJECT, Kind.PERSON, Kind.CULTURE, Kind.PLACE, Kind.OBJECT, Kind.FORMAT, *_MAKING, Kind.PERIOD),
    "places": (Kind.PLACE, Kind.CULTURE, Kind.WARE),
    "periods": (Kind.CULTURE, Kind.PLACE),
    "dates": (Kind.CULTURE, Kind.PLACE),
}
_MAX_VALUE_LENGTH = 400
_BETWEEN_TERMS = re.compile(r"[;；,，、/|:：()（）>\n]|--|\s-\s|(?<=[a-z])-(?=[A-Z])")


def links_in_value(vocabulary: Vocabulary, field: str, value: str) -> tuple[ConceptLink, ...]:
    kinds = KINDS_BY_FIELD[field]
    links = []
    for key, meanings, is_whole in _labels_in(vocabulary, value[:_MAX_VALUE_LENGTH]):
        concept = _likeliest(meanings, kinds)
        if concept is None:
            continue
        is_stray_character = len(key) == 1 and not is_whole
        if is_stray_character and not _may_be_one_character(concept, field, value, key):
            continue
        qualifier = Qualifier.SUBJECT if concept.kind is Kind.PERSON else None
        # Among subjects, a vase may be what the work is or what it shows.
        is_mention = field == "subjects" and concept.kind in (Kind.PERIOD, Kind.OBJECT, Kind.FORMAT, *_MAKING)
        is_mention = is_mention or (field == "materials" and concept.kind is Kind.OBJECT and not is_whole)
        links.append(ConceptLink(concept, field, value, key, qualifier, is_mention=is_mention))
    return tuple(links)


def _labels_in(vocabulary: Vocabulary, value: str) -> Iterator[tuple[str, Sequence[Concept], bool]]:
    """Each with whether it is a whole term."""
    if vocabulary.labelled(value):
        yield label_key(value), vocabulary.labelled(value), True
        return
    for term in _BETWEEN_TERMS.split(value):
        if vocabulary.labelled(term):
            yield label_key(term), vocabulary.labelled(term), True
            continue
        for match in vocabulary.find_labels(comparable(term)):
            yield match.key, match.concepts, False


def _likeliest(meanings: Sequence[Concept], kinds: Sequence[Kind]) -> Concept | None:
    for kind in kinds:
        for concept in meanings:
            if concept.kind is kind:
                return concept
    return None


def _may_be_one_character(concept: Concept, field: str, value: str, key: str) -> bool:
    if concept.kind in (Kind.OBJECT, Kind.FORMAT):
        return label_key(value).removesuffix(label_key("類")).endswith(key)
    if concept.kind is Kind.SUBJECT:
        return field == "subjects" and len(value) <= 4
    return field != "subjects" and concept.kind in _MAKING
