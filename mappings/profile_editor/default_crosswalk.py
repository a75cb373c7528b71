"""The usual crosswalk: a field's values, as they are, in one element of Dublin Core and its like in CDWA Lite."""

from collections.abc import Iterator

from mappings.crosswalks.rules import Statement
from mappings.crosswalks.targets import DUBLIN_CORE, cdwa_from_dublin_core
from mappings.profiles.includes import Document


def _usual_rule(format: str, element: str, path: str) -> tuple[str, Document]:
    rule: Document = {"text": f"{{{path}}}"}
    if format == "oai_dc":
        return element, rule
    ((target, (statement,)),) = cdwa_from_dublin_core({element: [Statement("")]}).items()
    parts = {name: [{"text": text} for text in texts] for name, texts in statement.parts.items()}
    return target, rule | ({"parts": parts} if parts else {})


def _crosswalks(document: Document) -> Iterator[tuple[str, Document]]:
    for holder in (document, *document.get("forms", ())):
        stated = holder.get("crosswalks", {})
        yield from ((format, stated[format]) for format in ("oai_dc", "cdwalite") if format in stated)


def published_as(document: Document, path: str) -> str:
    for format, crosswalk in _crosswalks(document):
        for element in DUBLIN_CORE:
            target, rule = _usual_rule(format, element, path)
            if rule in crosswalk.get(target, ()):
                return element
    return ""


def publish_as(document: Document, path: str, element: str) -> None:
    """With no element, the field's usual rule goes. Other rules that read it stay."""
    earlier = published_as(document, path)
    if not document.setdefault("crosswalks", {}).keys() & {"oai_dc", "cdwalite"}:
        document["crosswalks"]["oai_dc"] = {}
    for format, crosswalk in _crosswalks(document):
        if earlier:
            target, rule = _usual_rule(format, earlier, path)
            crosswalk[target] = [each for each in crosswalk.get(target, ()) if each != rule]
        if element:
            target, rule = _usual_rule(format, element, path)
            crosswalk[target] = [*(each for each in crosswalk.get(target, ()) if each != rule), rule]
