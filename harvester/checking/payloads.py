"""What a record's metadata should look like."""

import hashlib
import re

from harvester.checking.report import RequestFindings, quoted
from harvester.checking.structure import find_schema_location, stray_text
from harvester.protocol.responses import first_child
from mappings.markup import Element, local_name, namespace, text_of
from mappings.messages import Message
from mappings.namespaces import DC_ELEMENTS, OAI_DC, XSI, Format

_DC_NAMES = (
    "title|creator|subject|description|publisher|contributor|date|type|format|identifier|source|language|relation"
    "|coverage|rights"
)
_DC_TAGS = {f"{{{DC_ELEMENTS}}}{name}" for name in _DC_NAMES.split("|")}
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE = re.compile(r"([a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*)?")
# Replacement characters, characters turned into question marks, and UTF-8 that was once read as Latin-1.
_GARBLED = re.compile(r"\ufffd|\?{4}|Ã[\x80-\xbf]|[\xe2-\xe9][\x80-\xbf‘-›Œ-Ÿ€™]{2}")
_CONTEXT_CHARACTERS = 15


def check_payload(payload: Element, identifier: str, format: Format, findings: RequestFindings) -> None:
    identifier = quoted(identifier)
    if namespace(payload) != format.namespace:
        message = Message(
            "check.payload.namespace",
            "The %(prefix)s of %(identifier)s is in the namespace %(namespace)s, not %(expected)s.",
            prefix=format.prefix,
            identifier=identifier,
            namespace=quoted(namespace(payload)),
            expected=quoted(format.namespace),
        )
        findings.add("payload", message, kind=format.prefix)
        return
    _check_schema_location(payload, identifier, format, findings)
    _check_namespace_declaration(payload, identifier, format, findings)
    if format.prefix == OAI_DC.prefix:
        _check_dublin_core(payload, identifier, findings)
    _check_characters(payload, identifier, format, findings)


def _check_schema_location(payload: Element, identifier: str, format: Format, findings: RequestFindings) -> None:
    schema = find_schema_location(payload)
    if schema is None:
        message = Message(
            "check.schema_location.payload_missing",
            "The %(prefix)s of %(identifier)s does not name its schema.",
            prefix=format.prefix,
            identifier=identifier,
        )
        findings.add("schema-location", message, kind=format.prefix)
    elif _without_scheme(schema) != _without_scheme(format.schema):
        message = Message(
            "check.schema_location.payload_differs",
            "The %(prefix)s of %(identifier)s names %(schema)s, not %(expected)s.",
            prefix=format.prefix,
            identifier=identifier,
            schema=quoted(schema),
            expected=quoted(format.schema),
        )
        findings.add("schema-location", message, kind=format.prefix)


def _without_scheme(url: str) -> str:
    return url.partition(":")[2]


def _check_namespace_declaration(payload: Element, identifier: str, format: Format, findings: RequestFindings) -> None:
    container = payload.getparent()
    if container is not None and format.namespace in container.nsmap.values():
        message = Message(
            "check.prefixes.payload",
            "The %(prefix)s of %(identifier)s has its namespace declared outside it, where some harvesters lose it.",
            prefix=format.prefix,
            identifier=identifier,
        )
        findings.add("prefixes", message, kind="payload")


def _check_characters(payload: Element, identifier: str, format: Format, findings: RequestFindings) -> None:
    text = text_of(payload)
    garbled = _GARBLED.search(text)
    if garbled is None:
        return
    start = max(0, garbled.start() - _CONTEXT_CHARACTERS)
    context = text[start : garbled.end() + _CONTEXT_CHARACTERS]
    message = Message(
        "check.garbled_text.found",
        "The %(prefix)s of %(identifier)s seems to have damaged characters: %(text)s.",
        prefix=format.prefix,
        identifier=identifier,
        text=quoted(" ".join(context.split())),
    )
    findings.add("garbled-text", message)


def _check_dublin_core(payload: Element, identifier: str, findings: RequestFindings) -> None:
    if local_name(payload) != "dc":
        message = Message(
            "check.oai_dc.root",
            "The oai_dc of %(identifier)s has the root <%(name)s>, not <oai_dc:dc>.",
            identifier=identifier,
            name=local_name(payload),
        )
        findings.add("oai-dc", message, kind="root")
    if text := stray_text(payload):
        message = Message(
            "check.oai_dc.stray_text",
            "The oai_dc of %(identifier)s has text outside its elements: %(text)s.",
            identifier=identifier,
            text=quoted(text),
        )
        findings.add("oai-dc", message, kind="text")
    for element in payload.iterchildren("*"):
        _check_dublin_core_element(element, identifier, findings)


def _check_dublin_core_element(element: Element, identifier: str, findings: RequestFindings) -> None:
    name = local_name(element)
    if element.prefix:
        name = f"{element.prefix}:{name}"
    if element.tag not in _DC_TAGS:
        message = Message(
            "check.oai_dc.foreign_element",
            "The oai_dc of %(identifier)s has <%(name)s> of %(namespace)s, which oai_dc lacks.",
            identifier=identifier,
            name=name,
            namespace=quoted(namespace(element)),
        )
        findings.add("oai-dc", message, kind="foreign")
    elif first_child(element) is not None:
        message = Message(
            "check.oai_dc.nested",
            "The oai_dc of %(identifier)s has elements inside <%(name)s>.",
            identifier=identifier,
            name=name,
        )
        findings.add("oai-dc", message, kind="nested")
    elif attribute := _find_forbidden_attribute(element):
        message = Message(
            "check.oai_dc.attribute",
            "The oai_dc of %(identifier)s has %(attribute)s on <%(name)s>.",
            identifier=identifier,
            attribute=attribute,
            name=name,
        )
        findings.add("oai-dc", message, kind="attribute")


def _find_forbidden_attribute(element: Element) -> str | None:
    """The first one, as name="value"."""
    for name, value in element.items():
        if name == _XML_LANG:
            if not _LANGUAGE.fullmatch(value.strip()):
                return f"xml:lang={quoted(value)}"
        elif not name.startswith(f"{{{XSI}}}schema"):
            return f"{name}={quoted(value)}"
    return None


def fingerprint(payload: Element) -> bytes:
    """The same for the same content, whatever its prefixes and indentation."""
    parts = []
    for element in payload.iter("*"):
        words = (element.text or "").split()
        parts.append((element.tag, sorted(element.items()), words))
    return hashlib.sha256(repr(parts).encode()).digest()
