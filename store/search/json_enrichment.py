"""Concepts, links and interpretations as JSON."""

from typing import Any
from urllib.parse import quote

from mappings.enrichment.findings import ConceptLink
from mappings.understanding.parts import QueryPart
from mappings.vocabulary.concepts import Concept, ConceptKind


def concept_path(concept: Concept) -> str:
    """Of its page, from the site's root."""
    if concept.kind is ConceptKind.PERSON:
        return "/people/" + quote(concept.id.removeprefix(f"{ConceptKind.PERSON}/"))
    return "/concepts/" + quote(concept.id)


def concept_as_json(concept: Concept, language: str) -> dict[str, Any]:
    languages = dict.fromkeys(label.language for label in concept.labels)
    return {
        "id": concept.id,
        "kind": concept.kind.value,
        "label": concept.label(language),
        "labels": {code: concept.label(code) for code in languages},
    }


def link_as_json(link: ConceptLink, language: str) -> dict[str, Any]:
    described = concept_as_json(link.concept, language)
    described["from"] = link.field
    described["is_inferred"] = link.is_inferred
    if link.qualifier:
        described["qualifier"] = link.qualifier.value
    return described


def part_as_json(part: QueryPart, language: str) -> dict[str, Any]:
    concepts = [concept for concept in part.concepts if concept.vocabulary]
    described: dict[str, Any] = {
        "text": part.text,
        "field": part.field,
        "kind": part.kind.value,
        "concepts": [concept_as_json(concept, language) for concept in concepts],
    }
    years = part.years or (concepts[0].years if concepts else None)
    if years:
        described["year_from"] = years.first
        described["year_to"] = years.last
    if part.qualifier:
        described["qualifier"] = part.qualifier.value
    return described
