"""A harvested record as the union catalogue offers it again: in Dublin Core, and with its provenance."""

import re
from dataclasses import dataclass

from lxml import etree

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.formats.xml_builder import XML_LANG, Builder, new_root
from mappings.markup import SITE, Element, parse, text_of
from mappings.namespaces import DC_ELEMENTS, OAI_DC, PROVENANCE
from mappings.readers.privacy import without_private
from mappings.union_record import UnionRecord

_DC, _PROVENANCE = Builder(DC_ELEMENTS), Builder(PROVENANCE.namespace)
_FROM = {
    "title": ("titles",),
    "creator": ("creators",),
    "subject": ("subjects",),
    "description": ("descriptions", "inscriptions"),
    "publisher": ("publishers", "holders"),
    "contributor": ("contributors",),
    "date": ("dates",),
    "type": ("types",),
    "format": ("measurements", "materials"),
    "identifier": ("identifiers",),
    "language": ("languages",),
    "relation": ("relations",),
    "coverage": ("places", "periods"),
    "rights": ("rights",),
}
_DC_TAGS = {f"{{{DC_ELEMENTS}}}{name}" for name in DUBLIN_CORE}
_LANGUAGE = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*")
_DATESTAMP = re.compile(
    r"(?!0000)\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T([01]\d|2[0-3]):[0-5]\d:[0-5]\dZ)?", re.ASCII
)
_MAX_ORIGINS = 20


@dataclass(frozen=True)
class Origin:
    base_url: str
    identifier: str
    datestamp: str
    namespace: str
    harvested: str
    is_altered: bool


def is_plain_dublin_core(xml: bytes) -> bool:
    """Whether a payload is valid oai_dc as it stands, and so can be passed on unaltered."""
    root = parse(xml, huge=True)
    if root.tag != f"{{{OAI_DC.namespace}}}dc" or any("schemaLocation" not in name for name in map(str, root.attrib)):
        return False
    return not (root.text or "").strip() and all(map(_is_plain, root))


def _is_plain(element: Element) -> bool:
    attributes = all(name == XML_LANG and _LANGUAGE.fullmatch(value) for name, value in element.items())
    return element.tag in _DC_TAGS and len(element) == 0 and attributes and not (element.tail or "").strip()


def passed_on(xml: bytes) -> bytes:
    """A payload as it came, less what its own format marks as not for the public."""
    payload = parse(xml, huge=True)
    public = without_private(payload)
    return (xml if public is payload else etree.tostring(public, encoding="UTF-8")).replace(SITE.encode(), b"")


def as_dublin_core(record: UnionRecord) -> bytes:
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    links = filter(None, (record.url, record.thumbnail, *record.images))
    for element, names in _FROM.items():
        texts = [text for name in names for text in getattr(record, name)]
        _DC.add_each(root, element, dict.fromkeys([*texts, *links] if element == "identifier" else texts))
    return etree.tostring(root, encoding="UTF-8")


def provenance(origin: Origin, earlier_about: bytes | None) -> bytes:
    """This step, around those that the source itself declared."""
    root = parent = new_root(PROVENANCE, "provenance", p=PROVENANCE.namespace)
    for each in (origin, *_earlier_origins(earlier_about, origin.harvested)):
        dates = {"harvestDate": each.harvested, "altered": str(each.is_altered).lower()}
        parent = _PROVENANCE.add(parent, "originDescription", **dates)
        _PROVENANCE.add_link(parent, "baseURL", each.base_url if each is origin else each.base_url.replace(SITE, ""))
        _PROVENANCE.add(parent, "identifier", each.identifier)
        _PROVENANCE.add(parent, "datestamp", _valid_date(each.datestamp, each.harvested))
        _PROVENANCE.add(parent, "metadataNamespace", each.namespace)
    return etree.tostring(root, encoding="UTF-8")


def _earlier_origins(about: bytes | None, harvested: str) -> list[Origin]:
    found = parse(b"<about>%s</about>" % about, huge=True).iter("{*}originDescription") if about else ()
    origins = []
    for each in found:
        url, name, stamp, namespace = (
            text_of(each.find(f"{{*}}{n}")) for n in ("baseURL", "identifier", "datestamp", "metadataNamespace")
        )
        when = _valid_date(each.get("harvestDate", ""), harvested)
        origins.append(Origin(url, name, stamp, namespace, when, each.get("altered") in ("true", "1")))
    return origins[-_MAX_ORIGINS:]


def _valid_date(written: str, otherwise: str) -> str:
    """Sources write milliseconds, or nothing; the schema takes neither."""
    found = _DATESTAMP.match(re.sub(r"\.\d+Z$", "Z", written))
    return found[0] if found else otherwise
