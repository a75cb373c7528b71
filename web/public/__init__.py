"""The pages and files that anyone may ask for."""

from web.public import authorities, collections, downloads, iiif, oai, sources, union

BLUEPRINTS = (
    union.blueprint,
    iiif.blueprint,
    downloads.blueprint,
    collections.blueprint,
    authorities.blueprint,
    sources.blueprint,
    oai.blueprint,
)
