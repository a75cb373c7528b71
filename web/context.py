"""What every view may ask about the installation and the request."""

from flask import current_app, request

from store.home import Home


def home() -> Home:
    found: Home = current_app.extensions["lianmu"]
    return found


def site() -> str:
    """The configured base URL or, where none is set, the address of the request."""
    return home().settings.base_url or request.url_root.rstrip("/")


def wants_json() -> bool:
    return request.path.startswith("/api/")
