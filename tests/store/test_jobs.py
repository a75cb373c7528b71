import errno
import os
import subprocess
import sys
from pathlib import Path
from threading import Event

import pytest
from filelock import FileLock

from mappings.messages import Message
from mappings.refusal import Refusal
from store import jobs
from store.database import StoreUnavailable
from store.jobs import JobState
from tests.support.installation import ROOT, eventually

ENDLESS = """
import sys
from pathlib import Path
from store import jobs
from store.home import Home
job = jobs.create_job(Home(Path(sys.argv[1])), "import", "mei", "objects", {})
jobs.start_job(job, lambda progress: (progress("Saving", 5, 9), print(job.id, flush=True), sys.stdin.read()))
import time; time.sleep(600)
"""


@pytest.fixture
def home(museum):
    with museum.open() as opened:
        yield opened


def started(home, work):
    job = jobs.create_job(home, "import", "mei", "objects", {})
    jobs.start_job(job, work)
    return job


def ended(home, job):
    eventually(lambda: jobs.find_job(home, job.id).state is not JobState.RUNNING)
    return jobs.find_job(home, job.id)


def test_another_process_sees_the_progress_and_then_that_the_job_was_cut_off(home):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", ENDLESS, home.folder], cwd=ROOT, text=True, **pipes) as process:
        try:
            job = jobs.find_job(home, process.stdout.readline().strip())
        finally:
            process.kill()
    assert (job.state, job.done, job.total) == (JobState.RUNNING, 5, 9)
    assert (ended(home, job).state, ended(home, job).outcome()) == (JobState.CUT_OFF, {})


def test_a_fault_is_a_failure_and_a_refusal_can_still_be_translated(home):
    def refuse(_):
        raise Refusal(Message("test.refused", "Not %(what)s.", what=Message("test.subject", "this")))

    crashed = ended(home, started(home, lambda _: 1 / 0))
    refused = ended(home, started(home, refuse))
    assert crashed.state is refused.state is JobState.FAILED
    assert refused.outcome()["problem"].parameters["what"].template == "this"


def test_a_running_job_is_neither_started_twice_nor_cleared_but_an_old_one_goes(home, let_time_pass):
    go_on = Event()
    old = ended(home, started(home, lambda _: {}))
    running = started(home, lambda _: {"told": go_on.wait(60)})
    with pytest.raises(Refusal, match="under way"):
        jobs.start_job(running, lambda _: {})
    let_time_pass(8 * 86_400)
    jobs.clear_old_jobs(home)
    go_on.set()
    assert not old.folder.exists()
    assert ended(home, running).outcome() == {"told": True}


def problem_of(job):
    assert job.state is JobState.FAILED
    return job.outcome()["problem"].code


@pytest.mark.parametrize("error", [SystemExit(1), type("PanicException", (BaseException,), {})()])
def test_a_panic_is_a_failure(home, error):
    def panic(_):
        raise error

    assert problem_of(ended(home, started(home, panic))) == "job.crashed"


@pytest.mark.parametrize("outcome", [{("not", "a key"): 1}, None])
def test_an_outcome_that_cannot_be_stored_is_not_taken_for_the_earlier_one(home, outcome):
    job = ended(home, started(home, lambda _: {"dry_run": True}))
    jobs.start_job(job, lambda _: outcome)
    assert problem_of(ended(home, job)) == "job.unreported"


def test_a_disk_that_fills_ends_the_job_and_refuses_the_next(home, monkeypatch):
    def refuse_to_write(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    def fill_disk(_):
        monkeypatch.setattr(Path, "write_text", refuse_to_write)
        return {"added": 1}

    assert problem_of(ended(home, started(home, fill_disk))) == "job.unreported"
    with pytest.raises(StoreUnavailable, match="No space left"):
        started(home, lambda _: {})


def test_a_job_that_cannot_be_described_does_not_hang_its_request(home):
    with pytest.raises(TypeError):
        jobs.start_job(jobs.create_job(home, "import", "mei", "objects", {"odd": object()}), lambda _: {})


def test_a_wait_with_no_end_is_a_failure_until_the_work_reports_after_all(home, monkeypatch):
    monkeypatch.setattr("store.jobs.runner.SECONDS_BETWEEN_HEARTBEATS", 0.01)
    monkeypatch.setattr("store.jobs.runner.MAX_SECONDS_WITHOUT_PROGRESS", 0)
    go_on = Event()
    job = ended(home, started(home, lambda _: {"told": go_on.wait(60)}))
    assert problem_of(job) == "job.stalled"
    with pytest.raises(Refusal, match="under way"):
        jobs.discard_job(job)
    go_on.set()
    eventually(lambda: jobs.find_job(home, job.id).state is JobState.ENDED)
    assert job.outcome() == {"told": True}


def test_a_lock_that_a_dead_machine_left_does_not_keep_a_job_running(home):
    job = ended(home, started(home, lambda _: {}))
    stored = job.folder / "job.json"
    with FileLock(job.folder / "running.lock"):
        stored.write_text(stored.read_text().replace('"ended"', '"running"'))
        assert jobs.find_job(home, job.id).state is JobState.RUNNING
        os.utime(stored, (0, 0))
        assert jobs.find_job(home, job.id).state is JobState.CUT_OFF


def test_a_quiet_job_keeps_its_heartbeat(home, monkeypatch):
    monkeypatch.setattr("store.jobs.runner.SECONDS_BETWEEN_HEARTBEATS", 0.01)
    go_on = Event()
    job = started(home, lambda _: {"told": go_on.wait(60)})
    os.utime(job.folder / "job.json", (0, 0))
    eventually(lambda: jobs.find_job(home, job.id).state is JobState.RUNNING)
    go_on.set()
    assert ended(home, job).state is JobState.ENDED
