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
_SECONDS_KEPT = DAYS_KEPT * 86_400
_SECONDS_BETWEEN_PROGRESS_SAVES = 0.5
_UNDER_WAY = Message("job.under_way", "This is under way already. Wait for it to end.")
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
    """Its fields, but for the folder, are the keys of job.json."""

    folder: Path
    kind: str
    owner: str
    # The collection whose admins may see it, or all of them.
    place: str
    # What the owner asked for: the options of the work.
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


def create_job(home: Home, kind: str, owner: str, place: str, asked: Mapping[str, Any]) -> Job:
    """With a folder for its files. Nobody finds it until it is started."""
    clear_old_jobs(home)
    folder = home.subfolder("jobs") / secrets.token_hex(12)
    folder.mkdir()
    return Job(folder=folder, kind=kind, owner=owner, place=place, asked=asked)


def start_job(job: Job, work: Work) -> None:
    """Returns once the job is marked as running. A job that has ended can be started again, with other work."""
    started = Future[None]()
    job = replace(job, state=JobState.RUNNING, started_at=int(time.time()), stage="", done=0, total=None)
    Thread(target=_run_under_lock, args=(job, work, started), daemon=True).start()
    try:
        started.result()
    except Timeout:
        raise Refusal(_UNDER_WAY) from None


def find_job(home: Home, id: str) -> Job | None:
    if not _ID.fullmatch(id):
        return None
    folder = home.folder / "jobs" / id
    job = _load(folder)
    if job is None or job.state is not JobState.RUNNING:
        return job
    try:
        # Read again under the lock, since the work may have ended in between.
        with _running_lock(folder).acquire(blocking=False):
            job = _load(folder)
    except Timeout:
        return job
    if job is not None and job.state is JobState.RUNNING:
        # It says that it is running, but nobody holds its lock.
        return replace(job, state=JobState.CUT_OFF)
    return job


def list_jobs(home: Home, actor: Actor, kind: str) -> list[Job]:
    """The latest first."""
    jobs = []
    for folder in _job_folders(home):
        job = find_job(home, folder.name)
        if job is not None and job.kind == kind and job.is_open_to(actor):
            jobs.append(job)
    return sorted(jobs, key=lambda job: job.started_at, reverse=True)


def discard_job(job: Job) -> None:
    if job.state is JobState.RUNNING:
        raise Refusal(_UNDER_WAY)
    shutil.rmtree(job.folder, ignore_errors=True)


def clear_old_jobs(home: Home) -> None:
    for folder in _job_folders(home):
        with suppress(OSError):
            is_old = folder.stat().st_mtime < time.time() - _SECONDS_KEPT
            if is_old and not _is_running(home, folder.name):
                shutil.rmtree(folder)


def _is_running(home: Home, id: str) -> bool:
    job = find_job(home, id)
    return job is not None and job.state is JobState.RUNNING


def _job_folders(home: Home) -> Iterator[Path]:
    return (home.folder / "jobs").glob("*")


def _running_lock(folder: Path) -> FileLock:
    """Held for as long as the work goes on. The system releases it when the process dies."""
    return FileLock(folder / "running.lock")


def _run_under_lock(job: Job, work: Work, started: Future[None]) -> None:
    try:
        with _running_lock(job.folder).acquire(timeout=1):
            _save(job)
            started.set_result(None)
            state, outcome = _run_work(job, work)
            write_atomically(job.folder / "outcome.json", to_json(outcome))
            _save(replace(job, state=state))
    except OSError as error:
        # The lock's Timeout is an OSError too, and reaches the caller this way.
        if started.done():
            _log.error("The outcome of job %s could not be written: %s", job.id, error)
        else:
            started.set_exception(error)


def _run_work(job: Job, work: Work) -> tuple[JobState, Mapping[str, Any]]:
    try:
        outcome = work(_ProgressSaver(job).report)
    except Refusal as refusal:
        return JobState.FAILED, {"problem": refusal.args[0]}
    except Exception:
        _log.exception("Job %s (%s) failed.", job.id, job.kind)
        problem = Message("job.crashed", "The fault is ours, and it has been logged. Please try again.")
        return JobState.FAILED, {"problem": problem}
    return JobState.ENDED, outcome


class _ProgressSaver:
    """Saves a new stage at once, and the figures within a stage only now and then."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._saved_stage = ""
        self._saved_at = 0.0

    def report(self, stage: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if stage == self._saved_stage and now <= self._saved_at + _SECONDS_BETWEEN_PROGRESS_SAVES:
            return
        self._saved_stage = stage
        self._saved_at = now
        # Windows will not replace a file that is being read, and a lost figure is no reason to fail the job.
        with suppress(OSError):
            _save(replace(self._job, stage=stage, done=done, total=total))


def _save(job: Job) -> None:
    stored = asdict(job)
    del stored["folder"]
    write_atomically(job.folder / "job.json", json.dumps(stored))


def _load(folder: Path) -> Job | None:
    try:
        stored = json.loads((folder / "job.json").read_text("utf-8"))
    except (FileNotFoundError, NotADirectoryError):
        return None
    stored["state"] = JobState(stored["state"])
    return Job(folder=folder, **stored)
