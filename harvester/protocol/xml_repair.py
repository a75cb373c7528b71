"""Repairs the text of a page, so that a strict parser takes what real servers send. Every repair is counted."""

import re
from collections import Counter
from html.entities import html5
from urllib.parse import quote
from xml.sax.saxutils import escape

from harvester.protocol.errors import HarvestError, NotOaiPmh, TransientError
from mappings.markup import clean
from mappings.messages import Message
from mappings.namespaces import DC_ELEMENTS, OAI_DC, XSI
from store.union.repairs import Repair

ROOT_START = re.compile(r"<((?:[\w.-]{1,40}:)?OAI-PMH)[\s>]")

_MAX_SUSPECTS = 2_000_000
_MAX_PREFIXES = 100
_MAX_CODE_POINT = 0x10FFFF

# What XML allows outside the root: white space, processing instructions and comments.
_PROLOGUE = re.compile(r"(?:\s|<\?[^>]*\?>|<!--(?:(?!-->).)*+-->)*+", re.DOTALL)
_TRUNCATED_PROLOGUE = re.compile("\ufffd?" + _PROLOGUE.pattern + r"(<!--.*|<[^>]*)?", re.DOTALL)
_ILLEGAL_CHARACTER = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUSPECT = re.compile(
    r"(?P<verbatim><!\[CDATA\[|<!--)"
    r"|(?P<declaration><\?xml\s[^<>]{0,200}\?>|<!DOCTYPE\s[^<>\[]{0,500}>)"
    r"|(?P<references>(?:&#(?:[0-9]{1,8}|[xX][0-9a-fA-F]{1,8});)+)"
    r"|&(?!(?:amp|lt|gt|quot|apos);)(?P<entity>[A-Za-z][A-Za-z0-9]{0,40};)?"
    r"|(?P<bracket><(?![A-Za-z_/?!])|\]\]>)"
)
_VERBATIM_ENDS = {"<![CDATA[": "]]>", "<!--": "-->"}
_NON_ASCII_NAME = r"[^\W\x00-\x7f][\w.:-]{0,80}"
_NON_ASCII_END_TAG = re.compile(rf"</({_NON_ASCII_NAME})")
_NON_ASCII_START_TAG = re.compile(rf"<(?P<name>{_NON_ASCII_NAME})(?P<self_closing>\s[^<>]*/>|/>)?")
_PREFIX_IN_USE = re.compile(r"<([A-Za-z_][\w.-]{0,40}):|\s([A-Za-z_][\w.-]{0,40}):[\w.-]{1,40}=[\"']")
_PREFIX_DECLARATION = re.compile(r"xmlns:([\w.-]{1,41})\s*=")
_USUAL_PREFIXES = {"xsi": XSI, "dc": DC_ELEMENTS, "oai_dc": OAI_DC.namespace, "dcterms": "http://purl.org/dc/terms/"}


def repair_text(text: str, repairs: Counter[str]) -> str:
    """Where there is no root element, `NotOaiPmh` is raised with the text's first words."""
    text = _extract_root(text, repairs)
    text = _remove_illegal_characters(text, repairs)
    return _repair_markup(text, repairs)


def _extract_root(text: str, repairs: Counter[str]) -> str:
    start_tag = ROOT_START.search(text)
    if start_tag is None:
        if _TRUNCATED_PROLOGUE.fullmatch(text):
            raise TransientError(Message("harvest.page_empty", "The page was cut short before it began."))
        opening = " ".join(clean(text[:1000]).split())
        raise NotOaiPmh(opening[:400])
    end_tags = list(re.finditer(rf"</{re.escape(start_tag[1])}\s*>", text))
    if not end_tags or end_tags[-1].start() < start_tag.end():
        raise TransientError(
            Message("harvest.page_cut_short", "The page was cut short after %(count)s characters.", count=len(text))
        )
    start = start_tag.start()
    end = end_tags[-1].end()
    if not _PROLOGUE.fullmatch(text, 0, start) or text[:1].isspace():
        repairs[Repair.LEADING_TEXT] += 1
    if not _PROLOGUE.fullmatch(text, end):
        repairs[Repair.TRAILING_TEXT] += 1
    return text[start:end]


def _remove_illegal_characters(text: str, repairs: Counter[str]) -> str:
    # A vertical tab or a form feed parts two words, so it leaves a space.
    text, replaced = re.subn("[\x0b\x0c]", " ", text)
    text, removed = _ILLEGAL_CHARACTER.subn("", text)
    if replaced or removed:
        repairs[Repair.ILLEGAL_CHARACTERS] += replaced + removed
    return text


def _repair_markup(text: str, repairs: Counter[str]) -> str:
    closed_names = set(_NON_ASCII_END_TAG.findall(text))
    # Searching again for an end that is not there would take quadratic time.
    missing_ends: set[str] = set()
    pieces = []
    position = 0
    suspects = 0
    while suspect := _SUSPECT.search(text, position):
        if suspects > _MAX_SUSPECTS:
            raise HarvestError(
                Message(
                    "harvest.too_many_repairs",
                    "A page has over %(count)s places to repair. Tell the source's owner.",
                    count=_MAX_SUSPECTS,
                )
            )
        suspects += 1
        pieces.append(text[position : suspect.start()])
        position = suspect.end()
        if suspect["verbatim"]:
            position = _skip_verbatim(text, suspect, missing_ends)
            pieces.append(text[suspect.start() : position])
        elif _is_non_ascii_tag(text, suspect.start(), closed_names):
            pieces.append(suspect[0])
        else:
            pieces.append(_repair_suspect(suspect, repairs))
    pieces.append(text[position:])
    return "".join(pieces)


def _skip_verbatim(text: str, opener: re.Match[str], missing_ends: set[str]) -> int:
    """The position after a comment or a CDATA section; or after its opener, where it is never closed."""
    closer = _VERBATIM_ENDS[opener[0]]
    if closer in missing_ends:
        return opener.end()
    position = text.find(closer, opener.end())
    if position < 0:
        missing_ends.add(closer)
        return opener.end()
    return position + len(closer)


def _is_non_ascii_tag(text: str, position: int, closed_names: set[str]) -> bool:
    """<題名> is a tag if something closes it, and otherwise a title in brackets."""
    tag = _NON_ASCII_START_TAG.match(text, position)
    if tag is None:
        return False
    return bool(tag["self_closing"]) or tag["name"] in closed_names


def _repair_suspect(suspect: re.Match[str], repairs: Counter[str]) -> str:
    if suspect["references"]:
        return _repair_references(suspect[0], repairs)
    if suspect["declaration"]:
        repairs[Repair.INNER_DECLARATIONS] += 1
        return ""
    if suspect["entity"] in html5:
        repairs[Repair.HTML_ENTITIES] += 1
        return _as_references(html5[suspect["entity"]])
    if suspect["bracket"]:
        repairs[Repair.BARE_ANGLE_BRACKETS] += 1
    elif suspect["entity"]:
        repairs[Repair.UNKNOWN_ENTITIES] += 1
    else:
        repairs[Repair.BARE_AMPERSANDS] += 1
    return escape(suspect[0])


def _repair_references(references: str, repairs: Counter[str]) -> str:
    written = "".join(_referenced_character(number) for number in re.findall(r"#(\w+)", references))
    # Java writes a character beyond U+FFFF as references to its two surrogates.
    combined = written.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
    if len(combined) < len(written):
        repairs[Repair.SURROGATE_REFERENCES] += len(written) - len(combined)
    return _as_references(_remove_illegal_characters(combined, repairs))


def _referenced_character(number: str) -> str:
    """A number beyond Unicode gives NUL, which is then removed and counted like any other illegal character."""
    code_point = int(number[1:], 16) if number[0] in "xX" else int(number)
    if code_point > _MAX_CODE_POINT:
        return "\0"
    return chr(code_point)


def _as_references(text: str) -> str:
    return "".join(f"&#{ord(character)};" for character in text)


def declare_prefixes(text: str) -> str:
    """Declares on the root each prefix that is used anywhere. A nearer declaration still takes precedence."""
    root_tag, bracket, rest = text.partition(">")
    used = {of_element or of_attribute for of_element, of_attribute in _PREFIX_IN_USE.findall(text)}
    declared = {"xml", "xmlns", *_PREFIX_DECLARATION.findall(root_tag)}
    for prefix in sorted(used - declared)[:_MAX_PREFIXES]:
        namespace = _USUAL_PREFIXES.get(prefix, f"urn:undeclared:{quote(prefix)}")
        root_tag += f' xmlns:{prefix}="{namespace}"'
    return root_tag + bracket + rest
