"""The authority files: all staff read them, and an administrator of all collections edits them."""

from web.staff.authorities import views

BLUEPRINTS = (views.blueprint,)
