"""Puts the application together."""

from collections.abc import Callable, Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response
from flask.json.provider import DefaultJSONProvider

from store.home import Home
from store.settings import MEGABYTE
from web import access, api, errors, languages, monitor, public, template_filters, uploads
from web.converters import KeyConverter
from web.public import oai
from web.staff import menu

_POLICY = "default-src 'self'; img-src 'self' http: https: data: blob:; object-src 'none'; base-uri 'none'"
_HEADERS = {
    "Content-Security-Policy": f"{_POLICY}; form-action 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class _Json(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False


def create_app(home: Home, after_change: Callable[[], None]) -> Flask:
    """`after_change` harvests the installation's own collections, which takes both the provider and the harvester."""
    app = Flask(__name__)
    app.extensions["lianmu"] = home
    app.extensions["lianmu.after_change"] = after_change
    app.json = _Json(app)
    # A form spells a Han character with nine bytes.
    most = 4 * home.settings.max_record_megabytes * MEGABYTE
    app.config.update(MAX_CONTENT_LENGTH=most, MAX_FORM_MEMORY_SIZE=most, SEND_FILE_MAX_AGE_DEFAULT=3600)
    # A key may hold slashes, even two together.
    app.url_map.merge_slashes = False
    app.url_map.converters["key"] = KeyConverter
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    for part in (languages, template_filters, errors, uploads, menu):
        part.install(app)
    access.install(app, home)
    access.csrf.exempt(oai.blueprint)
    for blueprint in (*public.BLUEPRINTS, *api.BLUEPRINTS, *monitor.BLUEPRINTS):
        app.register_blueprint(blueprint)
    app.after_request(_secured)
    if prefix := urlsplit(home.settings.base_url).path:
        app.wsgi_app = _under(prefix, app.wsgi_app)  # type: ignore[assignment]
    return app


def _secured(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """For a site under a path, whether or not the proxy takes that path off."""
    decoded = unquote(prefix, "latin-1")

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == decoded or path.startswith(f"{decoded}/"):
            environ["PATH_INFO"] = path.removeprefix(decoded) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return mounted
