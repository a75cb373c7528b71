"""One record for staff: all of its fields, its history, and going back to an earlier version."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.records.display import lay_out
from mappings.schema.tree import Tree
from store.accounts.rights import Right
from store.collections.history import compare_versions, find_revision, find_unanswered_return, record_history
from store.operations.record_edits import InvalidRecord, get_record_for_edit, update_record
from store.operations.workflow import STEPS, find_refusal
from store.publications.published_records import find_approved_tree
from store.search.staff_feed import title_of
from web.access import actor, needs
from web.context import home
from web.languages import language, translated
from web.lookups import get_record_or_404
from web.search_arguments import whole_number
from web.staff.edits import redirect_with_notice, staff_session

blueprint = Blueprint("records", __name__)

_MAX_REVISIONS = 10**9


@blueprint.get("/c/<name>/record/<key:key>")
@needs(Right.VIEW)
def record(name: str, key: str) -> str:
    collection, stored = get_record_or_404(name, key)
    with home().database.reading() as reading:
        history = record_history(reading, stored)
        approved = find_approved_tree(reading, collection, key)
    unpublished = []
    if approved:
        unpublished = compare_versions(approved, stored.tree, collection.profile)
    return render_template(
        "staff/records/record.html",
        collection=collection,
        record=stored,
        title=title_of(collection, stored),
        entries=lay_out(stored.tree, collection.profile, language(), lambda _: True, as_entered=True),
        history=history,
        returned=find_unanswered_return(history, stored),
        unpublished=unpublished,
        actions=[action for action in ("edit", *STEPS) if not find_refusal(actor(), collection, stored, action)],
    )


@blueprint.get("/c/<name>/compare/<key:key>")
@needs(Right.VIEW)
def compare(name: str, key: str) -> str:
    collection, stored = get_record_or_404(name, key)
    later = whole_number("to", stored.revision, 1, _MAX_REVISIONS)
    earlier = whole_number("from", later - 1, 0, _MAX_REVISIONS)
    # Version 0 stands for the empty record before the first save.
    before: Tree | None = {}
    with home().database.reading() as reading:
        if earlier:
            before = find_revision(reading, stored, earlier)
        after = find_revision(reading, stored, later)
    if before is None or after is None:
        abort(404)
    return render_template(
        "staff/records/compare.html",
        collection=collection,
        record=stored,
        title=title_of(collection, stored),
        earlier=earlier,
        later=later,
        differences=compare_versions(before, after, collection.profile),
        may_revert=not find_refusal(actor(), collection, stored, "edit"),
    )


@blueprint.post("/c/<name>/revert/<key:key>")
@needs(Right.EDIT)
def revert(name: str, key: str) -> Response:
    record_url = url_for(".record", name=name, key=key)
    revision = request.form.get("to", 0, type=int)
    try:
        with staff_session(name) as session:
            stored = get_record_for_edit(session, key, request.form.get("revision", type=int))
            if not 0 < revision <= stored.revision:
                abort(400)
            earlier = find_revision(session.writing, stored, revision)
            if not earlier:
                abort(400)
            update_record(session, stored, earlier)
    except InvalidRecord as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("That version no longer fits the profile, so nothing was changed."), "problem")
        return redirect(record_url, 303)
    return redirect_with_notice(gettext("Version %(number)s is back, as a new draft.", number=revision), record_url)
