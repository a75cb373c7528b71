"""Making, starting, finding and clearing jobs."""

import re
import secrets
import shutil
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from threading import Thread
from typing import Any

from filelock import Timeout

from mappings.messages import Message
from mappings.refusal import Refusal
from store.accounts.rights import Actor
from store.database import StoreUnavailable
from store.home import Home
from store.jobs.runner import Work, run_under_lock
from store.jobs.state import Job, JobState, file_problem, is_alive, load_job

DAYS_KEPT = 7

_ID = re.compile(r"[0-9a-f]{24}")
_SECONDS_KEPT = DAYS_KEPT * 86_400
_UNDER_WAY = Message("job.under_way", "This is under way already. Wait for it to end.")


def create_job(home: Home, kind: str, owner: str, place: str, asked: Mapping[str, Any]) -> Job:
    """With a folder for its files. Nobody finds it until it is started."""
    clear_old_jobs(home)
    try:
        folder = home.subfolder("jobs") / secrets.token_hex(12)
        folder.mkdir()
    except OSError as error:
        raise StoreUnavailable(file_problem(error)) from error
    return Job(folder=folder, kind=kind, owner=owner, place=place, asked=asked)


def start_job(job: Job, work: Work) -> None:
    """Returns once the job is marked as running. A job that has ended can be started again, with other work."""
    started = Future[None]()
    job = replace(job, state=JobState.RUNNING, started_at=int(time.time()), stage="", done=0, total=None)
    Thread(target=run_under_lock, args=(job, work, started), daemon=True).start()
    try:
        started.result()
    except Timeout:
        raise Refusal(_UNDER_WAY) from None
    except OSError as error:
        raise StoreUnavailable(file_problem(error)) from error


def find_job(home: Home, id: str) -> Job | None:
    if not _ID.fullmatch(id):
        return None
    folder = home.folder / "jobs" / id
    job = load_job(folder)
    if job is None or job.state is not JobState.RUNNING:
        return job
    if is_alive(folder):
        return job
    # Read again, since the work may have ended in between.
    job = load_job(folder)
    if job is not None and job.state is JobState.RUNNING and not is_alive(folder):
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
    if job.state is JobState.RUNNING or (job.state is JobState.FAILED and is_alive(job.folder)):
        raise Refusal(_UNDER_WAY)
    shutil.rmtree(job.folder, ignore_errors=True)


def clear_old_jobs(home: Home) -> None:
    for folder in _job_folders(home):
        with suppress(OSError):
            is_old = folder.stat().st_mtime < time.time() - _SECONDS_KEPT
            if is_old and not is_alive(folder):
                shutil.rmtree(folder)


def _job_folders(home: Home) -> Iterator[Path]:
    return (home.folder / "jobs").glob("*")
