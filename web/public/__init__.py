"""The pages and files that anyone may ask for."""

from web.public import authorities, collections, directories, downloads, enrichment, iiif, oai, sources, union

BLUEPRINTS = (
    union.blueprint,
    directories.blueprint,
    enrichment.blueprint,
    iiif.blueprint,
    downloads.blueprint,
    collections.blueprint,
    authorities.blueprint,
    sources.blueprint,
    oai.blueprint,
)
