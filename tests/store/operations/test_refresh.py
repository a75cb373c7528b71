"""After an upgrade, renderings and union records are made again: in steps, from what was approved or harvested."""

import pytest

from lianmu.refresh import refresh_briefly
from mappings import mapper, republication
from store.collections.collections import get_collection
from store.collections.records import get_records
from store.database import tables
from store.operations.publication import withdraw_records
from store.operations.refresh import renderings, union_records
from store.operations.refresh.tasks import Pace, refresh_steps
from store.publications import publisher
from store.union import remap
from tests.support.harvests import MockSource
from tests.support.installation import eventually, texts
from tests.support.upgrades import pretend_upgrade

ROWS = [{"id": f"A{number}", "title": f"謝籃 {number}"} for number in range(5)]
NOTHING_FAILED = {"renderings": 0, "union records": 0}


@pytest.fixture
def objects(museum, let_time_pass):
    museum.publish("objects", ROWS)
    let_time_pass(10)
    return museum


@pytest.fixture
def mock(union, provider, let_time_pass):
    """The first record is plain Dublin Core, which is passed on as it came. The second is not, and is written anew."""
    provider.put(1, "素鼎", age=100)
    provider.put(2, "方鼎", age=100, more='<dc:subject scheme="local">禮器</dc:subject>')
    harvesting = MockSource(union, provider)
    harvesting.run()
    let_time_pass(10)
    return harvesting


def upgrade_writer(monkeypatch, change=lambda xml: xml.replace("謝籃".encode(), "提籃".encode())):
    """Returns the keys that are rendered from now on. Only oai_dc is written otherwise."""
    render = publisher.render
    rendered = []

    def changed_render(description):
        rendered.append(description.view.key)
        formats = render(description)
        return formats | {"oai_dc": change(formats["oai_dc"])}

    monkeypatch.setattr(publisher, "render", changed_render)
    pretend_upgrade(monkeypatch)
    return rendered


def upgrade_reader(monkeypatch, change):
    read_payload = mapper.read_payload
    monkeypatch.setattr(mapper, "read_payload", lambda payload: change(read_payload(payload)))
    pretend_upgrade(monkeypatch)


def datestamps(installation, prefix="oai_dc", path="/oai"):
    return [texts(record, "oai:header/oai:datestamp")[0] for record in installation.oai_records(prefix, path)]


def served_titles(installation):
    return [" ".join(texts(record, ".//dc:title | oai:header/@status")) for record in installation.oai_records()]


def moved(before, after):
    return [later > earlier for earlier, later in zip(before, after, strict=True)]


def test_nothing_that_this_version_made_is_outdated(objects):
    assert objects.json("refresh", "--check") == {"outdated": [], "failed": NOTHING_FAILED}
    assert objects.run("refresh").stdout == "Nothing is outdated.\n"


def test_an_upgrade_that_changes_no_byte_moves_no_datestamp(objects, monkeypatch):
    before = [datestamps(objects), datestamps(objects, "lido"), datestamps(objects, path="/union/oai")]
    pretend_upgrade(monkeypatch)
    outdated = objects.json("refresh", "--check", status=1)["outdated"]
    assert outdated == ["renderings", "union records", "union index"]
    assert objects.json("refresh") == {"refreshed": outdated, "failed": NOTHING_FAILED}
    assert objects.json("refresh", "--check")["outdated"] == []
    assert [datestamps(objects), datestamps(objects, "lido"), datestamps(objects, path="/union/oai")] == before


def test_only_the_records_and_formats_whose_bytes_change_get_a_new_datestamp(objects, monkeypatch):
    before = datestamps(objects)
    upgrade_writer(monkeypatch, lambda xml: xml.replace("謝籃 3".encode(), "提籃 3".encode()))
    assert served_titles(objects)[3] == "謝籃 3"
    objects.run("refresh")
    assert served_titles(objects)[3] == "提籃 3"
    assert moved(before, datestamps(objects)) == [False, False, False, True, False]
    assert datestamps(objects, "cdwalite") == before


def test_no_draft_correction_or_withdrawn_record_is_published(objects, monkeypatch):
    objects.load("objects", [{"id": "A0", "title": "謝籃 未審"}, {"id": "B", "title": "謝籃 草稿"}])
    objects.run("withdraw", "objects", "A1")
    before = objects.json("collection", "list")
    upgrade_writer(monkeypatch)
    objects.run("refresh")
    assert served_titles(objects) == ["提籃 0", "deleted", "提籃 2", "提籃 3", "提籃 4"]
    assert objects.json("collection", "list") == before
    assert "謝籃 未審" in objects.run("export", "objects", "--format", "csv").stdout


def test_a_restricted_collection_stays_unharvested(objects, monkeypatch):
    objects.run("collection", "edit", "objects", "--restricted")
    upgrade_writer(monkeypatch)
    objects.run("refresh")
    assert served_titles(objects) == ["deleted"] * 5


def test_a_refresh_that_was_stopped_goes_on_from_its_checkpoint_and_the_old_records_serve(objects, monkeypatch):
    monkeypatch.setattr(renderings, "_BATCH_SIZE", 2)
    rendered = upgrade_writer(monkeypatch)
    with objects.open() as home:
        next(refresh_steps(home, Pace()))
    assert served_titles(objects) == ["提籃 0", "提籃 1", "謝籃 2", "謝籃 3", "謝籃 4"]
    objects.run("refresh")
    assert served_titles(objects) == [f"提籃 {number}" for number in range(5)]
    assert sorted(rendered) == [row["id"] for row in ROWS]


def test_a_second_upgrade_during_a_refresh_starts_it_again(objects, monkeypatch):
    monkeypatch.setattr(renderings, "_BATCH_SIZE", 2)
    upgrade_writer(monkeypatch)
    with objects.open() as home:
        next(refresh_steps(home, Pace()))
    upgrade_writer(monkeypatch, lambda xml: xml.replace("提籃".encode(), "花籃".encode()))
    pretend_upgrade(monkeypatch, "third")
    objects.run("refresh")
    assert served_titles(objects) == [f"花籃 {number}" for number in range(5)]


def test_what_staff_do_while_a_batch_is_rendered_is_not_undone(objects, monkeypatch):
    upgrade_writer(monkeypatch)
    render_batch = renderings._render

    def while_staff_work(*arguments):
        rendered = render_batch(*arguments)
        with objects.open() as home, home.database.writing() as writing:
            collection = get_collection(writing, "objects")
            withdraw_records(writing, collection, get_records(writing, collection, ["A1"]))
        objects.publish("objects", [{"id": "A2", "title": "油燈"}])
        return rendered

    monkeypatch.setattr(renderings, "_render", while_staff_work)
    objects.run("refresh")
    assert served_titles(objects) == ["提籃 0", "deleted", "油燈", "提籃 3", "提籃 4"]


def test_a_record_that_the_new_writer_fails_on_is_served_as_it_was_and_reported(objects, monkeypatch, caplog):
    def fail_on_one(xml):
        if "謝籃 2".encode() in xml:
            raise ValueError("odd")
        return xml.replace("謝籃".encode(), "提籃".encode())

    with monkeypatch.context() as faulty:
        upgrade_writer(faulty, fail_on_one)
        assert objects.json("refresh", status=1)["failed"] == {"renderings": 1, "union records": 0}
        assert "objects A2" in caplog.text
        assert served_titles(objects) == ["提籃 0", "提籃 1", "謝籃 2", "提籃 3", "提籃 4"]
        assert "refresh --all" in objects.run("refresh", status=1).stderr
    upgrade_writer(monkeypatch)
    assert objects.json("refresh", "--all")["failed"] == NOTHING_FAILED
    assert served_titles(objects)[2] == "提籃 2"


def test_a_new_reader_is_applied_to_the_stored_xml_with_no_request(mock, monkeypatch):
    before = datestamps(mock.union, path="/union/oai")
    requests = len(mock.provider.requests)
    upgrade_reader(monkeypatch, lambda record: record._replace(places=("安陽",)))
    mock.union.run("refresh")
    assert sorted(mock.union.titles("安陽")) == ["方鼎", "素鼎"]
    assert len(mock.provider.requests) == requests
    assert moved(before, datestamps(mock.union, path="/union/oai")) == [False, True]


def test_a_change_that_only_search_sees_moves_no_datestamp(mock, monkeypatch):
    before = datestamps(mock.union, path="/union/oai")
    upgrade_reader(monkeypatch, lambda record: record._replace(year_from=-1200, year_to=-1100))
    mock.union.run("refresh")
    assert mock.union.search("", "--to-year", -1000)["total"] == 2
    assert datestamps(mock.union, path="/union/oai") == before


@pytest.mark.parametrize(("changed_text", "wanted"), [("禮器", [False, True]), ("樂器", [False, False])])
def test_a_new_way_of_writing_union_records_moves_the_datestamps_of_those_it_changes(
    mock, monkeypatch, changed_text, wanted
):
    before = datestamps(mock.union, path="/union/oai")
    write = republication.write_dublin_core
    monkeypatch.setattr(
        republication, "write_dublin_core", lambda record: write(record).replace(changed_text.encode(), b"")
    )
    pretend_upgrade(monkeypatch)
    mock.union.run("refresh")
    assert moved(before, datestamps(mock.union, path="/union/oai")) == wanted


def test_a_record_with_no_digest_as_the_first_release_stored_it_moves_only_if_its_dublin_core_does(mock, monkeypatch):
    before = datestamps(mock.union, path="/union/oai")
    for change, wanted in (({"year_from": 1, "year_to": 2}, [False, False]), ({"places": ("安陽",)}, [False, True])):
        with mock.union.open() as home, home.database.writing() as writing:
            writing.execute(tables.union_records.update().values(served_digest=None))
        upgrade_reader(monkeypatch, lambda record, change=change: record._replace(**change))
        mock.union.run("refresh", "--all")
        assert moved(before, datestamps(mock.union, path="/union/oai")) == wanted


def test_a_payload_that_the_new_reader_fails_on_stays_and_is_reported(mock, monkeypatch):
    def fail_on_one(record):
        if record.title == "素鼎":
            raise ValueError("odd")
        return record._replace(titles=("圓鼎",))

    upgrade_reader(monkeypatch, fail_on_one)
    assert mock.union.json("refresh", status=1)["failed"] == {"renderings": 0, "union records": 1}
    assert sorted(mock.union.titles("鼎")) == ["圓鼎", "素鼎"]


def test_what_is_harvested_while_a_batch_is_mapped_is_not_undone(mock, monkeypatch):
    upgrade_reader(monkeypatch, lambda record: record._replace(places=("安陽",)))

    def while_a_harvest_runs(*arguments):
        batch = remap.remap_batch(*arguments)
        mock.provider.put(1, "圓鼎")
        mock.provider.delete("oai:mock.example.org:0002")
        mock.run()
        return batch

    monkeypatch.setattr(union_records, "remap_batch", while_a_harvest_runs)
    mock.union.run("refresh")
    assert mock.union.titles("安陽") == ["圓鼎"]


def test_an_installation_with_no_server_is_brought_up_to_date_by_its_commands(mock, monkeypatch):
    upgrade_reader(monkeypatch, lambda record: record._replace(places=("安陽",)))
    eventually(lambda: mock.union.search("安陽")["total"] == 2 and not mock.union.run("search").stderr)
    assert mock.union.json("refresh", "--check")["outdated"] == []


def test_a_refresh_is_left_to_the_process_that_is_at_it(objects, monkeypatch):
    rendered = upgrade_writer(monkeypatch)
    with objects.open() as one, objects.open() as other, one.lock("refresh"):
        assert not refresh_briefly(other, seconds=5)
    assert rendered == []
