"""Unqualified Dublin Core."""

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.formats.description import Description
from mappings.formats.registry import OutputFormat
from mappings.formats.xml_builder import XmlBuilder, new_root, set_language
from mappings.markup import Element
from mappings.namespaces import DC_ELEMENTS, OAI_DC

_DC = XmlBuilder(DC_ELEMENTS)


def write_oai_dc(description: Description) -> Element:
    root = new_root(OAI_DC, "dc", oai_dc=OAI_DC.namespace, dc=DC_ELEMENTS)
    for name in DUBLIN_CORE:
        # Statements that differ only in their parts would look like repeats here.
        by_text = {statement.text: statement for statement in description.dublin_core.get(name, ())}
        for statement in by_text.values():
            element = _DC.add(root, name, statement.text)
            set_language(element, statement)
        if name == "identifier":
            for link in (description.own_page, *description.preferred_links):
                _DC.add_link(root, name, link)
    return root


OUTPUT_FORMAT = OutputFormat(format=OAI_DC, write=write_oai_dc, position=10)
