"""A harvester that asks from its last responseDate, with no overlap, while another Home commits."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event

import pytest
from sqlalchemy import event

from store.collections.collections import get_collection
from store.collections.records import get_records
from store.database.clock import Clock, FileClock
from store.operations.publication import withdraw_records
from tests.provider.stock import BRONZES, identifiers, publish, rows, set_up

KEYS = ("B1", "B2", "B3")


@pytest.fixture
def museum(museum, let_time_pass):
    set_up(museum)
    publish(museum, "bronzes", rows(*KEYS))
    let_time_pass()
    return museum


def withdraw_slowly(museum, key, is_stamped, may_commit):
    """Stalls at the worst moment: the datestamp is taken, and the change is not yet visible."""

    def stall(_):
        is_stamped.set()
        assert may_commit.wait(30)

    with museum.open() as home, home.database.writing() as writing:
        collection = get_collection(writing, "bronzes")
        withdraw_records(writing, collection, get_records(writing, collection, [key]))
        event.listen(writing.connection, "commit", stall)


def harvested_during_slow_commits(museum, let_time_pass, patience):
    seen, since = set(), museum.oai("Identify")[0].text

    def harvest():
        nonlocal since
        pages = list(museum.oai_pages("ListIdentifiers", metadataPrefix="oai_dc", from_=since))
        seen.update(identifiers(*pages))
        since = pages[0][0].text

    with ThreadPoolExecutor() as threads:
        for key in KEYS:
            is_stamped, may_commit = Event(), Event()
            writer = threads.submit(withdraw_slowly, museum, key, is_stamped, may_commit)
            assert is_stamped.wait(30)
            let_time_pass()
            harvester = threads.submit(harvest)
            wait([harvester], timeout=patience)
            may_commit.set()
            writer.result()
            harvester.result()
            harvest()
    return seen


def test_no_change_is_missed_however_slow_its_commit(museum, let_time_pass):
    assert harvested_during_slow_commits(museum, let_time_pass, patience=0.3) == set(BRONZES[:3])


def test_the_same_changes_are_missed_where_the_clock_is_not_held_through_the_commit(museum, let_time_pass, monkeypatch):
    held = FileClock.held

    @contextmanager
    def let_go(clock):
        with held(clock) as moment:
            pass
        yield moment

    monkeypatch.setattr(FileClock, "held", let_go)
    assert harvested_during_slow_commits(museum, let_time_pass, patience=30) == set()


def test_a_change_that_commits_as_a_response_takes_its_date_is_not_missed(museum, let_time_pass, monkeypatch):
    now, since = Clock.now, museum.oai("Identify")[0].text

    def after_a_change(clock):
        monkeypatch.setattr(Clock, "now", now)
        may_commit = Event()
        may_commit.set()
        withdraw_slowly(museum, "B1", Event(), may_commit)
        let_time_pass()
        return now(clock)

    monkeypatch.setattr(Clock, "now", after_a_change)
    assert identifiers(museum.oai("ListIdentifiers", metadataPrefix="oai_dc", from_=since)) == [BRONZES[0]]
