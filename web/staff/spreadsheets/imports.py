"""Importing a spreadsheet: the upload, its dry run with the columns' meanings, and the import."""

from dataclasses import replace
from pathlib import Path

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue
from flask_babel import gettext
from werkzeug import Response

from mappings.refusal import Refusal
from store import jobs
from store.accounts.rights import EVERY_COLLECTION, Forbidden, Right
from store.collections.collections import check_collection_name, find_collection
from store.jobs import Job
from store.operations.imports import uploads
from store.operations.imports.permissions import may_change_public_fields
from store.operations.imports.uploads import Upload, UploadResult
from store.operations.imports.workbench_messages import reword_for_workbench
from web.access import actor, needs, require
from web.context import home
from web.languages import translated
from web.lookups import get_collection_or_404
from web.outages import raise_if_outage
from web.pagination import Pagination, requested_page
from web.staff.edits import flash_refusal, redirect_with_notice
from web.staff.jobs import after_change_later, get_job_or_404
from web.staff.spreadsheets.import_menus import ENCODINGS, ColumnMenus, profile_choices
from web.staff.submissions import mark_accepted
from web.uploads import takes_uploads

blueprint = Blueprint("imports", __name__)
blueprint.add_app_template_filter(reword_for_workbench)

_ERRORS_PER_PAGE = 100
_ACTIONS = ("check", "import", "import-valid")


@blueprint.route("/c/<name>/import", methods=["GET", "POST"])
@takes_uploads("max_import_megabytes")
@needs(Right.EDIT)
def upload(name: str) -> ResponseReturnValue:
    if request.method == "GET":
        return _render_upload_page(name, errors={})
    return _receive_file(name, Upload(collection=name, file_name=""), errors={})


@blueprint.route("/import", methods=["GET", "POST"])
@takes_uploads("max_import_megabytes")
@needs(Right.ADMINISTER)
def new_collection() -> ResponseReturnValue:
    if request.method == "GET":
        return _render_upload_page(None, errors={})
    requested = Upload(
        collection=request.form.get("collection", "").strip(),
        file_name="",
        is_new=True,
        title=request.form.get("title", "").strip() or None,
        profile=request.form.get("profile", "").strip() or None,
    )
    errors = {}
    name_error = _validate_new_name(requested.collection)
    if name_error:
        errors["collection"] = name_error
    return _receive_file(None, requested, errors)


@blueprint.get("/imports/<id>")
@needs(Right.EDIT, anywhere=True)
def show_job(id: str) -> str:
    job = _get_job(id)
    upload = uploads.upload_of(job)
    result = uploads.result_of(job)
    with home().database.reading() as reading:
        collection = find_collection(reading, upload.collection)
    menus = None
    error_count = 0
    if result:
        profile = uploads.find_profile(home(), upload)
        menus = ColumnMenus(profile, upload.assigned, may_change_public_fields(actor(), upload.collection))
        error_count = len(result.report.errors)
    return render_template(
        "staff/spreadsheets/import_job.html",
        job=job,
        upload=upload,
        result=result,
        collection=collection,
        menus=menus,
        encodings=ENCODINGS,
        paging=Pagination(requested_page(), _ERRORS_PER_PAGE, error_count),
        days=jobs.DAYS_KEPT,
    )


@blueprint.post("/imports/<id>")
@needs(Right.EDIT, anywhere=True)
def run_again(id: str) -> Response:
    job = _get_job(id)
    if request.form.get("action") not in _ACTIONS:
        abort(400)
    requested = _read_choices(uploads.upload_of(job), uploads.result_of(job))
    try:
        started = uploads.run_again(home(), job, actor(), requested, after_change_later())
    except Forbidden:
        raise
    except Refusal as refusal:
        flash_refusal(refusal)
    else:
        mark_accepted()
        if started.is_dry_run and not requested.is_dry_run:
            flash(gettext("Nothing is imported yet: these choices get a dry run first."), "problem")
    return redirect(url_for(".show_job", id=id), 303)


@blueprint.get("/imports/<id>/rejected")
@needs(Right.EDIT, anywhere=True)
def download_rejected(id: str) -> Response:
    job = _get_job(id)
    result = uploads.result_of(job)
    if result is None or not result.is_imported or not result.report.rejects_file:
        abort(404)
    uploaded_file = Path(uploads.upload_of(job).file_name)
    file_name = f"{uploaded_file.stem}.rejected.csv"
    response = send_file(uploads.rejects_path(job), "text/csv", as_attachment=True, download_name=file_name)
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.post("/imports/<id>/discard")
@needs(Right.EDIT, anywhere=True)
def discard(id: str) -> Response:
    job = _get_job(id)
    jobs.discard_job(job)
    notice = gettext("The file is discarded.")
    if job.place == EVERY_COLLECTION:
        return redirect_with_notice(notice, url_for(".new_collection"))
    return redirect_with_notice(notice, url_for(".upload", name=job.place))


def _get_job(id: str) -> Job:
    job = get_job_or_404(id, uploads.JOB_KIND)
    require(Right.EDIT, job.place)
    return job


def _validate_new_name(name: str) -> str | None:
    try:
        check_collection_name(name)
    except Refusal:
        return gettext('Use up to 64 English letters, digits, hyphens, dots and underscores, and not "sets".')
    with home().database.reading() as reading:
        if find_collection(reading, name):
            return gettext("This name is taken. Choose another.")
    return None


def _receive_file(collection_name: str | None, requested: Upload, errors: dict[str, str]) -> ResponseReturnValue:
    """`errors` are those of the form's other fields."""
    file = request.files.get("file")
    if not file:
        errors = errors | {"file": gettext("Choose a file.")}
    elif not errors:
        requested = replace(requested, file_name=file.filename or "")
        try:
            job = uploads.receive(home(), actor(), requested, file.stream)
        except Refusal as refusal:
            raise_if_outage(refusal)
            errors = {"file": translated(refusal)}
        else:
            return redirect(url_for(".show_job", id=job.id), 303)
    return _render_upload_page(collection_name, errors), 422


def _render_upload_page(collection_name: str | None, errors: dict[str, str]) -> str:
    """With no name, the page is for a new collection."""
    jobs.clear_old_jobs(home())
    if collection_name:
        collection = get_collection_or_404(collection_name)
        place = collection_name
        profiles = {}
    else:
        collection = None
        place = EVERY_COLLECTION
        profiles = profile_choices()
    recent_jobs = [job for job in jobs.list_jobs(home(), actor(), uploads.JOB_KIND) if job.place == place]
    return render_template(
        "staff/spreadsheets/import.html",
        collection=collection,
        profiles=profiles,
        errors=errors,
        recent_jobs=recent_jobs,
        max_megabytes=home().settings.max_import_megabytes,
    )


def _read_choices(previous: Upload, result: UploadResult | None) -> Upload:
    form = request.form
    action = form["action"]
    upload = replace(previous, is_dry_run=action == "check", skip_invalid=action == "import-valid")
    # The page of a job that failed or was cut off has no menus, so the previous choices stand.
    if result is None:
        return upload
    choices = {use.column: form.get(f"column-{index}") for index, use in enumerate(result.report.columns)}
    assigned = {column: field for column, field in choices.items() if field}
    return replace(
        upload,
        assigned=assigned,
        encoding=form.get("encoding") or None,
        sheet=form.get("sheet") or None,
        publish="publish" in form,
    )
