"""A supervisor's pages for publishing sets."""

from collections.abc import Mapping
from dataclasses import replace

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from mappings.markup import clean
from mappings.queries import QueryLimits
from store.accounts.rights import Right
from store.collections.collections import Collection
from store.collections.records import records_numbered
from store.database import batched
from store.operations.set_edits import MAX_KEYS, InvalidCuratedSet, save_curated_set
from store.publications.curated_sets import (
    CuratedSet,
    SavedQuery,
    can_decide,
    curated_sets_of,
    get_curated_set,
    set_spec,
    withdraw_curated_set,
)
from store.publications.sets import count_members
from store.search.staff_feed import staff_flags
from web.access import needs
from web.collection_search import requested_catalogue_search, short_label
from web.context import home
from web.lookups import collection_named
from web.staff.edits import done, flash_refusal, staff_session
from web.staff.records.lists import matching

blueprint = Blueprint("sets", __name__)

_FIELD = "f."

Page = str | Response | tuple[str, int]


@blueprint.get("/c/<name>/sets")
@needs(Right.PUBLISH)
def listing(name: str) -> str:
    collection = collection_named(name)
    with home().database.reading() as reading:
        specs = [(each, set_spec(collection, each)) for each in curated_sets_of(reading, collection)]
        rows = [(each, spec, count_members(reading, spec)) for each, spec in specs]
    return render_template("staff/collections/sets.html", collection=collection, rows=rows)


@blueprint.route("/c/<name>/sets/new", methods=["GET", "POST"])
@needs(Right.PUBLISH)
def new(name: str) -> Page:
    collection = collection_named(name)
    if request.method == "GET":
        return _form(collection, CuratedSet(query=_query_in(request.args)), is_new=True)
    typed = _as_typed(request.form.get("code", ""), is_chosen="keys" in request.form)
    return _save(collection, typed, is_new=True)


@blueprint.post("/c/<name>/sets/chosen")
@needs(Right.PUBLISH)
def chosen(name: str) -> Page:
    """From the staff's list. It only fills in the form."""
    collection = collection_named(name)
    ticked = [each.partition(" ")[2] for each in request.form.getlist("record")]
    if keys := _every_key(collection) if "every" in request.form else ticked:
        return _form(collection, CuratedSet(keys=tuple(keys)), is_new=True)
    flash(gettext("Tick some records first."), "problem")
    return redirect(url_for("lists.collection", name=name), 303)


@blueprint.route("/c/<name>/sets/named/<code>", methods=["GET", "POST"])
@needs(Right.PUBLISH)
def edit(name: str, code: str) -> Page:
    collection, stored = _named(name, code)
    if request.method == "GET":
        return _form(collection, stored, is_new=False)
    if "add" in request.form and not stored.query:
        return _save(collection, replace(stored, keys=(*stored.keys, *_typed_keys())), is_new=False)
    return _save(collection, _as_typed(code, is_chosen=not stored.query), is_new=False)


@blueprint.post("/c/<name>/sets/named/<code>/withdraw")
@needs(Right.PUBLISH)
def withdraw(name: str, code: str) -> Response:
    if "sure" not in request.form:
        flash(gettext("Nothing was changed. Tick the box to confirm."), "problem")
        return redirect(url_for(".edit", name=name, code=code), 303)
    with staff_session(name) as session:
        withdraw_curated_set(
            session.writing, session.collection, get_curated_set(session.writing, session.collection, code)
        )
    return done(gettext("The set is withdrawn. Its records are still published."), url_for(".listing", name=name))


def _named(name: str, code: str) -> tuple[Collection, CuratedSet]:
    collection = collection_named(name)
    with home().database.reading() as reading:
        return collection, get_curated_set(reading, collection, code)


def _every_key(collection: Collection) -> list[str]:
    """One more than a set may list, so that too many are refused and not cut short."""
    asked = replace(requested_catalogue_search(collection.profile, staff_flags), offset=0, limit=MAX_KEYS + 1)
    numbers = matching(collection, asked).numbers
    with home().database.reading() as reading:
        return [each.key for some in batched(numbers) for each in records_numbered(reading, collection, some)]


def _query_in(boxes: Mapping[str, str]) -> SavedQuery:
    typed = {box: text for box in boxes if (text := clean(boxes[box]).strip())}
    by_field = {box.removeprefix(_FIELD): text for box, text in typed.items() if box.startswith(_FIELD)}
    return SavedQuery(typed.get("q", ""), by_field)


def _typed_keys() -> tuple[str, ...]:
    return tuple(request.form.get("keys", "").split("\n"))


def _as_typed(code: str, *, is_chosen: bool) -> CuratedSet:
    named = CuratedSet(code, request.form.get("title", ""), request.form.get("description", ""))
    return replace(named, keys=_typed_keys()) if is_chosen else replace(named, query=_query_in(request.form))


def _save(collection: Collection, selection: CuratedSet, *, is_new: bool) -> Page:
    limits = QueryLimits(home().settings.max_query_characters, home().settings.max_query_terms)
    try:
        with staff_session(collection.name) as session:
            save_curated_set(session.writing, session.collection, selection, is_new=is_new, limits=limits)
    except InvalidCuratedSet as refusal:
        flash_refusal(refusal)
        return _form(collection, selection, is_new=is_new, problems=refusal.problems), 422
    return done(gettext("The set is published."), url_for(".listing", name=collection.name))


def _form(
    collection: Collection, selection: CuratedSet, *, is_new: bool, problems: Mapping[str, str] | None = None
) -> str:
    leaves = collection.profile.leaves
    with home().database.reading() as reading:
        others = [each for each in curated_sets_of(reading, collection) if not each.query]
    return render_template(
        "staff/collections/set.html",
        collection=collection,
        selection=selection,
        is_new=is_new,
        problems=problems or {},
        labels={each.path: short_label(each) for each in leaves},
        offered=[each.path for each in leaves if can_decide(each) and "advanced" in staff_flags(each)],
        others=others,
    )
