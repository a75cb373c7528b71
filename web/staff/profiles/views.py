"""A draft of a collection's profile: its list of fields, its rules, trying its form, and applying it."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.formats.description import Description
from mappings.profile_editor.default_crosswalk import published_as
from mappings.profile_editor.field_edits import remove_field, shift_field
from mappings.profiles.profile import Profile
from mappings.records.completion import complete_record
from mappings.records.public_view import public_view
from mappings.records.validation import Problem, validate_record
from mappings.refusal import Refusal
from mappings.schema.tree import Tree, prune_tree
from store.accounts.rights import Right
from store.collections.collections import get_collection
from store.operations.profile_change.change import prepare_profile
from store.operations.profile_change.drafts import apply_draft, discard_draft, get_draft, review_draft
from store.operations.record_edits import edit_session
from web.access import actor, needs
from web.context import home
from web.staff.edits import flash_refusal, redirect_with_notice, update_union_catalogue
from web.staff.profiles.drafts import (
    MOVE_OFFSETS,
    ViewResponse,
    edit_draft,
    load_draft,
    refusal_status,
    render_draft_page,
)
from web.staff.records.controls import FormBuilder, tree_from_form
from web.staff.submissions import mark_accepted

blueprint = Blueprint("profiles", __name__)


@blueprint.get("/c/<name>/fields")
@needs(Right.ADMINISTER)
def fields(name: str) -> str:
    collection, stored = load_draft(name)
    elements = {leaf: published_as(stored.draft.document, leaf.path) for leaf in stored.draft.profile.leaves}
    return render_draft_page("fields", collection, stored, elements=elements)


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
            with edit_draft(name) as draft:
                remove_field(draft, path)
            flash(gettext("It is removed from the draft. Its values will be set aside, not deleted."))
        elif action in MOVE_OFFSETS:
            with edit_draft(name) as draft:
                shift_field(draft, path, MOVE_OFFSETS[action])
            return redirect(url_for(".fields", name=name, focus=request.form["do"]), 303)
    except Refusal as refusal:
        flash_refusal(refusal)
    return redirect(url_for(".fields", name=name), 303)


@blueprint.route("/c/<name>/fields/rules", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def rules(name: str) -> ViewResponse:
    if request.method == "GET":
        collection, stored = load_draft(name)
        return render_draft_page("rules", collection, stored, rules=stored.draft.rules)
    text = request.form.get("rules", "")
    try:
        with edit_draft(name) as draft:
            draft.set_rules(text)
    except Refusal as refusal:
        collection, stored = load_draft(name)
        status = refusal_status(refusal)
        return render_draft_page("rules", collection, stored, rules=text, refusal=refusal, status=status), status
    return redirect_with_notice(gettext("It is saved in the draft."), url_for(".rules", name=name))


@blueprint.route("/c/<name>/fields/try", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def trial(name: str) -> str:
    collection, stored = load_draft(name)
    with home().database.reading() as reading:
        profile = prepare_profile(reading, collection, stored.draft.profile)
    tree = tree_from_form(request.form, profile)
    # The button that adds a repeat posts the form too, but does not ask for a check.
    grown = request.form.get("add", "")
    problems = []
    published = None
    if request.method == "POST" and not grown:
        tree = complete_record(prune_tree(tree), profile)
        problems = _find_trial_errors(tree, profile)
        filled = prune_tree(tree)
        view = public_view(name, profile.key_of(filled) or "…", filled, profile)
        published = Description(view).dublin_core
    all_fields_form = replace(profile.forms[0], fields=frozenset(profile.leaves), required=frozenset())
    controls = FormBuilder(profile, all_fields_form, grown=grown, problems=problems).build(tree)
    return render_draft_page("trial", collection, stored, controls=controls, problems=problems, published=published)


def _find_trial_errors(tree: Tree, profile: Profile) -> list[Problem]:
    """A generated value is made only when a record is stored, so neither it nor a key made of it is missed."""
    generated = set(profile.generators)
    if not generated.isdisjoint(profile.key_fields):
        generated.update(profile.key_fields)
    return [
        problem for problem in validate_record(tree, profile) if problem.is_error and problem.field not in generated
    ]


@blueprint.route("/c/<name>/fields/review", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def review(name: str) -> ViewResponse:
    collection, stored = load_draft(name)
    try:
        if request.method == "POST":
            return _apply(name)
        if not stored.is_begun:
            return render_draft_page("review", collection, stored, impact=None)
        with home().database.reading() as reading:
            collection = get_collection(reading, name)
            stored = get_draft(reading, collection)
            impact = review_draft(reading, collection, stored)
        return render_draft_page("review", collection, stored, impact=impact)
    except Refusal as refusal:
        flash_refusal(refusal)
        return redirect(url_for(".fields", name=name), 303)


def _apply(name: str) -> Response:
    impact = apply_draft(home(), name, actor(), request.form.get("stamp", ""))
    mark_accepted()
    update_union_catalogue()
    message = gettext(
        "The draft is applied. Values converted: %(converted)s. Set aside: %(aside)s. Brought back: %(back)s.",
        converted=impact.converted,
        aside=impact.values_set_aside,
        back=impact.brought_back,
    )
    return redirect_with_notice(message, url_for(".fields", name=name))
