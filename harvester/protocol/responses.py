"""Reads a response's envelope. Elements are matched by name and position, under any prefix."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache, partial
from xml.sax.saxutils import unescape

from lxml import etree

from harvester.mapper import Mapper
from harvester.protocol.errors import HarvestError, OaiErrorResponse, without_secrets
from harvester.protocol.xml_repair import BROKEN, ParsedXml
from mappings.datestamps import moment_of
from mappings.markup import Element, local_name, namespace, text_of
from mappings.messages import Message
from mappings.readers.payloads import UnreadablePayload
from mappings.union_record import UnionRecord
from store.settings import MEGABYTE, Settings
from store.union.pages import NO_IDENTIFIER, ListedItem

_IDENTIFIER = re.compile(r"<(?:[\w.-]{1,40}:)?identifier\s*>([^<]+)<")
# No zone is further ahead of UTC than this.
_FURTHEST_ZONE = 14 * 3600


class UnexpectedResponse(HarvestError):
    """A well-formed response that holds neither what was asked for nor an error."""


def children(parent: Element, name: str) -> Iterator[Element]:
    return parent.iterchildren(f"{{*}}{name}")


def child(parent: Element, name: str) -> Element | None:
    return next(children(parent, name), None)


def child_text(parent: Element, name: str) -> str:
    return text_of(child(parent, name))


def is_deleted(header: Element) -> bool:
    return header.get("status", "").strip().lower() == "deleted"


@dataclass(frozen=True)
class OaiResponse:
    document: ParsedXml
    has_exact_datestamps: bool = False
    secrets: tuple[str, ...] = field(default=(), repr=False)
    # An earlier answer to the same request went astray.
    follows_a_loss: bool = False

    @property
    def token(self) -> str | None:
        return text_of(self.document.root.find("*/{*}resumptionToken")) or None

    @property
    def length(self) -> int:
        return len(self.document.root.findall("*/{*}record")) + len(self.document.broken)

    @property
    def date(self) -> int | None:
        """The responseDate; where it names no zone, the earliest moment that it could mean."""
        try:
            written = datetime.fromisoformat(child_text(self.document.root, "responseDate"))
            return moment_of(written) if written.tzinfo else moment_of(written.replace(tzinfo=UTC)) - _FURTHEST_ZONE
        except (ValueError, OverflowError):
            return None

    @property
    def error(self) -> OaiErrorResponse | None:
        errors = [
            OaiErrorResponse(each.get("code", "an error")[:60], without_secrets(text_of(each), self.secrets)[:300])
            for each in children(self.document.root, "error")
        ]
        # Any other error beside noRecordsMatch is the real one.
        return min(errors, key=lambda error: error.code == "noRecordsMatch", default=None)

    def body(self, *verbs: str) -> Element:
        if error := self.error:
            raise error
        wanted = [verb.lower() for verb in verbs]
        found = next((each for each in self.document.root if local_name(each).lower() in wanted), None)
        if found is None:
            raise UnexpectedResponse(
                Message(
                    "harvest.empty_answer",
                    "The source's answer holds neither %(verb)s nor an error. Tell its owner.",
                    verb=verbs[0],
                )
            )
        return found

    def continuation(self, body: Element) -> tuple[str | None, int | None]:
        """The token, None where it is absent, empty or blank; and the list's size, where that is given."""
        token = child(body, "resumptionToken")
        if token is None and (token := child(self.document.root, "resumptionToken")) is None:
            return None, None
        size = token.get("completeListSize", "").strip()
        return text_of(token) or None, int(size) if re.fullmatch(r"[0-9]{1,12}", size) else None


def arrivals(
    response: OaiResponse, body: Element, settings: Settings, set_spec: str | None, read: Mapper
) -> list[ListedItem]:
    asked = (set_spec,) if set_spec else ()
    broken = {str(number): each for number, each in enumerate(response.document.broken)}
    found = []
    for element in body.iterchildren("*"):
        if local_name(element) == "record":
            found.append(_arrival(element, asked, settings, read))
        elif local_name(element) == BROKEN and element.get("number", "") in broken:
            found.append(_broken(*broken.pop(element.get("number", ""))))
        elif next(element.iter("{*}header"), None) is not None:
            raise UnexpectedResponse(
                Message(
                    "harvest.foreign_element",
                    "The list holds <%(name)s> where a record belongs. Tell its owner.",
                    name=local_name(element),
                )
            )
    if broken or child(response.document.root, "record") is not None:
        raise UnexpectedResponse(
            Message("harvest.record_outside_list", "The page has a record outside its list. Tell the source's owner.")
        )
    return found


def _arrival(record: Element, asked: tuple[str, ...], settings: Settings, read: Mapper) -> ListedItem:
    # One pass over the children is several times as quick as a search for each name.
    header = metadata = None
    about = b""
    for part in record:
        name = local_name(part)
        if name == "header" and header is None:
            header = part
        elif name == "metadata" and metadata is None:
            metadata = part
        elif name == "about":
            about += b"".join(map(_serialised, part.iterchildren("*")))
    identifier, datestamp, specs = ("", "", []) if header is None else _said_by(header)
    if header is None or not identifier:
        return _unreadable(
            "", _serialised(record), Message("quarantine.no_identifier", "The record has no identifier.")
        )
    if is_deleted(header):
        return ListedItem(identifier, datestamp, (*specs, *asked), True, b"", UnionRecord)
    payload = None if metadata is None else _first_element(metadata)
    if payload is None:
        return _unreadable(
            identifier,
            _serialised(record),
            Message("quarantine.no_metadata", "The record is not deleted, but has no metadata."),
        )
    xml = _serialised(payload)
    if reason := _past_a_limit(record, xml, about, settings):
        return _unreadable(identifier, xml, reason)
    reading = partial(read, payload, identifier)
    return ListedItem(identifier, datestamp, (*specs, *asked), False, xml, reading, namespace(payload), about or None)


def _said_by(header: Element) -> tuple[str, str, list[str]]:
    said, specs = dict[str, str](), []
    for each in header:
        if (name := local_name(each)) == "setSpec":
            specs.append(" ".join(text_of(each).split()))
        elif name and name not in said:
            said[name] = text_of(each)
    return said.get("identifier", ""), said.get("datestamp", ""), [each for each in specs if each]


def _first_element(parent: Element) -> Element | None:
    for each in parent:
        if isinstance(each.tag, str):
            return each
    return None


def _past_a_limit(record: Element, xml: bytes, about: bytes, settings: Settings) -> str | None:
    if len(xml) > settings.max_record_megabytes * MEGABYTE:
        return Message(
            "quarantine.too_large",
            "The record is over %(most)s MB (max_record_megabytes).",
            most=settings.max_record_megabytes,
        )
    depth = min(settings.max_xml_depth, 1000)
    # Most records have too few tags to be that deep, and counting them is quicker than looking.
    if xml.count(b"<") + about.count(b"<") >= depth - 1 and _path_of(depth)(record):
        return Message(
            "quarantine.too_deep",
            "The record is nested over %(most)s deep (max_xml_depth).",
            most=settings.max_xml_depth,
        )
    return None


@cache
def _path_of(depth: int) -> etree.XPath:
    return etree.XPath(f"boolean({'/'.join('*' * depth)})")


def _serialised(element: Element) -> bytes:
    # lxml writes every namespace that is in scope, those declared on ancestors included.
    return etree.tostring(element, encoding="UTF-8", with_tail=False)


def _broken(text: str, reason: str) -> ListedItem:
    named = _IDENTIFIER.search(text.partition("metadata>")[0])
    identifier = unescape(named[1].strip()) if named else ""
    return _unreadable(
        identifier,
        text.encode(),
        Message("quarantine.malformed", "The record is not well-formed XML: %(reason)s.", reason=reason),
    )


def _unreadable(identifier: str, xml: bytes, reason: str) -> ListedItem:
    def refuse() -> UnionRecord:
        raise UnreadablePayload(reason)

    return ListedItem(
        identifier or f"{NO_IDENTIFIER} {hashlib.sha256(xml).hexdigest()[:16]}", "", (), False, xml, refuse
    )
