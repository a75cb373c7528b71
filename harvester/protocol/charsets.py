"""Turns an answer that is not clean UTF-8 into text."""

import re
from collections import Counter

from mappings.sheets import charsets
from mappings.sheets.charsets import UNREADABLE, UTF8, Encoding
from mappings.sheets.plausibility import score_plausibility
from store.union.repairs import Repair, wrong_encoding_key

_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]{0,100}?encoding\s*=\s*["']([\w.:-]+)""")
_HEADER_CHARSET = re.compile(r"""charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_LONG_ASCII_RUN = re.compile(rb"(?<=[\0-\x7f]{8})[\0-\x7f]{64,}(?=[\0-\x7f]{8})")
# UTF-16 without a byte order mark still shows in the first "<".
_SIGNATURES = {**charsets.BYTE_ORDER_MARKS, b"<\0": charsets.UTF16_LE, b"\0<": charsets.UTF16_BE}
# The encodings that may be guessed, each with the scripts that a text in it is written in.
_SCRIPTS = {
    charsets.BIG5: ("traditional",),
    charsets.GB18030: ("simplified", "traditional"),
    charsets.SHIFT_JIS: ("kanji", "kana"),
    charsets.WESTERN: ("western",),
}
# The share of a text's characters that must be plausible for a stated encoding to stand, and for a guess to be taken.
_MIN_SHARE_OF_STATED = 0.5
_MIN_SHARE_OF_GUESS = 0.75


def decode(body: bytes, content_type: str, repairs: Counter[str]) -> str:
    """By the byte order mark, else the XML declaration; by the HTTP header or a guess only if the bytes deny those."""
    stated = _stated_encoding(body)
    text = stated.decode(body)
    if stated is UTF8:
        actual = _correct_utf8_label(body, text, content_type)
    else:
        actual = _correct_other_label(stated, body, text)
    if actual:
        repairs[wrong_encoding_key(actual.label, stated.label)] += 1
        text = actual.decode(body)
    if invalid := text.count(UNREADABLE):
        repairs[Repair.INVALID_BYTES] += invalid
    return text.replace(UNREADABLE, "\ufffd").removeprefix("\ufeff")


def declared_encoding(body: bytes) -> str | None:
    """The name in the XML declaration."""
    declaration = _DECLARED_ENCODING.search(body[:2000])
    if declaration is None:
        return None
    return declaration[1].decode()


def _stated_encoding(body: bytes) -> Encoding:
    for signature, encoding in _SIGNATURES.items():
        if body.startswith(signature):
            return encoding
    name = declared_encoding(body)
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    if name is None or name.lower().startswith(("utf", "us-ascii", "ascii")):
        return UTF8
    return charsets.find_encoding(name) or UTF8


def _correct_utf8_label(body: bytes, text: str, content_type: str) -> Encoding | None:
    """The real encoding of a body that passes itself off as UTF-8. None where the label stands."""
    if not _is_mostly_invalid(text):
        return None
    named = _header_encoding(content_type)
    # Latin-1 is what many servers say when nobody has told them anything.
    if named and named not in (UTF8, charsets.WESTERN) and UNREADABLE not in named.decode(body):
        return named
    return _guess_encoding(body, named, min_characters=3)


def _correct_other_label(stated: Encoding, body: bytes, text: str) -> Encoding | None:
    """The real encoding of a body that states another than UTF-8. None where the label stands."""
    if text.isascii() or not body.lstrip().startswith(b"<?xml"):
        return None
    if _is_plainly_utf8(body, stated):
        return UTF8
    if stated not in _SCRIPTS:
        return None
    sample = stated.decode(_sample(body))
    if score_plausibility(sample, _SCRIPTS[stated]).share >= _MIN_SHARE_OF_STATED:
        return None
    # A declaration is overruled only on more evidence than a few rare characters.
    guessed = _guess_encoding(body, None, min_characters=20)
    if guessed is stated:
        return None
    return guessed


def _is_plainly_utf8(body: bytes, stated: Encoding) -> bool:
    text = UTF8.decode(body)
    if UNREADABLE in text or body.isascii():
        return False
    # A double-byte character or two can pass for two-byte UTF-8 by chance, so there must be more evidence than that.
    return stated is charsets.WESTERN or UNREADABLE in stated.decode(body) or max(text) > "\u07ff"


def _is_mostly_invalid(text: str) -> bool:
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    invalid = text.count(UNREADABLE)
    return invalid > non_ascii - invalid


def _header_encoding(content_type: str) -> Encoding | None:
    charset = _HEADER_CHARSET.search(content_type)
    if charset is None:
        return None
    return charsets.find_encoding(charset[1])


def _sample(body: bytes) -> bytes:
    """Without the long runs of markup, which say nothing of the encoding."""
    return _LONG_ASCII_RUN.sub(b" ", body[:2_000_000])[:64_000]


def _guess_encoding(body: bytes, named: Encoding | None, *, min_characters: int) -> Encoding | None:
    sample = _sample(body)
    scores = {encoding: score_plausibility(encoding.decode(sample), scripts) for encoding, scripts in _SCRIPTS.items()}
    best = max(scores, key=lambda encoding: scores[encoding].share)
    if scores[best].share < _MIN_SHARE_OF_GUESS:
        return None
    if scores[best].characters < min_characters and best != named:
        return None
    return best
