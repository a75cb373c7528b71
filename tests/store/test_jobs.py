import subprocess
import sys
from threading import Event

import pytest

from mappings.messages import Message
from mappings.refusal import Refusal
from store import jobs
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
