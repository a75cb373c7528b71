"""A public view as finished XML, in every format that its profile allows."""

from collections.abc import Callable

from lxml import etree

from mappings.formats.cdwalite import write_cdwalite
from mappings.formats.description import Description
from mappings.formats.lido import write_lido
from mappings.formats.marc21 import write_marc21
from mappings.formats.oai_dc import write_oai_dc
from mappings.markup import Element
from mappings.namespaces import CDWA_LITE, LIDO, MARC21, OAI_DC, UNIVERSAL, Format

WRITERS: dict[Format, Callable[[Description], Element]] = {
    OAI_DC: write_oai_dc,
    CDWA_LITE: write_cdwalite,
    LIDO: write_lido,
    MARC21: write_marc21,
}


def render(description: Description) -> dict[str, bytes]:
    """UTF-8 with no declaration, by metadataPrefix."""
    return {
        format.prefix: etree.tostring(write(description), encoding="UTF-8")
        for format, write in WRITERS.items()
        if format in UNIVERSAL or format.prefix in description.view.form.crosswalks
    }
