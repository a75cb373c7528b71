"""Finding, entering and reviewing records, with their images."""

from web.staff.records import images, lists, record_form, views

BLUEPRINTS = (lists.blueprint, views.blueprint, record_form.blueprint, images.blueprint)
