"""An administrator's pages for the providers that are harvested."""

from itertools import islice
from typing import Any

import yaml
from flask import Blueprint, abort, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from harvester import source_edits
from harvester.schedule import due_at
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.collections.collections import find_collection
from store.jobs import jobs_for
from store.union.sources import Source, SourceOptions, find_source
from store.union.status import quarantined, source_statuses, status_of
from web.access import actor, needs
from web.context import home
from web.languages import translated
from web.pagination import Pagination, requested_page
from web.staff.edits import done, flash_refusal
from web.staff.sources import forms

blueprint = Blueprint("source_admin", __name__)

JOB_KIND = "source"

_RUNS_SHOWN = 50
_JOBS_SHOWN = 5
_QUARANTINED_ON_A_PAGE = 20

Page = str | Response | tuple[str, int]


def source_named(name: str) -> Source:
    """The installation's own collections look after themselves."""
    with home().database.reading() as reading:
        source = find_source(reading, name)
    return source if source and not source.is_own else abort(404)


@blueprint.get("/sources")
@needs(Right.ADMINISTER)
def listing() -> str:
    return list_page({})


def list_page(errors: dict[str, str]) -> str:
    with home().database.reading() as reading:
        others = [each for each in source_statuses(reading) if not each.source.is_own]
        rows = [
            (each, source_edits.runs_as_they_stand(home(), each.source, 1), due_at(reading, each.source, home()))
            for each in others
        ]
    return render_template("staff/sources/list.html", rows=rows, errors=errors, typed=forms.as_typed(request.form))


@blueprint.get("/sources/named/<source>")
@needs(Right.ADMINISTER)
def overview(source: str) -> str:
    found = source_named(source)
    with home().database.reading() as reading:
        status, due = status_of(reading, found), due_at(reading, found, home())
    recent = [each for each in jobs_for(home(), actor(), JOB_KIND) if each.asked["source"] == source]
    runs = source_edits.runs_as_they_stand(home(), found, _RUNS_SHOWN)
    return render_template(
        "staff/sources/source.html", source=found, status=status, due=due, runs=runs, recent=recent[:_JOBS_SHOWN]
    )


@blueprint.route("/sources/new", methods=["GET", "POST"])
@blueprint.route("/sources/named/<source>/edit", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(source: str | None = None) -> Page:
    found = source_named(source) if source else None
    if request.method == "GET":
        return _form(found, forms.as_stored(found) if found else forms.as_typed(request.args), {})
    errors = forms.errors_in(request.form, is_new=found is None)
    if not found and _is_taken(request.form.get("name", "").strip()):
        errors["name"] = gettext("This name is taken. Choose another.")
    try:
        if not errors:
            return done(gettext("Saved."), url_for(".overview", source=_save(found).name))
    except Refusal as refusal:
        flash_refusal(refusal)
    return _form(found, forms.as_typed(request.form), errors), 422


@blueprint.route("/sources/named/<source>/rules", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def rules(source: str) -> Page:
    found = source_named(source)
    if request.method == "GET":
        stored = found.options.rules
        text = yaml.safe_dump(dict(stored), allow_unicode=True, sort_keys=False) if stored else ""
        return render_template("staff/sources/rules.html", source=found, rules=text)
    text = request.form["rules"]
    try:
        source_edits.edit_source(home(), source, None, {"rules": source_edits.read_rules(text)})
    except Refusal as refusal:
        return render_template("staff/sources/rules.html", source=found, rules=text, error=translated(refusal)), 422
    return done(
        gettext("Saved. Remap the source to apply the rules to the records that are here already."),
        url_for(".overview", source=source),
    )


@blueprint.get("/sources/named/<source>/quarantine")
@needs(Right.ADMINISTER)
def quarantine(source: str) -> str:
    found = source_named(source)
    with home().database.reading() as reading:
        paging = Pagination(requested_page(), _QUARANTINED_ON_A_PAGE, status_of(reading, found).quarantined)
        entries = list(islice(quarantined(reading, found, paging.page * paging.size), paging.first_item - 1, None))
    return render_template("staff/sources/quarantine.html", source=found, entries=entries, paging=paging)


def _is_taken(name: str) -> bool:
    with home().database.reading() as reading:
        return bool(find_source(reading, name) or find_collection(reading, name))


def _save(source: Source | None) -> Source:
    url, changes = (
        request.form["url"].strip(),
        forms.changes_in(request.form, source.options if source else SourceOptions()),
    )
    if source:
        return source_edits.edit_source(home(), source.name, url, changes)
    return source_edits.add_source(home(), request.form["name"].strip(), url, changes)


def _form(source: Source | None, typed: dict[str, Any], errors: dict[str, str]) -> str:
    return render_template("staff/sources/form.html", source=source, typed=typed, errors=errors)
