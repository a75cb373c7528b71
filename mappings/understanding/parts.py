"""An interpretation of a query."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from mappings.dates import Years
from mappings.names.attributions import Qualifier
from mappings.queries import Term
from mappings.vocabulary.concepts import Concept, ConceptKind


class PartKind(StrEnum):
    CONCEPT = "concept"
    PERSON = "person"
    PERIOD = "period"
    # A personal name that the vocabulary lacks.
    NAME = "name"
    WORDS = "words"
    # Such as "with" and 紋, which another language does without.
    IGNORED = "ignored"


class NameSound(NamedTuple):
    """A reading that a record's name may have, and whether that name is to be in letters or in characters."""

    pinyin: str
    is_romanised: bool


@dataclass(frozen=True)
class QueryPart:
    """A record has the part if it has any one of these."""

    text: str
    field: str | None = None
    concepts: tuple[Concept, ...] = ()
    sounds: tuple[NameSound, ...] = ()
    years: Years | None = None
    # For a piece of a run, which the typed term does not search for by itself.
    words: Term | None = None
    # As in 仿文徵明. Such works rank first.
    qualifier: Qualifier | None = None
    is_ignored: bool = False

    @property
    def kind(self) -> PartKind:
        if self.is_ignored:
            return PartKind.IGNORED
        if self.concepts and self.concepts[0].vocabulary:
            kinds = {ConceptKind.PERSON: PartKind.PERSON, ConceptKind.PERIOD: PartKind.PERIOD}
            return kinds.get(self.concepts[0].kind, PartKind.CONCEPT)
        if self.sounds or self.concepts:
            return PartKind.NAME
        if self.years:
            return PartKind.PERIOD
        return PartKind.WORDS

    @property
    def is_understood(self) -> bool:
        return self.kind not in (PartKind.WORDS, PartKind.IGNORED)


@dataclass(frozen=True)
class Sense:
    """Another way for a record to satisfy some groups of the query: by having all of these parts."""

    groups: range
    parts: tuple[QueryPart, ...]


@dataclass(frozen=True)
class Interpretation:
    senses: tuple[Sense, ...] = ()
    # Every part of the query in order, those that stayed literal too.
    parts: tuple[QueryPart, ...] = ()
    # Nothing matched, so its runs were cut into words that the catalogue has.
    is_split_by_catalogue: bool = False

    @property
    def ignored_groups(self) -> set[int]:
        ignored = [sense for sense in self.senses if all(part.is_ignored for part in sense.parts)]
        return {index for sense in ignored for index in sense.groups}
