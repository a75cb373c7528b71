"""Puts the application together."""

from collections.abc import Callable, Iterable
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask, Response
from flask.json.provider import DefaultJSONProvider

from store.coalesced_task import CoalescedTask
from store.home import Home
from store.settings import MEGABYTE, Settings
from web import access, api, errors, languages, monitor, public, request_limits, template_filters, uploads
from web.converters import KeyConverter
from web.public import oai
from web.staff import menu

_CONTENT_SECURITY_POLICY = (
    "default-src 'self'",
    "img-src 'self' http: https: data: blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
)
_SECURITY_HEADERS = {
    "Content-Security-Policy": "; ".join(_CONTENT_SECURITY_POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}


class _JsonProvider(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False


def create_app(home: Home, after_change: Callable[[], None]) -> Flask:
    """`after_change` harvests the installation's own collections, which takes both the provider and the harvester."""
    app = Flask(__name__)
    app.extensions["lianmu"] = home
    app.extensions["lianmu.after_change"] = CoalescedTask(after_change)
    _configure(app, home.settings)

    languages.install(app)
    template_filters.install(app)
    errors.install(app)
    # These come before `access`, whose CSRF check reads the form and ends the request if it fails: they raise the limit
    # on the form's size, give the request its place, and hand back a form whose sign-in has lapsed.
    uploads.install(app)
    request_limits.install(app, home.settings)
    menu.install(app)
    access.install(app, home)
    access.csrf.exempt(oai.blueprint)

    for blueprint in (*public.BLUEPRINTS, *api.BLUEPRINTS, *monitor.BLUEPRINTS):
        app.register_blueprint(blueprint)
    app.after_request(_add_security_headers)

    prefix = urlsplit(home.settings.base_url).path
    if prefix:
        app.wsgi_app = _mount_under(prefix, app.wsgi_app)  # type: ignore[assignment]
    return app


def _configure(app: Flask, settings: Settings) -> None:
    app.json = _JsonProvider(app)
    # A form spells a Han character with nine bytes, where a record takes three.
    max_request_bytes = 4 * settings.max_record_megabytes * MEGABYTE
    app.config.update(
        MAX_CONTENT_LENGTH=max_request_bytes,
        MAX_FORM_MEMORY_SIZE=max_request_bytes,
        SEND_FILE_MAX_AGE_DEFAULT=3600,
    )
    # A key may hold slashes, even two together.
    app.url_map.merge_slashes = False
    app.url_map.converters["key"] = KeyConverter
    app.jinja_env.trim_blocks = True
    app.jinja_env.lstrip_blocks = True


def _add_security_headers(response: Response) -> Response:
    for name, value in _SECURITY_HEADERS.items():
        response.headers.setdefault(name, value)
    return response


def _mount_under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """For a site under a path, whether or not the proxy takes that path off."""
    # WSGI gives PATH_INFO with its escapes undone, as Latin-1.
    path_prefix = unquote(prefix, "latin-1")

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if path == path_prefix or path.startswith(f"{path_prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(path_prefix) or "/"
        environ["SCRIPT_NAME"] = prefix
        return application(environ, start_response)

    return mounted
