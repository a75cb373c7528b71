"""A collection's records, or its empty template, as a file: at once, or from a background job."""

import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from threading import Lock
from typing import IO, Any

from flask import Blueprint, abort, redirect, render_template, request, send_file, url_for
from werkzeug import Response

from store import jobs
from store.accounts.rights import Right, operator
from store.collections.collections import get_collection
from store.collections.records import count_records
from store.database import StoreUnavailable
from store.files import atomic_replace
from store.home import Home
from store.jobs import Job, JobState, Progress
from store.operations.export import ExportOptions, export_collection
from web.access import actor, needs
from web.context import home
from web.languages import TAGS, language
from web.lookups import get_collection_or_404
from web.request_limits import LIMITS, ServerBusy
from web.staff.jobs import get_job_or_404

blueprint = Blueprint("exports", __name__)

JOB_KIND = "export"

_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "jsonl": "application/jsonl",
}
_CONTENTS = ("all", "public", "template")
# Counting the jobs and starting one are a single step.
_start_lock = Lock()


@dataclass(frozen=True)
class ExportRequest:
    format: str
    content: str
    language: str
    file_name: str

    @property
    def options(self) -> ExportOptions:
        return ExportOptions(
            format=self.format,
            language=self.language,
            only_public=self.content == "public",
            is_template=self.content == "template",
        )


@blueprint.get("/c/<name>/export")
@needs(Right.VIEW)
def choose(name: str) -> str:
    collection = get_collection_or_404(name)
    with home().database.reading() as reading:
        is_large = count_records(reading, collection) > home().settings.max_direct_export_records
    jobs.clear_old_jobs(home())
    recent_jobs = [job for job in jobs.list_jobs(home(), actor(), JOB_KIND) if job.place == name]
    return render_template(
        "staff/spreadsheets/export.html", collection=collection, is_large=is_large, recent_jobs=recent_jobs
    )


@blueprint.get("/c/<name>/export/file")
@needs(Right.VIEW)
def download(name: str) -> Response:
    export = _read_request(name, request.args)
    # Written whole first, so that a refusal half way is a message and not half a file.
    try:
        with ExitStack() as cleanup, home().database.reading() as reading:
            file = cleanup.enter_context(tempfile.TemporaryFile(dir=home().folder))
            export_collection(reading, get_collection(reading, name), file, export.options)
            file.seek(0)
            response = _send(file, export)
            # From here on it is the response that closes the file, once it is sent.
            cleanup.pop_all()
    except OSError as error:
        raise StoreUnavailable(jobs.file_problem(error)) from error
    return response


@blueprint.post("/c/<name>/export")
@needs(Right.VIEW)
def start(name: str) -> Response:
    get_collection_or_404(name)
    if "format" not in request.form:
        abort(400)
    export = _read_request(name, request.form)
    if export.options.is_template:
        address = url_for(".download", name=name, format=export.format, content="template", headings=export.language)
        return redirect(address, 303)
    with _start_lock:
        job = _find_or_start_job(name, export)
    return redirect(url_for(".show_job", name=name, id=job.id), 303)


@blueprint.get("/c/<name>/exports/<id>")
@needs(Right.VIEW)
def show_job(name: str, id: str) -> str:
    job = _get_job(name, id)
    return render_template(
        "staff/spreadsheets/export_job.html",
        collection=get_collection_or_404(name),
        job=job,
        outcome=job.outcome(),
        days=jobs.DAYS_KEPT,
    )


@blueprint.get("/c/<name>/exports/<id>/file")
@needs(Right.VIEW)
def download_job(name: str, id: str) -> Response:
    get_collection_or_404(name)
    job = _get_job(name, id)
    if job.state is not JobState.ENDED or not _file_path(job).exists():
        abort(404)
    return _send(_file_path(job).resolve(), ExportRequest(**job.asked))


def _read_request(name: str, values: Mapping[str, str]) -> ExportRequest:
    format = values.get("format", "xlsx")
    content = values.get("content", "all")
    heading_language = values.get("headings", language())
    if format not in _MEDIA_TYPES or content not in _CONTENTS or heading_language not in TAGS:
        abort(400)
    file_name = f"{name}.{format}"
    if content != "all":
        file_name = f"{name}-{content}.{format}"
    return ExportRequest(format, content, heading_language, file_name)


def _send(file: IO[bytes] | Path, export: ExportRequest) -> Response:
    response = send_file(file, _MEDIA_TYPES[export.format], as_attachment=True, download_name=export.file_name)
    response.headers["Cache-Control"] = "no-store"
    return response


def _get_job(name: str, id: str) -> Job:
    job = get_job_or_404(id, JOB_KIND)
    # The right was checked for the collection in the address.
    if job.place != name:
        abort(404)
    return job


def _file_path(job: Job) -> Path:
    return job.folder / "export"


def _find_or_start_job(name: str, export: ExportRequest) -> Job:
    """Asking again joins the job that is under way, or replaces the file that an earlier one made."""
    owner = actor().name
    asked = asdict(export)
    all_jobs = jobs.list_jobs(home(), operator(owner), JOB_KIND)
    same_jobs = [job for job in all_jobs if (job.owner, job.place, job.asked) == (owner, name, asked)]
    for job in same_jobs:
        if job.state is JobState.RUNNING:
            return job
    running_count = sum(job.state is JobState.RUNNING for job in all_jobs)
    if running_count >= LIMITS["export"].places(home().settings):
        raise ServerBusy("export")

    for job in same_jobs:
        if job.state is not JobState.FAILED:
            jobs.discard_job(job)
    job = jobs.create_job(home(), JOB_KIND, owner, name, asked)
    jobs.start_job(job, partial(_write_file, home(), job, export.options))
    return job


def _write_file(home: Home, job: Job, options: ExportOptions, progress: Progress) -> Mapping[str, Any]:
    """Runs in the job's thread, where there is no request."""
    with atomic_replace(_file_path(job)) as draft, draft.open("wb") as file, home.database.reading() as reading:
        collection = get_collection(reading, job.place)
        total = None
        if not options.only_public:
            total = count_records(reading, collection)
        options = replace(options, on_progress=lambda done: progress("Exporting", done, total))
        count = export_collection(reading, collection, file, options)
    return {"records": count}
