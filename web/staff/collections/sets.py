"""A supervisor's pages for publishing sets."""

from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug import Response

from mappings.queries import QueryLimits
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.collections.records import find_records_by_id
from store.database import batched
from store.operations.invalid_fields import InvalidFields
from store.operations.set_edits import MAX_KEYS, save_curated_set
from store.publications.curated_sets import (
    CuratedSet,
    get_curated_set,
    list_curated_sets,
    set_spec,
    withdraw_curated_set,
)
from store.publications.sets import count_members
from store.search.staff_feed import staff_flags
from web.access import needs
from web.collection_search import requested_collection_search
from web.context import home
from web.lookups import get_collection_or_404
from web.staff.collections.forms import ChosenSetForm, SetForm, build_set_form, read_query_form
from web.staff.edits import draft_session, finish_set_edit, redirect_with_notice
from web.staff.records.lists import search_staff_records
from web.staff.submissions import mark_withdrawal, set_result_location

blueprint = Blueprint("sets", __name__)


@blueprint.get("/c/<name>/sets")
@needs(Right.PUBLISH)
def listing(name: str) -> str:
    collection = get_collection_or_404(name)
    rows = []
    with home().database.reading() as reading:
        for curated_set in list_curated_sets(reading, collection):
            spec = set_spec(collection, curated_set)
            rows.append((curated_set, spec, count_members(reading, spec)))
    return render_template("staff/collections/sets.html", collection=collection, rows=rows)


@blueprint.route("/c/<name>/sets/new", methods=["GET", "POST"])
@needs(Right.PUBLISH)
def new(name: str) -> ResponseReturnValue:
    collection = get_collection_or_404(name)
    if request.method == "GET":
        # The staff's list links here with its search in the address.
        return _render_form(read_query_form(collection.profile, request.args), collection)

    form = _read_new_set_form(collection)
    try:
        return _publish(collection, form.to_set(form.code.data), is_new=True)
    except InvalidFields as refusal:
        form.add_problems(refusal.problems)
        return _render_form(form, collection), 422


@blueprint.post("/c/<name>/sets/chosen")
@needs(Right.PUBLISH)
def chosen(name: str) -> ResponseReturnValue:
    """From the staff's list. It only fills in the form."""
    collection = get_collection_or_404(name)
    keys = _chosen_keys(collection)
    if not keys:
        flash(gettext("Tick some records first."), "problem")
        return redirect(url_for("lists.collection", name=name), 303)
    form = build_set_form(collection.profile, CuratedSet(keys=tuple(keys)))
    return _render_form(form, collection)


@blueprint.route("/c/<name>/sets/named/<code>", methods=["GET", "POST"])
@needs(Right.PUBLISH)
def edit(name: str, code: str) -> ResponseReturnValue:
    collection = get_collection_or_404(name)
    with home().database.reading() as reading:
        stored = get_curated_set(reading, collection, code)
    if request.method == "GET":
        return _render_form(build_set_form(collection.profile, stored), collection, code)

    form: SetForm
    if stored.query:
        form = read_query_form(collection.profile, request.form)
    elif "add" in request.form:
        # From the form for a new set, of which only the records are taken.
        added_keys = ChosenSetForm(request.form).record_keys()
        form = build_set_form(collection.profile, replace(stored, keys=stored.keys + added_keys))
    else:
        form = ChosenSetForm(request.form)
    try:
        return _publish(collection, form.to_set(code), is_new=False)
    except InvalidFields as refusal:
        form.add_problems(refusal.problems)
        return _render_form(form, collection, code), 422


@blueprint.post("/c/<name>/sets/named/<code>/withdraw")
@needs(Right.PUBLISH)
def withdraw(name: str, code: str) -> Response:
    if "sure" not in request.form:
        flash(gettext("Nothing was changed. Tick the box to confirm."), "problem")
        return redirect(url_for(".edit", name=name, code=code), 303)
    mark_withdrawal()
    with draft_session(name) as session:
        curated_set = get_curated_set(session.writing, session.collection, code)
        withdraw_curated_set(session.writing, session.collection, curated_set)
    finish_set_edit()
    return redirect_with_notice(
        gettext("The set is withdrawn. Its records are still published."), url_for(".listing", name=name)
    )


def _read_new_set_form(collection: Collection) -> SetForm:
    if "keys" in request.form:
        return ChosenSetForm(request.form)
    return read_query_form(collection.profile, request.form)


def _chosen_keys(collection: Collection) -> list[str]:
    if "every" in request.form:
        return _matching_keys(collection)
    # Each box of the staff's list sends a revision, a space and a key.
    return [value.partition(" ")[2] for value in request.form.getlist("record")]


def _matching_keys(collection: Collection) -> list[str]:
    search = requested_collection_search(collection.profile, staff_flags)
    # One more than a set may list, so that too many are refused and not cut short.
    search = replace(search, offset=0, limit=MAX_KEYS + 1)
    record_ids = search_staff_records(collection, search).numbers
    keys = []
    with home().database.reading() as reading:
        for batch in batched(record_ids):
            for record in find_records_by_id(reading, collection, batch):
                keys.append(record.key)
    return keys


def _publish(collection: Collection, curated_set: CuratedSet, *, is_new: bool) -> Response:
    settings = home().settings
    limits = QueryLimits(settings.max_query_characters, settings.max_query_terms)
    listing_page = url_for(".listing", name=collection.name)
    set_result_location(listing_page)
    with draft_session(collection.name) as session:
        save_curated_set(session.writing, session.collection, curated_set, is_new=is_new, limits=limits)
    finish_set_edit()
    return redirect_with_notice(gettext("The set is published."), listing_page)


def _render_form(form: SetForm, collection: Collection, code: str | None = None) -> str:
    """A new set has no `code` yet."""
    with home().database.reading() as reading:
        curated_sets = list_curated_sets(reading, collection)
    chosen_sets = [curated_set for curated_set in curated_sets if not curated_set.query]
    return render_template(
        "staff/collections/set.html", form=form, collection=collection, code=code, chosen_sets=chosen_sets
    )
