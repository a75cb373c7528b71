"""A harvested record as the union catalogue offers it again: in Dublin Core, and with its provenance."""

import hashlib
import re
from dataclasses import dataclass

from lxml import etree

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.formats.xml_builder import XML_LANG, XmlBuilder, new_root
from mappings.markup import SITE, Element, parse, text_of
from mappings.namespaces import DC_ELEMENTS, OAI_DC, Format
from mappings.readers.privacy import without_private
from mappings.union_record import UnionRecord

PROVENANCE = Format(
    prefix="provenance",
    namespace="http://www.openarchives.org/OAI/2.0/provenance",
    schema="http://www.openarchives.org/OAI/2.0/provenance.xsd",
)

_DC_XML = XmlBuilder(DC_ELEMENTS)
_PROVENANCE_XML = XmlBuilder(PROVENANCE.namespace)
# For each Dublin Core element, the lists of a union record that fill it.
_LISTS_BY_ELEMENT = {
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
_FRACTION_OF_A_SECOND = re.compile(r"\.\d+Z$")
_MAX_ORIGINS = 20


@dataclass(frozen=True)
class Origin:
    """One step of a record's way here: an originDescription of the provenance schema."""

    base_url: str
    identifier: str
    datestamp: str
    namespace: str
    harvest_date: str
    is_altered: bool


def served_digest(payload: Element, xml: bytes, record: UnionRecord, *, has_rules: bool) -> str:
    """Changes whenever the record is served otherwise, in oai_dc or in its own format. `xml` is the payload's.

    That XML is written for each request and never stored, so this is what a later version compares its own with.
    """
    if not has_rules and is_plain_dublin_core(payload):
        return ""
    served = write_dublin_core(record) + _public_xml(payload, xml)
    return hashlib.blake2b(served, digest_size=12).hexdigest()


def is_plain_dublin_core(payload: Element) -> bool:
    """Whether a payload is valid oai_dc as it stands, and so can be passed on unaltered."""
    if payload.tag != f"{{{OAI_DC.namespace}}}dc":
        return False
    if any("schemaLocation" not in str(name) for name in payload.attrib):
        return False
    if (payload.text or "").strip():
        return False
    for element in payload:
        if element.tag not in _DC_TAGS or len(element) > 0 or (element.tail or "").strip():
            return False
        for name, value in element.items():
            if name != XML_LANG or not _LANGUAGE.fullmatch(value):
                return False
    return True


def public_payload(xml: bytes) -> bytes:
    """A payload as it came, less what its own format marks as not for the public."""
    return _public_xml(parse(xml, huge=True), xml)


def _public_xml(payload: Element, xml: bytes) -> bytes:
    public = without_private(payload)
    if public is not payload:
        xml = etree.tostring(public, encoding="UTF-8")
    # The provider would put this installation's address in place of the mark.
    return xml.replace(SITE.encode(), b"")


def write_dublin_core(record: UnionRecord) -> bytes:
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    for element_name, list_names in _LISTS_BY_ELEMENT.items():
        texts: list[str] = []
        for list_name in list_names:
            texts += getattr(record, list_name)
        if element_name == "identifier":
            texts += [link for link in (record.url, record.thumbnail, *record.images) if link]
        _DC_XML.add_each(root, element_name, dict.fromkeys(texts))
    return etree.tostring(root, encoding="UTF-8")


def write_provenance(origin: Origin, source_about: bytes | None) -> bytes:
    """This step, around those that the source itself declared in the record's <about>."""
    root = new_root(PROVENANCE, "provenance", p=PROVENANCE.namespace)
    parent = _add_origin(root, origin)
    for earlier in _parse_origins(source_about, origin.harvest_date):
        parent = _add_origin(parent, earlier)
    return etree.tostring(root, encoding="UTF-8")


def _add_origin(parent: Element, origin: Origin) -> Element:
    altered = str(origin.is_altered).lower()
    description = _PROVENANCE_XML.add(parent, "originDescription", harvestDate=origin.harvest_date, altered=altered)
    _PROVENANCE_XML.add_link(description, "baseURL", origin.base_url)
    _PROVENANCE_XML.add(description, "identifier", origin.identifier)
    _PROVENANCE_XML.add(description, "datestamp", _valid_datestamp(origin.datestamp, default=origin.harvest_date))
    _PROVENANCE_XML.add(description, "metadataNamespace", origin.namespace)
    return description


def _parse_origins(about: bytes | None, default_date: str) -> list[Origin]:
    if not about:
        return []
    root = parse(b"<about>%s</about>" % about, huge=True)
    origins = []
    for description in root.iter("{*}originDescription"):
        origin = Origin(
            base_url=text_of(description.find("{*}baseURL")).replace(SITE, ""),
            identifier=text_of(description.find("{*}identifier")),
            datestamp=text_of(description.find("{*}datestamp")),
            namespace=text_of(description.find("{*}metadataNamespace")),
            harvest_date=_valid_datestamp(description.get("harvestDate", ""), default=default_date),
            is_altered=description.get("altered") in ("true", "1"),
        )
        origins.append(origin)
    return origins[-_MAX_ORIGINS:]


def _valid_datestamp(written: str, default: str) -> str:
    """Sources write milliseconds, or nothing; the schema takes neither."""
    in_whole_seconds = _FRACTION_OF_A_SECOND.sub("Z", written)
    if match := _DATESTAMP.match(in_whole_seconds):
        return match[0]
    return default
