"""The enricher for a vocabulary that has been added to."""

from functools import lru_cache

from mappings.enrichment.corrections import Corrections
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.field_values import links_in_value
from mappings.enrichment.findings import ConceptLink
from mappings.vocabulary.concepts import ConceptKind
from mappings.vocabulary.vocabulary import Vocabulary, builtin_vocabulary

_REMEMBERED = 20_000


class ExtendedEnricher(Enricher):
    def __init__(self, vocabulary: Vocabulary, corrections: Corrections) -> None:
        super().__init__(vocabulary, corrections)
        self._read_value = lru_cache(_REMEMBERED)(self._links_in_value)

    def _links_in_value(self, field: str, value: str) -> tuple[ConceptLink, ...]:
        """A value that is a whole label is not taken apart, yet an added label 白玉碗 must not hide jade and bowl."""
        links = list(links_in_value(self.vocabulary, field, value))
        found = {link.concept.id for link in links}
        names = [link.key for link in links if link.concept.kind is ConceptKind.PERSON]
        for link in links_in_value(builtin_vocabulary(), field, value):
            concept = self.vocabulary.get(link.concept.id)
            if concept and concept.id not in found and not any(link.key in name for name in names):
                links.append(link._replace(concept=concept))
        return tuple(links)
