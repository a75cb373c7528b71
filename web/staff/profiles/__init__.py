"""Editing a collection's profile: its fields, code tables and entry forms."""

from web.staff.profiles import code_tables, entry_forms, field_settings, set_aside, views

BLUEPRINTS = (
    views.blueprint,
    field_settings.blueprint,
    code_tables.blueprint,
    entry_forms.blueprint,
    set_aside.blueprint,
)
