"""Creating a collection, and its title and readership."""

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.operations.collection_settings import change_settings, create_collection
from store.operations.invalid_fields import InvalidFields
from web.access import needs
from web.context import home
from web.lookups import get_collection_or_404
from web.staff.collections.forms import CollectionSettingsForm, NewCollectionForm
from web.staff.edits import redirect_with_notice, staff_transaction, update_union_catalogue
from web.staff.submissions import mark_accepted, mark_withdrawal, set_result_location

blueprint = Blueprint("collection_settings", __name__)


@blueprint.route("/collections/new", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def new() -> ResponseReturnValue:
    if request.method == "GET":
        return render_template("staff/collections/new.html", form=NewCollectionForm())

    form = NewCollectionForm(request.form)
    try:
        with staff_transaction() as writing:
            collection = create_collection(writing, form.short_name.data, form.title.data, form.profile.data)
            fields_page = url_for("profiles.fields", name=collection.name)
            set_result_location(fields_page)
    except InvalidFields as refusal:
        form.add_problems(refusal.problems)
    except Refusal as refusal:
        form.add_refusal(refusal)
    if form.errors:
        return render_template("staff/collections/new.html", form=form), 422
    return redirect_with_notice(gettext("The collection is created. These are its fields."), fields_page)


@blueprint.route("/c/<name>/settings", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(name: str) -> ResponseReturnValue:
    collection = get_collection_or_404(name)
    if request.method == "GET":
        form = CollectionSettingsForm(
            obj=collection, was_title=collection.title, was_restricted=collection.is_restricted
        )
        return render_template("staff/collections/settings.html", form=form, collection=collection)

    form = CollectionSettingsForm(request.form)
    if form.changed_restriction():
        mark_withdrawal()
    try:
        change_settings(home(), name, form.changed_title(), form.changed_restriction())
    except Refusal as refusal:
        form.add_refusal(refusal)
        return render_template("staff/collections/settings.html", form=form, collection=collection), 422
    mark_accepted()
    update_union_catalogue()
    return redirect_with_notice(gettext("The settings are saved."), url_for(".edit", name=name))
