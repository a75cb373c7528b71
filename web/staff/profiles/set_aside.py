"""The values that changes of a profile have set aside."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from store.accounts.rights import Right
from store.collections.records import Record
from store.collections.set_aside import (
    SetAsideValue,
    count_set_aside,
    set_aside_from,
    set_aside_in,
)
from store.operations.profile_change.set_aside import bring_back
from store.operations.record_edits import InvalidRecord, get_record_for_edit
from store.operations.workflow import Conflict
from web.access import needs
from web.context import home
from web.languages import translated
from web.lookups import get_collection_or_404
from web.pagination import Pagination, requested_page
from web.staff.edits import flash_refusal, staff_session

blueprint = Blueprint("set_aside", __name__)

PAGE_SIZE = 100


@blueprint.app_template_global()
def values_set_aside(record: Record) -> list[SetAsideValue]:
    with home().database.reading() as reading:
        return set_aside_from(reading, record)


@blueprint.get("/c/<name>/set-aside")
@needs(Right.VIEW)
def listing(name: str) -> str:
    collection = get_collection_or_404(name)
    with home().database.reading() as reading:
        counts = count_set_aside(reading, collection)
        total = sum(row.count for row in counts)
        pagination = Pagination(requested_page(), PAGE_SIZE, total)
        values = set_aside_in(reading, collection, offset=pagination.first_item - 1, limit=PAGE_SIZE)
    return render_template(
        "staff/profiles/set_aside.html", collection=collection, counts=counts, values=values, pagination=pagination
    )


@blueprint.post("/c/<name>/put-back/<key:key>")
@needs(Right.EDIT)
def put_back(name: str, key: str) -> Response:
    profile_version = request.form.get("profile_version", 0, type=int)
    revision = request.form.get("revision", 0, type=int)
    value_id = request.form.get("id", 0, type=int)
    path = request.form.get("path", "")
    try:
        with staff_session(name) as session:
            record = get_record_for_edit(session, key, revision)
            bring_back(session, record, value_id, path, profile_version)
        flash(gettext("The value is back, in a new draft of the record."))
    except InvalidRecord as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("The value is still set aside."), "problem")
    except Conflict as conflict:
        flash_refusal(conflict)
    return redirect(url_for("records.record", name=name, key=key), 303)
