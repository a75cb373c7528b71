"""Interprets a query: each word, each row of words that is one label or name, and each run of several."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from mappings.enrichment.enricher import Enricher
from mappings.names.attributions import Qualifier, read_attributions
from mappings.queries import Query, Term
from mappings.understanding.meanings import IsInCatalogue, Meanings
from mappings.understanding.parts import Interpretation, PartKind, QueryPart, Sense
from mappings.understanding.runs import RunCutter
from mappings.vocabulary.concepts import ConceptKind

_MAX_WORDS_IN_A_LABEL = 6
_MAX_WORDS_IN_A_NAME = 3
_MAX_WORDS_IN_AN_ATTRIBUTION = 10


class Interpreter:
    def __init__(self, enricher: Enricher, is_in_catalogue: IsInCatalogue) -> None:
        self._enricher = enricher
        self._meanings = Meanings(enricher, is_in_catalogue)
        self._runs = RunCutter(enricher.vocabulary, self._meanings)

    def interpret(self, query: Query) -> Interpretation:
        """Quoted terms and excluded ones stay literal."""
        senses: list[Sense] = []
        index = 0
        while index < len(query.groups):
            found = self._senses_from(query, index)
            senses += found
            index = max([index + 1, *(sense.groups.stop for sense in found)])
        if not any(part.is_understood for sense in senses for part in sense.parts):
            senses = []
        return Interpretation(tuple(senses), tuple(_parts_in_order(query, senses)))

    def _senses_from(self, query: Query, index: int) -> list[Sense]:
        group = query.groups[index]
        if len(group) > 1:
            readings = [self._parts_of(term) for term in group]
            understood = [parts for parts in readings if any(part.is_understood for part in parts)]
            return [Sense(range(index, index + 1), parts) for parts in understood]
        words = _row_of_words(query.groups[index:])
        for count, part in self._phrases(words, group[0].field):
            phrase = Sense(range(index, index + count), (part,))
            return [phrase, *self._dynasty_and_thing(query, phrase)]
        parts = self._parts_of(group[0])
        if not parts:
            return []
        return [Sense(range(index, index + 1), parts)]

    def _phrases(self, words: Sequence[str], field: str | None) -> Iterator[tuple[int, QueryPart]]:
        """What several words mean together, the likeliest first."""
        for count in range(min(len(words), _MAX_WORDS_IN_AN_ATTRIBUTION), 1, -1):
            text = " ".join(words[:count])
            part = self._attribution(text, field)
            if count <= _MAX_WORDS_IN_A_LABEL:
                part = self._meanings.listed(text, field) or part or self._date_in_letters(text, field)
            if part:
                yield count, part
        for count in range(min(len(words), _MAX_WORDS_IN_A_NAME), 1, -1):
            text = " ".join(words[:count])
            part = self._meanings.name(text, field)
            if part:
                yield count, part

    def _date_in_letters(self, text: str, field: str | None) -> QueryPart | None:
        return self._meanings.date(text, field) if text.isascii() else None

    def _attribution(self, text: str, field: str | None) -> QueryPart | None:
        """A name with its qualifier or its years, as a catalogue has it."""
        is_balanced = text.count("(") + text.count("（") == text.count(")") + text.count("）")
        attributions = read_attributions(text)
        if len(attributions) != 1 or not is_balanced:
            return None
        attribution = attributions[0]
        is_qualified = attribution.qualifier is not Qualifier.MAKER
        ends_with_name = text.rstrip(".,").endswith(attribution.names[0])
        has_details = text.endswith((")", "）")) or (attribution.life is not None and text[-1].isdigit())
        if not (has_details or (is_qualified and ends_with_name)):
            return None
        person, names = self._enricher.people.identify(attribution, None)
        if person is None:
            return None
        part = self._meanings.listed(names[0], field) or self._meanings.name(names[0], field)
        if part is None or part.kind not in (PartKind.PERSON, PartKind.NAME):
            return None
        if person.vocabulary:
            part = replace(part, concepts=(person,))
        return replace(part, text=text, qualifier=attribution.qualifier if is_qualified else None)

    def _dynasty_and_thing(self, query: Query, phrase: Sense) -> list[Sense]:
        """Shang ding is a bronze, whoever else it may be."""
        if len(phrase.groups) != 2 or phrase.parts[0].kind not in (PartKind.PERSON, PartKind.NAME):
            return []
        first, second = (self._meanings.listed(query.groups[index][0].text, None) for index in phrase.groups)
        if first is None or second is None or first.kind is not PartKind.PERIOD:
            return []
        if second.concepts[0].kind is not ConceptKind.OBJECT:
            return []
        return [Sense(phrase.groups, (first, second))]

    def _parts_of(self, term: Term) -> tuple[QueryPart, ...]:
        if term.is_quoted:
            return ()
        meanings = self._meanings
        for read in (meanings.ignored, meanings.listed, self._attribution, meanings.name, meanings.date):
            part = read(term.text, term.field)
            if part:
                return (part,)
        return self._runs.cut(term)


def literal_interpretation(query: Query) -> Interpretation:
    return Interpretation(parts=tuple(_parts_in_order(query, ())))


def _row_of_words(groups: Sequence[tuple[Term, ...]]) -> list[str]:
    """The texts of the first groups, while each is one plain term. `creator:Wen Zhengming` is one row."""
    words = []
    for group in groups:
        term = group[0]
        if len(group) > 1 or term.is_quoted or term.field not in (None, groups[0][0].field):
            break
        words.append(term.text)
    return words


def _parts_in_order(query: Query, senses: Sequence[Sense]) -> Iterator[QueryPart]:
    for index, group in enumerate(query.groups):
        covering = [sense for sense in senses if index in sense.groups]
        for sense in covering:
            if sense.groups.start == index:
                yield from sense.parts
        texts = {"".join(part.text for part in sense.parts) for sense in covering}
        for term in group:
            if not covering or (len(group) > 1 and term.text not in texts):
                yield QueryPart(term.text, term.field)
