"""Builds XML in one namespace, leaving out what is empty."""

import re
from collections.abc import Iterable

from lxml import etree

from mappings.crosswalks.rules import Statement
from mappings.markup import SITE, Element, clean
from mappings.namespaces import XSI, Format

XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


class XmlBuilder:
    def __init__(self, namespace: str, *, qualified_attributes: bool = False) -> None:
        self._element_prefix = f"{{{namespace}}}"
        self._attribute_prefix = self._element_prefix if qualified_attributes else ""

    def add(self, parent: Element, name: str, text: str | None = None, /, **attributes: str) -> Element:
        element = etree.SubElement(parent, self._element_prefix + name)
        if text:
            element.text = clean(text)
        for attribute, value in attributes.items():
            if value:
                element.set(self._attribute_prefix + attribute, clean(value))
        return element

    def add_path(self, parent: Element, path: str, text: str | None = None, /, **attributes: str) -> Element:
        """Add a new element for each step of "a/b/c". The last has the text and the attributes, and is returned."""
        *wrappers, name = path.split("/")
        for wrapper in wrappers:
            parent = self.add(parent, wrapper)
        return self.add(parent, name, text, **attributes)

    def add_link(self, parent: Element, name: str, link: str, /, **attributes: str) -> None:
        """Add an address, which may start with the mark that stands for this installation."""
        element = self.add(parent, name, **attributes)
        if link.startswith(SITE):
            # Cleaning takes the mark out, so that no other text can carry it.
            element.text = SITE + clean(link)
        else:
            element.text = clean(link)

    def add_each(self, parent: Element, name: str, texts: Iterable[str]) -> None:
        for text in texts:
            self.add(parent, name, text)

    def add_wrapped(self, parent: Element, wrap_name: str, name: str, texts: list[str]) -> None:
        """Add an element for each text, all inside one wrap. With no texts there is no wrap."""
        if texts:
            wrap = self.add(parent, wrap_name)
            self.add_each(wrap, name, texts)


def new_root(format: Format, name: str, **prefixes: str) -> Element:
    """`prefixes` are the XML prefixes to declare, with their namespaces."""
    root = etree.Element(f"{{{format.namespace}}}{name}", nsmap={**prefixes, "xsi": XSI})
    root.set(f"{{{XSI}}}schemaLocation", f"{format.namespace} {format.schema}")
    return root


def set_language(element: Element, statement: Statement) -> None:
    """Give the element the statement's language, if that is written as xml:lang wants it."""
    language = statement.part("lang")
    if language and _LANGUAGE_TAG.fullmatch(language):
        element.set(XML_LANG, language)
