"""/healthz and /metrics."""

from web.monitor import views

BLUEPRINTS = (views.blueprint,)
