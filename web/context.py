"""What every view may ask about the installation and the request."""

from datetime import date

from flask import current_app, request

from mappings.refusal import Refusal
from store.home import Home


def home() -> Home:
    installation: Home = current_app.extensions["lianmu"]
    return installation


def today() -> date:
    """In the installation's time zone."""
    return home().settings.now().date()


def site() -> str:
    """The configured base URL or, where none is set, the address of the request."""
    return home().settings.base_url or request.url_root.rstrip("/")


def wants_json() -> bool:
    return request.path.startswith("/api/")


def after_change() -> bool:
    """Bring the union catalogue up to date with what was just committed, and say whether that worked."""
    try:
        current_app.extensions["lianmu.after_change"]()
    except Refusal as refusal:
        current_app.logger.error("%s", refusal)
        return False
    return True
