"""The JSON API under /api. openapi.yaml describes it."""

from web.api import directories, records, sources, union

BLUEPRINTS = (union.blueprint, directories.blueprint, sources.blueprint, records.blueprint)
