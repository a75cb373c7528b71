"""Parses a page: as it is, else after repair, else record by record. The parser itself is always strict."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from harvester.protocol.charsets import decode
from harvester.protocol.errors import TransientError
from harvester.protocol.xml_repair import ROOT_START, declare_prefixes, repair_text
from mappings.markup import Element, parse
from mappings.messages import Message
from store.union.repairs import Repair

BROKEN = "lianmu-broken"

# Salvage parses the envelope once for each record.
_MAX_CHARACTERS_TO_SALVAGE = 500_000_000

_CLEAN_OPENING = re.compile(
    rb"""(\xef\xbb\xbf)?(<\?xml\s+version\s*=\s*["']1\.0["'](\s+encoding\s*=\s*["'](?i:utf-8)["'])?"""
    rb"""(\s+standalone\s*=\s*["']\w+["'])?\s*\?>)?(\s|<\?xml-stylesheet[^>]*>)*<([\w.-]+:)?OAI-PMH[\s>]"""
)
_RECORD_START = re.compile(r"<(?:[\w.-]{1,40}:)?record(?:\s[^<>]*)?>\s*<(?:[\w.-]{1,40}:)?header[\s>]")
_RECORD_END = re.compile(r"</(?:[\w.-]{1,40}:)?record\s*>")
_WHOLE_RECORD_END = re.compile(r"</(?:[\w.-]{1,40}:)?(?:header|metadata|about)\s*>\s*</[^<>]+>$")
_HEADER = re.compile(r"<(?:[\w.-]{1,40}:)?header(?:\s[^<>]*)?>\s*<(?:[\w.-]{1,40}:)?identifier")
_TOKEN = re.compile(r"<(?:[\w.-]{1,40}:)?resumptionToken")


class BrokenRecord(NamedTuple):
    text: str
    reason: str


@dataclass
class ParsedXml:
    """A response. Where a record would not parse, a `BROKEN` element stands with its number in `broken`."""

    root: Element
    repairs: Counter[str] = field(default_factory=Counter)
    broken: list[BrokenRecord] = field(default_factory=list)


def read_document(body: bytes, content_type: str = "") -> ParsedXml:
    # With no DOCTYPE there are no entities, so the parser's limits on long texts can be lifted.
    if _CLEAN_OPENING.match(body[:2000]):
        try:
            return ParsedXml(parse(body, huge=True))
        except etree.XMLSyntaxError:
            pass
    repairs: Counter[str] = Counter()
    text = decode(body, content_type, repairs)
    text = repair_text(text, repairs)
    try:
        return ParsedXml(_parse_text(text, repairs), repairs)
    except etree.XMLSyntaxError as error:
        if document := _salvage(text, repairs):
            return document
        raise TransientError(
            Message("harvest.page_malformed", "The page is not well-formed XML: %(cause)s.", cause=error.msg)
        ) from None


def _parse_text(text: str, repairs: Counter[str]) -> Element:
    try:
        return parse(text.encode(), huge=True)
    except etree.XMLSyntaxError as error:
        if error.code != etree.ErrorTypes.NS_ERR_UNDEFINED_NAMESPACE:
            raise
    root = parse(declare_prefixes(text).encode(), huge=True)
    repairs[Repair.UNDECLARED_PREFIXES] += 1
    return root


def _salvage(text: str, repairs: Counter[str]) -> ParsedXml | None:
    """Parses the records one by one. The rest of the page, with its token, must still parse whole."""
    before, records, after = _split_page(text)
    envelope = before + after
    if not records or len(records) * len(envelope) > _MAX_CHARACTERS_TO_SALVAGE or _find_syntax_error(envelope):
        return None
    pieces = []
    broken: list[BrokenRecord] = []
    for record in records:
        reason = _find_syntax_error(before + record + after)
        if not reason:
            pieces.append(record)
        elif _holds_more_than_a_record(record):
            return None
        else:
            pieces.append(f'<{BROKEN} number="{len(broken)}"/>')
            broken.append(BrokenRecord(record, reason))
    # A server that dies in the middle of a record may still close the list, and the page would pass for the last.
    is_last_broken = pieces[-1] != records[-1]
    if is_last_broken and not _TOKEN.search(envelope) and not _WHOLE_RECORD_END.search(records[-1][-200:]):
        return None
    try:
        root = _parse_text(before + "".join(pieces) + after, repairs)
    except etree.XMLSyntaxError:
        return None
    return ParsedXml(root, repairs, broken)


def _split_page(text: str) -> tuple[str, list[str], str]:
    """The text before the records, each record, and the text after them. No records where the last has no end."""
    starts = [match.start() for match in _RECORD_START.finditer(text)]
    if not starts:
        return text, [], ""
    ends = [match.end() for match in _RECORD_END.finditer(text, starts[-1])]
    if not ends:
        return text, [], ""
    records = [text[start:end] for start, end in pairwise([*starts, ends[-1]])]
    return text[: starts[0]], records, text[ends[-1] :]


def _holds_more_than_a_record(record: str) -> bool:
    """A second header, a token or another page inside a broken record would be lost with it."""
    return len(_HEADER.findall(record)) > 1 or bool(_TOKEN.search(record) or ROOT_START.search(record))


def _find_syntax_error(page: str) -> str | None:
    try:
        _parse_text(page, Counter())
    except etree.XMLSyntaxError as error:
        # The position is in a page that was put together here, so it would mislead.
        return re.sub(r",? line \d+(, column \d+)?", "", error.msg)
    return None
