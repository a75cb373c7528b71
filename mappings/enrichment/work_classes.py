"""The title of a picture or a writing tells what it shows, and that of a thing tells what it is."""

from collections.abc import Iterable
from enum import IntEnum

from mappings.vocabulary.concepts import Concept, ConceptKind
from mappings.vocabulary.vocabulary import Vocabulary

_RUBBINGS = {"object/rubbing", "object/model-calligraphy"}
_PICTURES_AND_WRITINGS = (
    "painting drawing print ukiyo-e illustration cartoon poster photograph postcard map calligraphy poem rhapsody "
    "letter colophon preface essay eulogy funeral-text biography diary novel scripture book manuscript periodical "
    "document work-on-paper"
)
_PICTURES = {f"object/{name}" for name in _PICTURES_AND_WRITINGS.split()}


class WorkClass(IntEnum):
    """Where a record gives reason for several, the highest holds."""

    UNKNOWN = 0
    THING = 1
    PICTURE = 2
    RUBBING = 3

    @property
    def is_picture(self) -> bool:
        return self >= WorkClass.PICTURE


class WorkClasses:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._known: dict[str, WorkClass] = {}

    def of(self, concepts: Iterable[Concept]) -> WorkClass:
        return max(map(self._of_one, concepts), default=WorkClass.UNKNOWN)

    def _of_one(self, concept: Concept) -> WorkClass:
        if concept.kind not in (ConceptKind.OBJECT, ConceptKind.FORMAT, ConceptKind.WARE):
            return WorkClass.UNKNOWN
        if concept.id not in self._known:
            self._known[concept.id] = self._classify(concept)
        return self._known[concept.id]

    def _classify(self, concept: Concept) -> WorkClass:
        lineage = {member.id for member in self._vocabulary.lineage(concept)}
        if lineage & _RUBBINGS:
            return WorkClass.RUBBING
        if concept.kind is ConceptKind.FORMAT or lineage & _PICTURES:
            return WorkClass.PICTURE
        return WorkClass.THING
