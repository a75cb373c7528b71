"""Importing a spreadsheet: the upload, its dry run with the columns' meanings, and the import."""

from dataclasses import replace
from pathlib import Path

from flask import Blueprint, abort, flash, redirect, render_template, request, send_file, url_for
from flask_babel import gettext
from werkzeug import Response
from werkzeug.exceptions import RequestEntityTooLarge

from mappings.refusal import Refusal
from store import jobs
from store.accounts.rights import EVERY_COLLECTION, Forbidden, Right
from store.collections.collections import check_collection_name, find_collection
from store.jobs import Job
from store.operations.imports import uploads
from store.operations.imports.permissions import may_change_public_fields
from store.operations.imports.uploads import Upload, UploadResult
from web.access import actor, needs, require
from web.context import home
from web.languages import translated
from web.lookups import collection_named
from web.pagination import Pagination, requested_page
from web.staff.edits import done, flash_refusal
from web.staff.jobs import after_change_later, job_named
from web.staff.spreadsheets.import_menus import ENCODINGS, ColumnMenus, profile_choices
from web.uploads import takes_uploads

blueprint = Blueprint("imports", __name__)

_ERRORS_ON_A_PAGE = 100

Page = str | Response | tuple[str, int]


@blueprint.route("/c/<name>/import", methods=["GET", "POST"])
@takes_uploads("max_import_megabytes")
@needs(Right.EDIT)
def upload(name: str) -> Page:
    return _upload_page(name) if request.method == "GET" else _receive(name, Upload(name, ""), {})


@blueprint.route("/import", methods=["GET", "POST"])
@takes_uploads("max_import_megabytes")
@needs(Right.ADMINISTER)
def new_collection() -> Page:
    if request.method == "GET":
        return _upload_page(None)
    name, title, profile = (request.form.get(each, "").strip() for each in ("collection", "title", "profile"))
    asked = Upload(name, "", is_new=True, title=title or None, profile=profile or None)
    return _receive(None, asked, {"collection": problem} if (problem := _name_problem(name)) else {})


@blueprint.get("/imports/<id>")
@needs(Right.EDIT, anywhere=True)
def job(id: str) -> str:
    found = _job(id)
    asked, result = uploads.upload_of(found), uploads.result_of(found)
    with home().database.reading() as reading:
        collection = find_collection(reading, asked.collection)
    return render_template(
        "staff/spreadsheets/import_job.html",
        job=found,
        upload=asked,
        result=result,
        collection=collection,
        menus=result
        and ColumnMenus(
            uploads.profile_of(home(), asked), asked.assigned, may_change_public_fields(actor(), asked.collection)
        ),
        encodings=ENCODINGS,
        paging=Pagination(requested_page(), _ERRORS_ON_A_PAGE, len(result.report.errors) if result else 0),
        days=jobs.DAYS_KEPT,
    )


@blueprint.post("/imports/<id>")
@needs(Right.EDIT, anywhere=True)
def go_on(id: str) -> Response:
    found = _job(id)
    if request.form.get("action") not in ("check", "import", "import-valid"):
        abort(400)
    wanted = _as_chosen(uploads.upload_of(found), uploads.result_of(found))
    try:
        if uploads.go_on(home(), found, actor(), wanted, after_change_later()).is_dry_run != wanted.is_dry_run:
            flash(gettext("Nothing is imported yet: these choices get a dry run first."), "problem")
    except Forbidden:
        raise
    except Refusal as refusal:
        flash_refusal(refusal)
    return redirect(url_for(".job", id=id), 303)


@blueprint.get("/imports/<id>/rejected")
@needs(Right.EDIT, anywhere=True)
def rejected(id: str) -> Response:
    found = _job(id)
    if not ((result := uploads.result_of(found)) and result.is_imported and result.report.rejected):
        abort(404)
    name = f"{Path(uploads.upload_of(found).file_name).stem}.rejected.csv"
    response = send_file(uploads.rejects_of(found), "text/csv", as_attachment=True, download_name=name)
    response.headers["Cache-Control"] = "no-store"
    return response


@blueprint.post("/imports/<id>/discard")
@needs(Right.EDIT, anywhere=True)
def discard(id: str) -> Response:
    jobs.discard(found := _job(id))
    back = url_for(".new_collection") if found.place == EVERY_COLLECTION else url_for(".upload", name=found.place)
    return done(gettext("The file is discarded."), back)


@blueprint.errorhandler(RequestEntityTooLarge)
def _too_large(_: RequestEntityTooLarge) -> tuple[str, int]:
    """It comes as the form is read for its CSRF token, before the view has asked for any right."""
    advice = translated(uploads.too_large(home().settings.max_import_megabytes))
    return render_template("error.html", status=413, heading=gettext("Nothing was imported"), advice=advice), 413


def _job(id: str) -> Job:
    found = job_named(id, uploads.KIND)
    require(Right.EDIT, found.place)
    return found


def _name_problem(name: str) -> str | None:
    try:
        check_collection_name(name)
    except Refusal:
        return gettext('Use up to 64 English letters, digits, hyphens, dots and underscores, and not "sets".')
    with home().database.reading() as reading:
        return gettext("This name is taken. Choose another.") if find_collection(reading, name) else None


def _receive(name: str | None, asked: Upload, errors: dict[str, str]) -> Page:
    file = request.files.get("file")
    if not file:
        errors = errors | {"file": gettext("Choose a file.")}
    elif not errors:
        try:
            made = uploads.receive(home(), actor(), replace(asked, file_name=file.filename or ""), file.stream)
            return redirect(url_for(".job", id=made.id), 303)
        except Refusal as refusal:
            errors = {"file": translated(refusal)}
    return _upload_page(name, errors), 422


def _upload_page(name: str | None, errors: dict[str, str] | None = None) -> str:
    jobs.clear_old_jobs(home())
    seen = [each for each in jobs.jobs_for(home(), actor(), uploads.KIND) if each.place == (name or EVERY_COLLECTION)]
    return render_template(
        "staff/spreadsheets/import.html",
        collection=name and collection_named(name),
        profiles=() if name else profile_choices(),
        errors=errors or {},
        recent=seen,
        most=home().settings.max_import_megabytes,
    )


def _as_chosen(earlier: Upload, result: UploadResult | None) -> Upload:
    form = request.form
    if result:
        chosen = {use.column: form.get(f"column-{at}") for at, use in enumerate(result.report.columns)}
        assigned = {column: field for column, field in chosen.items() if field}
        earlier = replace(
            earlier,
            assigned=assigned,
            encoding=form.get("encoding") or None,
            sheet=form.get("sheet") or None,
            publish="publish" in form,
        )
    return replace(earlier, is_dry_run=form["action"] == "check", skip_invalid=form["action"] == "import-valid")
