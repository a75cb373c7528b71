"""Takes a run such as 清乾隆玉碗 apart, with the vocabulary as its dictionary."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from mappings.characters import fold, tokens
from mappings.names.attributions import Qualifier
from mappings.queries import Term
from mappings.understanding.meanings import Meanings
from mappings.understanding.parts import PartKind, QueryPart
from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.label_keys import label_key
from mappings.vocabulary.vocabulary import Vocabulary

_MAX_UNITS = 24
_MAX_UNITS_IN_A_PIECE = 8
_UNIT = re.compile(r"[A-Za-zÀ-ž']+|\d+|[^\W_]")
# The cut that costs least is taken.
_WORD_COST = 10
_CHARACTER_COST = 12
_UNKNOWN_COST = 25
_QUALIFIERS = dict.fromkeys(fold("仿倣臨摹"), Qualifier.AFTER) | {fold("傳"): Qualifier.ATTRIBUTED}
_THINGS = (ConceptKind.OBJECT, ConceptKind.FORMAT)


class RunCutter:
    def __init__(self, vocabulary: Vocabulary, meanings: Meanings) -> None:
        self._vocabulary = vocabulary
        self._meanings = meanings

    def cut(self, term: Term) -> tuple[QueryPart, ...]:
        """Nothing, where no piece of it is understood."""
        units = _UNIT.findall(term.text)
        if term.text.isascii() or not 2 <= len(units) <= _MAX_UNITS or self._vocabulary.is_false_friend(term.text):
            return ()
        pieces = self._cheapest_cut(units, term.field)
        pieces = self._with_qualifiers(pieces)
        pieces = self._join_unknown(_without_stray_characters(pieces), term.field)
        if not _is_convincing(pieces):
            return ()
        return tuple(_with_words(piece) for piece in pieces)

    def _cheapest_cut(self, units: Sequence[str], field: str | None) -> list[QueryPart]:
        best: list[tuple[int, list[QueryPart]]] = [(0, [])]
        for end in range(1, len(units) + 1):
            cost, pieces = best[end - 1]
            choices = [(cost + _UNKNOWN_COST, [*pieces, QueryPart(units[end - 1], field)])]
            for start in range(max(end - _MAX_UNITS_IN_A_PIECE, 0), end):
                text = "".join(units[start:end])
                piece = self._piece(text, field, is_first=start == 0, is_last=end == len(units))
                if piece:
                    cost, pieces = best[start]
                    choices.append((cost + (_WORD_COST if len(text) > 1 else _CHARACTER_COST), [*pieces, piece]))
            best.append(min(choices, key=lambda choice: choice[0]))
        return best[-1][1]

    def _piece(self, text: str, field: str | None, *, is_first: bool, is_last: bool) -> QueryPart | None:
        ignored = self._meanings.ignored(text, field)
        if ignored and not is_first:
            return ignored
        listed = self._meanings.listed(text, field) if self._vocabulary.labelled(text) else None
        if listed:
            concepts = self._plausible(listed, is_first=is_first, is_last=is_last)
            if concepts:
                return replace(listed, concepts=concepts)
        if self._vocabulary.is_false_friend(text):
            return QueryPart(text, field)
        if len(text) > 2 and fold(text[-1]) in fold("年紀期"):
            return self._meanings.date(text, field)
        return None

    def _plausible(self, listed: QueryPart, *, is_first: bool, is_last: bool) -> tuple[Concept, ...]:
        """As in a title, a dynasty comes first and the thing last. There an ambiguous label is clear enough."""
        clear = self._vocabulary.meanings_in_text(label_key(listed.text))
        plausible = []
        for concept in listed.concepts:
            is_period = concept.kind is ConceptKind.PERIOD and (is_first or len(listed.text) > 1)
            if concept in clear or is_period or (is_last and concept.kind in _THINGS):
                plausible.append(concept)
        return tuple(plausible)

    def _with_qualifiers(self, pieces: list[QueryPart]) -> list[QueryPart]:
        joined: list[QueryPart] = []
        for piece in pieces:
            qualifier = _QUALIFIERS.get(fold(joined[-1].text)) if joined else None
            if qualifier and piece.kind is PartKind.PERSON:
                piece = replace(piece, text=joined.pop().text + piece.text, qualifier=qualifier)
            joined.append(piece)
        return joined

    def _join_unknown(self, pieces: list[QueryPart], field: str | None) -> list[QueryPart]:
        joined = []
        for is_unknown, row in groupby(pieces, key=lambda piece: piece.kind is PartKind.WORDS):
            if not is_unknown:
                joined += list(row)
                continue
            text = "".join(piece.text for piece in row)
            joined.append(
                self._meanings.name(text, field) or self._meanings.date(text, field) or QueryPart(text, field)
            )
        return joined


def _is_convincing(pieces: Sequence[QueryPart]) -> bool:
    understood = [piece for piece in pieces if piece.is_understood]
    unknown = [piece for piece in pieces if piece.kind is PartKind.WORDS]
    # A number is never taken apart: a part of one is another number.
    if not understood or any(re.search(r"\d", piece.text) for piece in unknown):
        return False
    if unknown:
        return sum(len(piece.text) for piece in understood) > 1
    # The thing is named last, so 碗玉 is no jade bowl.
    return not (len(pieces[0].text) == 1 and all(concept.kind in _THINGS for concept in pieces[0].concepts))


def _without_stray_characters(pieces: list[QueryPart]) -> list[QueryPart]:
    """One character beside unknown ones is more likely part of their word: 馬世昌 has no horse."""
    kept = []
    for index, piece in enumerate(pieces):
        neighbours = pieces[max(index - 1, 0) : index] + pieces[index + 1 : index + 2]
        is_beside_unknown = any(other.kind is PartKind.WORDS for other in neighbours)
        is_beside_known = any(other.is_understood for other in neighbours)
        is_thing = index == len(pieces) - 1 > 1 and any(concept.kind in _THINGS for concept in piece.concepts)
        is_dynasty = index == 0 and piece.kind is PartKind.PERIOD and len(pieces) > 3
        if len(piece.text) == 1 and is_beside_unknown and not (is_beside_known or is_thing or is_dynasty):
            piece = QueryPart(piece.text, piece.field)
        kept.append(piece)
    return kept


def _with_words(piece: QueryPart) -> QueryPart:
    """A lone character is in some note of almost any record, so it is sought only in titles."""
    if piece.is_ignored or piece.qualifier or (len(piece.text) == 1 and piece.kind is PartKind.PERIOD):
        return piece
    field = piece.field
    if len(piece.text) == 1 and field is None:
        is_thing = any(concept.kind in _THINGS for concept in piece.concepts)
        if piece.is_understood and not is_thing:
            return piece
        field = "title"
    return replace(piece, words=Term(piece.text, tuple(tokens(piece.text)), field))
