"""Parses a file of RDF, and fetches nothing that it points to."""

import json
import logging
import re
from pathlib import Path
from typing import Any
from xml.sax import SAXParseException

from lxml import etree
from rdflib import Graph
from rdflib.plugins.parsers.notation3 import BadSyntax

from mappings.messages import Message
from mappings.refusal import Refusal
from mappings.sheets.errors import SheetLocation

# Relative ids would otherwise depend on the folder that the file lies in.
BASE = "http://vocabulary.invalid/"
_NAMES = {"xml": "RDF/XML", "turtle": "Turtle or N-Triples", "json-ld": "JSON-LD"}
_MAX_CAUSE_LENGTH = 160


def parse_rdf(path: Path, syntax: str) -> Graph:
    # It warns of every odd address and date, with a traceback.
    logging.getLogger("rdflib").setLevel(logging.ERROR)
    content = path.read_bytes()
    graph = Graph()
    try:
        if syntax == "xml":
            graph.parse(data=_without_doctype(content), format=syntax, publicID=BASE)
        elif syntax == "json-ld":
            graph.parse(data=_without_named_graphs(content), format=syntax, publicID=BASE)
        else:
            graph.parse(data=content.decode("utf-8-sig"), format=syntax, publicID=BASE)
    except Refusal as refusal:
        raise Refusal(SheetLocation(path.name).locate(refusal.args[0])) from None
    # Its parsers meet a malformed file with errors of every class, IndexError and AssertionError among them.
    except Exception as error:
        raise Refusal(_describe(error, path.name, syntax, content)) from None
    return graph


def _without_doctype(content: bytes) -> bytes:
    """Ontology editors write addresses as &skos;, which is filled in within an attribute, as in any XML."""
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True)
    root = etree.fromstring(content, parser)
    for entity in root.iter(etree.Entity):
        message = Message(
            "vocabulary.entity",
            "line %(line)s has the entity %(entity)s, and entities are not expanded. Write its text in its place.",
            line=entity.getparent().sourceline,  # type: ignore[union-attr]
            entity=entity.text,
        )
        raise Refusal(message)
    for element in root.iter(etree.Element):
        for name, value in element.items():
            element.set(name, value)
    # The blank lines keep each element on the line that it had, for the sake of errors.
    return b"\n" * ((root.sourceline or 1) - 1) + etree.tostring(root, encoding="utf-8")


def _without_named_graphs(content: bytes) -> str:
    """The statements of a named graph would be kept apart from the others, and never read."""

    def checked(node: dict[str, Any]) -> dict[str, Any]:
        for keyword in ("@context", "@import"):
            _refuse_addresses(node.get(keyword))
        if "@graph" in node and "@id" in node:
            del node["@id"]
        return node

    return json.dumps(json.loads(content, object_hook=checked))


def _refuse_addresses(context: object) -> None:
    if isinstance(context, list):
        for part in context:
            _refuse_addresses(part)
    elif isinstance(context, str):
        message = Message(
            "vocabulary.remote_context",
            "its context is at %(address)s, and nothing is fetched. Put the context in the file, or save it as Turtle.",
            address=context[:100],
        )
        raise Refusal(message)


def _describe(error: Exception, file_name: str, syntax: str, content: bytes) -> Message:
    line = None
    cause = str(error)
    if isinstance(error, BadSyntax):
        line = error.lines + 1
        cause = " ".join(re.findall(r"Bad syntax \((.*)\) at \^", cause)) or cause
    elif isinstance(error, etree.XMLSyntaxError | json.JSONDecodeError):
        line = error.lineno
        cause = error.msg
    elif isinstance(error, SAXParseException):
        line = error.getLineNumber()
    elif isinstance(error, UnicodeDecodeError):
        line = content.count(b"\n", 0, error.start) + 1
        cause = "not UTF-8"
    elif placed := re.match(r"\S*?:(\d+):\d+: (.*)", cause):
        line = int(placed[1])
        cause = placed[2]
    elif isinstance(error, IndexError) and syntax == "turtle":
        line = content.rstrip().count(b"\n") + 1
        cause = "it ends in the middle of a statement"
    place = file_name
    if line:
        place = Message("vocabulary.in_line", "%(file)s line %(line)s", file=file_name, line=line)
    return Message(
        "vocabulary.bad_rdf",
        "%(place)s: this cannot be read as %(syntax)s (%(cause)s). Mend it, or export it again.",
        place=place,
        syntax=_NAMES[syntax],
        cause=" ".join(cause.split())[:_MAX_CAUSE_LENGTH],
    )
