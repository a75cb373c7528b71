"""What enrichment finds in a record."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mappings.dates import Years
from mappings.names.attributions import Qualifier
from mappings.vocabulary.concepts import Concept, ConceptKind

# Those who had a hand in a work, or are said to have.
AUTHORSHIP = (Qualifier.MAKER, Qualifier.ATTRIBUTED)


class ConceptLink(NamedTuple):
    concept: Concept
    # The attribute of `UnionRecord` that it was found in, and the whole value there.
    field: str
    value: str
    # The words that were taken for it, as a `label_key`.
    key: str = ""
    # For a person.
    qualifier: Qualifier | None = None
    # False where the holder states it, in the field that is meant for it.
    is_inferred: bool = False
    # A mention finds the record, and is neither shown nor counted in a facet: a vase in a painting, a word in a note.
    is_mention: bool = False


class NameKey(NamedTuple):
    """One reading of a name that a record has."""

    pinyin: str
    is_romanised: bool
    is_author: bool


class InferredYears(NamedTuple):
    years: Years
    # The attribute of `UnionRecord` that they were inferred from.
    field: str


@dataclass
class Enrichment:
    links: list[ConceptLink] = field(default_factory=list)
    # In its descriptions, and by its years.
    mentions: set[Concept] = field(default_factory=set)
    names: set[NameKey] = field(default_factory=set)
    # Only where the holder gives none.
    years: InferredYears | None = None

    def linked(self, *kinds: ConceptKind) -> list[ConceptLink]:
        """One link to each concept of these kinds, or of any: the first, or for a person the closest to the work."""
        distinct: dict[str, ConceptLink] = {}
        for link in self.links:
            if not link.is_mention and (not kinds or link.concept.kind in kinds):
                first = distinct.setdefault(link.concept.id, link)
                if link.qualifier in AUTHORSHIP and first.qualifier is Qualifier.SUBJECT:
                    distinct[link.concept.id] = link
        return list(distinct.values())

    def shown(self) -> list[ConceptLink]:
        """Less those from terms that are indexed and not displayed."""
        return Enrichment([link for link in self.links if link.field != "material_terms"]).linked()
