"""What the workbench's views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store.operations.record_edits import edit_session
from store.operations.workflow import EditSession
from web.access import actor
from web.context import after_change, home
from web.languages import translated


@contextmanager
def staff_session(name: str) -> Iterator[EditSession]:
    """A transaction on a collection. When it has committed, the union catalogue is brought up to date."""
    with edit_session(home(), name, actor()) as session:
        yield session
    if not after_change():
        flash(gettext("It is saved, but the public search has not caught up yet. It will by itself."), "problem")


def done(message: str, then: str) -> Response:
    flash(message)
    return redirect(then, 303)


def flash_refusal(refusal: Refusal) -> None:
    flash(translated(refusal), "problem")
