"""A spreadsheet that staff upload: a job that is first a dry run, as often as they like, and then the import."""

import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from mappings.messages import Message
from mappings.profiles.loader import builtin_names, load_profile
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from store import jobs
from store.accounts.rights import EVERY_COLLECTION, Actor
from store.collections.collections import check_collection_name, find_collection, get_collection
from store.home import Home
from store.jobs import Job, JobState, Progress
from store.operations.imports.importer import import_file
from store.operations.imports.permissions import check_may_import
from store.operations.imports.report import ColumnUse, ImportNote, ImportReport, RowChange
from store.operations.imports.request import ImportRequest
from store.operations.imports.workbench_messages import doubts_encoding, find_hidden_sheets
from store.settings import MEGABYTE

JOB_KIND = "import"

# Characters that Windows forbids in a file's name, and the start of a name that it keeps for a device.
_UNSAFE_IN_FILE_NAME = re.compile(r'[\x00-\x1f<>:"|?*]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)\b)', re.IGNORECASE)
_MAX_FILE_NAME_BYTES = 150

# Brings search up to date after an import, and says whether it could.
AfterChange = Callable[[], bool]


@dataclass(frozen=True)
class Upload:
    """What was asked for, as the job stores it. A new collection with no `profile` has one inferred."""

    collection: str
    file_name: str
    is_new: bool = False
    title: str | None = None
    profile: str | None = None
    assigned: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    sheet: str | None = None
    # Remembered, since a reading of one sheet does not see the others.
    sheets: Sequence[str] = ()
    is_dry_run: bool = True
    publish: bool = False
    skip_invalid: bool = True


@dataclass(frozen=True)
class UploadResult:
    report: ImportReport
    sheets: Sequence[str]
    is_encoding_in_doubt: bool
    is_searchable: bool

    @property
    def is_imported(self) -> bool:
        return self.report.is_imported


def upload_of(job: Job) -> Upload:
    return Upload(**job.asked)


def result_of(job: Job) -> UploadResult | None:
    if job.state is not JobState.ENDED:
        return None
    outcome = job.outcome()
    return UploadResult(
        report=_load_report(outcome["report"]),
        sheets=outcome["sheets"],
        is_encoding_in_doubt=outcome["is_encoding_in_doubt"],
        is_searchable=outcome["is_searchable"],
    )


def rejects_path(job: Job) -> Path:
    return job.folder / "rejected.csv"


def find_profile(home: Home, upload: Upload) -> Profile | None:
    with home.database.reading() as reading:
        collection = find_collection(reading, upload.collection)
    if collection:
        return collection.profile
    return _load_chosen_profile(upload)


def receive(home: Home, actor: Actor, upload: Upload, content: IO[bytes]) -> Job:
    """Keep the file, and start its dry run."""
    _check_upload(home, actor, upload)
    upload = replace(upload, file_name=_safe_file_name(upload.file_name))
    place = upload.collection
    if upload.is_new:
        place = EVERY_COLLECTION
    job = jobs.create_job(home, JOB_KIND, actor.name, place, {})
    try:
        _save_file(content, _file_path(job, upload), home.settings.max_import_megabytes)
    except Refusal:
        shutil.rmtree(job.folder)
        raise
    _start_job(home, job, actor, upload, after_change=lambda: True)
    return job


def run_again(home: Home, job: Job, actor: Actor, requested: Upload, after_change: AfterChange) -> Upload:
    """Start what is requested, and return what was started: choices that have had no dry run get one first."""
    previous = upload_of(job)
    result = result_of(job)
    if job.state is JobState.RUNNING:
        raise Refusal(Message("job.under_way", "This is under way already. Wait for it to end."))
    is_imported = result is not None and result.is_imported
    if is_imported or not _file_path(job, previous).exists():
        raise Refusal(Message("upload.already_imported", "This file has been imported already."))
    _check_upload(home, actor, requested)

    upload = replace(requested, sheets=previous.sheets)
    if result:
        upload = replace(upload, sheets=result.sheets)
    if upload.encoding != previous.encoding or upload.sheet != previous.sheet:
        # The headings will be different, so what was assigned to them no longer holds.
        upload = replace(upload, assigned={}, is_dry_run=True)
    had_dry_run = result is not None and not result.report.is_refused and upload.assigned == previous.assigned
    if upload.is_dry_run or not had_dry_run:
        upload = replace(upload, is_dry_run=True, skip_invalid=True)
    _start_job(home, job, actor, upload, after_change)
    return upload


def too_large_error(max_megabytes: int) -> Refusal:
    message = Message(
        "upload.too_large", "The file is over %(most)s MB. Split it, and import each part.", most=max_megabytes
    )
    return Refusal(message)


def _check_upload(home: Home, actor: Actor, upload: Upload) -> None:
    check_may_import(actor, upload.collection, is_new=upload.is_new, publishes=upload.publish)
    with home.database.reading() as reading:
        if not upload.is_new:
            get_collection(reading, upload.collection)
        elif find_collection(reading, upload.collection):
            message = Message(
                "upload.collection_exists", 'There is already a collection "%(name)s".', name=upload.collection
            )
            raise Refusal(message)
    check_collection_name(upload.collection)
    # Any other name would be taken for the path of a file on the server.
    if upload.profile and upload.profile not in builtin_names():
        raise Refusal(Message("upload.unknown_profile", "Choose one of the profiles in the menu."))


def _load_chosen_profile(upload: Upload) -> Profile | None:
    if not upload.profile:
        return None
    return load_profile(upload.profile)


def _safe_file_name(name: str) -> str:
    """The file keeps its name, since messages quote it and its ending tells JSON Lines from text."""
    name = re.split(r"[/\\]", name)[-1]
    name = _UNSAFE_IN_FILE_NAME.sub("_", name)
    last_bytes = name.encode(errors="replace")[-_MAX_FILE_NAME_BYTES:]
    name = last_bytes.decode(errors="ignore").strip(". ")
    return name or "spreadsheet"


def _file_path(job: Job, upload: Upload) -> Path:
    return job.folder / "upload" / upload.file_name


def _save_file(content: IO[bytes], path: Path, max_megabytes: int) -> None:
    try:
        path.parent.mkdir()
        with path.open("wb") as file:
            shutil.copyfileobj(content, file)
    except OSError as error:
        message = Message(
            "upload.not_stored",
            "The server could not keep the file: %(cause)s. Tell its operator.",
            cause=error.strerror,
        )
        raise Refusal(message) from None
    if path.stat().st_size > max_megabytes * MEGABYTE:
        raise too_large_error(max_megabytes)


def _start_job(home: Home, job: Job, actor: Actor, upload: Upload, after_change: AfterChange) -> None:
    request = ImportRequest(
        collection=upload.collection,
        path=_file_path(job, upload),
        author=actor.name,
        profile=_load_chosen_profile(upload),
        title=upload.title,
        assigned=upload.assigned,
        publish=upload.publish,
        dry_run=upload.is_dry_run,
        skip_invalid=upload.skip_invalid,
        encoding=upload.encoding,
        sheet=upload.sheet,
        rejects=rejects_path(job),
        actor=actor,
    )
    work = partial(_run_import, home, request, upload.sheets, after_change)
    jobs.start_job(replace(job, asked=asdict(upload)), work)


def _run_import(
    home: Home, request: ImportRequest, known_sheets: Sequence[str], after_change: AfterChange, progress: Progress
) -> dict[str, Any]:
    report = import_file(home, request, progress)
    is_searchable = True
    if report.is_imported:
        shutil.rmtree(request.path.parent, ignore_errors=True)
        progress("Indexing", 0, None)
        is_searchable = after_change()
    messages = [note.message for note in (*report.warnings, *report.errors)]
    sheets = [*known_sheets, *report.sheets, *find_hidden_sheets(messages)]
    return {
        "report": _dump_report(report),
        "sheets": list(dict.fromkeys(sheets)),
        "is_encoding_in_doubt": doubts_encoding(messages),
        "is_searchable": is_searchable,
    }


def _dump_report(report: ImportReport) -> dict[str, Any]:
    """Not by asdict, which would copy every message and garble the Counter."""
    stored = dict(vars(report))
    stored["columns"] = [vars(use) for use in report.columns]
    stored["changes"] = [vars(change) for change in report.changes]
    stored["warnings"] = [vars(note) for note in report.warnings]
    stored["errors"] = [vars(note) for note in report.errors]
    return stored


def _load_report(stored: dict[str, Any]) -> ImportReport:
    report = ImportReport(**stored)
    report.columns = [ColumnUse(**use) for use in stored["columns"]]
    report.changes = [RowChange(**change) for change in stored["changes"]]
    report.warnings = [ImportNote(**note) for note in stored["warnings"]]
    report.errors = [ImportNote(**note) for note in stored["errors"]]
    return report
