import subprocess

import pytest

from lianmu import background, child_process
from lianmu.child_process import ChildProcess, indexing_alongside
from lianmu.own_sources import harvest_changed_collections
from store.search.union_index import Search
from tests.support.installation import eventually

ROWS = [{"id": f"A{number}", "title": f"青花碗 {number}"} for number in range(5)]


@pytest.fixture
def unindexed(museum, monkeypatch):
    """Published, but not yet in the union catalogue or in any index."""
    monkeypatch.setattr("lianmu.imports.make_searchable", lambda *_: None)
    museum.publish("objects", ROWS)
    with museum.open() as home:
        yield home


def test_the_child_takes_in_all_that_came_before_its_block_ended(unindexed):
    with indexing_alongside(unindexed) as alongside:
        alongside.start_if_worthwhile(child_process.WORTH_A_PROCESS - 1)
        assert not alongside.is_at_work
        alongside.start_if_worthwhile(child_process.WORTH_A_PROCESS)
        harvest_changed_collections(unindexed)
        assert alongside.is_at_work
    assert not unindexed.index.is_behind()


def test_the_child_ends_when_its_parent_goes(unindexed):
    orphan = ChildProcess(unindexed, "union")
    orphan.start()
    assert (orphan.end(finish=False), orphan.is_at_work) == (False, False)


def test_records_become_searchable_even_if_no_process_can_be_started(museum, monkeypatch):
    def refuse(*_, **__):
        raise OSError

    monkeypatch.setattr(child_process, "WORTH_A_PROCESS", 1)
    monkeypatch.setattr(subprocess, "Popen", refuse)
    museum.publish("objects", ROWS)
    assert museum.search("青花")["total"] == len(ROWS)


def test_a_server_hands_a_large_job_over(unindexed, monkeypatch):
    monkeypatch.setattr(background, "WORTH_A_PROCESS", 0)
    apart = ChildProcess(unindexed, "collections")
    background._index_collections(unindexed, apart)
    assert apart.is_at_work
    eventually(lambda: not apart.is_at_work)
    assert (apart.end(finish=True), [each.is_behind() for each in unindexed.collection_indexes]) == (
        True,
        [False, False],
    )


def test_a_server_hands_over_a_large_harvest_and_no_small_one(unindexed, monkeypatch):
    monkeypatch.setattr(child_process, "MAX_HARVEST_IN_A_SERVER", len(ROWS) + 1)
    child_process.hand_over_large_backlog(unindexed)
    assert unindexed.index.search(Search("青花")).total == 0
    monkeypatch.setattr(child_process, "MAX_HARVEST_IN_A_SERVER", len(ROWS))
    child_process.hand_over_large_backlog(unindexed)
    assert unindexed.index.search(Search("青花")).total == len(ROWS)
