"""The XML of a response. Stored records are copied in as bytes; all other text goes through `element`."""

from collections.abc import Iterable, Mapping
from xml.sax.saxutils import escape, quoteattr

from mappings.datestamps import datestamp
from mappings.formats.catalogue import XSI
from mappings.markup import SITE, clean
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


def envelope(now: int, base_url: str, arguments: Mapping[str, str], body: bytes) -> bytes:
    heading = element("responseDate", datestamp(now)) + element("request", base_url, arguments)
    return b"".join([_OPENING, heading, b"\n", body, b"</OAI-PMH>\n"])


def at_site(xml: bytes, site: str) -> bytes:
    return xml.replace(_SITE, escape(clean(site)).encode())


def header(item: Item) -> bytes:
    # Identifiers and setSpecs are minted from an alphabet that needs no escaping, and this runs for every record.
    status = ' status="deleted"' if item.is_deleted else ""
    specs = item.sets.replace(" ", "</setSpec><setSpec>")
    return (
        f"<header{status}><identifier>{item.identifier}</identifier><datestamp>{datestamp(item.stamp)}</datestamp>"
        f"<setSpec>{specs}</setSpec></header>"
    ).encode()


def record(item: Item) -> bytes:
    if item.xml is None:
        return b"<record>%s</record>\n" % header(item)
    about = b"<about>%s</about>" % item.about if item.about else b""
    return b"<record>%s<metadata>%s</metadata>%s</record>\n" % (header(item), item.xml, about)
