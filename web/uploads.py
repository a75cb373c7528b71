"""Lets a view take a larger body than the others."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, current_app, request

from store.settings import MEGABYTE
from web.context import home

View = TypeVar("View", bound=Callable[..., Any])


def takes_uploads(setting: str) -> Callable[[View], View]:
    """The view's limit is that setting, in megabytes."""

    def decorator(view: View) -> View:
        vars(view)["upload_setting"] = setting
        return view

    return decorator


def upload_setting() -> str | None:
    """The name of the setting that limits this request's body, if its view takes uploads."""
    if request.endpoint is None:
        return None
    view = current_app.view_functions.get(request.endpoint)
    return getattr(view, "upload_setting", None)


def _apply_upload_limit() -> None:
    setting = upload_setting()
    if setting is None:
        return
    megabytes = getattr(home().settings, setting)
    # One more for the rest of the form, so that a file just past the limit gets its own message.
    request.max_content_length = (megabytes + 1) * MEGABYTE


def install(app: Flask) -> None:
    """Before the CSRF check is installed, since that reads the form."""
    app.before_request(_apply_upload_limit)
