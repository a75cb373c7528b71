"""A vocabulary with more concepts and labels laid over it. What the one beneath finds in a text is still found."""

from collections.abc import Iterable, Mapping, Sequence

from mappings.vocabulary.concepts import BUILT_IN, Concept, ConceptKind
from mappings.vocabulary.vocabulary import LabelMatch, Vocabulary


class ExtendedVocabulary(Vocabulary):
    """No label of the base is read again, so a small addition to a large vocabulary is quick to make."""

    def __init__(
        self, base: Vocabulary, concepts: Iterable[Concept], added_labels: Vocabulary, aliases: Mapping[str, str]
    ) -> None:
        """`concepts` are new, or take the place of the base's. `added_labels` has only the labels that are new."""
        super().__init__(())
        self._base = base
        self._added = added_labels
        self._aliases = aliases
        self._by_id = {concept.id: concept for concept in (*base, *concepts)}

    def get(self, id: str) -> Concept | None:
        """The id of a term that joined another concept leads to that one."""
        concept = self._by_id.get(self._aliases.get(id, id))
        if concept:
            return concept
        beneath = self._base.get(id)
        if beneath is None:
            return None
        return self._by_id[beneath.id]

    def with_key(self, key: str) -> tuple[Concept, ...]:
        return self._current(self._base.with_key(key) + self._added.with_key(key))

    def meanings_in_text(self, key: str) -> tuple[Concept, ...]:
        return self._current(self._base.meanings_in_text(key) + self._added.meanings_in_text(key))

    def first_characters(self, *kinds: ConceptKind) -> set[str]:
        return self._base.first_characters(*kinds) | self._added.first_characters(*kinds)

    def is_false_friend(self, text: str) -> bool:
        return self._base.is_false_friend(text)

    def find_labels(self, comparable_text: str) -> list[LabelMatch]:
        """An added label may hold whole labels of the base, but never part of one: 金剛經 has no 金剛."""
        matches = self._base.find_labels(comparable_text)
        added = [match for match in self._added.find_labels(comparable_text) if _fits_among(match, matches)]
        if added:
            names = [match for match in added if _is_maker(match)]
            matches = [match for match in matches if not _is_character_of_a_name(match, names)]
            # Of two that end together, a title takes the later for the name of the thing.
            matches = sorted(matches + added, key=lambda match: (match.end, -match.start))
        return [self._with_current_meanings(match) for match in matches]

    def find_keys(self, comparable_text: str) -> list[str]:
        if self._added.find_keys(comparable_text):
            return [match.key for match in self.find_labels(comparable_text)]
        return self._base.find_keys(comparable_text)

    def label_at(self, comparable_text: str, start: int) -> LabelMatch | None:
        """This finds the dynasty and the maker at the head of a title, where only an added name is of use."""
        match = self._base.label_at(comparable_text, start)
        added = self._added.label_at(comparable_text, start)
        if added and _is_maker(added) and _fits_among(added, self._base.find_labels(comparable_text)):
            match = added
        if match is None:
            return None
        return self._with_current_meanings(match)

    def lineage(self, concept: Concept) -> tuple[Concept, ...]:
        """Added concepts do not join two built-in ones, or an outline drawn for another purpose would reorder them."""
        if not concept.broader:
            return (concept,)
        if concept.id not in self._lineages:
            self._lineages[concept.id] = self._find_lineage(concept)
        return self._lineages[concept.id]

    def _find_lineage(self, concept: Concept) -> tuple[Concept, ...]:
        # Each with whether the way to it has passed a built-in concept.
        steps = [(concept, concept.vocabulary == BUILT_IN)]
        seen = set(steps)
        for member, has_passed_built_in in steps:
            for broader in self.broader(member):
                is_built_in = broader.vocabulary == BUILT_IN
                if is_built_in and has_passed_built_in and member.vocabulary != BUILT_IN:
                    continue
                step = (broader, has_passed_built_in or is_built_in)
                if step not in seen:
                    seen.add(step)
                    steps.append(step)
        return tuple(dict.fromkeys(member for member, _ in steps))

    def _with_current_meanings(self, match: LabelMatch) -> LabelMatch:
        return LabelMatch(match.start, match.end, match.key, self._current(match.concepts))

    def _current(self, concepts: Sequence[Concept]) -> tuple[Concept, ...]:
        return tuple([self._by_id[concept.id] for concept in concepts])


def _fits_among(added: LabelMatch, matches: Sequence[LabelMatch]) -> bool:
    for match in matches:
        overlaps = match.start < added.end and added.start < match.end
        is_held = added.start <= match.start and match.end <= added.end and match.key != added.key
        if overlaps and not is_held:
            return False
    return True


def _is_maker(match: LabelMatch) -> bool:
    return any(concept.kind is ConceptKind.PERSON and not concept.is_sitter for concept in match.concepts)


def _is_character_of_a_name(match: LabelMatch, names: Sequence[LabelMatch]) -> bool:
    return len(match.key) == 1 and any(name.start <= match.start < name.end for name in names)
