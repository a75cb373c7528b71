"""Creating a collection, and its title and readership."""

from flask import Blueprint, render_template, request, url_for
from flask_babel import gettext

from mappings.profiles.drafting import blank_profile
from mappings.profiles.loading import builtin_labels, builtin_names, load_profile
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.collections import add_collection
from store.collections.settling import settle, tidy_title
from web.access import needs
from web.context import home
from web.staff.desk import at_desk, collection_named, done
from web.staff.drafting import Page, typed

blueprint = Blueprint("collection_settings", __name__)


@blueprint.route("/collections/new", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def new() -> Page:
    if request.method == "GET":
        return render_template("staff/schema/new.html", builtins=builtin_labels())
    name, start, box = typed("short_name"), typed("profile"), "title"
    try:
        title, box = tidy_title(typed("title")), "short_name"
        profile = load_profile(start) if start in builtin_names() else blank_profile(name)
        with home().database.writing() as writing:
            add_collection(writing, name, profile, title)
    except Refusal as refusal:
        return render_template("staff/schema/new.html", builtins=builtin_labels(), refusal=refusal, box=box), 422
    return done(gettext("The collection is created. These are its fields."), url_for("schema.fields", name=name))


@blueprint.route("/c/<name>/settings", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(name: str) -> Page:
    if request.method == "GET":
        return render_template("staff/schema/settings.html", collection=collection_named(name))
    # What this admin left alone is left alone, so that a new title never undoes another's restriction.
    title, is_restricted = typed("title"), "is_restricted" in request.form
    was_restricted = "was_restricted" in request.form
    try:
        with at_desk(name) as desk:
            settle(
                desk.writing,
                desk.collection,
                None if title and title == typed("was_title") else title,
                None if is_restricted == was_restricted else is_restricted,
            )
    except Refusal as refusal:
        return render_template("staff/schema/settings.html", collection=collection_named(name), refusal=refusal), 422
    return done(gettext("The settings are saved."), url_for(".edit", name=name))
