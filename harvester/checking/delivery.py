"""From a reply's bytes to its XML: the headers, the encoding, and the repairs that a harvester would need."""

import codecs
import re
from email.message import Message

from lxml import etree

from harvester.checking.report import RequestFindings, quoted
from harvester.protocol.errors import HarvestError, NotOaiPmh
from harvester.protocol.transport import HttpReply
from harvester.protocol.xml_repair import ParsedXml, read_document
from mappings.markup import local_name, parse
from store.settings import MEGABYTE

_LARGE_PAGE = 20 * MEGABYTE
_UTF8 = ("utf-8", "utf8")


def document_of(reply: HttpReply, remark: RequestFindings) -> ParsedXml:
    """Raises a `HarvestError`, and notes nothing, where the reply cannot be read as OAI-PMH."""
    document = _read(reply, remark)
    if reply.status != 200:
        remark("http-status", f"An OAI-PMH response came with HTTP status {reply.status}.")
    for repair in reply.repairs:
        remark("compression", f"The answer came in {repair}.")
    if len(reply.body) > _LARGE_PAGE:
        remark("heavy-page", f"A page is {len(reply.body) // MEGABYTE} MB, more than some harvesters can parse.")
    _check_content_type(reply.headers.get("content-type", ""), remark)
    _check_encoding(reply.body, remark)
    return document


def _read(reply: HttpReply, remark: RequestFindings) -> ParsedXml:
    try:
        # The parser's limits stay on where there could be entities.
        root = parse(reply.body, huge=b"<!DOCTYPE" not in reply.body and b"\0" not in reply.body[:4])
    except etree.XMLSyntaxError as error:
        return _repaired(reply, quoted(error.msg), remark)
    if local_name(root) != "OAI-PMH":
        return _repaired(reply, f"the root is <{local_name(root)}>", remark)
    if next(root.iter(etree.Entity), None) is not None:
        remark("well-formed", "The response refers to entities of its own, which the protocol forbids.", "entities")
    elif root.getroottree().docinfo.doctype:
        remark("prologue", "The response has a DOCTYPE, which careful parsers refuse.", "doctype")
    return ParsedXml(root)


def _repaired(reply: HttpReply, complaint: str, remark: RequestFindings) -> ParsedXml:
    try:
        document = read_document(reply.body, reply.headers.get("content-type", ""))
    except HarvestError as fault:
        if isinstance(fault, NotOaiPmh) or reply.status != 200 or b"OAI-PMH" not in reply.body:
            opening = " ".join(reply.body[:600].decode(errors="replace").split())
            content = f"beginning {quoted(opening)}" if opening else "with no content"
            raise NotOaiPmh(f"The answer is not OAI-PMH: HTTP {reply.status}, {content}.") from None
        raise
    repairs = [*document.repairs, *["a record that cannot be mended"] * bool(document.broken)]
    found = f" It has {', '.join(repairs)}." if repairs else ""
    remark("well-formed", f"A strict parser refuses the response: {complaint}.{found}", found)
    return document


def _check_content_type(content_type: str, remark: RequestFindings) -> None:
    header = Message()
    header["Content-Type"] = content_type
    charset = header.get_content_charset()
    if header.get_content_type() != "text/xml":
        remark("content-type", f"Content-Type is {quoted(content_type) if content_type else 'missing'}, not text/xml.")
    elif charset is None:
        remark("charset", "Content-Type names no charset.")
    if charset and charset not in _UTF8:
        remark("encoding", f"Content-Type names the charset {quoted(charset)}, not UTF-8.", "header")


def _check_encoding(body: bytes, remark: RequestFindings) -> None:
    declared = re.search(rb"""<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)""", body[:2000])
    if declared and declared[1].decode().lower() not in _UTF8:
        remark("encoding", f"The XML declaration names {quoted(declared[1].decode())}, not UTF-8.", "declaration")
    if body.startswith(codecs.BOM_UTF8):
        remark("prologue", "The response begins with a byte order mark, which some harvesters take for text.")
    if b"\0" in body[:4]:
        remark("encoding", "The response is in UTF-16 or UTF-32, not UTF-8.", "bytes")
        return
    try:
        body.decode()
    except UnicodeDecodeError as error:
        before = body[max(0, error.start - 40) : error.start].decode(errors="ignore")
        remark("encoding", f"Byte {error.start:,} is not UTF-8. It follows {quoted(before)}.", "bytes")
