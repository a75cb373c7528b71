"""What a load balancer or a monitor asks."""

from hmac import compare_digest

from flask import Blueprint, Response, current_app, jsonify, request
from flask.blueprints import BlueprintSetupState

from web.context import home
from web.monitor.health import Health
from web.monitor.metrics import Metrics

blueprint = Blueprint("monitor", __name__)
_PROMETHEUS_CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@blueprint.record_once
def _install(state: BlueprintSetupState) -> None:
    extensions = state.app.extensions
    extensions["lianmu.health"] = Health(extensions["lianmu"])
    extensions["lianmu.metrics"] = Metrics(state.app, extensions["lianmu"], extensions["lianmu.health"])


@blueprint.after_request
def _forbid_caching(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.get("/healthz")
def health() -> tuple[Response, int]:
    """Without search, cataloguing and OAI-PMH go on, so the server is not to be taken out of service for it."""
    state = current_app.extensions["lianmu.health"].state()
    if state.fault:
        return jsonify(status="failing", database="unavailable", search=state.search, cause=state.fault), 503
    if state.damaged:
        cause = f"A search index is damaged, and is being built again: {', '.join(state.damaged)}. No record is lost."
        return jsonify(status="degraded", database="ok", search=state.search, cause=cause), 200
    return jsonify(status="ok", database="ok", search=state.search), 200


@blueprint.get("/metrics")
def metrics() -> Response:
    token = home().settings.metrics_token
    if token and not _has_bearer_token(token):
        message = "Send metrics_token, as Authorization: Bearer TOKEN.\n"
        return Response(message, 401, {"WWW-Authenticate": "Bearer"}, mimetype="text/plain")
    exposition = current_app.extensions["lianmu.metrics"].exposition(with_restricted=bool(token))
    return Response(exposition, content_type=_PROMETHEUS_CONTENT_TYPE)


def _has_bearer_token(token: str) -> bool:
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return False
    # WSGI decodes a header as Latin-1, so this gives back the bytes that were sent.
    sent = given.strip().encode("latin-1", "replace")
    return compare_digest(sent, token.encode())
