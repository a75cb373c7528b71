"""A collection's settings, and the sets that it publishes."""

from web.staff.collections import sets, settings

BLUEPRINTS = (settings.blueprint, sets.blueprint)
