"""Shorter forms to type into, which cataloguers make by ticking fields."""

from flask import Blueprint, abort, render_template, request, url_for
from flask_babel import gettext

from mappings.profiles.profile import Form, Profile
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.operations.profile_change.entry_forms import form_stamp, remove_entry_form, save_entry_form
from web.access import needs
from web.lookups import get_collection_or_404
from web.staff.edits import draft_session, redirect_with_notice
from web.staff.profiles.drafts import ViewResponse, form_text, refusal_status

blueprint = Blueprint("entry_forms", __name__)


@blueprint.route("/c/<name>/forms", methods=["GET", "POST"])
@needs(Right.EDIT)
def edit(name: str) -> ViewResponse:
    form_id = request.args.get("form", "")
    if request.method == "GET":
        return _render_forms(name, form_id)
    stamp = request.form.get("stamp", "")
    try:
        with draft_session(name) as session:
            if "remove" in request.form:
                remove_entry_form(session, form_id, stamp)
            else:
                labels = {"zh": form_text("zh"), "en": form_text("en")}
                save_entry_form(session, form_id, stamp, labels, paths=request.form.getlist("field"))
    except Refusal as refusal:
        return _render_forms(name, form_id, refusal), refusal_status(refusal)
    return redirect_with_notice(gettext("The entry forms are saved."), url_for(".edit", name=name))


def _render_forms(name: str, form_id: str, refusal: Refusal | None = None) -> str:
    collection = get_collection_or_404(name)
    form = _find_entry_form(collection.profile, form_id)
    if form_id and form is None:
        if refusal is None:
            abort(404)
        # Someone has removed it meanwhile, so what was typed is offered as a new form.
        form_id = ""
    ticked = request.form.getlist("field")
    if form and refusal is None:
        ticked = [field.path for field in form.fields]
    return render_template(
        "staff/profiles/entry_forms.html",
        collection=collection,
        form=form,
        ticked=ticked,
        stamp=form_stamp(collection, form_id),
        refusal=refusal,
    )


def _find_entry_form(profile: Profile, form_id: str) -> Form | None:
    for form in profile.entry_forms:
        if form.spec and form.spec.id == form_id:
            return form
    return None
