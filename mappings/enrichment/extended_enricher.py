"""The enricher for a vocabulary that has been added to. It keeps what the built-in one finds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache

from mappings.enrichment.corrections import Corrections
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.findings import ConceptLink
from mappings.enrichment.titles import TitleReading
from mappings.enrichment.work_classes import WorkClass
from mappings.vocabulary.concepts import BUILT_IN, ConceptKind
from mappings.vocabulary.label_keys import comparable
from mappings.vocabulary.vocabulary import Vocabulary, builtin_vocabulary

_REMEMBERED = 20_000


@cache
def builtin_enricher() -> Enricher:
    return Enricher(builtin_vocabulary())


class ExtendedEnricher(Enricher):
    """A label changes how the words beside it and inside it are read: an added 白玉碗 would hide jade and bowl."""

    def __init__(self, vocabulary: Vocabulary, corrections: Corrections) -> None:
        super().__init__(vocabulary, corrections)
        self._read_value_alone = self._read_value
        self._read_title_alone = self._read_title
        self._read_value = lru_cache(_REMEMBERED)(self._read_value_with_both)
        self._read_title = lru_cache(_REMEMBERED)(self._read_title_with_both)

    def _read_value_with_both(self, field: str, value: str) -> tuple[ConceptLink, ...]:
        return tuple(
            self._with_missing(self._read_value_alone(field, value), builtin_enricher()._read_value(field, value))
        )

    def _read_title_with_both(self, title: str, work_class: WorkClass) -> TitleReading:
        reading = self._read_title_alone(title, work_class)
        text = comparable(title)
        has_added_link = any(link.concept.vocabulary not in (BUILT_IN, "") for link in reading.links)
        if not has_added_link and self.vocabulary.find_keys(text) == builtin_vocabulary().find_keys(text):
            return reading
        built_in = builtin_enricher()._read_title(title, work_class)
        return replace(
            reading,
            links=self._with_missing(reading.links, built_in.links),
            names=reading.names | built_in.names,
            years=reading.years or built_in.years,
        )

    def _with_missing(self, links: Sequence[ConceptLink], built_in: Sequence[ConceptLink]) -> list[ConceptLink]:
        """But for what was found in the name of an added maker: 馬世昌 has no horse."""
        found = {link.concept.id for link in links if not link.is_mention}
        makers = [link for link in links if link.concept.kind is ConceptKind.PERSON and not link.concept.is_sitter]
        names = [link.key for link in makers if link.concept.vocabulary != BUILT_IN]
        combined = list(links)
        for link in built_in:
            concept = self.vocabulary.get(link.concept.id)
            if concept is None or concept.id in found:
                continue
            is_in_a_name = concept.kind is not ConceptKind.PERIOD and any(link.key in name for name in names)
            link = link._replace(concept=concept)
            if not is_in_a_name and link not in combined:
                combined.append(link)
        return combined
