"""Signing in, and an administrator's pages for accounts."""

from web.staff.accounts import sessions, views

BLUEPRINTS = (sessions.blueprint, views.blueprint)
