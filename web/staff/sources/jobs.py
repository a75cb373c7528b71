"""What is done to a source in the background: checking, harvesting, remapping and removing it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug import Response

from harvester import source_edits
from harvester.protocol.private_networks import check_source_address
from harvester.runs import runner
from mappings.refusal import Refusal
from store import jobs
from store.accounts.rights import EVERY_COLLECTION, Right
from store.home import Home
from store.jobs import Progress, Work
from store.union.runs import COUNTS, Run
from store.union.sources import SourceOptions
from web.access import actor, needs
from web.context import home
from web.staff.edits import flash_refusal
from web.staff.jobs import get_job_or_404
from web.staff.sources import views
from web.staff.sources.forms import SourceAddressForm

blueprint = Blueprint("source_jobs", __name__)


@blueprint.post("/sources/check")
@needs(Right.ADMINISTER)
def check_address() -> ResponseReturnValue:
    form = SourceAddressForm(request.form)
    if not form.validate():
        return views.render_listing(form), 422
    options = SourceOptions(is_public_only=True)
    return _start_job("check", None, partial(_run_check, home(), form.url.data, options))


@blueprint.post("/sources/named/<source>/check")
@needs(Right.ADMINISTER)
def check(source: str) -> Response:
    stored = views.get_source_or_404(source)
    options = replace(stored.options, is_public_only=True)
    try:
        check_source_address(stored.url, options, home().settings)
    except Refusal as refusal:
        flash_refusal(refusal)
        return _redirect_to_overview(source)
    return _start_job("check", source, partial(_run_check, home(), stored.url, options))


@blueprint.post("/sources/named/<source>/harvest")
@needs(Right.ADMINISTER)
def harvest(source: str) -> Response:
    name = views.get_source_or_404(source).name
    options = runner.HarvestOptions(full="full" in request.form, allow_removal="allow_removal" in request.form)
    return _start_job("harvest", name, partial(_run_harvest, home(), name, options))


@blueprint.post("/sources/named/<source>/remap")
@needs(Right.ADMINISTER)
def remap(source: str) -> Response:
    name = views.get_source_or_404(source).name
    return _start_job("remap", name, partial(_run_remap, home(), name))


@blueprint.post("/sources/named/<source>/remove")
@needs(Right.ADMINISTER)
def remove(source: str) -> Response:
    name = views.get_source_or_404(source).name
    if "sure" not in request.form:
        flash(gettext("Nothing was removed. Tick the box to confirm."), "problem")
        return _redirect_to_overview(name)
    return _start_job("remove", name, partial(_run_removal, home(), name))


@blueprint.get("/sources/jobs/<id>")
@needs(Right.ADMINISTER)
def job(id: str) -> str:
    source_job = get_job_or_404(id, views.JOB_KIND)
    return render_template("staff/sources/job.html", job=source_job, outcome=source_job.outcome())


def _redirect_to_overview(source_name: str) -> Response:
    return redirect(url_for("source_admin.overview", source=source_name), 303)


def _start_job(action: str, source_name: str | None, work: Work) -> Response:
    parameters = {"action": action, "source": source_name}
    source_job = jobs.create_job(home(), views.JOB_KIND, actor().name, EVERY_COLLECTION, parameters)
    jobs.start_job(source_job, work)
    return redirect(url_for(".job", id=source_job.id), 303)


# These run in the job's thread, where there is no request, so each is handed its `Home`.


def _run_check(home: Home, url: str, options: SourceOptions, progress: Progress) -> Mapping[str, Any]:
    from harvester import checking

    report = checking.check(url, home.settings, options=options, on_step=partial(progress, "Checking"))
    return report.summary()


def _run_harvest(home: Home, name: str, options: runner.HarvestOptions, progress: Progress) -> Mapping[str, Any]:
    def report_page(run: Run) -> None:
        record_count = sum(getattr(run, counter) for counter in COUNTS)
        progress("Harvesting", record_count, None)

    run = runner.harvest(home, name, replace(options, on_page=report_page))
    progress("Indexing", 0, None)
    try:
        home.index.catch_up()
    except Refusal:
        return {"run": run.summary(), "is_searchable": False}
    return {"run": run.summary(), "is_searchable": True}


def _run_remap(home: Home, name: str, progress: Progress) -> Mapping[str, Any]:
    return source_edits.remap_source(home, name)


def _run_removal(home: Home, name: str, progress: Progress) -> Mapping[str, Any]:
    return {"removed": source_edits.remove_source(home, name)}
