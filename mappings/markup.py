"""The characters and addresses that XML can carry, and the one way that XML is parsed."""

import re
from urllib.parse import quote, urlsplit

from lxml import etree

# Stored XML has this noncharacter where the installation's address belongs; the provider puts the address in.
SITE = "\ufdd0"

_CONTROL_BREAKS = re.compile("[\x0b\x0c]")
_ILLEGAL = re.compile(f"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff{SITE}]")
_NOT_IN_A_LINK = re.compile(r"[\s<>\"\\]")

Element = etree._Element


def clean(text: str) -> str:
    """The text without the characters that XML forbids."""
    if not _ILLEGAL.search(text):
        return text
    # Word and FileMaker write a line break inside a cell as a vertical tab.
    return _ILLEGAL.sub("", _CONTROL_BREAKS.sub("\n", text))


def web_link(text: str) -> str | None:
    """The text as an http or https address, or None where it is anything else."""
    text = text.strip()
    if not text[:8].lower().startswith(("http://", "https://")) or "\n" in text:
        return None
    try:
        host = urlsplit(text).hostname
    except ValueError:
        return None
    if not host or _NOT_IN_A_LINK.search(host):
        return None
    return _NOT_IN_A_LINK.sub(lambda match: quote(match[0]), text)


def parse(xml: bytes, *, huge: bool = False) -> Element:
    """Parse strictly, expanding no entity and fetching no DTD."""
    parser = etree.XMLParser(resolve_entities=False, load_dtd=False, no_network=True, huge_tree=huge)
    return etree.fromstring(xml, parser)


def local_name(element: Element) -> str:
    """An element's name without its namespace; empty for a comment or a processing instruction."""
    tag = element.tag
    if not isinstance(tag, str):
        return ""
    return tag.rpartition("}")[2]


def namespace(element: Element) -> str:
    tag = element.tag
    if not isinstance(tag, str) or not tag.startswith("{"):
        return ""
    return tag[1:].partition("}")[0]


def text_of(element: Element | None) -> str:
    """All the text inside an element, trimmed."""
    if element is None:
        return ""
    if len(element) == 0:
        return (element.text or "").strip()
    return etree.tostring(element, method="text", encoding="unicode", with_tail=False).strip()
