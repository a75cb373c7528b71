"""Unqualified Dublin Core."""

import re

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.formats.building import Builder, new_root
from mappings.formats.catalogue import DC_ELEMENTS, OAI_DC
from mappings.formats.description import Description
from mappings.markup import Element

_DC = Builder(DC_ELEMENTS)
_XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"
_LANGUAGE_TAG = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


def write_oai_dc(description: Description) -> Element:
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    for name in DUBLIN_CORE:
        for text, statement in {each.text: each for each in description.dublin_core.get(name, ())}.items():
            element = _DC.add(root, name, text)
            if statement.parts and _LANGUAGE_TAG.fullmatch(statement.part("lang")):
                element.set(_XML_LANG, statement.part("lang"))
        if name == "identifier":
            _DC.add_link(root, name, description.own_page)
    return root
