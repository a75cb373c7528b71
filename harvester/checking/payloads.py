"""What a record's metadata should look like."""

import hashlib
import re

from harvester.checking.report import RequestFindings, quoted
from harvester.checking.structure import schema_named, stray_text
from mappings.markup import Element, local_name, namespace, text_of
from mappings.namespaces import DC_ELEMENTS, OAI_DC, XSI, Format

_DC_NAMES = (
    "title|creator|subject|description|publisher|contributor|date|type|format|identifier|source|language|relation"
    "|coverage|rights"
)
_DC_TAGS = {f"{{{DC_ELEMENTS}}}{name}" for name in _DC_NAMES.split("|")}
_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE = re.compile(r"([a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*)?")
# Replacement characters, characters turned into question marks, and UTF-8 that was once read as Latin-1.
_GARBLED = re.compile(r"\ufffd|\?{4}|Ã[\x80-\xbf]|[\xe2-\xe9][\x80-\xbf‘-›Œ-Ÿ€™]{2}")


def check_payload(payload: Element, identifier: str, format: Format, remark: RequestFindings) -> None:
    whose = f"The {format.prefix} of {quoted(identifier)}"
    if namespace(payload) != format.namespace:
        message = f"{whose} is in the namespace {quoted(namespace(payload))}, not {quoted(format.namespace)}."
        remark("payload", message, format.prefix)
        return
    _check_declarations(payload, whose, format, remark)
    if format.prefix == OAI_DC.prefix:
        _check_dublin_core(payload, whose, remark)
    if garbled := _GARBLED.search(text := text_of(payload)):
        near = " ".join(text[max(0, garbled.start() - 15) : garbled.end() + 15].split())
        remark("garbled-text", f"{whose} seems to have damaged characters: {quoted(near)}.")


def _check_declarations(payload: Element, whose: str, format: Format, remark: RequestFindings) -> None:
    schema, container = schema_named(payload), payload.getparent()
    if schema is None:
        remark("schema-location", f"{whose} does not name its schema.", format.prefix)
    elif schema.partition(":")[2] != format.schema.partition(":")[2]:
        remark("schema-location", f"{whose} names {quoted(schema)}, not {quoted(format.schema)}.", format.prefix)
    if container is not None and format.namespace in container.nsmap.values():
        remark("prefixes", f"{whose} has its namespace declared outside it, where some harvesters lose it.", "payload")


def _check_dublin_core(payload: Element, whose: str, remark: RequestFindings) -> None:
    if local_name(payload) != "dc":
        remark("oai-dc", f"{whose} has the root <{local_name(payload)}>, not <oai_dc:dc>.", "root")
    if stray := stray_text(payload):
        remark("oai-dc", f"{whose} has text outside its elements: {quoted(stray)}.", "text")
    for element in payload.iterchildren("*"):
        name = f"<{element.prefix}:{local_name(element)}>" if element.prefix else f"<{local_name(element)}>"
        if element.tag not in _DC_TAGS:
            remark("oai-dc", f"{whose} has {name} of {quoted(namespace(element))}, which oai_dc lacks.", "foreign")
        elif next(element.iterchildren("*"), None) is not None:
            remark("oai-dc", f"{whose} has elements inside {name}.", "nested")
        elif wrong := [f"{key}={quoted(value)}" for key, value in element.items() if not _is_allowed(key, value)]:
            remark("oai-dc", f"{whose} has {wrong[0].replace(_LANG, 'xml:lang')} on {name}.", "attribute")


def _is_allowed(attribute: str, value: str) -> bool:
    return bool(_LANGUAGE.fullmatch(value.strip())) if attribute == _LANG else attribute.startswith(f"{{{XSI}}}schema")


def fingerprint(payload: Element) -> bytes:
    """The same for the same content, whatever its prefixes and indentation."""
    parts = [(each.tag, sorted(each.items()), (each.text or "").split()) for each in payload.iter("*")]
    return hashlib.sha256(repr(parts).encode()).digest()
