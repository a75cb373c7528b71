"""Checks a response's elements against the tables of the schema."""

import re
from itertools import groupby

from harvester.checking import schema
from harvester.checking.report import RequestFindings, quoted
from harvester.protocol.documents import BROKEN
from harvester.protocol.responses import first_child
from mappings.markup import Element, local_name, namespace, text_of
from mappings.messages import Message, joined
from mappings.namespaces import XSI

_MAX_CHILDREN_SHOWN = 15


def check_structure(
    element: Element, findings: RequestFindings, expected_namespace: str = schema.OAI_NAMESPACE
) -> None:
    name = local_name(element)
    if namespace(element) != expected_namespace:
        message = Message(
            "check.namespace.found",
            "<%(name)s> is in the namespace %(namespace)s, not %(expected)s.",
            name=name,
            namespace=quoted(namespace(element)),
            expected=expected_namespace,
        )
        findings.add("namespace", message)
    _check_attributes(element, findings)
    if name in schema.CONTENT_MODELS:
        _check_children(element, findings)
        known_names = re.findall(r"\w+", schema.CONTENT_MODELS[name])
        for child in element.iterchildren("*"):
            if local_name(child) in known_names:
                check_structure(child, findings, expected_namespace)
    elif name in schema.CONTAINERS:
        _check_container(element, findings)
    else:
        _check_value(element, findings)


def _check_attributes(element: Element, findings: RequestFindings) -> None:
    name = local_name(element)
    for attribute, value in element.items():
        if _is_valid_attribute(name, attribute, value):
            continue
        message = Message(
            "check.structure.attribute",
            "<%(name)s> may not have %(attribute)s=%(value)s.",
            name=name,
            attribute=attribute,
            value=quoted(value),
        )
        # What is wrong in <request> was wrong in the request, and is reported as a fault of the echo.
        if name == "request":
            findings.add("request-echo", message, kind="refused")
        else:
            findings.add("structure", message, kind=f"{name} {attribute}")
    if name == "error" and element.get("code") is None:
        findings.add("structure", Message("check.structure.no_code", "<error> has no code."), kind="error code")


def _is_valid_attribute(element_name: str, attribute: str, value: str) -> bool:
    if attribute.startswith(f"{{{XSI}}}"):
        return True
    is_valid = schema.ATTRIBUTES.get(element_name, {}).get(attribute)
    return is_valid is not None and bool(is_valid(value))


def _check_children(element: Element, findings: RequestFindings) -> None:
    name = local_name(element)
    model = schema.CONTENT_MODELS[name]
    child_names = [_name_in_model(child) for child in element.iterchildren("*")]
    if not _fits_model(child_names, model):
        message = Message(
            "check.structure.children",
            "<%(name)s> holds %(children)s. It should hold, in this order: %(model)s.",
            name=name,
            children=_describe_children(child_names),
            model=model,
        )
        findings.add("structure", message, kind=name)
    if text := stray_text(element):
        message = Message(
            "check.structure.stray_text",
            "<%(name)s> has text between its elements: %(text)s.",
            name=name,
            text=quoted(text),
        )
        findings.add("structure", message, kind="text")


def _name_in_model(element: Element) -> str:
    name = local_name(element)
    if name == BROKEN:
        return "record"
    return name


def _fits_model(names: list[str], model: str) -> bool:
    """A content model is a regular expression over names, once each name is a group that ends with a comma."""
    pattern = re.sub(r"\w+", r"(?:\g<0>,)", model).replace(" ", "")
    sequence = "".join(f"{name}," for name in names)
    return re.fullmatch(pattern, sequence) is not None


def _describe_children(names: list[str]) -> Message:
    if not names:
        return Message("check.structure.no_children", "nothing")
    parts = []
    for name, repeats in groupby(names):
        count = len(list(repeats))
        if count == 1:
            parts.append(name)
        else:
            parts.append(Message("check.structure.repeated", "%(name)s (%(count)s times)", name=name, count=count))
    return joined(parts[:_MAX_CHILDREN_SHOWN], ", ")


def _check_container(element: Element, findings: RequestFindings) -> None:
    name = local_name(element)
    contents = list(element.iterchildren("*"))
    has_text = bool(stray_text(element))
    # That is reported with its record, as missing metadata.
    if name == "metadata" and not contents and not has_text:
        return
    if len(contents) != 1 or namespace(contents[0]) in ("", schema.OAI_NAMESPACE) or has_text:
        message = Message(
            "check.structure.container",
            "<%(name)s> should hold exactly one element, in a namespace of its own, and no text.",
            name=name,
        )
        check = "payload" if name == "metadata" else "structure"
        findings.add(check, message, kind=name)
    elif local_name(contents[0]) == "oai-identifier":
        check_structure(contents[0], findings, schema.OAI_IDENTIFIER_NAMESPACE)


def _check_value(element: Element, findings: RequestFindings) -> None:
    name = local_name(element)
    if first_child(element) is not None:
        message = Message(
            "check.structure.not_text", "<%(name)s> holds elements, where it should hold only text.", name=name
        )
        findings.add("structure", message, kind=name)
        return
    rule = schema.VALUE_RULES.get(name)
    if rule is None:
        return
    text = element.text or ""
    has_comments = len(element) > 0
    if name in schema.TRIMMED_VALUES or has_comments:
        text = text_of(element)
    if not rule.is_valid(text):
        message = Message(
            "check.value.invalid",
            "<%(name)s> is %(value)s. It should be %(expected)s.",
            name=name,
            value=quoted(text),
            expected=rule.expected,
        )
        findings.add(rule.check, message, kind=name)


def stray_text(element: Element) -> str:
    """The text that is directly inside an element, between its children."""
    pieces = [element.text or ""]
    pieces.extend(child.tail or "" for child in element)
    return "".join(pieces).strip()


def find_schema_location(element: Element) -> str | None:
    """The schema that xsi:schemaLocation gives for the element's own namespace."""
    words = element.get(f"{{{XSI}}}schemaLocation", "").split()
    schemas = dict(zip(words[::2], words[1::2], strict=False))
    return schemas.get(namespace(element))
