"""The conditions and the ranking that an interpretation adds to a query."""

from collections.abc import Iterator, Sequence

from mappings.names.attributions import Qualifier
from mappings.understanding.parts import Interpretation, PartKind, QueryPart, Sense
from mappings.vocabulary.concepts import ConceptKind
from store.index.engine import AllOf, AnyOf, Boost, Condition, FacetKey, Phrase, YearSpan
from store.search.facets import CONCEPT_FACET, facet_key
from store.search.link_tokens import author_token, exact_token, mention_token, qualifier_token, sound_token
from store.search.union_queries import phrase_for

# Each outweighs those beneath it. Those for the words as they were typed are from 10,000 down to 25.
_WITH_THE_QUALIFIER = 200_000.0
_RUN_AS_TYPED = 150_000.0
_BY_QUALIFIER = {Qualifier.MAKER: 100_000.0, Qualifier.ATTRIBUTED: 60_000.0, Qualifier.AFTER: 20_000.0}
_BY_A_NAME_THAT_SOUNDS_SO = 15_000.0
_LINKED = 2000.0
_NOT_ONLY_NARROWER = 200.0


def interpreted_groups(groups: Sequence[AnyOf], interpretation: Interpretation) -> tuple[AnyOf, ...]:
    """A group keeps what it had, so that no literal hit is lost."""
    widened = list(groups)
    for sense in interpretation.senses:
        conditions = _conditions_of_sense(sense)
        for index in sense.groups:
            widened[index] += conditions
    ignored = interpretation.ignored_groups
    return tuple(group for index, group in enumerate(widened) if index not in ignored)


def interpreted_boosts(groups: Sequence[AnyOf], interpretation: Interpretation) -> Iterator[Boost]:
    for sense in interpretation.senses:
        if len(sense.parts) > 1 and len(sense.groups) == 1:
            yield Boost((AllOf((groups[sense.groups.start],)),), _RUN_AS_TYPED)
        for part in sense.parts:
            yield from _boosts_of_part(part)


def conditions_of(part: QueryPart) -> AnyOf:
    is_of_author = part.field == "creator"
    conditions: list[Condition] = []
    if part.words:
        conditions.append(phrase_for(part.words))
    for concept in part.concepts:
        if is_of_author:
            conditions.append(_token(author_token(concept)))
            continue
        conditions.append(FacetKey(CONCEPT_FACET, facet_key(CONCEPT_FACET, concept.id)))
        if part.field is None:
            conditions.append(_token(mention_token(concept)))
    conditions += [_token(sound_token(*sound, is_of_author)) for sound in part.sounds]
    if part.years:
        conditions.append(YearSpan(part.years.first, part.years.last))
    return tuple(conditions)


def _conditions_of_sense(sense: Sense) -> AnyOf:
    required = [conditions_of(part) for part in sense.parts if not part.is_ignored]
    if len(required) > 1:
        return (AllOf(tuple(required)),)
    return required[0] if required else ()


def _boosts_of_part(part: QueryPart) -> Iterator[Boost]:
    """A person's own works come before those that only mention them, and any linked work before a mention."""
    if part.concepts:
        linked = tuple(FacetKey(CONCEPT_FACET, facet_key(CONCEPT_FACET, concept.id)) for concept in part.concepts)
        yield _boost_for_any(linked, _LINKED)
    if part.kind is PartKind.CONCEPT:
        yield _boost_for_any(tuple(_token(exact_token(concept)) for concept in part.concepts), _NOT_ONLY_NARROWER)
    if part.kind not in (PartKind.PERSON, PartKind.NAME):
        return
    people = [concept for concept in part.concepts if concept.kind is ConceptKind.PERSON]
    scores = dict(_BY_QUALIFIER)
    if part.qualifier:
        scores[part.qualifier] = _WITH_THE_QUALIFIER
    for qualifier, score in scores.items():
        if people:
            yield _boost_for_any(tuple(_token(qualifier_token(person, qualifier)) for person in people), score)
    if part.sounds:
        sounds = tuple(_token(sound_token(*sound, True)) for sound in part.sounds)
        yield _boost_for_any(sounds, _BY_A_NAME_THAT_SOUNDS_SO)


def _boost_for_any(conditions: AnyOf, score: float) -> Boost:
    return Boost((AllOf((conditions,)),), score)


def _token(token: str) -> Phrase:
    return Phrase("fielded", (token,))
