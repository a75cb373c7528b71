"""A draft of a collection's profile: its list of fields, its rules, trying its form, and applying it."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.formats.description import Description
from mappings.profile_editor.default_crosswalk import published_as
from mappings.profile_editor.field_edits import remove_field, shift_field
from mappings.records.completion import completed
from mappings.records.public_view import public_view
from mappings.records.validation import problems_in
from mappings.refusal import Refusal
from mappings.schema.tree import pruned
from store.accounts.rights import Right
from store.operations.profile_change.change import as_applied
from store.operations.profile_change.drafts import apply_draft, discard_draft
from store.operations.record_edits import edit_session
from web.access import actor, needs
from web.context import home
from web.staff.edits import done, flash_refusal, staff_session
from web.staff.profiles.drafts import Page, changing, draft_page, drafted, status_of
from web.staff.records.controls import FormBuilder, typed_tree

blueprint = Blueprint("profiles", __name__)

SHIFTS = {"up": -1, "down": 1}


@blueprint.get("/c/<name>/fields")
@needs(Right.ADMINISTER)
def fields(name: str) -> str:
    collection, stored = drafted(name)
    elements = {each: published_as(stored.draft.document, each.path) for each in stored.draft.profile.leaves}
    return draft_page("fields", collection, stored, elements=elements)


@blueprint.post("/c/<name>/fields")
@needs(Right.ADMINISTER)
def arrange(name: str) -> Response:
    action, _, path = request.form.get("do", "").partition(" ")
    try:
        if action == "discard":
            with edit_session(home(), name, actor()) as session:
                discard_draft(session, request.form.get("stamp", ""))
            flash(gettext("The draft is discarded."))
        elif action == "remove":
            with changing(name) as draft:
                remove_field(draft, path)
            flash(gettext("It is removed from the draft. Its values will be set aside, not deleted."))
        elif action in SHIFTS:
            with changing(name) as draft:
                shift_field(draft, path, SHIFTS[action])
            return redirect(url_for(".fields", name=name, focus=request.form["do"]), 303)
    except Refusal as refusal:
        flash_refusal(refusal)
    return redirect(url_for(".fields", name=name), 303)


@blueprint.route("/c/<name>/fields/rules", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def rules(name: str) -> Page:
    if request.method == "GET":
        collection, stored = drafted(name)
        return draft_page("rules", collection, stored, rules=stored.draft.rules)
    text = request.form.get("rules", "")
    try:
        with changing(name) as draft:
            draft.set_rules(text)
    except Refusal as refusal:
        return draft_page("rules", *drafted(name), rules=text, refusal=refusal, status=status_of(refusal)), status_of(
            refusal
        )
    return done(gettext("It is saved in the draft."), url_for(".rules", name=name))


@blueprint.route("/c/<name>/fields/try", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def trial(name: str) -> str:
    collection, stored = drafted(name)
    with home().database.reading() as reading:
        profile, grown = as_applied(reading, collection, stored.draft.profile), request.form.get("add", "")
    entered = typed_tree(request.form, profile)
    is_checked = request.method == "POST" and not grown
    tree = completed(pruned(entered), profile) if is_checked else entered
    # A generated value is made only when a record is stored.
    supplied = {*profile.generators, *(profile.key_fields if profile.generators.keys() & {*profile.key_fields} else ())}
    found = problems_in(tree, profile) if is_checked else []
    problems = [each for each in found if each.is_error and each.field not in supplied]
    view = public_view(name, profile.key_of(pruned(tree)) or "…", pruned(tree), profile)
    whole = replace(profile.forms[0], fields=frozenset(profile.leaves), required=frozenset())
    return draft_page(
        "trial",
        collection,
        stored,
        controls=FormBuilder(profile, whole, grown=grown, problems=problems).build(tree),
        problems=problems,
        published=Description(view).dublin_core if is_checked else None,
    )


@blueprint.route("/c/<name>/fields/review", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def review(name: str) -> Page:
    collection, stored = drafted(name)
    try:
        if request.method == "POST":
            return _apply(name)
        if not stored.is_begun:
            return draft_page("review", collection, stored, outcome=None)
        with edit_session(home(), name, actor()) as session:
            session.writing.abandon()
            return draft_page("review", collection, stored, outcome=apply_draft(session, stored.stamp))
    except Refusal as refusal:
        flash_refusal(refusal)
        return redirect(url_for(".fields", name=name), 303)


def _apply(name: str) -> Response:
    with staff_session(name) as session:
        outcome = apply_draft(session, request.form.get("stamp", ""))
    message = gettext(
        "The draft is applied. Values converted: %(converted)s. Set aside: %(aside)s. Brought back: %(back)s.",
        converted=outcome.converted,
        aside=outcome.values_set_aside,
        back=outcome.brought_back,
    )
    return done(message, url_for(".fields", name=name))
