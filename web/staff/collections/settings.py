"""Creating a collection, and its title and readership."""

from flask import Blueprint, render_template, request, url_for
from flask_babel import gettext

from mappings.profile_editor.draft import blank_profile
from mappings.profiles.loader import builtin_labels, builtin_names, load_profile
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.collections import add_collection
from store.operations.collection_settings import change_settings, tidy_title
from web.access import needs
from web.context import home
from web.lookups import collection_named
from web.staff.edits import done, staff_session
from web.staff.profiles.drafts import Page, typed

blueprint = Blueprint("collection_settings", __name__)


@blueprint.route("/collections/new", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def new() -> Page:
    if request.method == "GET":
        return render_template("staff/collections/new.html", builtins=builtin_labels())
    name, start, box = typed("short_name"), typed("profile"), "title"
    try:
        title, box = tidy_title(typed("title")), "short_name"
        profile = load_profile(start) if start in builtin_names() else blank_profile(name)
        with home().database.writing() as writing:
            add_collection(writing, name, profile, title)
    except Refusal as refusal:
        return render_template("staff/collections/new.html", builtins=builtin_labels(), refusal=refusal, box=box), 422
    return done(gettext("The collection is created. These are its fields."), url_for("profiles.fields", name=name))


@blueprint.route("/c/<name>/settings", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(name: str) -> Page:
    if request.method == "GET":
        return render_template("staff/collections/settings.html", collection=collection_named(name))
    # What this admin left alone is left alone, so that a new title never undoes another's restriction.
    title, is_restricted = typed("title"), "is_restricted" in request.form
    was_restricted = "was_restricted" in request.form
    try:
        with staff_session(name) as session:
            change_settings(
                session.writing,
                session.collection,
                None if title and title == typed("was_title") else title,
                None if is_restricted == was_restricted else is_restricted,
            )
    except Refusal as refusal:
        return render_template(
            "staff/collections/settings.html", collection=collection_named(name), refusal=refusal
        ), 422
    return done(gettext("The settings are saved."), url_for(".edit", name=name))
