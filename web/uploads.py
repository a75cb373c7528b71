"""Lets a view take a larger body than the others."""

from collections.abc import Callable
from typing import Any, TypeVar

from flask import Flask, current_app, request

from store.settings import MEGABYTE
from web.context import home

View = TypeVar("View", bound=Callable[..., Any])


def takes_uploads(setting: str) -> Callable[[View], View]:
    """The view's limit is that setting, in megabytes."""

    def mark(view: View) -> View:
        vars(view)["upload_setting"] = setting
        return view

    return mark


def upload_setting() -> str | None:
    return getattr(current_app.view_functions.get(request.endpoint or ""), "upload_setting", None)


def _raise_the_limit() -> None:
    if setting := upload_setting():
        # With a little more for the rest of the form, so that a file just past the limit gets its own message.
        request.max_content_length = (getattr(home().settings, setting) + 1) * MEGABYTE


def install(app: Flask) -> None:
    """Before the CSRF check is installed, since that reads the form."""
    app.before_request(_raise_the_limit)
