"""Shorter forms to type into, which cataloguers make by ticking fields."""

from flask import Blueprint, abort, render_template, request, url_for
from flask_babel import gettext

from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.operations.profile_change.drafts import form_stamp, remove_entry_form, set_entry_form
from store.operations.record_edits import edit_session
from web.access import actor, needs
from web.context import home
from web.lookups import collection_named
from web.staff.edits import done
from web.staff.profiles.drafts import Page, status_of, typed

blueprint = Blueprint("entry_forms", __name__)


@blueprint.route("/c/<name>/forms", methods=["GET", "POST"])
@needs(Right.EDIT)
def edit(name: str) -> Page:
    id, stamp = request.args.get("form", ""), request.form.get("stamp", "")
    if request.method == "GET":
        return _show(name, id)
    try:
        with edit_session(home(), name, actor()) as session:
            if "remove" in request.form:
                remove_entry_form(session, id, stamp)
            else:
                set_entry_form(
                    session, id, stamp, {"zh": typed("zh"), "en": typed("en")}, request.form.getlist("field")
                )
    except Refusal as refusal:
        return _show(name, id, refusal), status_of(refusal)
    return done(gettext("The entry forms are saved."), url_for(".edit", name=name))


def _show(name: str, id: str, refusal: Refusal | None = None) -> str:
    collection = collection_named(name)
    form = next((each for each in collection.profile.entry_forms if each.spec and each.spec.id == id), None)
    if id and not (form or refusal):
        abort(404)
    ticked = request.form.getlist("field") if refusal or not form else [each.path for each in form.fields]
    stamp = form_stamp(collection, id if form else "")
    return render_template(
        "staff/profiles/entry_forms.html", collection=collection, form=form, ticked=ticked, stamp=stamp, refusal=refusal
    )
