"""What the workbench's views share."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import flash, redirect
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store.database import WriteTransaction
from store.operations.bulk_changes.runner import ChangeIncomplete, finish_filling_sets
from store.operations.record_edits import edit_session
from store.operations.workflow import EditSession
from store.union.own_quarantine import UnreadableRecords
from web.access import actor
from web.context import catch_up_problem, home
from web.languages import translated
from web.outages import raise_if_outage
from web.staff.submissions import mark_accepted, write_receipt


@contextmanager
def staff_session(name: str) -> Iterator[EditSession]:
    """A transaction on a collection. When it has committed, the union catalogue is brought up to date."""
    with draft_session(name) as session:
        yield session
    update_union_catalogue()


@contextmanager
def draft_session(name: str) -> Iterator[EditSession]:
    """A transaction on a collection, which leaves the union catalogue alone. The form is accepted as it commits."""
    with edit_session(home(), name, actor()) as session:
        yield session
        write_receipt(session.writing)
    if not session.writing.is_abandoned:
        mark_accepted()


@contextmanager
def staff_transaction() -> Iterator[WriteTransaction]:
    """The same for a change that is not a collection's."""
    with home().database.writing() as writing:
        yield writing
        write_receipt(writing)
    mark_accepted()


def update_union_catalogue() -> None:
    """After a change has committed. A failure is only a warning, since the change stands."""
    problem = catch_up_problem()
    if isinstance(problem, UnreadableRecords):
        flash_refusal(problem)
    elif problem:
        flash(gettext("It is saved, but the public search has not caught up yet. It will by itself."), "problem")


def finish_set_edit() -> None:
    """After a change to a curated set, or to an authority entry that the query of one may take variants from."""
    try:
        finish_filling_sets(home())
    except ChangeIncomplete as incomplete:
        flash_refusal(incomplete)
    update_union_catalogue()


def redirect_with_notice(message: str, location: str) -> Response:
    """Redirects to a page that says what was done."""
    flash(message)
    return redirect(location, 303)


def flash_refusal(refusal: Refusal) -> None:
    raise_if_outage(refusal)
    flash(translated(refusal), "problem")
