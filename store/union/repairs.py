"""The kinds of repair that a harvest makes to a page, each with the key under which a run counts it.

A key is stored with each run and shown by --json, so it never changes. Only its label may be reworded.
"""

from enum import StrEnum

from mappings.messages import Message


class Repair(StrEnum):
    BARE_AMPERSANDS = "bare ampersands"
    BARE_ANGLE_BRACKETS = "bare angle brackets"
    HTML_ENTITIES = "HTML entities"
    ILLEGAL_CHARACTERS = "illegal characters"
    INNER_DECLARATIONS = "declarations inside the page"
    INVALID_BYTES = "invalid bytes"
    LEADING_TEXT = "text before the XML"
    SURROGATE_REFERENCES = "surrogate references"
    TRAILING_TEXT = "text after the XML"
    UNANNOUNCED_GZIP = "gzip that was not announced"
    UNDECLARED_PREFIXES = "undeclared namespace prefixes"
    UNKNOWN_ENTITIES = "entities left as text"


_LABELS: dict[str, Message] = {
    Repair.BARE_AMPERSANDS: Message("repair.bare_ampersands", "bare ampersands"),
    Repair.BARE_ANGLE_BRACKETS: Message("repair.bare_angle_brackets", "bare angle brackets"),
    Repair.HTML_ENTITIES: Message("repair.html_entities", "HTML entities"),
    Repair.ILLEGAL_CHARACTERS: Message("repair.illegal_characters", "illegal characters"),
    Repair.INNER_DECLARATIONS: Message("repair.inner_declarations", "declarations inside the page"),
    Repair.INVALID_BYTES: Message("repair.invalid_bytes", "invalid bytes"),
    Repair.LEADING_TEXT: Message("repair.leading_text", "text before the XML"),
    Repair.SURROGATE_REFERENCES: Message("repair.surrogate_references", "surrogate references"),
    Repair.TRAILING_TEXT: Message("repair.trailing_text", "text after the XML"),
    Repair.UNANNOUNCED_GZIP: Message("repair.unannounced_gzip", "gzip that was not announced"),
    Repair.UNDECLARED_PREFIXES: Message("repair.undeclared_prefixes", "undeclared namespace prefixes"),
    Repair.UNKNOWN_ENTITIES: Message("repair.unknown_entities", "entities left as text"),
}

_ENCODING_KEY_SEPARATOR = " labelled as "


def wrong_encoding_key(actual: str, stated: str) -> str:
    """Each pair of encodings is counted by itself."""
    return f"{actual}{_ENCODING_KEY_SEPARATOR}{stated}"


def repair_label(key: str) -> str:
    if key in _LABELS:
        return _LABELS[key]
    actual, separator, stated = key.partition(_ENCODING_KEY_SEPARATOR)
    if separator:
        return Message("repair.wrong_encoding", "%(actual)s labelled as %(stated)s", actual=actual, stated=stated)
    return key
