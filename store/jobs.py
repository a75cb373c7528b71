"""Work that outlasts a request. Its state is in files, since an import holds the database's write turn throughout."""

import json
import logging
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from pathlib import Path
from threading import Thread
from typing import Any

from filelock import FileLock, Timeout

from mappings.messages import Message, from_json, to_json
from mappings.refusal import Refusal
from store.accounts.rights import Actor, Right
from store.files import write_atomically
from store.home import Home

DAYS_KEPT = 7

_ID = re.compile(r"[0-9a-f]{24}")
_SECONDS_BETWEEN_NOTES = 0.5
_log = logging.getLogger(__name__)

# What is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int | None], None]
Work = Callable[[Progress], Mapping[str, Any]]


class JobState(StrEnum):
    RUNNING = "running"
    # The work has reported. Whether it went well is for its outcome to say.
    ENDED = "ended"
    FAILED = "failed"
    CUT_OFF = "cut off"


@dataclass(frozen=True)
class Job:
    """`place` is the collection whose admins may see it, or all of them."""

    folder: Path
    kind: str
    owner: str
    place: str
    asked: Mapping[str, Any] = field(default_factory=dict)
    state: JobState = JobState.RUNNING
    started_at: int = 0
    stage: str = ""
    done: int = 0
    total: int | None = None

    @property
    def id(self) -> str:
        return self.folder.name

    def is_open_to(self, actor: Actor) -> bool:
        return actor.name == self.owner or actor.may(Right.ADMINISTER, self.place)

    def outcome(self) -> dict[str, Any]:
        """What the work returned or, for a job that failed, its `problem`."""
        if self.state not in (JobState.ENDED, JobState.FAILED):
            return {}
        return dict(from_json((self.folder / "outcome.json").read_text("utf-8")))


def new_job(home: Home, kind: str, owner: str, place: str, asked: Mapping[str, Any]) -> Job:
    """With a folder for its files. Nobody finds it until it is started."""
    clear_old_jobs(home)
    folder = home.subfolder("jobs") / secrets.token_hex(12)
    folder.mkdir()
    return Job(folder, kind, owner, place, asked)


def start(job: Job, work: Work) -> None:
    """Returns once the job is marked as running. A job that has ended can be started again, with other work."""
    begun = Future[None]()
    job = replace(job, state=JobState.RUNNING, started_at=int(time.time()), stage="", done=0, total=None)
    Thread(target=_hold, args=(job, work, begun), daemon=True).start()
    try:
        begun.result()
    except Timeout:
        raise Refusal(Message("job.under_way", "This is under way already. Wait for it to end.")) from None


def find_job(home: Home, id: str) -> Job | None:
    job = _read(home.folder / "jobs" / id) if _ID.fullmatch(id) else None
    if job is None or job.state is not JobState.RUNNING:
        return job
    try:
        # Read again under the lock, since the work may have ended in between.
        with _lock(job.folder).acquire(blocking=False):
            job = _read(job.folder)
    except Timeout:
        return job
    return replace(job, state=JobState.CUT_OFF) if job and job.state is JobState.RUNNING else job


def jobs_for(home: Home, actor: Actor, kind: str) -> list[Job]:
    """The latest first."""
    found = (find_job(home, folder.name) for folder in _folders(home))
    seen = (job for job in found if job and job.kind == kind and job.is_open_to(actor))
    return sorted(seen, key=lambda job: -job.started_at)


def discard(job: Job) -> None:
    if job.state is JobState.RUNNING:
        raise Refusal(Message("job.under_way", "This is under way already. Wait for it to end."))
    shutil.rmtree(job.folder, ignore_errors=True)


def clear_old_jobs(home: Home) -> None:
    for folder in _folders(home):
        with suppress(OSError):
            is_old = folder.stat().st_mtime < time.time() - DAYS_KEPT * 86_400
            if is_old and not ((job := find_job(home, folder.name)) and job.state is JobState.RUNNING):
                shutil.rmtree(folder)


def _folders(home: Home) -> Iterator[Path]:
    return (home.folder / "jobs").glob("*")


def _lock(folder: Path) -> FileLock:
    """Held for as long as the work goes on. The system releases it when the process dies."""
    return FileLock(folder / "running.lock")


def _hold(job: Job, work: Work, begun: Future[None]) -> None:
    try:
        with _lock(job.folder).acquire(timeout=1):
            _save(job)
            begun.set_result(None)
            state, outcome = _attempt(job, work)
            write_atomically(job.folder / "outcome.json", to_json(outcome))
            _save(replace(job, state=state))
    except OSError as error:
        if begun.done():
            _log.error("The outcome of job %s could not be written: %s", job.id, error)
        else:
            begun.set_exception(error)


def _attempt(job: Job, work: Work) -> tuple[JobState, Mapping[str, Any]]:
    try:
        return JobState.ENDED, work(_noting(job))
    except Refusal as refusal:
        return JobState.FAILED, {"problem": refusal.args[0]}
    except Exception:
        _log.exception("Job %s (%s) failed.", job.id, job.kind)
        return JobState.FAILED, {
            "problem": Message("job.crashed", "The fault is ours, and it has been logged. Please try again.")
        }


def _noting(job: Job) -> Progress:
    last_stage, last_at = "", 0.0

    def note(stage: str, done: int, total: int | None) -> None:
        nonlocal last_stage, last_at
        if stage != last_stage or time.monotonic() > last_at + _SECONDS_BETWEEN_NOTES:
            last_stage, last_at = stage, time.monotonic()
            # Windows will not replace a file that is being read, and a figure is not worth the work.
            with suppress(OSError):
                _save(replace(job, stage=stage, done=done, total=total))

    return note


def _save(job: Job) -> None:
    stored = {name: value for name, value in asdict(job).items() if name != "folder"}
    write_atomically(job.folder / "job.json", json.dumps(stored))


def _read(folder: Path) -> Job | None:
    try:
        stored = json.loads((folder / "job.json").read_text("utf-8"))
    except (FileNotFoundError, NotADirectoryError):
        return None
    return Job(folder, **stored | {"state": JobState(stored["state"])})
