"""What an own collection takes back is gone from the union catalogue as it commits, whatever is behind."""

import time
from contextlib import contextmanager
from dataclasses import replace

import pytest
import yaml
from sqlalchemy import select

from harvester.runs.runner import HarvestOptions
from lianmu.own_sources import harvest_changed_collections, harvest_own
from store.collections.collections import get_collection, mark_collections_changed
from store.database.tables import collections, quarantine, renderings
from store.operations.bulk_changes.conversion import RenderAgain
from store.union.sources import get_source, save_harvest_state
from tests.support.images import attach, save_picture
from tests.support.installation import texts
from tests.support.profiles import EXAMPLE_PROFILE

MARKED = {"id": "1", "title": "鼎 zebra", "creator": "zebrawright", "date": "1234", "subject": "bronze"}
OTHER = {"id": "2", "title": "鼎 plain", "creator": "somebody", "date": "1900", "subject": "bronze"}
CORRECTED = MARKED | {"title": "鼎 mended", "creator": "mender", "date": "1901"}


@pytest.fixture
def museum(museum):
    museum.publish("objects", [MARKED, OTHER])
    return museum


@pytest.fixture
def unharvested(monkeypatch):
    """Within it, a command commits its change and gets no further, as when the disk is full."""

    @contextmanager
    def block():
        with monkeypatch.context() as patch:
            patch.setattr("lianmu.own_sources.harvest_changed_collections", lambda *_: [])
            yield

    return block


def harvest_only(museum, **options):
    with museum.open() as home:
        harvest_changed_collections(home, HarvestOptions(**options))


def total(museum, query=""):
    return museum.get("/api/search", params={"q": query}).json()["total"]


def ids_of(museum):
    return [hit["id"] for hit in museum.get("/api/search?sort=added").json()["hits"]]


def leaks(museum, ids, words=("zebra", '"1234"', ">1234")):
    paths = ["/", "/search", "/search.csv", "/api/search", "/api/suggest?q=zeb", "/api/suggest?q=鼎"]
    paths += ["/sources/objects", "/api/sources/objects", "/search/advanced"]
    paths += [f"/union/oai?verb=ListRecords&metadataPrefix={prefix}" for prefix in ("oai_dc", "cdwalite")]
    for id in ids:
        paths += [f"/records/{id}", f"/records/{id}.ris", f"/api/records/{id}"]
    found = []
    for path in paths:
        response = museum.get(path)
        assert response.status_code in (200, 404), path
        found += [(path, word) for word in words if word in response.text]
    return found


CHANGES = {
    "withdrawal": lambda museum: museum.run("withdraw", "objects", "1"),
    "correction": lambda museum: museum.publish("objects", [CORRECTED]),
    "restriction": lambda museum: museum.run("collection", "edit", "objects", "--restricted"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_no_output_has_the_old_value_before_the_harvest_or_before_the_index(museum, unharvested, change):
    ids = ids_of(museum)
    assert leaks(museum, ids)
    with unharvested():
        CHANGES[change](museum)
    left = 0 if change == "restriction" else 1
    assert (leaks(museum, ids), total(museum, "zebra"), total(museum)) == ([], 0, left)
    assert ids[0] not in museum.get("/sitemap.xml").text
    assert museum.get("/api/search?from_year=1200&to_year=1300").json()["total"] == 0
    harvest_only(museum)
    assert (leaks(museum, ids), total(museum, "zebra"), total(museum)) == ([], 0, left)
    museum.run("harvest")
    assert total(museum, "mended") == (change == "correction")


def test_elasticsearch_passes_over_them_too(museum, relay, unharvested):
    museum.configure(**relay.settings)
    ids = ids_of(museum)
    with unharvested():
        museum.run("withdraw", "objects", "1")
    assert (leaks(museum, ids), total(museum)) == ([], 1)


def close_creator(museum):
    profile = yaml.safe_load(museum.run("profile", "show", "objects").stdout)
    (creator,) = [field for field in profile["fields"] if "creator" in field.values()]
    creator["visibility"] = "staff"
    del creator["for_public"]
    profile["crosswalks"] = {"oai_dc": {"title": "{c2}"}}
    museum.run("profile", "apply", "objects", museum.write("closed.yaml", yaml.safe_dump(profile)))


def test_a_closed_field_is_neither_shown_nor_matched(museum, unharvested):
    ids = ids_of(museum)
    with unharvested():
        close_creator(museum)
    assert (leaks(museum, ids, ["zebrawright"]), total(museum, "zebrawright")) == ([], 0)
    harvest_only(museum)
    assert (leaks(museum, ids, ["zebrawright"]), total(museum, "zebrawright")) == ([], 0)


def test_nor_is_it_where_a_harvest_came_between_the_conversion_and_the_new_xml(
    museum, unharvested, short_turns, monkeypatch
):
    ids = ids_of(museum)
    prepare_batch = RenderAgain.prepare_batch

    def harvest_first(change, *arguments):
        if not change.done_count:
            with museum.open() as home:
                harvest_own(home, "objects", HarvestOptions())
                home.index.catch_up()
        prepare_batch(change, *arguments)

    monkeypatch.setattr(RenderAgain, "prepare_batch", harvest_first)
    with unharvested():
        close_creator(museum)
    assert (leaks(museum, ids, ["zebrawright"]), total(museum, "zebrawright")) == ([], 0)


def test_a_withdrawn_aggregate_no_longer_names_its_members(museum, unharvested):
    profile = yaml.safe_load(EXAMPLE_PROFILE) | {"aggregate": True}
    link = {"id": "has", "zh": "包含", "visibility": "public", "type": "link", "link": {"role": "member"}}
    profile["fields"].append(link)
    rows = [{"典藏號": "F-0001", "品名": "山水"}, {"典藏號": "F-0002", "品名": "okapi", "包含": "F-0001"}]
    museum.publish("fans", rows, "--profile", museum.write("f.yaml", yaml.safe_dump(profile)))
    ids = ids_of(museum)
    assert "okapi" in museum.get(f"/api/records/{ids[2]}").json()["collections"]
    with unharvested():
        museum.run("withdraw", "fans", "F-0002")
    assert (leaks(museum, ids, ["okapi"]), total(museum, "山水")) == ([], 1)
    harvest_only(museum)
    assert (leaks(museum, ids, ["okapi"]), total(museum, "山水")) == ([], 1)


def test_a_closed_image_is_not_linked(museum, unharvested):
    image = attach(museum, "1", save_picture(museum, "a.jpg"), "--open")
    ids = ids_of(museum)
    assert leaks(museum, ids, [image])
    with unharvested():
        museum.run("media", "access", image, "closed")
    assert leaks(museum, ids, [image]) == []
    assert museum.get("/api/search?image=yes").json()["total"] == 0


def test_a_record_that_is_withdrawn_while_its_first_harvest_goes_on_is_hidden(museum, unharvested):
    museum.configure(page_size=1)
    with unharvested():
        museum.publish("objects", [{"id": "3", "title": "okapi"}, {"id": "4", "title": "碗"}])

    def withdraw(run):
        if run.added == 1:
            with unharvested():
                museum.run("withdraw", "objects", "3")

    harvest_only(museum, on_page=withdraw)
    with museum.open() as home:
        home.index.catch_up()
    assert (total(museum, "okapi"), total(museum, "鼎")) == (0, 2)
    assert "okapi" not in museum.get("/api/suggest?q=oka").text
    museum.run("harvest")
    assert (total(museum, "okapi"), total(museum)) == (0, 3)


def test_a_corrected_record_has_its_page_again_as_soon_as_it_is_harvested(museum, unharvested):
    museum.configure(page_size=1)
    ids = ids_of(museum)
    with unharvested():
        museum.publish("objects", [CORRECTED, OTHER | {"title": "鼎 mended too"}])
    statuses = []
    harvest_only(museum, on_page=lambda _: statuses.append([museum.get(f"/records/{id}").status_code for id in ids]))
    assert statuses == [[200, 404], [200, 200]]


def test_a_change_that_takes_nothing_back_hides_nothing(museum, unharvested):
    with unharvested():
        museum.publish("objects", [MARKED | {"description": "more"}, OTHER | {"description": "more"}])
    profile = museum.run("profile", "show", "objects").stdout
    renamed = yaml.safe_load(profile)
    [title] = [field for field in renamed["fields"] if field.get("role") == "title"]
    renamed["crosswalks"]["oai_dc"]["title"] = f"{{{title['id']}}}！"
    with unharvested():
        museum.run("profile", "apply", "objects", museum.write("new.yaml", yaml.safe_dump(renamed)))
    assert total(museum, "鼎") == 2
    assert [museum.get(f"/records/{id}").status_code for id in ids_of(museum)] == [200, 200]


def test_xml_that_is_only_written_again_hides_nothing(museum):
    with museum.open() as home, home.database.writing() as writing:
        for row in writing.execute(select(renderings)).all():
            rewritten = {"xml": row.xml.replace(b"><", b"> <"), "change_id": writing.change_id}
            writing.update(renderings, [row._asdict() | rewritten])
        mark_collections_changed(writing, collections.c.id == get_collection(writing, "objects").id)
    assert total(museum) == 2
    harvest_only(museum)
    assert total(museum) == 2


def test_a_record_that_was_served_as_deleted_and_comes_back_unchanged_gets_a_new_datestamp(museum, unharvested):
    with unharvested():
        museum.run("withdraw", "objects", "1")
        listed = museum.oai("ListIdentifiers", "/union/oai", metadataPrefix="oai_dc")
        assert texts(listed, "//oai:header/@status") == ["deleted"]
        museum.run("publish", "objects", "1")
    with museum.open() as home:
        home.database.clock.advance(4_000_000_000)
    museum.run("harvest")
    (record,) = museum.oai_records(path="/union/oai", from_="2090-01-01")
    assert texts(record, ".//dc:title") == ["鼎 zebra"]


def test_too_many_to_name_hide_their_collection_and_no_other(museum, unharvested, monkeypatch):
    museum.publish("objects", [{"id": "3", "title": "碗"}])
    museum.publish("others", [{"id": "1", "title": "盤"}])
    monkeypatch.setattr("store.search.hidden_records.MAX_NAMED", 1)
    with unharvested():
        museum.publish("objects", [{"id": str(number), "title": "new"} for number in range(4, 9)])
        museum.run("withdraw", "objects", "1")
        assert total(museum) == 3
        museum.run("withdraw", "objects", "2")
    assert total(museum) == 1


def test_an_index_that_is_further_behind_than_is_remembered_shows_nothing_old(museum, unharvested, monkeypatch):
    monkeypatch.setattr("store.union.own_harvests._MAX_HARVESTS_KEPT", 2)
    for row in (CORRECTED, OTHER | {"date": "1902"}, OTHER | {"date": "1903"}):
        with unharvested():
            museum.publish("objects", [row])
        harvest_only(museum)
    assert total(museum, "zebra") == 0
    museum.run("harvest")
    assert total(museum) == 2


def test_a_record_that_the_union_cannot_read_loses_its_old_text_and_its_publisher_is_told(museum):
    ids = ids_of(museum)
    museum.configure(max_record_megabytes=1)
    # Each ampersand takes five bytes in XML.
    report = museum.publish("objects", [CORRECTED | {"subject": "&" * 120_000, "title": "&" * 120_000}], status=1)
    assert "left out of the union catalogue (1): 1. The record is over 1 MB" in str(report["errors"])
    assert (leaks(museum, ids), total(museum)) == ([], 1)
    museum.run("withdraw", "objects", "2")
    museum.publish("objects", [CORRECTED])
    assert (museum.titles(), museum.json("source", "quarantine", "objects")) == (["鼎 mended"], [])


def test_an_old_text_that_the_first_release_kept_beside_its_quarantine_goes(museum):
    identifier = museum.search("zebra")["hits"][0]["oai_identifier"]
    with museum.open() as home, home.database.writing() as writing:
        source = get_source(writing, "objects")
        watermarks = {"cdwalite": int(time.time()) + 60}
        save_harvest_state(writing, source, replace(source.state, own_harvests=(), watermarks=watermarks))
        row = {"source_id": source.id, "oai_identifier": identifier, "walk": 1, "found_at": 0}
        writing.insert(quarantine, [row | {"reason": '"too large"', "xml": b""}])
    assert museum.titles() == ["鼎 plain"]
