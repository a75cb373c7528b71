"""The values that changes of a profile have set aside."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from store.accounts.rights import Right
from store.collections.records import Record
from store.operations.profile_change.set_aside import (
    SetAsideValue,
    bring_back,
    count_set_aside,
    set_aside_from,
    set_aside_in,
)
from store.operations.record_edits import InvalidRecord, record_in_session
from store.operations.workflow import Conflict
from web.access import needs
from web.context import home
from web.languages import translated
from web.lookups import collection_named
from web.pagination import Pagination, requested_page
from web.staff.edits import flash_refusal, staff_session

blueprint = Blueprint("set_aside", __name__)

_PAGE_SIZE = 100


@blueprint.app_template_global()
def values_set_aside(record: Record) -> list[SetAsideValue]:
    with home().database.reading() as reading:
        return set_aside_from(reading, record)


@blueprint.get("/c/<name>/set-aside")
@needs(Right.VIEW)
def listing(name: str) -> str:
    collection = collection_named(name)
    with home().database.reading() as reading:
        counts = count_set_aside(reading, collection)
        paging = Pagination(requested_page(), _PAGE_SIZE, sum(count for *_, count in counts))
        values = set_aside_in(reading, collection, paging.first_item - 1, _PAGE_SIZE)
    return render_template(
        "staff/profiles/set_aside.html", collection=collection, counts=counts, values=values, paging=paging
    )


@blueprint.post("/c/<name>/put-back/<key:key>")
@needs(Right.EDIT)
def put_back(name: str, key: str) -> Response:
    version, id = (request.form.get(each, 0, type=int) for each in ("profile_version", "id"))
    try:
        with staff_session(name) as session:
            record = record_in_session(session, key, request.form.get("revision", 0, type=int))
            bring_back(session, record, id, request.form.get("path", ""), version)
        flash(gettext("The value is back, in a new draft of the record."))
    except InvalidRecord as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("The value is still set aside."), "problem")
    except Conflict as conflict:
        flash_refusal(conflict)
    return redirect(url_for("records.record", name=name, key=key), 303)
