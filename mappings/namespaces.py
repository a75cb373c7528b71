"""The formats on offer. Kept apart from the writers, so that serving needs no profile machinery."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    prefix: str
    namespace: str
    schema: str


OAI_DC = Format(
    "oai_dc", "http://www.openarchives.org/OAI/2.0/oai_dc/", "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
)
CDWA_LITE = Format(
    "cdwalite",
    "http://www.getty.edu/CDWA/CDWALite",
    "http://www.getty.edu/CDWA/CDWALite/CDWALite-xsd-public-v1-1.xsd",
)
LIDO = Format("lido", "http://www.lido-schema.org", "http://www.lido-schema.org/schema/v1.1/lido-v1.1.xsd")
MARC21 = Format(
    "marc21", "http://www.loc.gov/MARC21/slim", "http://www.loc.gov/standards/marcxml/schema/MARC21slim.xsd"
)
FORMATS = {each.prefix: each for each in (OAI_DC, CDWA_LITE, LIDO, MARC21)}

PROVENANCE = Format(
    "provenance", "http://www.openarchives.org/OAI/2.0/provenance", "http://www.openarchives.org/OAI/2.0/provenance.xsd"
)
_MODS = Format("mods", "http://www.loc.gov/mods/v3", "http://www.loc.gov/standards/mods/mods.xsd")
# By namespace: what the union catalogue calls a harvested format, whatever its sources do.
USUAL_NAMES = {each.namespace: each for each in (*FORMATS.values(), _MODS)}

# Every record is published in these; in another only where its profile has a crosswalk for it.
UNIVERSAL = (OAI_DC, CDWA_LITE, LIDO)

DC_ELEMENTS = "http://purl.org/dc/elements/1.1/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

# What CDWA Lite's guidelines put in a required element that has no data.
UNKNOWN = "unknown"
# The subject type that carries the values of `indexed` fields: to be searched, not shown.
INDEX_TERM = "indexTerm"
