"""A public view as finished XML, in every format that its profile allows."""

from lxml import etree

from mappings.formats.description import Description
from mappings.formats.registry import output_formats


def render(description: Description) -> dict[str, bytes]:
    """UTF-8 with no declaration, by metadataPrefix."""
    renderings = {}
    for output in output_formats():
        if output.required_crosswalk is None or description.has_crosswalk(output.required_crosswalk):
            root = output.write(description)
            renderings[output.format.prefix] = etree.tostring(root, encoding="UTF-8")
    return renderings
