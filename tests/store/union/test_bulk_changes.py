"""What touches all of a source's records takes many short write turns, and survives being cut off between two."""

from contextlib import contextmanager

import pytest
from sqlalchemy import func, select

from store.database import StoreUnavailable
from store.database.tables import union_records
from store.union import bulk_changes


@pytest.fixture
def union(union, provider, monkeypatch):
    monkeypatch.setattr(bulk_changes, "_RECORDS_IN_A_TURN", 2)
    provider.fill(5)
    union.run("source", "add", "far", provider.url)
    union.harvest("far")
    return union


@contextmanager
def cut_off_after_a_batch():
    live_batches = bulk_changes._live_batches

    def first_only(*arguments):
        yield next(live_batches(*arguments))
        raise StoreUnavailable("The disk is full.")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bulk_changes, "_live_batches", first_only)
        yield


def records_by_turn(union):
    with union.open() as home, home.database.reading() as reading:
        query = (
            select(func.count(union_records.c.id))
            .group_by(union_records.c.change_id)
            .order_by(union_records.c.change_id)
        )
        return reading.execute(query).scalars().all()


def institutions(union):
    return [(bucket["value"], bucket["count"]) for bucket in union.search()["facets"]["institution"]]


def test_a_source_is_removed_in_batches(union):
    union.run("source", "remove", "far")
    assert (records_by_turn(union), union.titles()) == ([2, 2, 1], [])


def test_a_removal_that_is_cut_off_loses_no_record(union):
    with cut_off_after_a_batch():
        union.run("source", "remove", "far", status=1)
    assert union.harvest("far")["added"] == 2
    assert len(union.titles()) == 5


def test_a_new_title_reaches_the_index_in_batches(union):
    union.run("source", "edit", "far", "--title", "Far Museum")
    assert (records_by_turn(union), institutions(union)) == ([2, 2, 1], [("Far Museum", 5)])


def test_the_next_run_finishes_a_renaming_that_was_cut_off(union):
    with cut_off_after_a_batch():
        union.run("source", "edit", "far", "--title", "Far Museum", status=1)
    union.harvest("far")
    assert institutions(union) == [("Far Museum", 5)]


def test_a_page_is_read_before_its_write_turn(union, provider, monkeypatch):
    turns = []

    def digest_while_writing(*_, **__):
        with union.open() as home, home.database.writing(wait_seconds=1):
            turns.append("free")
        return ""

    monkeypatch.setattr("store.union.listed_items.served_digest", digest_while_writing)
    provider.put(9)
    assert (union.harvest("far", "--full")["added"], turns) == (1, ["free"])
