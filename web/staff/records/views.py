"""One record for staff: all of its fields, its history, and going back to an earlier version."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.records.display import lay_out
from mappings.schema.tree import Tree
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
    collection, stored = record_named(name, key)
    with home().database.reading() as reading:
        history = history_of(reading, stored)
        approved = approved_tree(reading, collection, key)
    unpublished = []
    if approved:
        unpublished = differences(approved, stored.tree, collection.profile)
    return render_template(
        "staff/records/record.html",
        collection=collection,
        record=stored,
        title=title_of(collection, stored),
        entries=lay_out(stored.tree, collection.profile, language(), lambda _: True, as_entered=True),
        history=history,
        returned=standing_return(history, stored),
        unpublished=unpublished,
        actions=[action for action in ("edit", *STEPS) if not obstacle(actor(), collection, stored, action)],
    )


@blueprint.get("/c/<name>/compare/<key:key>")
@needs(Right.VIEW)
def compare(name: str, key: str) -> str:
    collection, stored = record_named(name, key)
    later = whole_number("to", stored.revision, 1, _MAX_REVISIONS)
    earlier = whole_number("from", later - 1, 0, _MAX_REVISIONS)
    # Version 0 stands for the empty record before the first save.
    before: Tree | None = {}
    with home().database.reading() as reading:
        if earlier:
            before = version_of(reading, stored, earlier)
        after = version_of(reading, stored, later)
    if before is None or after is None:
        abort(404)
    return render_template(
        "staff/records/compare.html",
        collection=collection,
        record=stored,
        title=title_of(collection, stored),
        earlier=earlier,
        later=later,
        differences=differences(before, after, collection.profile),
        may_revert=not obstacle(actor(), collection, stored, "edit"),
    )


@blueprint.post("/c/<name>/revert/<key:key>")
@needs(Right.EDIT)
def revert(name: str, key: str) -> Response:
    record_url = url_for(".record", name=name, key=key)
    revision = request.form.get("to", 0, type=int)
    try:
        with staff_session(name) as session:
            stored = record_in_session(session, key, request.form.get("revision", type=int))
            if not 0 < revision <= stored.revision:
                abort(400)
            earlier = version_of(session.writing, stored, revision)
            if not earlier:
                abort(400)
            update(session, stored, earlier)
    except InvalidRecord as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("That version no longer fits the profile, so nothing was changed."), "problem")
        return redirect(record_url, 303)
    return done(gettext("Version %(number)s is back, as a new draft.", number=revision), record_url)
