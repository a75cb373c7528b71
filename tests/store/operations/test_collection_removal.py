"""Removing a collection, and bringing it back as it was."""

import errno
import os
import tracemalloc

import pytest
from lxml import etree
from sqlalchemy import select

from store.collections.collections import get_collection
from store.database import tables
from store.operations.bulk_changes.removal.saved_rows import SAVED_TABLES
from store.publications.curated_sets import CuratedSet, SavedQuery, store_curated_set
from tests.support import fans
from tests.support.images import attach, picture, save_picture
from tests.support.installation import find, texts
from tests.support.staff import client

ALBUMS = """
name: albums
key: number
aggregate: true
fields:
  - {id: number, zh: 編號, en: Number, visibility: public, required: true}
  - {id: title, zh: 題名, en: Title, visibility: public}
  - {id: leaves, zh: 冊頁, visibility: public, repeatable: true, type: link, link: {role: member, to: [fans]}}
crosswalks:
  oai_dc: {title: "{title}"}
"""
# Numbers that only the database sees, and what the union catalogue and the server keep for themselves.
INNER_NUMBERS = ("id", "record_id", "media_id", "change_id", "taken_back_id")
NOT_THE_COLLECTIONS = ("facts", "changes", "runs", "sources", "union_records", "secrets")


@pytest.fixture
def stocked(museum):
    """F1 has a correction that nobody approved, F2 a value set aside, F3 is withdrawn and F4 a draft."""
    profile = fans.PROFILE.replace("en: Valuation}", "en: Valuation}\n  - {id: tag, zh: 標籤, en: Tag, unique: true}")
    museum.publish("fans", fans.ROWS, "--profile", museum.write("fans.yaml", profile), "--title", "摺扇")
    document, fields = fans.shown(museum)
    fields["count"]["type"] = "integer"
    fans.apply(museum, document)
    with museum.open() as home, home.database.writing() as writing:
        collection = get_collection(writing, "fans")
        store_curated_set(writing, collection, CuratedSet("chosen", "精選", "說明", keys=("F1", "F3", "F4")))
        store_curated_set(writing, collection, CuratedSet("birds", "花鳥", query=SavedQuery("花鳥")))
        draft = {"profile_version": 2, "edits": 3, "saved_by": "lin", "document": collection.document}
        writing.insert(tables.profile_drafts, [{"collection_id": collection.id, **draft}])
    museum.run("withdraw", "fans", "F3")
    museum.load("fans", [{"典藏號": "F1", "品名": "未審扇", "標籤": "T1"}, {"典藏號": "F4", "品名": "草稿扇"}])
    small = picture((40, 30))
    museum.open_image = attach(museum, "F2", save_picture(museum, "a.jpg", small), "--open", collection="fans")
    museum.closed_image = attach(museum, "F1", save_picture(museum, "b.png", small), collection="fans")
    museum.cataloguer = client(museum, "cataloguer", "fans")
    return museum


def stored(museum):
    """Every row, with its record's key in place of that record's number."""
    found = {}
    with museum.open() as home, home.database.reading() as reading:
        keys = dict(reading.execute(select(tables.records.c.id, tables.records.c.key)).all())
        for name, table in tables.metadata.tables.items():
            if name in NOT_THE_COLLECTIONS:
                continue
            rows = []
            for row in reading.execute(select(table)).mappings():
                values = [value for column, value in row.items() if column not in INNER_NUMBERS]
                rows.append(repr([keys.get(row.get("record_id")), *values]))
            found[name] = sorted(rows)
    return found


def served(museum):
    """The sets and the records, less their datestamps."""
    elements = find(museum.oai("ListSets"), "//oai:set")
    for record in museum.oai_records():
        find(record, "oai:header/oai:datestamp")[0].clear()
        elements.append(record)
    return [etree.tostring(element, encoding="unicode") for element in elements]


def remove_and_restore(museum, name="fans"):
    museum.run("collection", "remove", name)
    return museum.run("collection", "restore", name)


def test_everything_comes_back_as_it_was(stocked):
    before = stored(stocked)
    oai_before = served(stocked)
    for table in ("revisions", "events", "set_aside", "remainders", "unique_values", "media_files", "grants"):
        assert before[table]
    assert "lianmu collection restore fans" in stocked.run("collection", "remove", "fans").stdout
    assert stocked.titles() == []

    assert "4 records, 2 of them public" in stocked.run("collection", "restore", "fans").stdout
    assert stored(stocked) == before
    assert served(stocked) == oai_before
    assert sorted(stocked.titles()) == ["山水扇", "花鳥扇"]
    assert "未審扇" in stocked.cataloguer.get("/api/collections/fans/records/F1").text
    assert "F4" in stocked.cataloguer.get("/staff/c/fans?q=草稿").text


def test_records_and_images_find_each_other_after_their_numbers_were_given_to_others(stocked):
    def add_other(name):
        stocked.publish(name, [{"id": "1", "title": "謝籃"}, {"id": "2", "title": "油燈"}])
        attach(stocked, "1", save_picture(stocked, "c.png", picture((20, 20))), "--open", collection=name)

    before = stored(stocked)
    stocked.run("collection", "remove", "fans")
    add_other("objects")
    others = stored(stocked)
    stocked.run("collection", "restore", "fans")
    after = stored(stocked)
    for table in ("records", "revisions", "events", "set_aside", "remainders", "media", "media_files"):
        assert after[table] == sorted(before[table] + others[table])
    images = (stocked.open_image, stocked.closed_image)
    assert [stocked.get(f"/iiif/{image}/info.json").status_code for image in images] == [200, 404]


def test_harvesters_hear_of_the_return(stocked, let_time_pass):
    stocked.run("collection", "remove", "fans")
    let_time_pass()
    since = stocked.oai("Identify")[0].text
    stocked.run("collection", "restore", "fans")
    for path in ("/oai", "/union/oai"):
        page = stocked.oai("ListRecords", path, metadataPrefix="oai_dc", from_=since)
        assert texts(page, "//oai:metadata//dc:title") == ["山水扇", "花鳥扇"]


def test_a_restricted_collection_comes_back_restricted(stocked):
    stocked.run("collection", "edit", "fans", "--restricted")
    before = stored(stocked)
    remove_and_restore(stocked)
    assert stored(stocked) == before
    assert stocked.titles() == []


def test_aggregates_and_their_members_come_back_in_their_sets(stocked):
    album = {"編號": "A1", "題名": "扇冊", "冊頁": "F1；F2"}
    stocked.publish("albums", [album], "--profile", stocked.write("albums.yaml", ALBUMS))
    stocked.run("withdraw", "fans", "F2")
    before = served(stocked)
    assert "".join(before).count("sets:albums~A1") == 3
    for name in ("albums", "fans"):
        remove_and_restore(stocked, name)
        assert served(stocked) == before


def test_an_empty_collection_comes_back_and_is_no_set(museum):
    museum.run("collection", "add", "fans", "--profile", "dublin-core")
    before = stored(museum)
    remove_and_restore(museum)
    assert stored(museum) == before


def test_a_name_that_was_used_again_is_refused_and_its_earlier_collection_is_not_lost(stocked):
    before = stored(stocked)
    stocked.run("collection", "remove", "fans")
    [first] = stocked.folder.glob("removed/*.undo.gz")
    stocked.publish("fans", [{"id": "F3", "title": "別的"}])
    refusal = stocked.run("collection", "restore", "fans", status=1).stderr
    assert '"fans" has been used again' in refusal
    assert f"--from {first.name}" in refusal
    assert stocked.titles() == ["別的"]

    remove_and_restore(stocked)
    assert stocked.titles() == ["別的"]
    stocked.run("collection", "remove", "fans")
    stocked.run("collection", "restore", "fans", "--from", first)
    assert sorted(stocked.titles()) == ["山水扇", "花鳥扇"]
    assert stored(stocked)["records"] == before["records"]
    assert stocked.json("collection", "list")[0]["title"] == "摺扇"
    document, _ = fans.shown(stocked)
    fans.apply(stocked, document | {"name": "folding-fans"})


def test_a_removal_is_undone_once_so_a_later_withdrawal_stands(stocked):
    remove_and_restore(stocked)
    [first] = stocked.folder.glob("removed/*.undo.gz")
    assert "is not removed" in stocked.run("collection", "restore", "fans", status=1).stderr
    stocked.run("withdraw", "fans", "F1")
    stocked.run("collection", "remove", "fans")
    assert "can still be undone" in stocked.run("collection", "restore", "fans", "--from", first, status=1).stderr
    stocked.run("collection", "restore", "fans")
    assert stocked.titles() == ["花鳥扇"]


def test_a_missing_or_damaged_file_restores_nothing(stocked):
    stocked.run("collection", "remove", "fans")
    removed = stored(stocked)
    [path] = stocked.folder.glob("removed/*.undo.gz")
    whole = path.read_bytes()
    path.unlink()
    assert "is missing" in stocked.run("collection", "restore", "fans", status=1).stderr
    for damaged in (b"", whole[:-9], whole[:200] + b"\0\1" + whole[202:]):
        path.write_bytes(damaged)
        assert "Nothing was restored" in stocked.run("collection", "restore", "fans", status=1).stderr
    assert stored(stocked) == removed


def test_nothing_is_erased_until_its_file_is_on_disk(stocked, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = stored(stocked)
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in stocked.run("collection", "remove", "fans", status=1).stderr
    assert stored(stocked) == before


def test_a_removal_by_the_first_release_is_explained(museum):
    fans.stock(museum)
    assert 'no removed collection "fanz"' in museum.run("collection", "restore", "fanz", status=1).stderr
    museum.run("collection", "remove", "fans")
    next(museum.folder.glob("removed/*.undo.gz")).unlink()
    with museum.open() as home, home.database.writing() as writing:
        writing.execute(tables.facts.delete().filter_by(name="removals of fans"))
    [records] = museum.folder.glob("removed/*.jsonl")
    refusal = museum.run("collection", "restore", "fans", status=1).stderr
    assert ("0.1.0" in refusal, str(records) in refusal, "without --publish" in refusal) == (True, True, True)


def test_memory_does_not_grow_with_the_history(museum):
    fans.stock(museum)
    revision = {"record_id": 1, "saved_by": "lin", "saved_at": 0, "fields": "x" * 10_000}
    with museum.open() as home, home.database.writing() as writing:
        writing.insert(tables.revisions, [revision | {"revision": -number} for number in range(4000)])
    remove_and_restore(museum)
    tracemalloc.start()
    try:
        remove_and_restore(museum)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 15_000_000


def test_every_table_that_belongs_to_a_collection_is_saved_or_outlasts_it():
    # Their rows stay, as tombstones where need be.
    outlasting = {"collections", "profiles", "publications", "renderings", "links", "set_members"}
    owners = {"collections", "records", "media", "publications"}
    belonging = set()
    for table in tables.metadata.tables.values():
        if any(key.column.table.name in owners for key in table.foreign_keys):
            belonging.add(table.name)
    assert belonging - outlasting <= {saved.table.name for saved in SAVED_TABLES}
