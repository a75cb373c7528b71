"""The list of authority entries, and the pages that add, change and remove one."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug import Response

from mappings.markup import clean
from store.accounts.rights import Right
from store.authorities.entries import Authority, AuthorityKind, get_authority, search_authorities
from store.operations.authority_edits import MAX_NAME_LENGTH, remove_authority, save_authority
from store.operations.invalid_fields import InvalidFields
from store.vocabularies.current import current_enricher
from store.vocabularies.loaded import list_vocabularies
from web.access import needs
from web.context import home
from web.pagination import Pagination, requested_page
from web.staff.authorities.forms import AuthorityForm, parse_kind
from web.staff.edits import finish_set_edit, redirect_with_notice, staff_transaction
from web.staff.submissions import set_result_location

blueprint = Blueprint("authority_files", __name__)

PAGE_SIZE = 50


@blueprint.get("/authorities")
@needs(Right.VIEW, anywhere=True)
def listing() -> str:
    kind = parse_kind(request.args.get("kind"))
    query = clean(request.args.get("q", ""))[:MAX_NAME_LENGTH].strip()
    page = requested_page()
    offset = (page - 1) * PAGE_SIZE
    with home().database.reading() as reading:
        total, entries = search_authorities(reading, kind, query, offset, PAGE_SIZE)
        loaded = list_vocabularies(reading)
    paging = Pagination(page, PAGE_SIZE, total)
    return render_template(
        "staff/authorities/list.html", entries=entries, kind=kind, query=query, paging=paging, loaded=loaded
    )


@blueprint.route("/authorities/new", methods=["GET", "POST"])
@blueprint.route("/authorities/<int:id>", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(id: int | None = None) -> ResponseReturnValue:
    with home().database.reading() as reading:
        enricher = current_enricher(reading)
    if id is None:
        kind = parse_kind(request.args.get("kind")) or AuthorityKind.PEOPLE
        entry = Authority(kind, name="")
    else:
        with home().database.reading() as reading:
            entry = get_authority(reading, id)
    if request.method == "GET":
        form = AuthorityForm.from_entry(entry, enricher)
        return render_template("staff/authorities/entry.html", form=form, entry=entry)

    form = AuthorityForm(request.form, kind=entry.kind)
    try:
        edited = form.apply_to(entry, enricher)
        with staff_transaction() as writing:
            saved = save_authority(writing, edited)
            set_result_location(url_for(".listing", q=saved.name))
    except InvalidFields as refusal:
        form.add_problems(refusal.problems)
        return render_template("staff/authorities/entry.html", form=form, entry=entry), 422
    finish_set_edit()
    return redirect_with_notice(gettext("Saved."), url_for(".listing", q=saved.name))


@blueprint.post("/authorities/<int:id>/remove")
@needs(Right.ADMINISTER)
def remove(id: int) -> Response:
    if "sure" not in request.form:
        flash(gettext("Nothing was changed. Tick the box to confirm."), "problem")
        return redirect(url_for(".edit", id=id), 303)
    with staff_transaction() as writing:
        remove_authority(writing, id)
    finish_set_edit()
    return redirect_with_notice(gettext("The entry is removed. No record was changed."), url_for(".listing"))
