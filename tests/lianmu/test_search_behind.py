"""The server acknowledges a withdrawal without waiting for search, and no index shows the record meanwhile."""

import errno
from contextlib import contextmanager

import pytest

from store.union.sources import source_lock
from tests.support.installation import eventually
from tests.support.staff import client

RECORDS = "/api/collections/objects/records"
ROWS = [
    {"id": "1", "title": "鼎 zebra", "creator": "zebrawright"},
    {"id": "2", "title": "鼎 plain", "creator": "somebody"},
]
OUTPUTS = ("/", "/search", "/search.csv", "/api/search", "/api/suggest?q=zeb", "/c/objects", "/sources/objects")


@pytest.fixture
def admin(museum, monkeypatch):
    museum.publish("objects", ROWS)
    admin = client(museum, "admin")
    assert "zebra" in admin.get("/c/objects").text
    assert "zebra" in admin.get("/staff/c/objects?q=鼎").text
    monkeypatch.setattr("store.coalesced_task.BRIEF_WAIT_SECONDS", 0.2)
    return admin


@contextmanager
def another_harvest(museum):
    with museum.open() as home, source_lock(home.database, "objects"):
        yield


@contextmanager
def busy_indexes(museum):
    with museum.open() as home, home.lock("index-union"), home.lock("index-public"), home.lock("index-staff"):
        yield


@contextmanager
def full_disk(museum):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("store.index.tantivy.documents.write", fail)
        yield


def search(museum, query):
    return museum.get("/api/search", params={"q": query}).json()


@pytest.mark.parametrize("obstacle", [another_harvest, busy_indexes, full_disk])
def test_a_withdrawal_is_acknowledged_and_holds_whatever_is_in_the_way(museum, admin, obstacle):
    with obstacle(museum):
        assert admin.post(f"{RECORDS}/1/withdraw").status_code == 202
        for path in OUTPUTS:
            response = museum.get(path)
            assert (response.status_code, "zebra" in response.text) == (200, False), path
        assert (search(museum, "zebra")["total"], search(museum, "鼎")["total"]) == (0, 1)
        assert "No record matches" in museum.get("/c/objects?q=zebra&lang=en").text
        assert "Search is catching up" in museum.get("/search?lang=en").text
        assert search(museum, "")["is_partial"]
    museum.run("harvest")
    assert "is_partial" not in search(museum, "")


def test_what_a_request_did_not_wait_for_is_finished_behind_it(museum, admin):
    museum.run("withdraw", "objects", "1")
    with another_harvest(museum):
        assert admin.post(f"{RECORDS}/1/publish").status_code == 202
        assert admin.post(RECORDS, json={"fields": {"id": "3", "title": "碗"}}).status_code == 201
    assert eventually(lambda: search(museum, "zebra")["total"] == 1)


def test_a_collections_search_does_not_match_a_value_that_was_corrected(museum, admin):
    with museum.open() as home, home.lock("index-public"):
        museum.publish("objects", [{"id": "1", "title": "鼎 mended", "creator": "mender"}])
        page = museum.get("/c/objects?q=zebra&lang=en").text
    assert "No record matches" in page
    assert "Search is catching up" in page


def test_a_collection_is_searched_during_a_large_import_but_not_while_all_of_it_has_changed(museum, admin, monkeypatch):
    monkeypatch.setattr("store.search.hidden_records.MAX_NAMED", 1)
    with museum.open() as home, home.lock("index-public"):
        museum.publish(
            "objects", [{"id": "1", "title": "mended"}, {"id": "3", "title": "碗"}, {"id": "4", "title": "盤"}]
        )
        assert "plain" in museum.get("/c/objects?q=鼎").text
        assert "mended" not in museum.get("/c/objects?q=鼎").text
        museum.run("withdraw", "objects", "2")
        assert museum.get("/c/objects?q=鼎").status_code == 503
        assert "plain" in admin.get("/staff/c/objects?q=鼎").text


def test_no_step_is_taken_on_every_match_while_some_may_be_missing(museum, admin):
    with museum.open() as home, home.lock("index-staff"):
        assert admin.request("PATCH", f"{RECORDS}/1", json={"fields": {"creator": "mender"}}).ok
        assert "Search is catching up" in admin.get("/staff/c/objects?q=鼎").text
        assert admin.post("/staff/c/objects/steps?q=鼎", {"action": "withdraw", "every": "on"}).status_code == 503
    assert admin.get(f"{RECORDS}/2").json()["is_public"]


def test_a_removed_source_is_not_counted_by_an_index_that_cannot_follow(union, provider):
    provider.fill(3)
    union.run("source", "add", "far", provider.url)
    union.harvest("far")
    with full_disk(union):
        union.run("source", "remove", "far", status=None)
        assert search(union, "")["total"] == 0
        assert search(union, "")["facets"]["institution"] == []


def test_staff_are_told_of_a_record_that_the_union_catalogue_leaves_out(museum):
    museum.configure(max_record_megabytes=1)
    museum.publish("objects", ROWS)
    admin = client(museum, "admin")
    # Each ampersand takes five bytes in XML.
    assert admin.request("PATCH", f"{RECORDS}/1", json={"fields": {"title": "&" * 240_000}}).ok
    for action in ("submit", "approve"):
        assert admin.post(f"{RECORDS}/1/{action}").ok
    page = admin.post("/staff/c/objects/steps?state=final", {"action": "publish", "every": "on"})
    assert "left out of the union catalogue" in page.text
    assert search(museum, "zebra")["total"] == 0


def test_a_large_import_is_in_the_collections_own_search_when_its_command_returns(museum, monkeypatch):
    monkeypatch.setattr("store.database.BATCH_SIZE", 2)
    museum.publish("more", [{"id": "1", "title": "鼎"}])
    with museum.open() as home:
        for index in home.collection_indexes:
            index.catch_up()
        museum.publish("more", [{"id": "2", "title": "鬲"}, {"id": "3", "title": "簋"}])
        assert [index.is_behind() for index in home.collection_indexes] == [False, False]
