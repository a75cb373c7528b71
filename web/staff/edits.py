"""What the workbench's views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store.operations.record_edits import edit_session
from store.operations.workflow import EditSession
from store.union.own_quarantine import UnreadableRecords
from web.access import actor
from web.context import catch_up_problem, home
from web.languages import translated


@contextmanager
def staff_session(name: str) -> Iterator[EditSession]:
    """A transaction on a collection. When it has committed, the union catalogue is brought up to date."""
    with edit_session(home(), name, actor()) as session:
        yield session
    update_union_catalogue()


def update_union_catalogue() -> None:
    """After a change has committed. A failure is only a warning, since the change stands."""
    problem = catch_up_problem()
    if isinstance(problem, UnreadableRecords):
        flash_refusal(problem)
    elif problem:
        flash(gettext("It is saved, but the public search has not caught up yet. It will by itself."), "problem")


def redirect_with_notice(message: str, location: str) -> Response:
    """Redirects to a page that says what was done."""
    flash(message)
    return redirect(location, 303)


def flash_refusal(refusal: Refusal) -> None:
    flash(translated(refusal), "problem")
