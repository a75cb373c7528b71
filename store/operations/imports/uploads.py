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
from store.operations.imports.importer import ImportRequest, import_file
from store.operations.imports.permissions import check_may_import
from store.operations.imports.report import Change, ColumnUse, ImportNote, ImportReport
from store.operations.imports.workbench_messages import doubts_encoding, for_the_workbench, hidden_sheets
from store.settings import MEGABYTE

KIND = "import"

_NOT_FOR_FILE_NAMES = re.compile(r'[\x00-\x1f<>:"|?*]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)\b)', re.IGNORECASE)


@dataclass(frozen=True)
class Upload:
    """What was asked for. A new collection with no `profile` has one inferred."""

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
        return not (self.report.is_dry_run or self.report.is_refused)


def upload_of(job: Job) -> Upload:
    return Upload(**job.asked)


def rejects_of(job: Job) -> Path:
    return job.folder / "rejected.csv"


def profile_of(home: Home, upload: Upload) -> Profile | None:
    with home.database.reading() as reading:
        collection = find_collection(reading, upload.collection)
    return collection.profile if collection else load_profile(upload.profile) if upload.profile else None


def receive(home: Home, actor: Actor, upload: Upload, content: IO[bytes]) -> Job:
    """Keep the file, and start its dry run."""
    _check(home, actor, upload)
    upload = replace(upload, file_name=_fit_for_disk(upload.file_name))
    job = jobs.new_job(home, KIND, actor.name, EVERY_COLLECTION if upload.is_new else upload.collection, {})
    try:
        _keep(content, _file(job, upload), home.settings.max_import_megabytes)
    except Refusal:
        shutil.rmtree(job.folder)
        raise
    _start(home, job, actor, upload, lambda: True)
    return job


def go_on(home: Home, job: Job, actor: Actor, wanted: Upload, after_change: Callable[[], bool]) -> Upload:
    """Start what is wanted, and say what was started: choices that have had no dry run get one first."""
    earlier, result = upload_of(job), result_of(job)
    if job.state is JobState.RUNNING:
        raise Refusal(Message("job.under_way", "This is under way already. Wait for it to end."))
    if (result and result.is_imported) or not _file(job, earlier).exists():
        raise Refusal(Message("upload.already_imported", "This file has been imported already."))
    _check(home, actor, wanted)
    if (wanted.encoding, wanted.sheet) != (earlier.encoding, earlier.sheet):
        # The headings are about to be other ones.
        wanted = replace(wanted, assigned={}, is_dry_run=True)
    is_tried = result and not result.report.is_refused and wanted.assigned == earlier.assigned
    if wanted.is_dry_run or not is_tried:
        wanted = replace(wanted, is_dry_run=True, skip_invalid=True)
    wanted = replace(wanted, sheets=result.sheets if result else earlier.sheets)
    _start(home, job, actor, wanted, after_change)
    return wanted


def result_of(job: Job) -> UploadResult | None:
    if job.state is not JobState.ENDED:
        return None
    outcome = job.outcome()
    stored = outcome.pop("report")
    kinds = {"columns": ColumnUse, "changes": Change, "warnings": ImportNote, "errors": ImportNote}
    listed: dict[str, Any] = {name: [kind(**each) for each in stored[name]] for name, kind in kinds.items()}
    return UploadResult(ImportReport(**stored | listed), **outcome)


def _check(home: Home, actor: Actor, upload: Upload) -> None:
    check_may_import(actor, upload.collection, is_new=upload.is_new, publishes=upload.publish)
    with home.database.reading() as reading:
        if not upload.is_new:
            get_collection(reading, upload.collection)
        elif find_collection(reading, upload.collection):
            raise Refusal(
                Message("upload.collection_exists", 'There is already a collection "%(name)s".', name=upload.collection)
            )
    check_collection_name(upload.collection)
    # Anything else would be taken for a file of the server's.
    if upload.profile and upload.profile not in builtin_names():
        raise Refusal(Message("upload.unknown_profile", "Choose one of the profiles in the menu."))


def _fit_for_disk(name: str) -> str:
    """The file keeps its name, since messages quote it and its ending tells JSON Lines from text."""
    bare = _NOT_FOR_FILE_NAMES.sub("_", re.split(r"[/\\]", name)[-1])
    return bare.encode(errors="replace")[-150:].decode(errors="ignore").strip(". ") or "spreadsheet"


def _file(job: Job, upload: Upload) -> Path:
    return job.folder / "upload" / upload.file_name


def _keep(content: IO[bytes], path: Path, max_megabytes: int) -> None:
    try:
        path.parent.mkdir()
        with path.open("wb") as file:
            shutil.copyfileobj(content, file)
    except OSError as error:
        raise Refusal(
            Message(
                "upload.not_stored",
                "The server could not keep the file: %(cause)s. Tell its operator.",
                cause=error.strerror,
            )
        ) from None
    if path.stat().st_size > max_megabytes * MEGABYTE:
        raise too_large(max_megabytes)


def too_large(max_megabytes: int) -> Refusal:
    return Refusal(
        Message("upload.too_large", "The file is over %(most)s MB. Split it, and import each part.", most=max_megabytes)
    )


def _start(home: Home, job: Job, actor: Actor, upload: Upload, after_change: Callable[[], bool]) -> None:
    request = ImportRequest(
        upload.collection,
        _file(job, upload),
        actor.name,
        load_profile(upload.profile) if upload.profile else None,
        upload.title,
        upload.assigned,
        publish=upload.publish,
        dry_run=upload.is_dry_run,
        skip_invalid=upload.skip_invalid,
        encoding=upload.encoding,
        sheet=upload.sheet,
        rejects=rejects_of(job),
        actor=actor,
    )
    jobs.start(replace(job, asked=asdict(upload)), partial(_run, home, request, upload.sheets, after_change))


def _run(
    home: Home, request: ImportRequest, sheets: Sequence[str], after_change: Callable[[], bool], progress: Progress
) -> dict[str, Any]:
    report, is_searchable = import_file(home, request, progress), True
    if not (report.is_dry_run or report.is_refused):
        shutil.rmtree(request.path.parent, ignore_errors=True)
        progress("Indexing", 0, None)
        is_searchable = after_change()
    said = [note.message for note in (*report.warnings, *report.errors) if not isinstance(note.message, Message)]
    return {
        "report": _stored(report),
        "sheets": list(dict.fromkeys([*sheets, *report.sheets, *hidden_sheets(said)])),
        "is_encoding_in_doubt": doubts_encoding(said),
        "is_searchable": is_searchable,
    }


def _stored(report: ImportReport) -> dict[str, Any]:
    """Not by asdict, whose copy of a message could no longer be translated."""
    parts = {name: [vars(each) for each in getattr(report, name)] for name in ("columns", "changes")}
    notes = {
        name: [vars(each) | {"message": for_the_workbench(each.message)} for each in getattr(report, name)]
        for name in ("warnings", "errors")
    }
    return vars(report) | parts | notes
