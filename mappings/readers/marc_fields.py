"""The data fields of a MARC record, and their text without ISBD's punctuation."""

import re
from dataclasses import dataclass
from html import unescape

from mappings.markup import Element, clean, text_of

# Subfield 6 pairs a field with its 880: the other field's tag, then a number that the two share.
_LINKAGE = re.compile(r"(\d{3})(?:-0*(\d*))?")
# MARC 21 writes a character that MARC-8 lacks as a reference, and some exports drop its semicolon.
_CHARACTER_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{4,5};|&#x[0-9A-Fa-f]{4}")
_ISBD_MARKS = " /:;=,+\u3000\uff0f\uff1a\uff1b\uff1d\uff0c\uff0e"
_ENDS_IN_AN_ABBREVIATION = re.compile(r"(\b([A-Z]|Jr|Sr|Inc|Ltd|Co|Dept|etc|ed|ca|ill|in|p|v)|\.\.)\.$")


@dataclass(frozen=True, slots=True)
class DataField:
    """An 880 has the tag of the field that it gives in another script. `codes` is a string of subfield codes."""

    element: Element
    tag: str
    occurrence: str
    first_indicator: str
    second_indicator: str
    subfields: list[tuple[str, str]]

    def values(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if code and code in codes]

    def trimmed_values(self, codes: str) -> list[str]:
        return [trim_punctuation(text) for text in self.values(codes)]

    def joined(self, codes: str) -> str:
        words = " ".join(self.values(codes)).split()
        return trim_punctuation(" ".join(words))


def parse_fields(record: Element) -> list[DataField]:
    """varfield, id, i1, i2 and label are the names in oai_marc, which came before MARCXML."""
    return [_parse_field(element) for element in record.iterchildren("{*}datafield", "{*}varfield")]


def subfield_code(subfield: Element) -> str:
    return subfield.get("code") or subfield.get("label", "")


def trim_punctuation(text: str) -> str:
    # A plus sign is ISBD's only after a space: "C++" keeps its own.
    if text.endswith("+") and not text.endswith(" +"):
        return text
    text = text.rstrip(_ISBD_MARKS)
    if text.endswith(".") and not _ENDS_IN_AN_ABBREVIATION.search(text[-8:]):
        return text[:-1].rstrip(_ISBD_MARKS)
    return text


def _parse_field(element: Element) -> DataField:
    subfields = _parse_subfields(element)
    tag = (element.get("tag") or element.get("id", "")).strip()
    occurrence = ""
    if linkage := _find_linkage(subfields):
        occurrence = linkage[2] or ""
        if tag == "880":
            tag = linkage[1]
    return DataField(
        element=element,
        tag=tag,
        occurrence=occurrence,
        first_indicator=(element.get("ind1") or element.get("i1", "")).strip(),
        second_indicator=(element.get("ind2") or element.get("i2", "")).strip(),
        subfields=subfields,
    )


def _parse_subfields(field: Element) -> list[tuple[str, str]]:
    subfields = []
    for subfield in field.iterchildren("*"):
        text = text_of(subfield)
        if not text:
            continue
        if "&#" in text:
            text = _CHARACTER_REFERENCE.sub(_decode_reference, text)
        subfields.append((subfield_code(subfield), text))
    return subfields


def _find_linkage(subfields: list[tuple[str, str]]) -> re.Match[str] | None:
    for code, text in subfields:
        if code == "6":
            return _LINKAGE.match(text)
    return None


def _decode_reference(reference: re.Match[str]) -> str:
    return clean(unescape(reference[0]))
