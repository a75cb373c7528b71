"""The concept that a person means by an id or a label."""

import re

from mappings.enrichment.enricher import Enricher
from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.vocabulary.concepts import Concept

_ID_AFTER_LABEL = re.compile(r"\[([^\[\]]+/[^\[\]]+)\]$")


def describe_concept(concept: Concept) -> str:
    """In a form that `find_concept` reads."""
    labels = dict.fromkeys([concept.label("zh"), concept.label("en")])
    return f"{' '.join(labels)} [{concept.id}]"


def concepts_named(enricher: Enricher, text: str) -> list[Concept]:
    text = text.strip()
    with_id = _ID_AFTER_LABEL.search(text)
    concept = enricher.concept(with_id[1] if with_id else text)
    if concept:
        return [concept]
    return list(enricher.vocabulary.labelled(text)) or enricher.people.named(text)


def find_concept(enricher: Enricher, text: str) -> Concept:
    return only_concept(concepts_named(enricher, text), text)


def only_concept(candidates: list[Concept], text: str) -> Concept:
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        message = Message(
            "concept.ambiguous",
            "“%(text)s” can mean several concepts. Give the id of one: %(candidates)s",
            text=text[:100],
            candidates="; ".join(map(describe_concept, candidates)),
        )
    else:
        message = Message(
            "concept.unknown",
            "No concept has the id or label “%(text)s”. Check its spelling, or add it to an authority file first.",
            text=text[:100],
        )
    raise Refusal(message)
