"""A facet's values as people write and read them. Those of a merged facet are ids, which have labels."""

from collections.abc import Sequence

from mappings.enrichment.enricher import Enricher
from mappings.enrichment.people import UNLISTED
from mappings.language_codes import language_codes, language_label
from mappings.rights.reader import rights_label, rights_meant
from mappings.vocabulary.concepts import ConceptKind
from store.index.engine import Bucket
from store.search.facets import FACETS_BY_NAME


def values_meant(facet_name: str, written: str, enricher: Enricher) -> list[str]:
    """A merged facet takes a label in any language as well as an id: object=碗, object=bowl, object=object/bowl."""
    if facet_name == "rights":
        return rights_meant(written) or [written]
    if facet_name == "language":
        return list(language_codes((written,))) or [written]
    kinds = FACETS_BY_NAME[facet_name].concept_kinds
    if not kinds or enricher.concept(written):
        return [written]
    concepts = list(enricher.vocabulary.labelled(written))
    if ConceptKind.PERSON in kinds:
        concepts += enricher.people.named(written)
    return [concept.id for concept in concepts if concept.kind in kinds] or [UNLISTED + written]


def value_label(facet_name: str, value: str, enricher: Enricher, language: str) -> str:
    """A label of ours is a `Message`, which a page translates."""
    if facet_name == "rights":
        return rights_label(value, language) or value
    if facet_name == "language":
        return language_label(value, language) or value
    facet = FACETS_BY_NAME[facet_name]
    concept = enricher.concept(value) if facet.concept_kinds else None
    if concept:
        return concept.label(language)
    return facet.value_labels.get(value, value)


def without_redundant(facet_name: str, buckets: Sequence[Bucket], enricher: Enricher) -> list[Bucket]:
    """Where every vessel is a bowl, only the bowls are worth offering."""
    if not FACETS_BY_NAME[facet_name].concept_kinds:
        return list(buckets)
    redundant: set[tuple[str, int]] = set()
    for bucket in buckets:
        redundant.update((id, bucket.count) for id in broader_ids(bucket.label, enricher))
    return [bucket for bucket in buckets if (bucket.label, bucket.count) not in redundant]


def broader_ids(id: str, enricher: Enricher) -> list[str]:
    concept = enricher.concept(id)
    if concept is None:
        return []
    return [broader.id for broader in enricher.vocabulary.lineage(concept)[1:]]


def bucket_as_json(facet_name: str, bucket: Bucket, enricher: Enricher, language: str) -> dict[str, str | int]:
    summary = bucket.summary()
    if FACETS_BY_NAME[facet_name].has_codes:
        summary["label"] = str(value_label(facet_name, bucket.label, enricher, language))
    return summary
