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
FORMATS = {each.prefix: each for each in (OAI_DC, CDWA_LITE)}

# Every record is published in these.
UNIVERSAL = (OAI_DC, CDWA_LITE)

DC_ELEMENTS = "http://purl.org/dc/elements/1.1/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

# What CDWA Lite's guidelines put in a required element that has no data.
UNKNOWN = "unknown"
# The subject type that carries the values of `indexed` fields: to be searched, not shown.
INDEX_TERM = "indexTerm"
