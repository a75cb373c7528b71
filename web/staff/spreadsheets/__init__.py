"""Importing and exporting spreadsheets."""

from web.staff.spreadsheets import exports, imports

BLUEPRINTS = (imports.blueprint, exports.blueprint)
