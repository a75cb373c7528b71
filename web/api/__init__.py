"""The JSON API under /api. openapi.yaml describes it."""

from web.api import records, sources, union

BLUEPRINTS = (union.blueprint, sources.blueprint, records.blueprint)
