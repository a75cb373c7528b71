"""Unqualified Dublin Core."""

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.formats.description import Description
from mappings.formats.xml_builder import XML_LANG, Builder, language_tag, new_root
from mappings.markup import Element
from mappings.namespaces import DC_ELEMENTS, OAI_DC

_DC = Builder(DC_ELEMENTS)


def write_oai_dc(description: Description) -> Element:
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    for name in DUBLIN_CORE:
        for text, statement in {each.text: each for each in description.dublin_core.get(name, ())}.items():
            element = _DC.add(root, name, text)
            if tag := language_tag(statement):
                element.set(XML_LANG, tag)
        if name == "identifier":
            for link in (description.own_page, *description.preferred_links):
                _DC.add_link(root, name, link)
    return root
