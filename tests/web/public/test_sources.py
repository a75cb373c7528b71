"""What the public is told about sources, and what it is not."""

import json

import pytest

from store.database.tables import runs
from tests.support.installation import texts
from tests.support.provider import Answer
from tests.support.staff import client

PATHS = ("/sources", "/sources/far", "/api/sources", "/api/sources/far")


def shown(union):
    return "".join(union.get(f"{path}?lang=en").text for path in PATHS)


def test_what_a_source_quotes_from_its_address_is_for_staff(union, provider):
    provider.answer = lambda _: Answer(b"The key sesame is not known", 404)
    union.run("source", "add", "far", f"{provider.url}?key=sesame")
    assert "sesame" in union.harvest("far", "--retries", 0, status=1)["message"]
    assert "sesame" not in shown(union)
    assert "is not OAI-PMH" in shown(union)
    assert "sesame is not known" in client(union, "admin").get("/staff/sources/named/far").text


@pytest.mark.parametrize(
    "stored",
    [
        "/srv/secret is full",
        {"worded": ["%(place)s is full", {"place": "/srv/secret"}]},
        {"$message": ["store.full", "/srv/secret is full", {}]},
        {"$message": ["harvest.in_set", "Set %(spec)s: %(fault)s", {"spec": "a", "fault": "/srv/secret"}]},
    ],
)
def test_a_stored_message_shows_no_path_of_the_server(union, provider, stored):
    provider.fill(1)
    union.run("source", "add", "far", provider.url)
    union.harvest("far")
    with union.open() as home, home.database.writing() as writing:
        report = json.loads(writing.execute(runs.select()).one().report)
        writing.execute(runs.update().values(report=json.dumps(report | {"problems": [stored], "warnings": [stored]})))
    assert "secret" not in shown(union)
    assert "/srv/secret" in union.run("source", "runs", "far", "--json").stdout


def test_a_collection_that_was_made_restricted_is_not_named_but_keeps_its_tombstones(museum):
    museum.publish("deeds", [{"id": "1", "title": "鬮書"}])
    museum.publish("objects", [{"id": "1", "title": "鼎"}])
    museum.run("collection", "edit", "deeds", "--restricted")
    museum.run("collection", "edit", "deeds", "--title", "Family secrets")
    paths = ["/sources", "/api/sources", "/oai?verb=ListSets", "/union/oai?verb=ListSets", "/metrics"]
    assert [path for path in paths if "deeds" in museum.get(path).text] == []
    assert "secrets" not in museum.get("/oai/deeds?verb=ListSets").text
    assert [museum.get(path).status_code for path in ("/sources/deeds", "/api/sources/deeds")] == [404, 404]
    for path in ("/oai", "/oai/deeds", "/union/oai"):
        (record,) = museum.oai_records(path=path, set="deeds")
        assert texts(record, "oai:header/@status") == ["deleted"]
    museum.run("check", f"{museum.url}/oai")
    museum.run("collection", "edit", "deeds", "--no-restricted")
    assert "Family secrets" in museum.get("/sources").text


def test_a_removed_collection_keeps_its_set_but_not_its_title_or_its_report(museum):
    museum.publish("deeds", [{"id": "1", "title": "鬮書"}])
    museum.run("collection", "edit", "deeds", "--title", "Family secrets")
    museum.run("collection", "remove", "deeds")
    assert texts(museum.oai("ListSets"), "//oai:set/*") == ["deeds", "deeds"]
    assert museum.get("/sources/deeds").status_code == 404
