"""The thread of a job. However the work ends, the job is left in a state that says so."""

import logging
import os
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from threading import Event, Lock, Thread
from typing import Any

from mappings.messages import Message, message_of, to_json
from mappings.refusal import Refusal
from store.files import write_atomically
from store.jobs.state import Job, JobState, file_problem, running_lock, save_job

MAX_SECONDS_WITHOUT_PROGRESS = 3600
SECONDS_BETWEEN_HEARTBEATS = 10.0
_SECONDS_BETWEEN_PROGRESS_SAVES = 0.5
_log = logging.getLogger(__name__)

# What is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int | None], None]
Work = Callable[[Progress], Mapping[str, Any]]


def run_under_lock(job: Job, work: Work, started: Future[None]) -> None:
    try:
        with running_lock(job.folder).acquire(timeout=1):
            reporter = _Reporter(job)
            reporter.begin()
            started.set_result(None)
            state, outcome = _run_work(job, work, reporter.report_progress)
            reporter.end(state, outcome)
    except Exception as error:
        if started.done():
            _log.error("The end of job %s could not be recorded: %s", job.id, error)
        else:
            started.set_exception(error)


def _run_work(job: Job, work: Work, progress: Progress) -> tuple[JobState, Mapping[str, Any]]:
    try:
        return JobState.ENDED, work(progress)
    except Refusal as refusal:
        return JobState.FAILED, {"problem": message_of(refusal)}
    except OSError as error:
        _log.exception("Job %s (%s) failed.", job.id, job.kind)
        return JobState.FAILED, {"problem": file_problem(error)}
    # A panic in a library that is written in Rust is no Exception.
    except BaseException:
        _log.exception("Job %s (%s) failed.", job.id, job.kind)
        problem = Message("job.crashed", "The fault is ours, and it has been logged. Please try again.")
        return JobState.FAILED, {"problem": problem}


class _Reporter:
    """Keeps a job's files up to date while it runs."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._saved_stage = ""
        self._saved_at = time.monotonic()
        self._has_ended = Event()
        self._lock = Lock()

    def begin(self) -> None:
        # Written ahead, since a full disk will still let it be renamed.
        save_job(replace(self._job, state=JobState.FAILED), "unreported.json")
        save_job(self._job)
        Thread(target=self._watch, daemon=True).start()

    def report_progress(self, stage: str, done: int, total: int | None) -> None:
        """Saves a new stage at once, and the figures within a stage only now and then."""
        now = time.monotonic()
        if stage == self._saved_stage and now <= self._saved_at + _SECONDS_BETWEEN_PROGRESS_SAVES:
            return
        # Windows will not replace a file that is being read, and a lost figure is no reason to fail the job.
        with self._lock, suppress(OSError):
            self._saved_stage = stage
            self._saved_at = now
            if not self._has_ended.is_set():
                save_job(replace(self._job, stage=stage, done=done, total=total))

    def end(self, state: JobState, outcome: Mapping[str, Any]) -> None:
        with self._lock:
            self._has_ended.set()
            self._save_outcome(state, outcome)

    def _watch(self) -> None:
        """A thread cannot be stopped, so work that hangs is only called failed, until it reports again."""
        stalled_since = None
        while not self._has_ended.wait(SECONDS_BETWEEN_HEARTBEATS):
            with self._lock, suppress(OSError):
                os.utime(self._job.folder / "job.json")
                is_stalled = time.monotonic() > self._saved_at + MAX_SECONDS_WITHOUT_PROGRESS
                if is_stalled and stalled_since != self._saved_at and not self._has_ended.is_set():
                    stalled_since = self._saved_at
                    _log.error("Job %s (%s) makes no progress.", self._job.id, self._job.kind)
                    self._save_outcome(JobState.FAILED, {"problem": _stalled_problem()})

    def _save_outcome(self, state: JobState, outcome: Mapping[str, Any]) -> None:
        folder = self._job.folder
        try:
            write_atomically(folder / "outcome.json", to_json(dict(outcome)))
            save_job(replace(self._job, state=state))
        except Exception:
            _log.exception("The outcome of job %s could not be written.", self._job.id)
            # It may be that of an earlier run.
            (folder / "outcome.json").unlink(missing_ok=True)
            (folder / "unreported.json").replace(folder / "job.json")


def _stalled_problem() -> Message:
    return Message(
        "job.stalled",
        "It has made no progress for %(minutes)s minutes. If it goes on after all, this page will say so. "
        "To stop it, the operator must restart the server.",
        minutes=MAX_SECONDS_WITHOUT_PROGRESS // 60,
    )
