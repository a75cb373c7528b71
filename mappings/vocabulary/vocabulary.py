"""Concepts, found by id, by a whole label, or by the labels that stand in a text."""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from ahocorasick_rs import AhoCorasick, Implementation, MatchKind

from mappings.vocabulary.builtin import builtin_concepts
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import label_key, label_keys

# A shorter 字 or 號 is shared by many, and is often an ordinary word.
_MIN_DISTINCT_NAME = 4
_MAX_HAN_LABEL = 8


class LabelMatch(NamedTuple):
    """Where a label stands in a `comparable` text, and all that it can mean. A false friend means nothing."""

    start: int
    end: int
    key: str
    concepts: tuple[Concept, ...]


class Vocabulary:
    def __init__(self, concepts: Iterable[Concept], false_friends: Iterable[str] = ()) -> None:
        self._by_id = {concept.id: concept for concept in concepts}
        self._by_key: dict[str, tuple[Concept, ...]] = {}
        self._in_text: dict[str, tuple[Concept, ...]] = dict.fromkeys(label_keys(list(false_friends)), ())
        self._lineages: dict[str, tuple[Concept, ...]] = {}
        labels = [(text, is_ambiguous, concept) for concept in self for text, is_ambiguous in _labels_of(concept)]
        keys = label_keys([text for text, _, _ in labels])
        for key, (_, is_ambiguous, concept) in zip(keys, labels, strict=True):
            _add_meaning(self._by_key, key, concept)
            if not is_ambiguous:
                _add_meaning(self._in_text, key, concept)
        self._keys_in_text = list(self._in_text)

    def __iter__(self) -> Iterator[Concept]:
        return iter(self._by_id.values())

    def get(self, id: str) -> Concept | None:
        return self._by_id.get(id)

    def labelled(self, text: str) -> tuple[Concept, ...]:
        """Those of which the whole text is a label."""
        return self.with_key(label_key(text))

    def with_key(self, key: str) -> tuple[Concept, ...]:
        return self._by_key.get(key, ())

    def find_labels(self, comparable_text: str) -> list[LabelMatch]:
        """From left to right, the longest that starts at each place: 金剛經 leaves no 金 to be found."""
        matches = []
        for index, start, end in self._automaton.find_matches_as_indexes(comparable_text):
            key = self._keys_in_text[index]
            matches.append(LabelMatch(start, end, key, self._in_text[key]))
        return matches

    def label_at(self, comparable_text: str, start: int) -> LabelMatch | None:
        """The longest label in characters that starts there."""
        found = self._automaton.find_matches_as_indexes(comparable_text[start : start + _MAX_HAN_LABEL])
        if not found or found[0][1] > 0:
            return None
        key = self._keys_in_text[found[0][0]]
        return LabelMatch(start, start + len(key), key, self._in_text[key])

    def find_keys(self, comparable_text: str) -> list[str]:
        """The keys that `find_labels` would give."""
        return self._automaton.find_matches_as_strings(comparable_text)

    def meanings_in_text(self, key: str) -> tuple[Concept, ...]:
        return self._in_text.get(key, ())

    def first_characters(self, *kinds: ConceptKind) -> set[str]:
        """Of the keys of these kinds' labels."""
        return {key[0] for key, concepts in self._by_key.items() for concept in concepts if concept.kind in kinds}

    def is_false_friend(self, text: str) -> bool:
        return self._in_text.get(label_key(text)) == ()

    def lineage(self, concept: Concept) -> tuple[Concept, ...]:
        """The concept and all that are broader, the nearest first. A loaded vocabulary may have circles."""
        if not concept.broader:
            return (concept,)
        if concept.id not in self._lineages:
            lineage = [concept]
            for member in lineage:
                lineage += [broader for broader in self.broader(member) if broader not in lineage]
            self._lineages[concept.id] = tuple(lineage)
        return self._lineages[concept.id]

    def broader(self, concept: Concept) -> list[Concept]:
        return [self._by_id[id] for id in concept.broader if id in self._by_id]

    def narrower(self, concept: Concept) -> list[Concept]:
        return self._narrower.get(concept.id, [])

    @cached_property
    def _narrower(self) -> dict[str, list[Concept]]:
        narrower: dict[str, list[Concept]] = {}
        for concept in self:
            for id in concept.broader:
                narrower.setdefault(id, []).append(concept)
        return narrower

    @cached_property
    def _automaton(self) -> AhoCorasick:
        # This kind is the quickest to build, which counts for a command.
        return AhoCorasick(self._keys_in_text, MatchKind.LeftmostLongest, True, Implementation.NoncontiguousNFA)


@cache
def builtin_vocabulary() -> Vocabulary:
    builtin = builtin_concepts()
    return Vocabulary(builtin.concepts, builtin.false_friends)


def _labels_of(concept: Concept) -> Iterator[tuple[str, bool]]:
    """Each with whether it is ambiguous. A 字 or 號 also stands after the surname: 文徵仲, 文衡山."""
    for label in concept.labels:
        yield label.text, label.is_ambiguous
    for name in (*concept.courtesy_names, *concept.art_names):
        yield name, len(name) < _MIN_DISTINCT_NAME
        if len(name) == 2 and concept.surname:
            yield concept.surname + name, False


def _add_meaning(meanings: dict[str, tuple[Concept, ...]], key: str, concept: Concept) -> None:
    known = meanings.get(key, ())
    if key and concept not in known:
        meanings[key] = (*known, concept)
