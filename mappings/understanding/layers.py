"""Interprets a query by an installation's vocabulary, and by the built-in one beneath it."""

from dataclasses import replace

from mappings.enrichment.enricher import Enricher
from mappings.enrichment.extended_enricher import ExtendedEnricher, builtin_enricher
from mappings.queries import Query
from mappings.understanding.interpreter import Interpreter
from mappings.understanding.meanings import IsInCatalogue
from mappings.understanding.parts import Interpretation, Sense


def interpret_in_layers(enricher: Enricher, is_in_catalogue: IsInCatalogue, query: Query) -> Interpretation:
    """An added label 白玉碗 is taken whole, and the query must still find a bowl that is said elsewhere to be jade."""
    interpretation = Interpreter(enricher, is_in_catalogue).interpret(query)
    if not isinstance(enricher, ExtendedEnricher):
        return interpretation
    built_in = Interpreter(builtin_enricher(), is_in_catalogue).interpret(query)
    known = {_outline(sense) for sense in interpretation.senses}
    missing = [sense for sense in built_in.senses if _outline(sense) not in known]
    return replace(interpretation, senses=(*interpretation.senses, *missing))


def _outline(sense: Sense) -> tuple[object, ...]:
    """A concept that was added to is another object with the same id."""
    parts = [(part.text, part.sounds, *(concept.id for concept in part.concepts)) for part in sense.parts]
    return sense.groups, *parts
