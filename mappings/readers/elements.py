"""Looks into XML by local names, since providers put elements and attributes in any namespace or none.

A path is local names with slashes between them, as in "subject/topic"; ".//topic" looks at any depth.
"""

from collections.abc import Container, Iterator
from functools import cache

from mappings.markup import Element, local_name, text_of


def attribute(element: Element, name: str) -> str:
    """The attribute's value, trimmed; empty where there is none."""
    for qualified_name, value in element.items():
        if qualified_name.rpartition("}")[2] == name:
            return value.strip()
    return ""


def find(element: Element, *paths: str) -> list[Element]:
    """The elements at the first path, then those at the second, and so on."""
    found = []
    for path in paths:
        found += element.findall(_in_any_namespace(path))
    return found


def texts(element: Element, *paths: str) -> list[str]:
    """The text of each element at the paths that has any."""
    all_texts = [text_of(found) for found in find(element, *paths)]
    return [text for text in all_texts if text]


def first_text(element: Element, *paths: str) -> str:
    for path in paths:
        if found := texts(element, path):
            return found[0]
    return ""


def texts_under(element: Element, skipped: Container[str] = ()) -> Iterator[str]:
    """Each run of text, but none from inside an element whose name is skipped."""
    if text := (element.text or "").strip():
        yield text
    for child in element:
        # A comment has no name.
        name = local_name(child)
        if name and name not in skipped:
            yield from texts_under(child, skipped)
        if tail := (child.tail or "").strip():
            yield tail


@cache
def _in_any_namespace(path: str) -> str:
    steps = []
    for step in path.split("/"):
        if step in ("", ".", "*"):
            steps.append(step)
        else:
            steps.append("{*}" + step)
    return "/".join(steps)
