import pytest
from sickle import Sickle

from tests.support.installation import find, texts

ROWS = [{"id": str(number), "title": title, "時代": "清 乾隆"} for number, title in enumerate(["謝籃", "油燈", "算盤"])]


@pytest.fixture
def catalogue(museum, union):
    museum.publish("objects", ROWS)
    union.configure(page_size=2)
    union.publish("own", [{"id": "1", "title": "木屐"}])
    union.run("source", "add", "rich", f"{museum.url}/oai")
    union.run("source", "add", "plain", f"{museum.url}/oai/objects", "--prefix", "oai_dc")
    union.run("harvest")
    return union


def test_every_answer_is_valid(catalogue, schema):
    catalogue.run("withdraw", "own", "1")
    pages = [catalogue.oai(verb, "/union/oai") for verb in ("Identify", "ListSets", "ListMetadataFormats")]
    for verb in ("ListRecords", "ListIdentifiers"):
        pages += [
            page
            for prefix in ("oai_dc", "cdwalite")
            for page in catalogue.oai_pages(verb, "/union/oai", metadataPrefix=prefix)
        ]
    assert [str(schema.error_log) for page in pages if not schema.validate(page) or find(page, "oai:error")] == []


def test_each_source_is_a_set_in_dublin_core_and_in_its_harvested_format(catalogue):
    assert texts(catalogue.oai("ListSets", "/union/oai"), "//oai:setSpec") == ["own", "plain", "rich"]
    sizes = {
        (p, s): len(catalogue.oai_records(p, "/union/oai", set=s))
        for p in ("oai_dc", "cdwalite")
        for s in ("plain", "rich")
    }
    assert sizes == {("oai_dc", "plain"): 3, ("oai_dc", "rich"): 3, ("cdwalite", "plain"): 0, ("cdwalite", "rich"): 3}
    harvested = list(Sickle(f"{catalogue.url}/union/oai").ListRecords(metadataPrefix="oai_dc"))
    assert sorted(record.metadata["title"][0] for record in harvested) == sorted(
        ["木屐", *["謝籃", "油燈", "算盤"] * 2]
    )


def test_a_record_says_where_it_came_from_and_whether_it_was_altered(catalogue, museum):
    def origin(spec):
        [found] = catalogue.oai_records("oai_dc", "/union/oai", set=spec)[0].iter("{*}originDescription")
        return found.get("altered"), found[0].text

    assert origin("rich") == ("true", f"{museum.url}/oai")
    assert origin("plain") == ("false", f"{museum.url}/oai/objects")
    assert origin("own") == ("true", f"{catalogue.url}/oai/own")
    assert f"{catalogue.url}/c/own/1" in texts(
        catalogue.oai_records("oai_dc", "/union/oai", set="own")[0], ".//dc:identifier"
    )


def test_only_changes_move_datestamps_and_removals_leave_tombstones(catalogue, museum, let_time_pass):
    let_time_pass()
    since = texts(catalogue.oai("Identify", "/union/oai"), "oai:responseDate")[0]
    catalogue.run("harvest", "--full")
    catalogue.run("reindex")
    assert catalogue.oai_records("oai_dc", "/union/oai", from_=since) == []
    museum.run("withdraw", "objects", "0")
    catalogue.run("source", "remove", "plain")
    catalogue.run("harvest")
    changed = catalogue.oai_records("oai_dc", "/union/oai", from_=since)
    assert sorted(texts(record, "oai:header[@status='deleted']/oai:setSpec") for record in changed) == [
        ["plain"]
    ] * 3 + [["rich"]]


def test_catalogues_that_harvest_each_other_do_not_multiply_records(new_installation):
    north, south, third = map(new_installation, ("north", "south", "third"))
    for installation, title in ((north, "鼎"), (south, "爵"), (third, "尊")):
        installation.publish("objects", [{"id": "1", "title": title}])
    north.run("source", "add", "third", f"{third.url}/oai")
    north.run("source", "add", "south", f"{south.url}/union/oai")
    south.run("source", "add", "north", f"{north.url}/union/oai")

    def settle():
        for installation in (north, south) * 3:
            installation.run("harvest")
        return sorted(north.titles()), sorted(south.titles())

    assert settle() == (["尊", "爵", "鼎"],) * 2
    south.run("source", "add", "third", f"{third.url}/oai")
    assert settle() == (["尊", "爵", "鼎"],) * 2
    north.run("withdraw", "objects", "1")
    assert settle() == (["尊", "爵"],) * 2
