"""Turns the records of a page into the items that the union catalogue stores."""

import hashlib
import re
from functools import cache, partial
from xml.sax.saxutils import unescape

from lxml import etree

from harvester.protocol.documents import BROKEN, BrokenRecord
from harvester.protocol.responses import OaiResponse, UnexpectedResponse, child, first_child, is_deleted
from mappings.mapper import Mapper
from mappings.markup import Element, local_name, namespace, text_of
from mappings.messages import Message
from mappings.readers.payloads import UnreadablePayload
from mappings.union_record import UnionRecord
from store.settings import MEGABYTE, Settings
from store.union.listed_items import ListedItem
from store.union.pages import NO_IDENTIFIER

_IDENTIFIER = re.compile(r"<(?:[\w.-]{1,40}:)?identifier\s*>([^<]+)<")
_MAX_XPATH_STEPS = 1000
_NO_IDENTIFIER_REASON = Message("quarantine.no_identifier", "The record has no identifier.")


def parse_records(
    response: OaiResponse, body: Element, settings: Settings, set_spec: str | None, mapper: Mapper
) -> list[ListedItem]:
    """Each record is taken to be in the set that was asked for, whether or not its header says so."""
    broken = {str(number): record for number, record in enumerate(response.document.broken)}
    items = []
    for element in body.iterchildren("*"):
        name = local_name(element)
        if name == "record":
            items.append(_parse_record(element, set_spec, settings, mapper))
        elif name == BROKEN and element.get("number", "") in broken:
            record = broken.pop(element.get("number", ""))
            items.append(_broken_item(record))
        elif name == "header" or element.find(".//{*}header") is not None:
            raise UnexpectedResponse(
                Message(
                    "harvest.foreign_element",
                    "The list holds <%(name)s> where a record belongs. Tell its owner.",
                    name=name,
                )
            )
    if broken or child(response.document.root, "record") is not None:
        raise UnexpectedResponse(
            Message("harvest.record_outside_list", "The page has a record outside its list. Tell the source's owner.")
        )
    return items


def _parse_record(record: Element, set_spec: str | None, settings: Settings, mapper: Mapper) -> ListedItem:
    header, payload, about = _split_record(record)
    if header is None:
        return _unreadable_item("", _serialise(record), _NO_IDENTIFIER_REASON)
    identifier, datestamp, sets = _parse_header(header)
    if not identifier:
        return _unreadable_item("", _serialise(record), _NO_IDENTIFIER_REASON)
    if set_spec:
        sets.append(set_spec)
    if is_deleted(header):
        return ListedItem(identifier, datestamp, tuple(sets), is_deleted=True, xml=b"", read=UnionRecord)
    if payload is None:
        no_metadata = Message("quarantine.no_metadata", "The record is not deleted, but has no metadata.")
        return _unreadable_item(identifier, _serialise(record), no_metadata)
    xml = _serialise(payload)
    if reason := _find_exceeded_limit(record, xml, about, settings):
        return _unreadable_item(identifier, xml, reason)
    return ListedItem(
        identifier=identifier,
        datestamp=datestamp,
        sets=tuple(sets),
        is_deleted=False,
        xml=xml,
        read=partial(mapper, payload, identifier),
        namespace=namespace(payload),
        about=about or None,
        payload=payload,
    )


def _split_record(record: Element) -> tuple[Element | None, Element | None, bytes]:
    """The header, the payload, and the XML inside every <about>."""
    header = None
    metadata = None
    about = b""
    # One pass over the children is several times as quick as a search for each name.
    for part in record:
        name = local_name(part)
        if name == "header" and header is None:
            header = part
        elif name == "metadata" and metadata is None:
            metadata = part
        elif name == "about":
            about += b"".join(_serialise(element) for element in part.iterchildren("*"))
    if metadata is None:
        return header, None, about
    return header, first_child(metadata), about


def _parse_header(header: Element) -> tuple[str, str, list[str]]:
    """The identifier, the datestamp and the setSpecs."""
    values: dict[str, str] = {}
    sets = []
    for element in header:
        name = local_name(element)
        if name == "setSpec":
            spec = " ".join(text_of(element).split())
            if spec:
                sets.append(spec)
        elif name and name not in values:
            values[name] = text_of(element)
    return values.get("identifier", ""), values.get("datestamp", ""), sets


def _find_exceeded_limit(record: Element, xml: bytes, about: bytes, settings: Settings) -> Message | None:
    if len(xml) > settings.max_record_megabytes * MEGABYTE:
        return Message(
            "quarantine.too_large",
            "The record is over %(most)s MB (max_record_megabytes).",
            most=settings.max_record_megabytes,
        )
    depth = min(settings.max_xml_depth, _MAX_XPATH_STEPS)
    # Most records have too few tags to be that deep, and counting them is quicker than looking.
    tags = xml.count(b"<") + about.count(b"<")
    if tags >= depth - 1 and _depth_test(depth)(record):
        return Message(
            "quarantine.too_deep",
            "The record is nested over %(most)s deep (max_xml_depth).",
            most=settings.max_xml_depth,
        )
    return None


@cache
def _depth_test(depth: int) -> etree.XPath:
    """True of an element that has a descendant so many levels down."""
    path = "/".join(["*"] * depth)
    return etree.XPath(f"boolean({path})")


def _serialise(element: Element) -> bytes:
    # lxml writes every namespace that is in scope, those declared on ancestors included.
    return etree.tostring(element, encoding="UTF-8", with_tail=False)


def _broken_item(record: BrokenRecord) -> ListedItem:
    before_metadata = record.text.partition("metadata>")[0]
    identifier = ""
    if match := _IDENTIFIER.search(before_metadata):
        identifier = unescape(match[1].strip())
    reason = Message("quarantine.malformed", "The record is not well-formed XML: %(reason)s.", reason=record.reason)
    return _unreadable_item(identifier, record.text.encode(), reason)


def _unreadable_item(identifier: str, xml: bytes, reason: str) -> ListedItem:
    """An item that goes into quarantine, since reading it fails."""

    def fail() -> UnionRecord:
        raise UnreadablePayload(reason)

    if not identifier:
        digest = hashlib.sha256(xml).hexdigest()
        identifier = f"{NO_IDENTIFIER} {digest[:16]}"
    return ListedItem(identifier, datestamp="", sets=(), is_deleted=False, xml=xml, read=fail)
