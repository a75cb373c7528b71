"""The usual crosswalk: a field's values, as they are, in one element of Dublin Core and its like in CDWA Lite."""

from collections.abc import Iterator

from mappings.crosswalks.rules import Statement
from mappings.crosswalks.targets import DUBLIN_CORE, cdwa_from_dublin_core
from mappings.profiles.includes import Document

_FORMATS = ("oai_dc", "cdwalite")


def published_as(document: Document, path: str) -> str:
    """The Dublin Core element that a usual rule gives the field, or "" if it has no such rule."""
    for prefix, crosswalk in _crosswalks(document):
        for element in DUBLIN_CORE:
            target, rule = _usual_rule(prefix, element, path)
            if rule in crosswalk.get(target, ()):
                return element
    return ""


def publish_as(document: Document, path: str, element: str) -> None:
    """With no element, the field's usual rule goes. Other rules that read it stay."""
    old_element = published_as(document, path)
    crosswalks = document.setdefault("crosswalks", {})
    if not any(prefix in crosswalks for prefix in _FORMATS):
        crosswalks["oai_dc"] = {}
    for prefix, crosswalk in _crosswalks(document):
        if old_element:
            target, rule = _usual_rule(prefix, old_element, path)
            _remove_rule(crosswalk, target, rule)
        if element:
            target, rule = _usual_rule(prefix, element, path)
            _remove_rule(crosswalk, target, rule)
            crosswalk[target].append(rule)


def _remove_rule(crosswalk: Document, target: str, rule: Document) -> None:
    crosswalk[target] = [other for other in crosswalk.get(target, ()) if other != rule]


def _usual_rule(prefix: str, element: str, path: str) -> tuple[str, Document]:
    """The target in that format's crosswalk, and the rule."""
    rule: Document = {"text": "{" + path + "}"}
    if prefix == "oai_dc":
        return element, rule
    # One statement in Dublin Core becomes one in CDWA Lite, perhaps with fixed parts.
    converted = cdwa_from_dublin_core({element: [Statement("")]})
    [target] = converted
    [statement] = converted[target]
    parts = {}
    for name, texts in statement.parts.items():
        parts[name] = [{"text": text} for text in texts]
    if parts:
        rule["parts"] = parts
    return target, rule


def _crosswalks(document: Document) -> Iterator[tuple[str, Document]]:
    """Those of the profile and of its forms, each with its format's prefix."""
    for owner in (document, *document.get("forms", ())):
        crosswalks = owner.get("crosswalks", {})
        for prefix in _FORMATS:
            if prefix in crosswalks:
                yield prefix, crosswalks[prefix]
