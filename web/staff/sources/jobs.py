"""What is done to a source in the background: checking, harvesting, remapping and removing it."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask_babel import gettext
from werkzeug import Response

from harvester import source_edits
from harvester.protocol.private_networks import check_entered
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
from web.staff.jobs import job_named
from web.staff.sources import views
from web.staff.sources.forms import address_error

blueprint = Blueprint("source_jobs", __name__)


@blueprint.post("/sources/check")
@needs(Right.ADMINISTER)
def check_address() -> Response | tuple[str, int]:
    url = request.form.get("url", "").strip()
    if error := address_error(url):
        return views.list_page({"url": error}), 422
    return _started("check", None, partial(_check, home(), url, SourceOptions(is_public_only=True)))


@blueprint.post("/sources/named/<source>/check")
@needs(Right.ADMINISTER)
def check(source: str) -> Response:
    found = views.source_named(source)
    options = replace(found.options, is_public_only=True)
    try:
        check_entered(found.url, options, home().settings)
    except Refusal as refusal:
        flash_refusal(refusal)
        return _back(source)
    return _started("check", source, partial(_check, home(), found.url, options))


@blueprint.post("/sources/named/<source>/harvest")
@needs(Right.ADMINISTER)
def harvest(source: str) -> Response:
    harvest_options = runner.HarvestOptions(full="full" in request.form, allow_removal="allow_removal" in request.form)
    return _started("harvest", source, partial(_harvest, home(), views.source_named(source).name, harvest_options))


@blueprint.post("/sources/named/<source>/remap")
@needs(Right.ADMINISTER)
def remap(source: str) -> Response:
    folder, name = home(), views.source_named(source).name
    return _started("remap", name, lambda _: source_edits.remap_source(folder, name))


@blueprint.post("/sources/named/<source>/remove")
@needs(Right.ADMINISTER)
def remove(source: str) -> Response:
    folder, name = home(), views.source_named(source).name
    if "sure" not in request.form:
        flash(gettext("Nothing was removed. Tick the box to confirm."), "problem")
        return _back(name)
    return _started("remove", name, lambda _: {"removed": source_edits.remove_source(folder, name)})


@blueprint.get("/sources/jobs/<id>")
@needs(Right.ADMINISTER)
def job(id: str) -> str:
    found = job_named(id, views.JOB_KIND)
    return render_template("staff/sources/job.html", job=found, outcome=found.outcome())


def _back(source: str) -> Response:
    return redirect(url_for("source_admin.overview", source=source), 303)


def _started(action: str, source: str | None, work: Work) -> Response:
    made = jobs.new_job(home(), views.JOB_KIND, actor().name, EVERY_COLLECTION, {"action": action, "source": source})
    jobs.start(made, work)
    return redirect(url_for(".job", id=made.id), 303)


def _check(folder: Home, url: str, options: SourceOptions, progress: Progress) -> Mapping[str, Any]:
    from harvester import checking

    return checking.check(url, folder.settings, options=options, on_step=partial(progress, "Checking")).summary()


def _harvest(folder: Home, name: str, harvest_options: runner.HarvestOptions, progress: Progress) -> Mapping[str, Any]:
    def on_page(run: Run) -> None:
        progress("Harvesting", sum(getattr(run, count) for count in COUNTS), None)

    run = runner.harvest(folder, name, replace(harvest_options, on_page=on_page))
    progress("Indexing", 0, None)
    try:
        folder.index.catch_up()
    except Refusal:
        return {"run": run.summary(), "is_searchable": False}
    return {"run": run.summary(), "is_searchable": True}
