"""Reads the concepts of a SKOS file."""

from collections.abc import Iterator
from pathlib import Path

from rdflib import RDF, SKOS, Graph, Literal, Namespace, URIRef
from rdflib.term import Node

from mappings.markup import clean
from mappings.vocabulary.terms import language_by_script
from mappings.vocabulary_files.file_terms import MAX_LABEL_LENGTH, FileTerm
from mappings.vocabulary_files.rdf import BASE, parse_rdf

_XL = Namespace("http://www.w3.org/2008/05/skos-xl#")
_NOT_CONCEPTS = (SKOS.ConceptScheme, SKOS.Collection, SKOS.OrderedCollection)
_SIMPLIFIED = ("zh-hans", "zh-cn", "zh-sg")
_LANGUAGE_BY_TAG = {"cmn": "zh", "zho": "zh", "chi": "zh", "lzh": "zh", "eng": "en", "jpn": "ja"}


def read_skos_terms(path: Path, syntax: str) -> list[FileTerm]:
    graph = parse_rdf(path, syntax)
    nodes = set(graph.subjects(RDF.type, SKOS.Concept))
    nodes.update(graph.subjects(SKOS.prefLabel), graph.subjects(_XL.prefLabel))
    for other in _NOT_CONCEPTS:
        nodes.difference_update(graph.subjects(RDF.type, other))
    terms = [_read_concept(graph, node) for node in sorted(nodes, key=str)]
    return [term for term in terms if term.labels]


def _read_concept(graph: Graph, node: Node) -> FileTerm:
    term = FileTerm(key=_key(node))
    for name in ("prefLabel", "altLabel", "hiddenLabel"):
        for label in sorted(_labels(graph, node, name), key=_traditional_first):
            language = _language(label)
            is_romanised = language in ("zh", "ja", "ko") and language_by_script(label) == "en"
            if is_romanised:
                term.add_label(label, "en", is_hidden=True)
            else:
                term.add_label(label, language, is_preferred=name == "prefLabel", is_hidden=name == "hiddenLabel")
    broader = {*graph.objects(node, SKOS.broader), *graph.subjects(SKOS.narrower, node)}
    term.broader = sorted(map(_key, broader))
    for address in (node, *sorted(graph.objects(node, SKOS.exactMatch), key=str)):
        if isinstance(address, URIRef) and not str(address).startswith(BASE):
            term.add_link(str(address))
    notes = [*graph.objects(node, SKOS.scopeNote), *graph.objects(node, SKOS.definition)]
    term.note = clean("\n".join(sorted(note for note in notes if isinstance(note, Literal))))
    return term


def _key(node: Node) -> str:
    """A blank node is named anew each time that it is parsed."""
    return str(node) if isinstance(node, URIRef | Literal) else f"_:{node}"


def _labels(graph: Graph, node: Node, name: str) -> Iterator[Literal]:
    values = list(graph.objects(node, SKOS[name]))
    for label in graph.objects(node, _XL[name]):
        values += graph.objects(label, _XL.literalForm)
    return (value for value in values if isinstance(value, Literal) and len(value) <= MAX_LABEL_LENGTH)


def _traditional_first(label: Literal) -> tuple[bool, str]:
    return (label.language or "").lower().startswith(_SIMPLIFIED), str(label)


def _language(label: Literal) -> str:
    tag = (label.language or "").lower().partition("-")[0]
    return _LANGUAGE_BY_TAG.get(tag, tag)
