"""From a reply's bytes to its XML: the headers, the encoding, and the repairs that a harvester would need."""

import codecs
from email.message import Message as MimeHeaders

from lxml import etree

from harvester.checking.report import RequestFindings, quoted
from harvester.protocol.charsets import declared_encoding
from harvester.protocol.documents import ParsedXml, read_document
from harvester.protocol.errors import HarvestError, NotOaiPmh
from harvester.protocol.transport import HttpReply
from mappings.markup import local_name, parse
from mappings.messages import Message, joined
from store.settings import MEGABYTE
from store.union.repairs import repair_label

_LARGE_PAGE_BYTES = 20 * MEGABYTE
_UTF8_NAMES = ("utf-8", "utf8")


def parse_and_check(reply: HttpReply, findings: RequestFindings) -> ParsedXml:
    """Raises a `HarvestError`, and adds no finding, where the reply cannot be read as OAI-PMH."""
    document = _parse(reply, findings)
    _check_http(reply, findings)
    _check_content_type(reply.headers.get("content-type", ""), findings)
    _check_declaration(reply.body, findings)
    _check_bytes(reply.body, findings)
    return document


def _parse(reply: HttpReply, findings: RequestFindings) -> ParsedXml:
    # The parser's limits stay on where there could be entities.
    may_have_entities = b"<!DOCTYPE" in reply.body or _is_utf16_or_32(reply.body)
    try:
        root = parse(reply.body, huge=not may_have_entities)
    except etree.XMLSyntaxError as error:
        return _parse_with_repairs(reply, quoted(error.msg), findings)
    if local_name(root) != "OAI-PMH":
        complaint = Message("check.well_formed.wrong_root", "the root is <%(name)s>", name=local_name(root))
        return _parse_with_repairs(reply, complaint, findings)
    if list(root.iter(etree.Entity)):
        message = Message(
            "check.well_formed.entities", "The response refers to entities of its own, which the protocol forbids."
        )
        findings.add("well-formed", message, kind="entities")
    elif root.getroottree().docinfo.doctype:
        message = Message("check.prologue.doctype", "The response has a DOCTYPE, which careful parsers refuse.")
        findings.add("prologue", message, kind="doctype")
    return ParsedXml(root)


def _parse_with_repairs(reply: HttpReply, complaint: str, findings: RequestFindings) -> ParsedXml:
    try:
        document = read_document(reply.body, reply.headers.get("content-type", ""))
    except HarvestError as error:
        if isinstance(error, NotOaiPmh) or reply.status != 200 or b"OAI-PMH" not in reply.body:
            raise NotOaiPmh(_not_oai_pmh_message(reply)) from None
        raise
    faults = [repair_label(key) for key in document.repairs]
    if document.broken:
        faults.append(Message("check.well_formed.broken_record", "a record that cannot be mended"))
    if faults:
        message = Message(
            "check.well_formed.repairable",
            "A strict parser refuses the response: %(complaint)s. It has %(faults)s.",
            complaint=complaint,
            faults=joined(faults, ", "),
        )
    else:
        message = Message(
            "check.well_formed.refused", "A strict parser refuses the response: %(complaint)s.", complaint=complaint
        )
    findings.add("well-formed", message, kind=", ".join(faults))
    return document


def _not_oai_pmh_message(reply: HttpReply) -> Message:
    opening = " ".join(reply.body[:600].decode(errors="replace").split())
    if not opening:
        return Message(
            "check.not_oai.empty", "The answer is not OAI-PMH: HTTP %(status)s, with no content.", status=reply.status
        )
    return Message(
        "check.not_oai.other_content",
        "The answer is not OAI-PMH: HTTP %(status)s, beginning %(opening)s.",
        status=reply.status,
        opening=quoted(opening),
    )


def _check_http(reply: HttpReply, findings: RequestFindings) -> None:
    if reply.status != 200:
        message = Message(
            "check.http_status.found", "An OAI-PMH response came with HTTP status %(status)s.", status=reply.status
        )
        findings.add("http-status", message)
    for key in reply.repairs:
        message = Message("check.compression.found", "The answer came in %(coding)s.", coding=repair_label(key))
        findings.add("compression", message)
    if len(reply.body) > _LARGE_PAGE_BYTES:
        message = Message(
            "check.heavy_page.large",
            "A page is %(megabytes)s MB, more than some harvesters can parse.",
            megabytes=len(reply.body) // MEGABYTE,
        )
        findings.add("heavy-page", message)


def _check_content_type(content_type: str, findings: RequestFindings) -> None:
    headers = MimeHeaders()
    headers["Content-Type"] = content_type
    charset = headers.get_content_charset()
    if not content_type:
        findings.add("content-type", Message("check.content_type.missing", "Content-Type is missing, not text/xml."))
    elif headers.get_content_type() != "text/xml":
        message = Message(
            "check.content_type.wrong", "Content-Type is %(value)s, not text/xml.", value=quoted(content_type)
        )
        findings.add("content-type", message)
    elif charset is None:
        findings.add("charset", Message("check.charset.missing", "Content-Type names no charset."))
    if charset and charset not in _UTF8_NAMES:
        message = Message(
            "check.encoding.header", "Content-Type names the charset %(charset)s, not UTF-8.", charset=quoted(charset)
        )
        findings.add("encoding", message, kind="header")


def _check_declaration(body: bytes, findings: RequestFindings) -> None:
    encoding = declared_encoding(body)
    if encoding and encoding.lower() not in _UTF8_NAMES:
        message = Message(
            "check.encoding.declaration",
            "The XML declaration names %(encoding)s, not UTF-8.",
            encoding=quoted(encoding),
        )
        findings.add("encoding", message, kind="declaration")
    if body.startswith(codecs.BOM_UTF8):
        message = Message(
            "check.prologue.byte_order_mark",
            "The response begins with a byte order mark, which some harvesters take for text.",
        )
        findings.add("prologue", message)


def _check_bytes(body: bytes, findings: RequestFindings) -> None:
    if _is_utf16_or_32(body):
        message = Message("check.encoding.utf16", "The response is in UTF-16 or UTF-32, not UTF-8.")
        findings.add("encoding", message, kind="bytes")
        return
    try:
        body.decode()
    except UnicodeDecodeError as error:
        before = body[max(0, error.start - 40) : error.start].decode(errors="ignore")
        message = Message(
            "check.encoding.bad_byte",
            "Byte %(position)s is not UTF-8. It follows %(text)s.",
            position=format(error.start, ","),
            text=quoted(before),
        )
        findings.add("encoding", message, kind="bytes")


def _is_utf16_or_32(body: bytes) -> bool:
    return b"\0" in body[:4]
