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
_SITE = SITE.encode()


def element(name: str, text: str = "", attributes: Mapping[str, str] | None = None) -> bytes:
    written = "".join(f" {key}={quoteattr(clean(value))}" for key, value in (attributes or {}).items())
    return f"<{name}{written}>{escape(clean(text))}</{name}>".encode()


def wrapped(name: str, parts: Iterable[bytes], declarations: str = "") -> bytes:
    return b"".join([f"<{name}{declarations}>".encode(), *parts, f"</{name}>\n".encode()])


def envelope(now: int, base_url: str, arguments: Mapping[str, str], body: Iterable[bytes]) -> bytes:
    heading = element("responseDate", datestamp(now)) + element("request", base_url, arguments)
    return b"".join([_OPENING, heading, b"\n", *body, b"</OAI-PMH>\n"])


def answer(verb: str, parts: Iterable[bytes], site: str) -> list[bytes]:
    """With the installation's address put in. It stays in parts, so that a page's megabyte is copied only once."""
    at_site = escape(clean(site)).encode().join
    return [f"<{verb}>".encode(), *[at_site(part.split(_SITE)) for part in parts], f"</{verb}>\n".encode()]


# Identifiers and setSpecs are minted from an alphabet that needs no escaping. What follows runs for every record.
@lru_cache(maxsize=4096)
def _after_the_identifier(stamp: int, sets: str) -> bytes:
    specs = sets.replace(" ", "</setSpec><setSpec>")
    return f"</identifier><datestamp>{datestamp(stamp)}</datestamp><setSpec>{specs}</setSpec></header>".encode()


def header(item: Item) -> bytes:
    _, identifier, stamp, sets, is_deleted, _, _ = item
    opening = b'<header status="deleted"><identifier>' if is_deleted else b"<header><identifier>"
    return opening + identifier.encode() + _after_the_identifier(stamp, sets)


def record(item: Item) -> bytes:
    _, identifier, stamp, sets, _, xml, about = item
    if xml is None:
        return b"<record>%s</record>\n" % header(item)
    ending = b"</metadata><about>%s</about></record>\n" % about if about else b"</metadata></record>\n"
    rest = _after_the_identifier(stamp, sets)
    return b"".join((b"<record><header><identifier>", identifier.encode(), rest, b"<metadata>", xml, ending))
