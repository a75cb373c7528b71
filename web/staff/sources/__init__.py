"""An administrator's pages for the providers that are harvested."""

from web.staff.sources import jobs, views

BLUEPRINTS = (views.blueprint, jobs.blueprint)
