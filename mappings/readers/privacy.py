"""Takes out of a payload what its format marks as not for the public.

A format that has a reader declares its marks there. Those here are of formats that have none.
"""

from copy import deepcopy

from lxml import etree

from mappings.markup import Element, local_name
from mappings.readers.registry import READERS

# By an attribute's name, the values that make its element private.
_PRIVATE_VALUES = {
    "audience": {"internal"},  # EAD
    "freigabe": {"intern", "nein", "gesperrt"},  # MuseumPlus
    "visibility": {"private", "internal"},
    "public": {"false", "no"},
    "publish": {"false", "no"},
}
_REMOVED_TAG = "removed-as-private"


def without_private(payload: Element) -> Element:
    """The payload itself where nothing in it is marked, and otherwise a copy without those parts."""
    if not _find_private(payload):
        return payload
    public = deepcopy(payload)
    for element in _find_private(public):
        element.clear(keep_tail=True)
        element.tag = _REMOVED_TAG
    etree.strip_elements(public, _REMOVED_TAG, with_tail=False)
    return public


def _find_private(payload: Element) -> list[Element]:
    private = []
    for element in payload.iter("*"):
        if not element.attrib:
            continue
        if _has_private_attribute(element) or _is_dspace_provenance(element):
            private.append(element)
    for reader in READERS.richest_first:
        if reader.find_private:
            private.extend(reader.find_private(payload))
    return private


def _has_private_attribute(element: Element) -> bool:
    for qualified_name, value in element.items():
        name = qualified_name.rpartition("}")[2]
        if name in _PRIVATE_VALUES and value.strip().lower() in _PRIVATE_VALUES[name]:
            return True
    return False


def _is_dspace_provenance(field: Element) -> bool:
    """DSpace hides description.provenance on its own pages: it holds the names and addresses of depositors."""
    if local_name(field) not in ("field", "element", "dcvalue"):
        return False
    element_name = field.get("element")
    parent = field.getparent()
    if not element_name and parent is not None:
        element_name = parent.get("name")
    qualifier = field.get("qualifier") or field.get("name")
    return element_name == "description" and qualifier == "provenance"
