from store.collections.collections import get_collection
from store.collections.history import record_history
from store.collections.records import get_records
from tests.support.installation import find, texts

ROWS = [{"id": "1", "title": "謝籃", "估價": "九萬元"}, {"id": "2", "title": "油燈", "估價": ""}]


def test_a_record_is_searchable_when_publish_returns_and_gone_when_withdraw_returns(museum):
    museum.load("objects", ROWS)
    assert museum.titles() == []
    museum.run("publish", "objects", "1")
    assert museum.titles() == ["謝籃"]
    museum.run("withdraw", "objects", "1")
    assert museum.titles() == []
    museum.run("publish", "objects", "--all")
    assert museum.titles() == ["油燈"]


def test_one_unknown_key_refuses_the_whole_command(museum):
    museum.publish("objects", ROWS)
    assert 'no record "9"' in museum.run("withdraw", "objects", "1", "9", status=1).stderr
    assert museum.search()["total"] == 2


def test_the_public_keeps_the_approved_version_until_a_correction_is_published(museum):
    museum.publish("objects", ROWS)
    museum.load("objects", [{"id": "1", "title": "紅漆謝籃"}])
    assert museum.titles("籃") == ["謝籃"]
    assert "紅漆" not in museum.get("/c/objects/1").text
    museum.run("publish", "objects", "1")
    assert museum.titles("籃") == ["紅漆謝籃"]


def test_a_removed_collection_leaves_tombstones_and_a_file_that_brings_it_back(museum):
    museum.publish("objects", ROWS)
    identifiers = texts(museum.oai("ListIdentifiers", metadataPrefix="oai_dc"), "//oai:identifier")
    museum.run("collection", "remove", "objects")
    assert museum.json("collection", "list") == museum.titles() == []
    assert [find(each, "oai:header/@status") for each in museum.oai_records()] == [["deleted"]] * 2
    [saved] = (museum.folder / "removed").glob("*.jsonl")
    assert "九萬元" in saved.read_text("utf-8")
    museum.run("import", "objects", saved, "--profile", saved.with_suffix(".yaml"), "--publish")
    assert [hit["oai_identifier"] for hit in museum.search()["hits"]] == identifiers
    assert museum.titles("九萬元") == []


def test_a_collection_and_a_source_cannot_share_a_name(museum):
    museum.run("collection", "add", "objects", "--profile", "dublin-core")
    museum.run("source", "add", "tate", "http://127.0.0.1:1/oai")
    assert "collection" in museum.run("source", "add", "objects", "http://127.0.0.1:1/oai", status=1).stderr
    assert "source" in museum.run("collection", "add", "tate", "--profile", "dublin-core", status=1).stderr


def test_the_history_has_each_publication_and_withdrawal_by_command(museum):
    museum.publish("objects", ROWS)
    museum.run("withdraw", "objects", "--all")
    museum.run("publish", "objects", "1")
    with museum.open() as home, home.database.reading() as reading:
        [record] = get_records(reading, get_collection(reading, "objects"), ["1"])
        assert [each.action for each in record_history(reading, record)] == ["publish", "withdraw", "publish", "save"]
