"""Takes out of a payload what its format marks as not for the public."""

from collections.abc import Iterator
from copy import deepcopy

from lxml import etree

from mappings.markup import Element, local_name
from mappings.readers.elements import attribute, find
from mappings.readers.marc_fields import DataField, fields_of

# MARC 21: a first indicator of 0 means private in these, and $x is a non-public note in those.
_PRIVATE_BY_INDICATOR = {"361", "541", "542", "561", "583", "590"}
_NON_PUBLIC_NOTE = {"361", "526", "583", "852", "856", "857", *map(str, (*range(863, 869), *range(876, 879), 952))}

_MARKS = {
    "audience": {"internal"},  # EAD
    "freigabe": {"intern", "nein", "gesperrt"},  # MuseumPlus
    "visibility": {"private", "internal"},
    "public": {"false", "no"},
    "publish": {"false", "no"},
}
_PRIVATE_NOTES = {"private", "nonpublic", "non-public", "internal", "staff", "admin", "confidential"}
_REMOVED = "removed-as-private"


def without_private(payload: Element) -> Element:
    """The payload itself where nothing in it is marked, and otherwise a copy without those parts."""
    if next(_private_parts(payload), None) is None:
        return payload
    public = deepcopy(payload)
    for part in list(_private_parts(public)):
        part.clear(keep_tail=True)
        part.tag = _REMOVED
    etree.strip_elements(public, _REMOVED, with_tail=False)
    return public


def _private_parts(payload: Element) -> Iterator[Element]:
    yield from (each for each in payload.iter("*") if each.attrib and _is_marked(each))
    for record in {each.getparent() for each in payload.iter("{*}datafield", "{*}varfield")}:
        if record is not None:
            yield from _private_marc(fields_of(record))


def _is_marked(element: Element) -> bool:
    for name, value in element.items():
        if (marks := _MARKS.get(name.rpartition("}")[2])) and value.strip().lower() in marks:
            return True
    name = local_name(element)
    if name == "note":
        labels = (attribute(element, each).lower().removesuffix(" note") for each in ("type", "displayLabel"))
        return not _PRIVATE_NOTES.isdisjoint(labels)
    return name in ("field", "element", "dcvalue") and _is_dspace_provenance(element)


def _is_dspace_provenance(element: Element) -> bool:
    """DSpace hides this field on its own pages: it holds the names and addresses of depositors."""
    parent = element.getparent()
    outer = element.get("element") or (None if parent is None else parent.get("name"))
    return (outer, element.get("qualifier") or element.get("name")) == ("description", "provenance")


def _private_marc(fields: list[DataField]) -> Iterator[Element]:
    marked = [each for each in fields if each.tag in _PRIVATE_BY_INDICATOR and each.first_indicator == "0"]
    # A field and its 880 say the same in two scripts, and often only one of them has the indicator.
    pairs = {(each.tag, each.occurrence) for each in marked if each.occurrence}
    yield from (each.element for each in marked)
    for field in fields:
        if (field.tag, field.occurrence) in pairs:
            yield field.element
        elif field.tag in _NON_PUBLIC_NOTE:
            subfields = find(field.element, "subfield")
            yield from (each for each in subfields if (each.get("code") or each.get("label", "")).lower() == "x")
