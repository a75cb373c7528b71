"""The XML of a response. Stored records are copied in as bytes; all other text goes through `element`."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from mappings.datestamps import datestamp
from mappings.markup import SITE, clean
from mappings.namespaces import XSI
from store.repository import Item

OAI = "http://www.openarchives.org/OAI/2.0/"

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    f'<OAI-PMH xmlns="{OAI}" xmlns:xsi="{XSI}" xsi:schemaLocation="{OAI} {OAI}OAI-PMH.xsd">\n'
).encode()
_SITE_MARK = SITE.encode()


def element(name: str, text: str = "", attributes: Mapping[str, str] | None = None) -> bytes:
    opening = name
    for attribute, value in (attributes or {}).items():
        opening += f" {attribute}={quoteattr(clean(value))}"
    return f"<{opening}>{escape(clean(text))}</{name}>".encode()


def wrapped(name: str, parts: Iterable[bytes], declarations: str = "") -> bytes:
    return b"".join([f"<{name}{declarations}>".encode(), *parts, f"</{name}>\n".encode()])


def envelope(now: int, base_url: str, arguments: Mapping[str, str], body: Iterable[bytes]) -> bytes:
    response_date = element("responseDate", datestamp(now))
    request = element("request", base_url, arguments)
    return b"".join([_OPENING, response_date, request, b"\n", *body, b"</OAI-PMH>\n"])


def verb_element(verb: str, parts: Iterable[bytes], site: str) -> list[bytes]:
    """With the installation's address put in. It stays in parts, so that a page's megabyte is copied only once."""
    address = escape(clean(site)).encode()
    content = [part.replace(_SITE_MARK, address) for part in parts]
    return [f"<{verb}>".encode(), *content, f"</{verb}>\n".encode()]


def header(item: Item) -> bytes:
    # Identifiers and setSpecs are minted from an alphabet that needs no escaping.
    opening = b'<header status="deleted">' if item.is_deleted else b"<header>"
    identifier = item.identifier.encode()
    return b"%s<identifier>%s</identifier>%s</header>" % (
        opening,
        identifier,
        _datestamp_and_sets(item.stamp, item.sets),
    )


def record(item: Item) -> bytes:
    parts = [b"<record>", header(item)]
    if item.xml is not None:
        parts += [b"<metadata>", item.xml, b"</metadata>"]
    if item.about:
        parts += [b"<about>", item.about, b"</about>"]
    parts.append(b"</record>\n")
    return b"".join(parts)


@lru_cache(maxsize=4096)
def _datestamp_and_sets(stamp: int, sets: str) -> bytes:
    """Cached, since the records of a page mostly share both."""
    set_specs = "".join(f"<setSpec>{spec}</setSpec>" for spec in sets.split(" "))
    return f"<datestamp>{datestamp(stamp)}</datestamp>{set_specs}".encode()
