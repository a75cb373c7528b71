"""Builds XML in one namespace, leaving out what is empty."""

import re
from collections.abc import Iterable

from lxml import etree

from mappings.crosswalks.rules import Statement
from mappings.markup import SITE, Element, clean
from mappings.namespaces import XSI, Format

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


class Builder:
    def __init__(self, namespace: str, *, qualified_attributes: bool = False) -> None:
        self._element = f"{{{namespace}}}"
        self._attribute = self._element if qualified_attributes else ""

    def add(self, parent: Element, name: str, text: str | None = None, /, **attributes: str) -> Element:
        element = etree.SubElement(parent, self._element + name)
        if text:
            element.text = clean(text)
        for attribute, value in attributes.items():
            if value:
                element.set(self._attribute + attribute, clean(value))
        return element

    def add_link(self, parent: Element, name: str, link: str, /, **attributes: str) -> None:
        """Add an address, which may start with the mark that stands for this installation."""
        self.add(parent, name, **attributes).text = SITE * link.startswith(SITE) + clean(link)

    def add_each(self, parent: Element, name: str, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(parent, name, text)

    def add_wrapped(self, parent: Element, wrap: str, name: str, texts: list[str]) -> None:
        if texts:
            self.add_each(self.add(parent, wrap), name, texts)


def new_root(format: Format, name: str, **prefixes: str) -> Element:
    root = etree.Element(f"{{{format.namespace}}}{name}", nsmap={**prefixes, "xsi": XSI})
    root.set(f"{{{XSI}}}schemaLocation", f"{format.namespace} {format.schema}")
    return root


def language_tag(statement: Statement) -> str | None:
    """The statement's language, if it is written as xml:lang wants it."""
    return tag if statement.parts and _LANGUAGE_TAG.fullmatch(tag := statement.part("lang")) else None
