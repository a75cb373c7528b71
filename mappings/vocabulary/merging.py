"""Adds terms to a vocabulary. A term joins the concept that it names, or becomes one. No label changes its meaning."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from mappings.vocabulary.concepts import BUILT_IN, Concept, ConceptKind, ConceptLabel
from mappings.vocabulary.counterparts import find_counterpart, is_only_a_style_name, prefers
from mappings.vocabulary.extended import ExtendedVocabulary
from mappings.vocabulary.label_keys import WORD_START, label_key
from mappings.vocabulary.terms import Term, TermLabel, language_by_script
from mappings.vocabulary.vocabulary import Vocabulary

_MIN_CLEAR_LETTERS = 4
_MIN_CLEAR_CHARACTERS = 2
_MIN_CLEAR_STYLE_NAME = 4
_NOT_LETTERS = re.compile(r"[\W\d]+")
# A place that lies in no other would be taken for a country, with dynasties of its own.
_SOMEWHERE = "place/unknown"
# What stands under a person or a period in an outline is seldom another one.
_NOT_INHERITED = (ConceptKind.PERSON, ConceptKind.PERIOD)
# These date a record.
_NEVER_MOVED = (ConceptKind.PERSON, ConceptKind.PERIOD, ConceptKind.PLACE)


def extend(base: Vocabulary, terms: Sequence[Term]) -> Vocabulary:
    if not terms:
        return base
    return _Merger(base, terms).merge()


class _Merger:
    def __init__(self, base: Vocabulary, terms: Sequence[Term]) -> None:
        self._base = base
        self._terms = {term.id: term for term in terms}
        self._counterparts: dict[str, Concept] = {}
        for term in terms:
            counterpart = find_counterpart(base, term)
            if counterpart:
                self._counterparts[term.id] = counterpart
        self._inherited_kinds: dict[str, ConceptKind | None] = {}

    def merge(self) -> Vocabulary:
        concepts: dict[str, Concept] = {}
        added_labels: dict[str, list[ConceptLabel]] = {}
        for term in self._terms.values():
            counterpart = self._counterparts.get(term.id)
            if counterpart:
                concept = self._joined(concepts.get(counterpart.id, counterpart), term)
            else:
                concept = self._new_concept(term)
            concepts[concept.id] = concept
            added_labels.setdefault(concept.id, []).extend(self._searched_labels(term, concept))
        carriers = [
            Concept(id, concepts[id].kind, tuple(labels), is_sitter=concepts[id].is_sitter)
            for id, labels in added_labels.items()
        ]
        aliases = {id: concept.id for id, concept in self._counterparts.items()}
        return ExtendedVocabulary(self._base, concepts.values(), Vocabulary(carriers), aliases)

    def _new_concept(self, term: Term) -> Concept:
        kind = self._kind_of(term)
        broader = self._broader_ids(term, term.id)
        if kind is ConceptKind.PLACE:
            broader.append(_SOMEWHERE)
        shown = [label for label in term.labels if not label.is_hidden]
        if kind is ConceptKind.PERSON:
            # People are also found by the sound of their English label, which must go on meaning whom it did.
            shown = [label for label in shown if label.language != "en" or not self._base.labelled(label.text)] or shown
        return Concept(
            id=term.id,
            kind=kind,
            labels=tuple(ConceptLabel(label.text, label.language, _is_ambiguous(label, kind)) for label in shown),
            broader=tuple(broader),
            years=term.years,
            courtesy_names=term.courtesy_names,
            art_names=term.art_names,
            is_sitter=term.is_sitter,
            vocabulary=term.vocabulary,
        )

    def _joined(self, concept: Concept, term: Term) -> Concept:
        labels = list(concept.labels)
        for label in term.labels:
            is_new = all(label_key(label.text) != label_key(known.text) for known in labels)
            if is_new and not label.is_hidden and self._is_free(label, concept):
                labels.append(ConceptLabel(label.text, label.language, _is_ambiguous(label, concept.kind)))
        broader = [id for id in self._broader_ids(term, concept.id) if self._may_stand_under(concept, id, term)]
        return replace(
            concept,
            labels=tuple(labels),
            broader=tuple(dict.fromkeys([*concept.broader, *broader])),
            years=concept.years or term.years,
            courtesy_names=tuple(dict.fromkeys(concept.courtesy_names + term.courtesy_names)),
            art_names=tuple(dict.fromkeys(concept.art_names + term.art_names)),
        )

    def _may_stand_under(self, concept: Concept, broader_id: str, term: Term) -> bool:
        """One built-in concept goes under another only by its own name: 匕 may be a weapon, but spoons are none."""
        broader = self._base.get(broader_id)
        if broader is None or broader.vocabulary != BUILT_IN or concept.vocabulary != BUILT_IN:
            return True
        if concept.kind in _NEVER_MOVED or concept in self._base.lineage(broader):
            return False
        if broader_id in term.broader:
            # Whoever gave the id of a built-in concept meant that one.
            return True
        if concept.kind is not broader.kind:
            return False
        parents = [self._terms[id] for id in term.broader if self._counterparts.get(id) is broader]
        return prefers(concept, term.labels[0]) and all(prefers(broader, parent.labels[0]) for parent in parents)

    def _searched_labels(self, term: Term, concept: Concept) -> Iterator[ConceptLabel]:
        for label in term.labels:
            if self._is_free(label, concept):
                yield ConceptLabel(label.text, label.language, _is_ambiguous(label, concept.kind))
        surname = concept.surname or _surname(concept)
        for name in (*term.courtesy_names, *term.art_names):
            language = language_by_script(name)
            if self._is_free(TermLabel(name, language), concept):
                yield ConceptLabel(name, language, len(name) < _MIN_CLEAR_STYLE_NAME)
            if surname and len(name) == 2 and self._is_free(TermLabel(surname + name, language), concept):
                yield ConceptLabel(surname + name, language)

    def _is_free(self, label: TermLabel, concept: Concept) -> bool:
        """Whether it can be given to the concept and take nothing from another."""
        key = label_key(label.text)
        meanings = self._base.with_key(key)
        if not meanings:
            return not self._base.is_false_friend(label.text)
        if any(meaning.id == concept.id for meaning in meanings):
            return False
        if label.is_preferred and all(is_only_a_style_name(meaning, key) for meaning in meanings):
            return not self._base.meanings_in_text(key)
        return label.is_preferred and label.language == "zh" and _is_namesake(concept, meanings)

    def _broader_ids(self, term: Term, own_id: str) -> list[str]:
        ids = []
        for reference in term.broader:
            concept = self._concept_meant(reference, term)
            if reference in self._terms and self._is_person_in_an_outline(reference):
                # What an outline puts under 莊子 is a chapter or a story, and would list him in the facet of people.
                continue
            if concept:
                ids.append(concept.id)
            elif reference in self._terms:
                ids.append(reference)
        return [id for id in dict.fromkeys(ids) if id != own_id]

    def _is_person_in_an_outline(self, id: str) -> bool:
        """One whom the file does not call a person."""
        term = self._terms[id]
        counterpart = self._counterparts.get(id)
        kind = counterpart.kind if counterpart else term.kinds[0]
        return kind is ConceptKind.PERSON and len(term.kinds) > 1

    def _concept_meant(self, reference: str, term: Term) -> Concept | None:
        if reference in self._terms:
            return self._counterparts.get(reference)
        concepts = sorted(self._base.labelled(reference), key=lambda concept: concept.kind is not term.kinds[0])
        return self._base.get(reference) or next(iter(concepts), None)

    def _kind_of(self, term: Term) -> ConceptKind:
        if len(term.kinds) == 1 or term.is_sitter:
            return term.kinds[0]
        inherited = self._inherited_kind(term)
        if inherited in term.kinds and (inherited not in _NOT_INHERITED or term.years):
            return inherited
        return term.kinds[0]

    def _inherited_kind(self, term: Term) -> ConceptKind | None:
        """That of the nearest broader term whose kind is known."""
        path: list[str] = []
        kind = None
        while term.id not in self._inherited_kinds:
            # Noted before it is known, so that a circle ends here.
            self._inherited_kinds[term.id] = None
            path.append(term.id)
            if not term.broader:
                break
            concept = self._concept_meant(term.broader[0], term)
            parent = self._terms.get(term.broader[0])
            if concept:
                kind = concept.kind
            elif parent and len(parent.kinds) == 1:
                kind = parent.kinds[0]
            if kind or parent is None:
                break
            term = parent
        kind = kind or self._inherited_kinds[term.id]
        self._inherited_kinds.update(dict.fromkeys(path, kind))
        return kind


def _is_ambiguous(label: TermLabel, kind: ConceptKind) -> bool:
    """Nobody has judged these labels one by one, so all that are short count only as a whole value or query."""
    key = label_key(label.text)
    is_person = kind is ConceptKind.PERSON
    if key.isascii():
        if is_person and key.count(WORD_START) == 1:
            return True
        shortest = _MIN_CLEAR_LETTERS
    else:
        shortest = _MIN_CLEAR_CHARACTERS
    # A variant is often a transcription, as "long" is of 龍, or a 字 without its surname.
    if not label.is_preferred and (is_person or key.isascii()):
        shortest += 1
    return len(_NOT_LETTERS.sub("", key)) < shortest


def _is_namesake(concept: Concept, others: Sequence[Concept]) -> bool:
    """Their years tell them apart."""
    return all(person.kind is ConceptKind.PERSON and person.years for person in (concept, *others))


def _surname(concept: Concept) -> str:
    name = concept.label("zh")
    if concept.kind is not ConceptKind.PERSON or language_by_script(name) != "zh":
        return ""
    return name[:2] if len(name) == 4 else name[:1]
