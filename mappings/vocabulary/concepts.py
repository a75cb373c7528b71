"""What a vocabulary is made of. A person is a concept too."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from mappings.dates import Years

BUILT_IN = "built-in"


class ConceptKind(StrEnum):
    OBJECT = "object"
    FORMAT = "format"
    MATERIAL = "material"
    TECHNIQUE = "technique"
    WARE = "ware"
    SCRIPT = "script"
    SUBJECT = "subject"
    PERIOD = "period"
    CULTURE = "culture"
    PLACE = "place"
    PERSON = "person"


class ConceptLabel(NamedTuple):
    text: str
    # zh, en or ja.
    language: str
    # It often means something else, so it counts as a whole value or query, and never inside a text.
    is_ambiguous: bool = False


@dataclass(frozen=True, eq=False)
class Concept:
    # Its kind and a name, as in object/bowl. Corrections and addresses hold it, so it never changes.
    id: str
    kind: ConceptKind
    # The first of each language is the preferred one.
    labels: tuple[ConceptLabel, ...]
    # The ids of what it is a kind of or a part of, or otherwise entails: lacquerware entails lacquer.
    broader: tuple[str, ...] = ()
    # Of a period, or of a life.
    years: Years | None = None
    are_years_approximate: bool = False
    # A person's 姓, 字 and 號.
    surname: str = ""
    courtesy_names: tuple[str, ...] = ()
    art_names: tuple[str, ...] = ()
    # Named beside a scene, this person is more likely its subject than its painter.
    is_sitter: bool = False
    # The ids of the periods and places that it belongs to without being a kind of them: a painter's dynasty.
    context: tuple[str, ...] = ()
    # The vocabulary that it comes from.
    vocabulary: str = BUILT_IN

    def label(self, language: str) -> str:
        """The preferred label in that language, or else in any."""
        for label in self.labels:
            if language.startswith(label.language):
                return label.text
        return self.labels[0].text
