"""The data fields of a MARC record, and their text without ISBD's punctuation."""

import re
from dataclasses import dataclass
from html import unescape

from mappings.markup import Element, clean, text_of

_LINKAGE = re.compile(r"(\d{3})(?:-0*(\d*))?")
# MARC 21 writes a character that MARC-8 lacks as a reference, and some exports drop its semicolon.
_REFERENCE = re.compile(r"&#x[0-9A-Fa-f]{4,5};|&#x[0-9A-Fa-f]{4}")
_MARKS = " /:;=,+\u3000\uff0f\uff1a\uff1b\uff1d\uff0c\uff0e"
_ENDS_IN_AN_ABBREVIATION = re.compile(r"(\b([A-Z]|Jr|Sr|Inc|Ltd|Co|Dept|etc|ed|ca|ill|in|p|v)|\.\.)\.$")


@dataclass(frozen=True, slots=True)
class DataField:
    """An 880 has the tag of the field that it gives in another script."""

    element: Element
    tag: str
    occurrence: str
    first_indicator: str
    second_indicator: str
    subfields: list[tuple[str, str]]

    def values(self, codes: str) -> list[str]:
        return [text for code, text in self.subfields if code and code in codes]

    def each(self, codes: str) -> list[str]:
        return [trimmed(text) for text in self.values(codes)]

    def joined(self, codes: str) -> str:
        return trimmed(" ".join(" ".join(self.values(codes)).split()))


def fields_of(record: Element) -> list[DataField]:
    """varfield, id, i1, i2 and label are the names in oai_marc, which came before MARCXML."""
    return [_field(each) for each in record.iterchildren("{*}datafield", "{*}varfield")]


def _field(element: Element) -> DataField:
    subfields = [
        (each.get("code") or each.get("label", ""), _REFERENCE.sub(_character, text) if "&#" in text else text)
        for each in element.iterchildren("*")
        if (text := text_of(each))
    ]
    tag = (element.get("tag") or element.get("id", "")).strip()
    linkage = next((_LINKAGE.match(text) for code, text in subfields if code == "6"), None)
    first, second = ((element.get(f"ind{number}") or element.get(f"i{number}", "")).strip() for number in "12")
    occurrence = (linkage[2] or "") if linkage else ""
    return DataField(element, linkage[1] if linkage and tag == "880" else tag, occurrence, first, second, subfields)


def _character(reference: re.Match[str]) -> str:
    return clean(unescape(reference[0]))


def trimmed(text: str) -> str:
    # A plus sign is ISBD's only after a space: "C++" keeps its own.
    text = text if text.endswith("+") and not text.endswith(" +") else text.rstrip(_MARKS)
    if text.endswith(".") and not _ENDS_IN_AN_ABBREVIATION.search(text[-8:]):
        return text[:-1].rstrip(_MARKS)
    return text
