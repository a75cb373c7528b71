"""While Elasticsearch is down, all but search goes on; afterwards the index catches up by itself."""

import pytest

from store.index.elasticsearch import cluster
from tests.support.installation import eventually
from tests.support.profiles import EXAMPLE_PROFILE
from tests.support.staff import client

ROWS = [{"id": "1", "title": "素鼎", "creator": "甲"}, {"id": "2", "title": "方鼎", "creator": "乙"}]
BEHIND = "search is behind"


@pytest.fixture
def museum(museum, relay):
    museum.configure(**relay.settings)
    museum.publish("objects", ROWS)
    return museum


def searched(museum):
    return museum.get("/api/search", params={"q": "鼎"})


def test_searches_and_downloads_are_answered_by_the_cluster(museum, relay):
    museum.run("reindex")
    assert museum.titles("方鼎") == ["方鼎"]
    for path in ("/", "/search?q=鼎", "/search.csv?q=鼎", "/c/objects?q=鼎"):
        assert "素" in museum.get(path).text
    assert "素鼎" in str(museum.get("/api/suggest?q=素").json())
    assert (len(relay.indexes()), (museum.folder / "index").exists()) == (3, False)


def test_the_pages_of_concepts_and_institutions_are_answered_by_the_cluster(museum):
    museum.run("reindex")
    [hit, *_] = searched(museum).json()["hits"]
    for path in ("/concepts/object/ding", f"/institutions/{hit['holder']}", f"/records/{hit['id']}"):
        assert "素鼎" in museum.get(path).text
    assert "/concepts/object/ding" in museum.get("/concepts").text


def test_commands_go_on_with_a_warning(museum, relay):
    relay.switch_off()
    assert BEHIND in str(museum.load("objects", [{"id": "3", "title": "圓鼎"}])["warnings"])
    assert BEHIND in museum.run("publish", "objects", "3").stderr
    assert BEHIND in museum.run("withdraw", "objects", "1").stderr
    assert len(museum.oai_records()) == 3
    for command in (("search", "鼎"), ("reindex",)):
        assert "Search is unavailable" in museum.run(*command, status=1).stderr
    relay.switch_on()
    assert sorted(museum.titles("鼎")) == ["圓鼎", "方鼎"]


def test_a_harvest_goes_on_with_a_warning(museum, union, relay):
    union.configure(**relay.settings | {"elasticsearch_prefix": f"{relay.prefix}-other"})
    relay.switch_off()
    union.run("source", "add", "museum", f"{museum.url}/oai")
    told = union.json("harvest")
    assert (told["runs"][0]["added"], BEHIND in told["warning"]) == (2, True)
    relay.switch_on()
    assert union.search("鼎")["total"] == 2


def test_search_says_that_it_is_unavailable_and_records_can_still_be_read(museum, relay):
    id = searched(museum).json()["hits"][0]["id"]
    relay.switch_off()
    for path in ("/search", "/search.csv", "/c/objects", "/api/search"):
        response = museum.get(path, params={"q": "鼎", "lang": "en"})
        assert (response.status_code, "Search is unavailable" in response.text) == (503, True)
    assert museum.get(f"/records/{id}").status_code == 200


def test_staff_reach_records_and_work_on_them(museum, relay):
    relay.switch_off()
    museum.load("fans", [{"典藏號": "F-0001", "品名": "山水"}], "--profile", museum.write("f.yaml", EXAMPLE_PROFILE))
    staff, form = client(museum, "admin"), {"version": 1, "f.number.0": "F-0002", "f.title.0": "花鳥"}
    assert staff.post("/staff/c/fans/new", form, allow_redirects=False).status_code == 303
    assert "花鳥" in staff.get("/staff/c/fans").text
    assert staff.post("/api/collections/objects/records/1/withdraw", json={}).status_code == 202
    assert "has not caught up" in staff.post("/staff/c/objects/steps", {"action": "withdraw", "every": "on"}).text


def test_a_download_goes_beyond_what_one_request_can_reach(museum, monkeypatch):
    monkeypatch.setattr("store.index.elasticsearch.engine._WINDOW", 4)
    monkeypatch.setattr("store.search.union_index._DOWNLOAD_BATCH", 3)
    museum.publish("more", [{"id": each, "title": f"碗{each}"} for each in range(10)])
    rows = museum.get("/search.csv?q=碗").text.splitlines()[1:]
    assert sorted(row.split(",")[1] for row in rows) == [f"碗{each}" for each in range(10)]


def test_an_index_that_missed_a_withdrawal_is_not_asked_until_it_has_caught_up(museum, relay, monkeypatch):
    assert searched(museum).json()["total"] == 2
    relay.switch_off()
    museum.run("withdraw", "objects", "1")
    assert searched(museum).status_code == 503
    relay.switch_on()
    monkeypatch.setattr("store.coalesced_task.BRIEF_WAIT_SECONDS", 0.1)
    with museum.open() as home, home.lock("index-union").acquire():
        assert searched(museum).status_code == 503
    assert eventually(lambda: searched(museum).ok)
    assert [each["value"] for each in searched(museum).json()["facets"]["creator"]] == ["乙"]


def test_a_server_that_never_noticed_the_outage_does_not_count_what_was_withdrawn_in_it(museum, relay):
    assert searched(museum).json()["total"] == 2
    relay.switch_off()
    museum.run("withdraw", "objects", "1")
    relay.switch_on()
    assert searched(museum).json()["total"] == 1


def test_a_silent_cluster_is_waited_for_once(museum, relay, monkeypatch):
    monkeypatch.setattr("store.index.elasticsearch.engine.GLANCE", glance := cluster.TimeLimits(0.2, ()))
    monkeypatch.setattr(cluster, "GLANCE", glance)
    relay.fall_silent()
    before = len(relay.sent)
    assert [searched(museum).status_code for _ in range(3)] == [503] * 3
    assert eventually(lambda: len(relay.sent) - before) == 1


def test_a_worker_catches_up_unasked(museum, relay):
    relay.switch_off()
    museum.run("withdraw", "objects", "1")
    relay.switch_on()
    worker = museum.spawn("worker")
    try:
        assert eventually(lambda: relay.direct("GET", f"/{relay.prefix}-union/_count")["count"] == 1)
    finally:
        worker.terminate()
        worker.communicate()


def test_the_index_of_another_installation_is_neither_asked_nor_replaced(museum, union, relay):
    union.configure(**relay.settings)
    assert "elasticsearch_prefix" in union.run("search", "鼎", status=1).stderr
    assert museum.search("鼎")["total"] == 2
