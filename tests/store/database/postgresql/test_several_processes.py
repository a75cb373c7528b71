"""Processes that have a data folder each, and one database."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from threading import Event

import pytest
from filelock import Timeout
from sqlalchemy import event

from store.collections.collections import get_collection
from store.collections.records import get_records
from store.database import StoreUnavailable
from store.database.sqlite import file_lock
from store.home import is_held
from store.operations.publication import withdraw_records
from tests.provider.stock import identifiers, oai_id, publish, rows
from tests.support.harvests import counts
from tests.support.installation import eventually
from tests.support.wire import SILENCE

END_IDLE_HOLDERS = """SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity
    WHERE state = 'idle' AND pid IN (SELECT pid FROM pg_locks WHERE locktype = 'advisory')"""


@pytest.fixture
def homes(machines):
    with machines[0].open() as first, machines[1].open() as second:
        yield first, second


def count_up(home):
    with home.database.writing() as writing:
        writing.set_fact("count", str(int(writing.fact("count") or 0) + 1))


def test_each_writer_sees_the_last_ones_work_while_a_reader_keeps_its_snapshot(homes):
    with homes[0].database.reading() as reading, ThreadPoolExecutor(4) as threads:
        assert reading.fact("count") is None
        list(threads.map(count_up, homes * 15))
        assert reading.fact("count") is None
    with homes[0].database.reading() as reading:
        assert reading.fact("count") == "30"


def test_a_writer_waits_only_as_long_as_it_is_set_to(machines, homes):
    machines[1].configure(write_wait_seconds=1)
    with machines[1].open() as home, homes[0].database.writing(), pytest.raises(StoreUnavailable, match="over 1 sec"):
        count_up(home)


def test_a_lock_holds_across_folders_and_a_folders_lock_does_not(homes):
    first, second = homes
    lock = first.lock("a")
    with lock, file_lock(first.folder, "a"):
        with lock:
            assert is_held(first.lock("a"))
        assert not is_held(second.lock("b"))
        assert not is_held(file_lock(second.folder, "a"))
        with pytest.raises(Timeout):
            second.lock("a").acquire(timeout=0.1)
    assert not is_held(second.lock("a"))


def test_a_lost_lock_passes_on_only_after_its_holders_last_commit(homes, postgres):
    first, second = homes
    with first.lock("a"):
        with first.database.writing():
            assert postgres.sql(END_IDLE_HOLDERS) == [(True,)]
            assert is_held(second.lock("a"))
        assert not is_held(second.lock("a"))
        with pytest.raises(StoreUnavailable, match="taken the work over"):
            count_up(first)
    count_up(first)


def test_a_machine_whose_clock_is_behind_gives_no_earlier_moment(homes, let_time_pass):
    let_time_pass(3600)
    given = homes[0].database.clock.now()
    let_time_pass(-3600)
    assert homes[1].database.clock.now() == given > time.time()


def test_no_change_is_missed_when_writers_commit_out_of_order(machines, homes, let_time_pass):
    """Of each pair, the later writer is ready first, and the earlier stalls with its datestamp taken."""
    keys = [f"B{number}" for number in range(6)]
    seen = set()
    done = Event()
    publish(machines[0], "bronzes", rows(*keys))
    let_time_pass()
    since = machines[1].oai("Identify")[0].text

    def harvest():
        nonlocal since
        pages = list(machines[1].oai_pages("ListIdentifiers", metadataPrefix="oai_dc", from_=since))
        seen.update(identifiers(*pages))
        since = pages[0][0].text

    def keep_harvesting():
        while not done.is_set():
            harvest()

    def stall(_):
        let_time_pass()
        time.sleep(0.2)

    def withdraw(home, key, meanwhile=lambda: None):
        with home.database.writing() as writing:
            collection = get_collection(writing, "bronzes")
            withdraw_records(writing, collection, get_records(writing, collection, [key]))
            event.listen(writing.connection, "commit", stall)
            return meanwhile()

    def overtake(key):
        later = threads.submit(withdraw, homes[1], key)
        wait([later], timeout=0.1)
        let_time_pass()
        return later

    with ThreadPoolExecutor() as threads, ExitStack() as ending:
        ending.callback(done.set)
        harvester = threads.submit(keep_harvesting)
        for earlier, later in zip(keys[::2], keys[1::2], strict=True):
            withdraw(homes[0], earlier, lambda later=later: overtake(later)).result()
    harvester.result()
    harvest()
    assert seen == {oai_id("bronzes", key) for key in keys}


@contextmanager
def running(machine, *arguments):
    with machine.spawn(*arguments) as process:
        try:
            yield process
        finally:
            process.kill()


def statuses(machine):
    return [run["status"] for run in machine.json("source", "runs", "mock")]


def test_one_worker_has_a_source_at_a_time_and_a_killed_ones_run_is_taken_over(machines, provider, let_time_pass):
    first, second = machines
    provider.fill(45)
    schedule = f"0 {(time.localtime().tm_hour + 12) % 24} * * *"
    let_time_pass(-2 * 86_400)
    first.run("source", "add", "mock", provider.url, "--schedule", schedule)
    let_time_pass(2 * 86_400)
    provider.misbehave(SILENCE, page=3, times=1)
    with running(first, "worker") as doomed:
        eventually(lambda: 3 in provider.pages_asked())
        with running(second, "worker"):
            assert "already under way" in second.harvest("mock", status=1)["message"]
            assert provider.pages_asked() == [1, 2, 3]
            doomed.kill()
            eventually(lambda: statuses(second) == ["complete", "partial"])
    assert provider.pages_asked()[:6] == [1, 2, 3, 3, 4, 5]
    assert [machine.search()["total"] for machine in machines] == [45, 45]


def test_a_run_that_loses_its_lock_commits_nothing_beside_the_one_that_took_over(machines, provider, postgres):
    first, second = machines
    provider.fill(45)
    first.run("source", "add", "mock", provider.url)
    may_answer = Event()
    provider.misbehave(lambda answer, _: may_answer.wait(60) and answer, page=3, times=1)
    with running(first, "harvest", "mock") as cut_off:
        eventually(lambda: 3 in provider.pages_asked() and second.json("source", "runs", "mock")[0]["added"] == 20)
        postgres.sql(END_IDLE_HOLDERS)
        assert counts(second.harvest("mock")) == {"added": 25}
        runs = second.json("source", "runs", "mock")
        may_answer.set()
        assert "taken the work over" in "".join(cut_off.communicate())
    assert cut_off.returncode == 1
    assert second.json("source", "runs", "mock") == runs
