"""What a load balancer or a monitor asks."""

from flask import Blueprint

from web.context import home

blueprint = Blueprint("operations", __name__)


@blueprint.get("/healthz")
def health() -> dict[str, str]:
    with home().database.reading() as reading:
        reading.fact("database_id")
    return {"status": "ok"}
