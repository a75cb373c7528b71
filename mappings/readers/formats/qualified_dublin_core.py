"""Qualified Dublin Core, for which each kind of repository has made up a container of its own."""

from mappings.readers.formats.dublin_core import read_dublin_core
from mappings.readers.reader import Reader

READER = Reader(
    name="Qualified Dublin Core",
    read=read_dublin_core,
    namespaces=(
        "http://worldcat.org/xmlschemas/qdc-1.0/",
        "http://epubs.cclrc.ac.uk/xmlns/qdc/",
        "http://www.bl.uk/namespaces/oai_dcq/",
        "http://www.openarchives.org/OAI/2.0/oai_dcterms/",
        "http://www.openarchives.org/OAI/2.0/oai_qdc/",
        "http://dspace.org/qualifieddc/",
        "http://www.bepress.com/OAI/2.0/qualified-dublin-core/",
        "http://purl.org/dc/terms/",
    ),
    prefixes=("qdc", "oai_qdc", "dcq", "oai_dcq", "dcterms", "oai_dcterms"),
    record_names=("qualifieddc", "dcterms", "qdc"),
    richness=20,
    may_be_wrapper=True,
)
