"""Looks into XML by local names, since providers put elements and attributes in any namespace or none."""

from collections.abc import Container, Iterator
from functools import cache

from mappings.markup import Element, local_name, text_of


def attribute(element: Element, name: str) -> str:
    for key, value in element.items():
        if key.endswith(name) and key.rpartition("}")[2] == name:
            return value.strip()
    return ""


@cache
def _in_any_namespace(path: str) -> str:
    return "/".join(f"{{*}}{step}" if step not in ("", ".", "*") else step for step in path.split("/"))


def find(element: Element, path: str) -> list[Element]:
    return element.findall(_in_any_namespace(path))


def texts(element: Element, path: str) -> list[str]:
    return [text for each in find(element, path) if (text := text_of(each))]


def first_text(element: Element, *paths: str) -> str:
    return next((text for path in paths for text in texts(element, path)), "")


def texts_under(element: Element, skipped: Container[str] = ()) -> Iterator[str]:
    """Each run of text, but none from inside an element whose name is skipped."""
    if element.text and (text := element.text.strip()):
        yield text
    for child in element:
        if (name := local_name(child)) and name not in skipped:
            yield from texts_under(child, skipped)
        if child.tail and (text := child.tail.strip()):
            yield text
