"""The XML names that readers, writers, the provider and the harvester share. A new format needs no entry here."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    """A metadata format, as ListMetadataFormats describes it."""

    prefix: str
    namespace: str
    schema: str


# The format that OAI-PMH requires of every repository.
OAI_DC = Format(
    prefix="oai_dc",
    namespace="http://www.openarchives.org/OAI/2.0/oai_dc/",
    schema="http://www.openarchives.org/OAI/2.0/oai_dc.xsd",
)
# The format in which an installation's own collections reach its union catalogue.
CDWA_LITE = Format(
    prefix="cdwalite",
    namespace="http://www.getty.edu/CDWA/CDWALite",
    schema="http://www.getty.edu/CDWA/CDWALite/CDWALite-xsd-public-v1-1.xsd",
)

DC_ELEMENTS = "http://purl.org/dc/elements/1.1/"
XSI = "http://www.w3.org/2001/XMLSchema-instance"

# What CDWA Lite's guidelines put in a required element that has no data.
UNKNOWN = "unknown"
# The subject type that carries the values of `indexed` fields: to be searched, not shown.
INDEX_TERM = "indexTerm"
