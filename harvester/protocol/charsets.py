"""Turns an answer that is not clean UTF-8 into text."""

import re
from collections import Counter

from mappings.messages import Message
from mappings.sheets import charsets
from mappings.sheets.charsets import UNREADABLE, UTF8, Encoding
from mappings.sheets.plausibility import plausibility

_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)""")
_IN_HEADER = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_LIKELY = {
    charsets.BIG5: ("traditional",),
    charsets.GB18030: ("simplified", "traditional"),
    charsets.SHIFT_JIS: ("kanji", "kana"),
    charsets.WESTERN: ("western",),
}


def decode(body: bytes, content_type: str, repairs: Counter[str]) -> str:
    """By the byte order mark, else the XML declaration; by the HTTP header or a guess only if the bytes deny those."""
    stated = _stated_encoding(body)
    text = stated.decode(body)
    if actual := _other_than_stated(stated, body, text, content_type):
        repairs[f"{actual.label} labelled as {stated.label}"] += 1
        text = actual.decode(body)
    if invalid := text.count(UNREADABLE):
        repairs[Message("repair.invalid_bytes", "invalid bytes")] += invalid
    return text.replace(UNREADABLE, "\ufffd").removeprefix("\ufeff")


def _stated_encoding(body: bytes) -> Encoding:
    marks = {**charsets.BYTE_ORDER_MARKS, b"<\0": charsets.UTF16_LE, b"\0<": charsets.UTF16_BE}
    if marked := next((encoding for mark, encoding in marks.items() if body.startswith(mark)), None):
        return marked
    declared = _DECLARED.search(body[:2000])
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith((b"utf", b"us-ascii", b"ascii")):
        return charsets.encoding_named(declared[1].decode()) or UTF8
    return UTF8


def _other_than_stated(stated: Encoding, body: bytes, text: str, content_type: str) -> Encoding | None:
    if stated is UTF8:
        return _encoding_in_fact(body, content_type) if _is_mostly_wrong(text) else None
    if text.isascii() or not body.lstrip().startswith(b"<?xml"):
        return None
    if _is_plainly_utf8(body, stated):
        return UTF8
    if stated not in _LIKELY or plausibility(stated.decode(_sample(body)), _LIKELY[stated]).share >= 0.5:
        return None
    # A declaration is overruled only on more evidence than a few rare characters.
    guessed = _likeliest(body, None, least=20)
    return None if guessed is stated else guessed


def _is_plainly_utf8(body: bytes, stated: Encoding) -> bool:
    text = UTF8.decode(body)
    # A double-byte character or two can pass for two-byte UTF-8 by chance.
    is_telling = stated is charsets.WESTERN or UNREADABLE in stated.decode(body) or max(text) > "\u07ff"
    return UNREADABLE not in text and not body.isascii() and is_telling


def _is_mostly_wrong(text: str) -> bool:
    invalid = text.count(UNREADABLE)
    sound = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return invalid > sound


def _encoding_in_fact(body: bytes, content_type: str) -> Encoding | None:
    named = (found := _IN_HEADER.search(content_type)) and charsets.encoding_named(found[1])
    # Latin-1 is what many servers say when nobody has told them anything.
    if named and named not in (UTF8, charsets.WESTERN) and UNREADABLE not in named.decode(body):
        return named
    return _likeliest(body, named or None, least=3)


def _sample(body: bytes) -> bytes:
    return re.sub(rb"(?<=[\0-\x7f]{8})[\0-\x7f]{64,}(?=[\0-\x7f]{8})", b" ", body[:2_000_000])[:64_000]


def _likeliest(body: bytes, named: Encoding | None, *, least: int) -> Encoding | None:
    sample = _sample(body)
    looks = {encoding: plausibility(encoding.decode(sample), scripts) for encoding, scripts in _LIKELY.items()}
    best = max(looks, key=lambda encoding: looks[encoding].share)
    return best if looks[best].share >= 0.75 and (looks[best].characters >= least or best == named) else None
