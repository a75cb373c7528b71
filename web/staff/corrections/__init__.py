"""Corrections of the links that union records get, for an administrator of all collections."""

from web.staff.corrections import views

BLUEPRINTS = (views.blueprint,)
