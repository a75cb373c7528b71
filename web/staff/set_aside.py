"""The values that changes of a profile have set aside."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from store.accounts.rights import Right
from store.collections.editing import Invalid, record_at
from store.collections.records import Record
from store.collections.set_aside import Aside, bring_back, count_set_aside, set_aside_from, set_aside_in
from store.collections.workflow import Conflict
from web.access import needs
from web.context import home
from web.languages import translated
from web.paging import Paging, requested_page
from web.staff.desk import at_desk, collection_named, flash_refusal

blueprint = Blueprint("set_aside", __name__)

_PAGE_SIZE = 100


@blueprint.app_template_global()
def values_set_aside(record: Record) -> list[Aside]:
    with home().database.reading() as reading:
        return set_aside_from(reading, record)


@blueprint.get("/c/<name>/set-aside")
@needs(Right.VIEW)
def listing(name: str) -> str:
    collection = collection_named(name)
    with home().database.reading() as reading:
        counts = count_set_aside(reading, collection)
        paging = Paging(requested_page(), _PAGE_SIZE, sum(count for *_, count in counts))
        values = set_aside_in(reading, collection, paging.first_item - 1, _PAGE_SIZE)
    return render_template(
        "staff/schema/set_aside.html", collection=collection, counts=counts, values=values, paging=paging
    )


@blueprint.post("/c/<name>/put-back/<key:key>")
@needs(Right.EDIT)
def put_back(name: str, key: str) -> Response:
    version, id = (request.form.get(each, 0, type=int) for each in ("profile_version", "id"))
    try:
        with at_desk(name) as desk:
            record = record_at(desk, key, request.form.get("revision", 0, type=int))
            bring_back(desk, record, id, request.form.get("path", ""), version)
        flash(gettext("The value is back, in a new draft of the record."))
    except Invalid as invalid:
        for problem in invalid.problems:
            flash(f"{problem.heading}: {translated(problem.message)}", "problem")
        flash(gettext("The value is still set aside."), "problem")
    except Conflict as conflict:
        flash_refusal(conflict)
    return redirect(url_for("records.record", name=name, key=key), 303)
