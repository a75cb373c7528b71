"""The list of sources, and each source's overview, address, rules and quarantine."""

from itertools import islice

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext

from harvester import source_edits
from harvester.schedule import due_at
from mappings.refusal import Refusal
from store.accounts.rights import Right
from store.jobs import list_jobs
from store.union.sources import Source, SourceOptions, find_source
from store.union.status import quarantined_records, source_status, source_statuses
from web.access import actor, needs
from web.context import home
from web.pagination import Pagination, requested_page
from web.staff.edits import redirect_with_notice
from web.staff.sources.forms import NewSourceForm, SourceAddressForm, SourceForm, SourceRulesForm

blueprint = Blueprint("source_admin", __name__)

JOB_KIND = "source"

MAX_RUNS_SHOWN = 50
MAX_JOBS_SHOWN = 5
QUARANTINE_PAGE_SIZE = 20


def get_source_or_404(name: str) -> Source:
    """The installation's own collections are sources too, but there is nothing to set for them."""
    with home().database.reading() as reading:
        source = find_source(reading, name)
    if source is None or source.is_own:
        abort(404)
    return source


@blueprint.get("/sources")
@needs(Right.ADMINISTER)
def listing() -> str:
    return render_listing(SourceAddressForm())


def render_listing(form: SourceAddressForm) -> str:
    rows = []
    with home().database.reading() as reading:
        for status in source_statuses(reading):
            if status.source.is_own:
                continue
            latest_runs = source_edits.current_runs(home(), status.source, 1)
            due = due_at(reading, status.source, home())
            rows.append((status, latest_runs, due))
    return render_template("staff/sources/list.html", rows=rows, form=form)


@blueprint.get("/sources/named/<source>")
@needs(Right.ADMINISTER)
def overview(source: str) -> str:
    stored = get_source_or_404(source)
    with home().database.reading() as reading:
        status = source_status(reading, stored)
        due = due_at(reading, stored, home())
    jobs = [job for job in list_jobs(home(), actor(), JOB_KIND) if job.asked["source"] == source]
    return render_template(
        "staff/sources/source.html",
        source=stored,
        status=status,
        due=due,
        runs=source_edits.current_runs(home(), stored, MAX_RUNS_SHOWN),
        recent_jobs=jobs[:MAX_JOBS_SHOWN],
    )


@blueprint.route("/sources/new", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def new() -> ResponseReturnValue:
    if request.method == "GET":
        # The report of a check links here with the provider's address.
        return render_template("staff/sources/form.html", form=NewSourceForm(request.args), source=None)

    form = NewSourceForm(request.form)
    if form.validate():
        try:
            source_edits.add_source(home(), form.name.data, form.url.data, form.option_changes(SourceOptions()))
        except Refusal as refusal:
            form.add_refusal(refusal)
    if form.errors:
        return render_template("staff/sources/form.html", form=form, source=None), 422
    return redirect_with_notice(gettext("Saved."), url_for(".overview", source=form.name.data))


@blueprint.route("/sources/named/<source>/edit", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def edit(source: str) -> ResponseReturnValue:
    stored = get_source_or_404(source)
    if request.method == "GET":
        return render_template("staff/sources/form.html", form=SourceForm.from_source(stored), source=stored)

    form = SourceForm(request.form)
    if form.validate():
        try:
            source_edits.edit_source(home(), source, form.url.data, form.option_changes(stored.options))
        except Refusal as refusal:
            form.add_refusal(refusal)
    if form.errors:
        return render_template("staff/sources/form.html", form=form, source=stored), 422
    return redirect_with_notice(gettext("Saved."), url_for(".overview", source=source))


@blueprint.route("/sources/named/<source>/rules", methods=["GET", "POST"])
@needs(Right.ADMINISTER)
def rules(source: str) -> ResponseReturnValue:
    stored = get_source_or_404(source)
    if request.method == "GET":
        return render_template("staff/sources/rules.html", form=SourceRulesForm.from_source(stored), source=stored)
    if "rules" not in request.form:
        # An empty box clears the rules. A request without the box must not.
        abort(400)

    form = SourceRulesForm(request.form)
    if form.validate():
        try:
            source_edits.edit_source(home(), source, None, {"rules": form.parsed_rules})
        except Refusal as refusal:
            form.add_refusal(refusal)
    if form.errors:
        return render_template("staff/sources/rules.html", form=form, source=stored), 422
    message = gettext("Saved. Remap the source to apply the rules to the records that are here already.")
    return redirect_with_notice(message, url_for(".overview", source=source))


@blueprint.get("/sources/named/<source>/quarantine")
@needs(Right.ADMINISTER)
def quarantine(source: str) -> str:
    stored = get_source_or_404(source)
    with home().database.reading() as reading:
        total = source_status(reading, stored).quarantined
        paging = Pagination(requested_page(), QUARANTINE_PAGE_SIZE, total)
        up_to_this_page = quarantined_records(reading, stored, paging.page * paging.size)
        entries = list(islice(up_to_this_page, paging.first_item - 1, None))
    return render_template("staff/sources/quarantine.html", source=stored, entries=entries, paging=paging)
