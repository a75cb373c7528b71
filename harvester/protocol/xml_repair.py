"""Makes well-formed XML of what real servers send. Every repair is counted, and the parse at the end is strict."""

import re
from collections import Counter
from dataclasses import dataclass, field
from html.entities import html5
from urllib.parse import quote
from xml.sax.saxutils import escape

from lxml import etree

from harvester.protocol.charsets import decode
from harvester.protocol.errors import HarvestError, NotOaiPmh, TransientError
from mappings.markup import Element, clean, parse
from mappings.messages import Message
from mappings.namespaces import DC_ELEMENTS, OAI_DC, XSI

BROKEN = "lianmu-broken"

_MAX_SUSPECTS = 2_000_000
# Salvage parses the envelope once for each record.
_MAX_CHARACTERS_TO_SALVAGE = 500_000_000

_CLEAN_OPENING = re.compile(
    rb"""(\xef\xbb\xbf)?(<\?xml\s+version\s*=\s*["']1\.0["'](\s+encoding\s*=\s*["'](?i:utf-8)["'])?"""
    rb"""(\s+standalone\s*=\s*["']\w+["'])?\s*\?>)?(\s|<\?xml-stylesheet[^>]*>)*<([\w.-]+:)?OAI-PMH[\s>]"""
)
_OPENING = re.compile(r"<((?:[\w.-]{1,40}:)?OAI-PMH)[\s>]")
_PROLOGUE = re.compile(r"(?:\s|<\?[^>]*\?>|<!--(?:(?!-->).)*+-->)*+", re.DOTALL)
_ONLY_A_START = re.compile("\ufffd?" + _PROLOGUE.pattern + r"(<!--.*|<[^>]*)?", re.DOTALL)
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUSPECT = re.compile(
    r"(?P<verbatim><!\[CDATA\[|<!--)"
    r"|(?P<declaration><\?xml\s[^<>]{0,200}\?>|<!DOCTYPE\s[^<>\[]{0,500}>)"
    r"|(?P<numbers>(?:&#(?:[0-9]{1,8}|[xX][0-9a-fA-F]{1,8});)+)"
    r"|&(?!(?:amp|lt|gt|quot|apos);)(?P<entity>[A-Za-z][A-Za-z0-9]{0,40};)?"
    r"|(?P<bracket><(?![A-Za-z_/?!])|\]\]>)"
)
_FOREIGN_NAME = r"[^\W\x00-\x7f][\w.:-]{0,80}"
_FOREIGN_END = re.compile(rf"</({_FOREIGN_NAME})")
_FOREIGN_START = re.compile(rf"<({_FOREIGN_NAME})(\s[^<>]*/>|/>)?")
_ENDS = {"<![CDATA[": "]]>", "<!--": "-->"}
_PREFIX_IN_USE = re.compile(r"<([A-Za-z_][\w.-]{0,40}):|\s([A-Za-z_][\w.-]{0,40}):[\w.-]{1,40}=[\"']")
_USUAL_PREFIXES = {"xsi": XSI, "dc": DC_ELEMENTS, "oai_dc": OAI_DC.namespace, "dcterms": "http://purl.org/dc/terms/"}
_RECORD_START = re.compile(r"<(?:[\w.-]{1,40}:)?record(?:\s[^<>]*)?>\s*<(?:[\w.-]{1,40}:)?header[\s>]")
_RECORD_END = re.compile(r"</(?:[\w.-]{1,40}:)?record\s*>")
_WHOLE_RECORD_END = re.compile(r"</(?:[\w.-]{1,40}:)?(?:header|metadata|about)\s*>\s*</[^<>]+>$")
_HEADER = re.compile(r"<(?:[\w.-]{1,40}:)?header(?:\s[^<>]*)?>\s*<(?:[\w.-]{1,40}:)?identifier")
_TOKEN = re.compile(r"<(?:[\w.-]{1,40}:)?resumptionToken")


@dataclass
class ParsedXml:
    """A response. Where a record would not parse, a `BROKEN` element stands with its number in `broken`."""

    root: Element
    repairs: Counter[str] = field(default_factory=Counter)
    broken: list[tuple[str, str]] = field(default_factory=list)


def read_document(body: bytes, content_type: str = "") -> ParsedXml:
    # With no DOCTYPE there are no entities, so the parser's limits on long texts can be lifted.
    if _CLEAN_OPENING.match(body[:2000]):
        try:
            return ParsedXml(parse(body, huge=True))
        except etree.XMLSyntaxError:
            pass
    repairs: Counter[str] = Counter()
    text = _mend_markup(_without_illegal(_cut_out(decode(body, content_type, repairs), repairs), repairs), repairs)
    try:
        return ParsedXml(_parse_declaring(text, repairs), repairs)
    except etree.XMLSyntaxError as error:
        return _salvage(text, repairs, error)


def _cut_out(text: str, repairs: Counter[str]) -> str:
    opening = _OPENING.search(text)
    if opening is None:
        if _ONLY_A_START.fullmatch(text):
            raise TransientError(Message("harvest.page_empty", "The page was cut short before it began."))
        raise NotOaiPmh(" ".join(clean(text[:1000]).split())[:400])
    closings = list(re.finditer(rf"</{re.escape(opening[1])}\s*>", text))
    if not closings or closings[-1].start() < opening.end():
        raise TransientError(
            Message("harvest.page_cut_short", "The page was cut short after %(count)s characters.", count=len(text))
        )
    if not _PROLOGUE.fullmatch(text, 0, opening.start()) or text[:1].isspace():
        repairs[Message("repair.leading_text", "text before the XML")] += 1
    if not _PROLOGUE.fullmatch(text, closings[-1].end()):
        repairs[Message("repair.trailing_text", "text after the XML")] += 1
    return text[opening.start() : closings[-1].end()]


def _without_illegal(text: str, repairs: Counter[str]) -> str:
    mended, count = _ILLEGAL.subn("", text.replace("\x0b", " ").replace("\x0c", " "))
    count += text.count("\x0b") + text.count("\x0c")
    repairs.update({Message("repair.illegal_characters", "illegal characters"): count} if count else {})
    return mended


def _mend_markup(text: str, repairs: Counter[str]) -> str:
    pieces, done, unclosed = list[str](), 0, set()
    foreign_names = set(_FOREIGN_END.findall(text))
    while found := _SUSPECT.search(text, done):
        if len(pieces) > 2 * _MAX_SUSPECTS:
            raise HarvestError(
                Message(
                    "harvest.too_many_repairs",
                    "A page has over %(count)s places to repair. Tell the source's owner.",
                    count=_MAX_SUSPECTS,
                ),
            )
        pieces.append(text[done : found.start()])
        done = found.end()
        if (tag := _FOREIGN_START.match(text, found.start())) and (tag[2] or tag[1] in foreign_names):
            # <題名> is a tag if something closes it, and otherwise a title in brackets.
            pieces.append(found[0])
        elif not (opener := found["verbatim"]):
            pieces.append(_mended(found, repairs))
        elif opener in unclosed or (end := text.find(_ENDS[opener], done)) < 0:
            unclosed.add(opener)
            pieces.append(opener)
        else:
            done = end + 3
            pieces.append(text[found.start() : done])
    return "".join([*pieces, text[done:]])


def _mended(found: re.Match[str], repairs: Counter[str]) -> str:
    if found["numbers"]:
        return _legal_references(found[0], repairs)
    if found["declaration"]:
        kind, mended = Message("repair.inner_declarations", "declarations inside the page"), ""
    elif found["bracket"]:
        kind, mended = Message("repair.bare_angle_brackets", "bare angle brackets"), escape(found[0])
    elif found["entity"] in html5:
        kind, mended = (
            Message("repair.html_entities", "HTML entities"),
            "".join(f"&#{ord(each)};" for each in html5[found["entity"]]),
        )
    else:
        kind, mended = (
            Message("repair.unknown_entities", "entities left as text")
            if found["entity"]
            else Message("repair.bare_ampersands", "bare ampersands"),
            escape(found[0]),
        )
    repairs[kind] += 1
    return mended


def _legal_references(references: str, repairs: Counter[str]) -> str:
    numbers = [int(each[1:], 16) if each[0] in "xX" else int(each) for each in re.findall(r"#(\w+)", references)]
    written = "".join(chr(number) if number <= 0x10FFFF else "\0" for number in numbers)
    # Java writes a character beyond U+FFFF as references to its two surrogates.
    joined = written.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
    if len(joined) < len(written):
        repairs[Message("repair.surrogate_references", "surrogate references")] += len(written) - len(joined)
    return "".join(f"&#{ord(each)};" for each in _without_illegal(joined, repairs))


def _parse_declaring(text: str, repairs: Counter[str]) -> Element:
    try:
        return parse(text.encode(), huge=True)
    except etree.XMLSyntaxError as error:
        if "Namespace prefix" not in str(error):
            raise
    root = parse(_with_prefixes_declared(text).encode(), huge=True)
    repairs[Message("repair.undeclared_prefixes", "undeclared namespace prefixes")] += 1
    return root


def _with_prefixes_declared(text: str) -> str:
    end = text.index(">")
    used = {element or attribute for element, attribute in _PREFIX_IN_USE.findall(text)} - {"xml", "xmlns"}
    missing = sorted(used - set(re.findall(r"xmlns:([\w.-]{1,41})\s*=", text[:end])))[:100]
    names = {prefix: _USUAL_PREFIXES.get(prefix, f"urn:undeclared:{quote(prefix)}") for prefix in missing}
    return text[:end] + "".join(f' xmlns:{prefix}="{name}"' for prefix, name in names.items()) + text[end:]


def _salvage(text: str, repairs: Counter[str], error: etree.XMLSyntaxError) -> ParsedXml:
    """Parse the records one by one. The rest of the page, with its token, must still parse whole."""
    starts = [found.start() for found in _RECORD_START.finditer(text)]
    ends = [found.end() for found in _RECORD_END.finditer(text, starts[-1])] if starts else []
    unreadable = TransientError(
        Message("harvest.page_malformed", "The page is not well-formed XML: %(cause)s.", cause=error.msg)
    )
    if not ends:
        raise unreadable
    before, after = text[: starts[0]], text[ends[-1] :]
    if len(starts) * (len(before) + len(after)) > _MAX_CHARACTERS_TO_SALVAGE or _why_broken(before + after):
        raise unreadable
    pieces, broken = [], list[tuple[str, str]]()
    for record in (text[start:end] for start, end in zip(starts, [*starts[1:], ends[-1]], strict=True)):
        if reason := _why_broken(before + record + after):
            # A second header, or a token, inside the wreck would be lost with it.
            if len(_HEADER.findall(record)) > 1 or _TOKEN.search(record) or _OPENING.search(record):
                raise unreadable
            pieces.append(f'<{BROKEN} number="{len(broken)}"/>')
            broken.append((record, reason))
        else:
            pieces.append(record)
    # A server that dies in the middle of a record may still close the list, and the page would pass for the last.
    if pieces[-1] != record and not (_TOKEN.search(before + after) or _WHOLE_RECORD_END.search(record[-200:])):
        raise unreadable
    try:
        return ParsedXml(_parse_declaring(before + "".join(pieces) + after, repairs), repairs, broken)
    except etree.XMLSyntaxError:
        raise unreadable from None


def _why_broken(page: str) -> str | None:
    try:
        _parse_declaring(page, Counter())
    except etree.XMLSyntaxError as error:
        return re.sub(r",? line \d+(, column \d+)?", "", error.msg)
    return None
