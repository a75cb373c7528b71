"""One record for staff: all of its fields, its history, and going back to an earlier version."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.records.display import lay_out
from store.accounts.rights import Right
from store.collections.history import differences, history_of, standing_return, version_of
from store.operations.record_edits import InvalidRecord, record_in_session, update
from store.operations.workflow import STEPS, obstacle
from store.publications.published_records import approved_tree
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import language, translated
from web.lookups import record_named
from web.search_arguments import whole_number
from web.staff.edits import done, staff_session

blueprint = Blueprint("records", __name__)

_MAX_REVISIONS = 10**9


@blueprint.get("/c/<name>/record/<key:key>")
@needs(Right.VIEW)
def record(name: str, key: str) -> str:
    collection, found = record_named(name, key)
    with home().database.reading() as reading:
        history, approved = history_of(reading, found), approved_tree(reading, collection, key)
    return render_template(
        "staff/records/record.html",
        collection=collection,
        record=found,
        title=title_of(collection, found),
        entries=lay_out(found.tree, collection.profile, language(), lambda _: True, as_entered=True),
        history=history,
        returned=standing_return(history, found),
        unpublished=differences(approved, found.tree, collection.profile) if approved else [],
        actions=[each for each in ("edit", *STEPS) if not obstacle(actor(), collection, found, each)],
    )


@blueprint.get("/c/<name>/compare/<key:key>")
@needs(Right.VIEW)
def compare(name: str, key: str) -> str:
    collection, found = record_named(name, key)
    later = whole_number("to", found.revision, 1, _MAX_REVISIONS)
    earlier = whole_number("from", later - 1, 0, _MAX_REVISIONS)
    with home().database.reading() as reading:
        before = version_of(reading, found, earlier) if earlier else {}
        after = version_of(reading, found, later)
    if before is None or after is None:
        abort(404)
    return render_template(
        "staff/records/compare.html",
        collection=collection,
        record=found,
        title=title_of(collection, found),
        earlier=earlier,
        later=later,
        differences=differences(before, after, collection.profile),
        may_revert=not obstacle(actor(), collection, found, "edit"),
    )


@blueprint.post("/c/<name>/revert/<key:key>")
@needs(Right.EDIT)
def revert(name: str, key: str) -> Response:
    page, wanted = url_for(".record", name=name, key=key), request.form.get("to", 0, type=int)
    try:
        with staff_session(name) as session:
            found = record_in_session(session, key, request.form.get("revision", type=int))
            earlier = version_of(session.writing, found, wanted) if 0 < wanted <= found.revision else None
            update(session, found, earlier or abort(400))
    except InvalidRecord as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("That version no longer fits the profile, so nothing was changed."), "problem")
        return redirect(page, 303)
    return done(gettext("Version %(number)s is back, as a new draft.", number=wanted), page)
