"""Long work goes in short turns. Between any two of them others save, and the work may be cut off."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest
from lxml import etree

from store.database import Database
from store.database.backend import write_timeout_error
from store.operations.bulk_changes import change, runner
from store.operations.imports import importer
from store.operations.workflow import take_step
from tests.support import fans
from tests.support.installation import find, texts
from tests.support.staff import client
from web.staff.records import lists

pytestmark = pytest.mark.usefixtures("short_turns")

RECORDS = "/api/collections/fans/records"
# The public title and the private valuation change places, so a tree that is read in the wrong profile leaks.
SWAPPED = (
    fans.PROFILE.replace("id: title, zh: 品名", "id: price, was: title, zh: 品名")
    .replace("id: price, zh: 估價", "id: title, was: price, zh: 估價")
    .replace('title: "{title}"', 'title: "{price}（新）"')
)


def rows(size=6, **cells):
    return [{"典藏號": f"F{number}", "品名": f"扇{number}", "估價": "九萬", **cells} for number in range(1, size + 1)]


@pytest.fixture
def admin(museum):
    museum.publish("fans", rows(), "--profile", museum.write("fans.yaml", fans.PROFILE))
    museum.configure(write_wait_seconds=5)
    return client(museum, "admin")


@pytest.fixture
def before_turn(monkeypatch):
    """Has something happen once, before the first turn of that kind of change that follows `done` records."""

    def arrange(kind, done, action):
        take_turn = runner._take_turn
        pending = [action]

        def interposed(home, name, bulk_change):
            if pending and bulk_change.kind == kind and bulk_change.done_count >= done:
                pending.pop()()
            take_turn(home, name, bulk_change)

        monkeypatch.setattr(runner, "_take_turn", interposed)

    return arrange


@pytest.fixture
def after_planning(monkeypatch):
    def arrange(action):
        accept = importer._ImportRun._accept
        pending = [action]

        def interposed(*arguments):
            if pending:
                pending.pop()()
            accept(*arguments)

        monkeypatch.setattr(importer._ImportRun, "_accept", interposed)

    return arrange


def interrupt():
    raise KeyboardInterrupt


def edit(admin, key, **fields):
    response = admin.request("PATCH", f"{RECORDS}/{key}", json={"fields": fields})
    assert response.status_code == 200, response.text


def step(admin, key, action):
    assert admin.post(f"{RECORDS}/{key}/{action}").status_code in (200, 202)


def record(admin, key):
    return admin.get(f"{RECORDS}/{key}").json()


def served(museum, element="title"):
    return [text for item in museum.oai_records() for text in texts(item, f".//dc:{element}")]


def messages(notes):
    return [(note["row"], note["message"]) for note in notes]


@contextmanager
def write_turn_held(museum):
    with museum.open() as home, home.database.writing():
        yield


def test_dry_runs_and_reviews_need_no_write_turn(museum, admin):
    changed = rows(8, 作者="文徵明")
    stamp = admin.get("/staff/c/fans/fields").text.split('name="stamp" value="')[1].split('"')[0]
    admin.post("/staff/c/fans/fields", {"do": "remove count", "stamp": stamp})
    with write_turn_held(museum):
        foretold = museum.publish("fans", changed, "--dry-run")
        impact = fans.apply(museum, SWAPPED, "--dry-run")
        review = admin.get("/staff/c/fans/fields/review", allow_redirects=False)
    assert (foretold["created"], foretold["updated"], foretold["published"]) == (2, 6, 8)
    assert (review.status_code, "Count" in review.text) == (200, True)
    assert fans.apply(museum, SWAPPED) == impact | {"dry_run": False}
    assert museum.publish("fans", changed)["published"] == 8


@pytest.mark.parametrize(
    "command",
    [
        lambda museum: ["import", "fans", museum.csv(rows(40, 作者="文徵明")), "--publish"],
        lambda museum: ["import", "other", museum.csv(rows(40)), "--publish"],
        lambda museum: ["profile", "apply", "fans", museum.write("new.yaml", SWAPPED)],
        lambda _: ["withdraw", "fans", "--all"],
        lambda _: ["collection", "edit", "fans", "--restricted"],
    ],
    ids=["an update", "a new collection", "a profile", "a withdrawal", "a restriction"],
)
def test_no_turn_writes_more_than_a_batch_of_records(museum, admin, monkeypatch, command):
    museum.publish("fans", rows(40))
    writing = Database._turn
    most_rows = 0

    @contextmanager
    def counting(database, *arguments):
        nonlocal most_rows
        with writing(database, *arguments) as transaction:
            yield transaction
            query = "SELECT count(DISTINCT {}) FROM {} WHERE change_id = " + str(transaction._change_id or -1)
            for names in (("id", "records"), ("id", "publications"), ("publication_id", "renderings")):
                most_rows = max(most_rows, transaction.connection.exec_driver_sql(query.format(*names)).scalar())

    monkeypatch.setattr(Database, "_turn", counting)
    museum.run(*command(museum))
    assert most_rows == 2


def test_what_is_done_to_records_during_an_import_is_not_undone(museum, admin, before_turn):
    def meanwhile():
        edit(admin, "F3", 品名="改過的扇", 作者="唐寅")
        step(admin, "F4", "withdraw")
        assert admin.request("DELETE", f"{RECORDS}/F5").status_code in (200, 202)

    before_turn("import", 2, meanwhile)
    report = museum.publish("fans", rows(7, 作者="文徵明", 數量="1"))
    edited = record(admin, "F3")
    assert [edited["fields"][label] for label in ("品名", "作者", "數量")] == ["改過的扇", "唐寅", "1"]
    assert (edited["state"], record(admin, "F4")["fields"]["作者"]) == ("draft", "文徵明")
    assert admin.get(f"{RECORDS}/F5").status_code == 404
    assert served(museum) == ["扇1", "扇2", "扇3", "扇6", "扇7"]
    assert (served(museum, "creator"), report["published"]) == (["文徵明"] * 4, 4)
    assert [(row, text[:20]) for row, text in messages(report["warnings"])] == [
        (4, 'admin changed "F3" d'),
        (6, '"F5" was deleted dur'),
    ]


def test_an_import_does_not_publish_an_edit_that_came_after_its_check(museum, admin, after_planning):
    museum.load("fans", rows(8))
    after_planning(lambda: edit(admin, "F8", 品名="未審"))
    report = museum.publish("fans", rows(8))
    assert (served(museum)[-1], record(admin, "F8")["state"], report["published"]) == ("扇7", "draft", 1)
    assert "did not publish" in report["warnings"][0]["message"]


def test_a_row_whose_key_or_unique_value_is_taken_meanwhile_is_named_and_overwrites_nothing(
    museum, admin, after_planning
):
    def meanwhile():
        assert admin.post(RECORDS, json={"fields": {"典藏號": "F7", "品名": "另一把"}}).status_code == 201
        edit(admin, "F1", 數量="8")

    fans.apply(museum, fans.PROFILE.replace("en: Count,", "en: Count, unique: true,"))
    after_planning(meanwhile)
    new_rows = [row | {"數量": row["典藏號"][1:]} for row in rows(9)[6:]]
    report = museum.publish("fans", new_rows, status=1)
    assert (report["created"], report["rejected"], [note["row"] for note in report["errors"]]) == (1, 2, [2, 3])
    assert "belongs to record F1" in report["errors"][1]["message"]
    assert (record(admin, "F7")["fields"]["品名"], served(museum)[6:]) == ("另一把", ["扇9"])


def test_a_form_and_an_import_never_get_the_same_generated_key(museum, after_planning):
    profile = fans.PROFILE.replace("required: true}", 'required: true, generate: "G{@serial}"}')
    museum.publish("fans", [{"品名": "甲"}], "--profile", museum.write("fans.yaml", profile))
    admin = client(museum, "admin")
    after_planning(lambda: admin.post(RECORDS, json={"fields": {"品名": "乙"}}))
    assert museum.publish("fans", [{"品名": "丙"}, {"品名": "丁"}, {"品名": "戊"}])["created"] == 3
    admin.post(RECORDS, json={"fields": {"品名": "己"}})
    titles = {key: tree["title"][0] for key, tree in fans.trees(museum).items()}
    assert titles == {f"G{number}": title for number, title in enumerate("甲乙丙丁戊己", 1)}


def test_an_import_that_is_cut_off_says_so_and_the_next_command_finishes_it(museum, admin, before_turn):
    before_turn("import", 2, interrupt)
    stopped = museum.run("import", "fans", museum.csv(rows(12)), "--publish", status=1)
    assert ("is not finished" in stopped.stderr, "created" in stopped.output) == (True, False)
    assert len(served(museum)) == 8
    assert museum.json("collection", "list")[0]["published"] == 12
    assert museum.search("")["total"] == 12


def test_an_import_that_is_cut_off_before_it_is_accepted_leaves_nothing(museum, admin, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(importer, "accept", lambda *_, **__: interrupt())
        museum.run("import", "other", museum.csv(rows(12)), "--publish", status=1)
    assert [collection["name"] for collection in museum.json("collection", "list")] == ["fans"]
    assert museum.publish("other", rows(3))["created"] == 3
    assert list(fans.trees(museum, "other")) == ["F1", "F2", "F3"]


def test_a_backup_from_the_middle_of_an_import_restores_all_of_it(museum, admin, union, before_turn):
    backup = museum.files / "backup.tar.gz"
    before_turn("import", 2, lambda: museum.run("backup", backup))
    museum.publish("fans", rows(12))
    union.run("restore", backup)
    assert union.json("collection", "list")[0]["published"] == 12


def test_an_import_that_the_disk_has_no_room_for_is_not_begun(museum, admin, monkeypatch):
    monkeypatch.setattr(Database, "free_bytes", lambda _: 20_000)
    report = museum.publish("fans", rows(20), status=1)
    assert ("free space" in report["errors"][0]["message"], len(fans.trees(museum))) == (True, 6)


def test_publishing_all_leaves_out_what_is_changed_meanwhile(museum, admin, before_turn):
    def meanwhile():
        edit(admin, "F4", 品名="未審")
        step(admin, "F5", "withdraw")

    museum.load("fans", rows(作者="文徵明"))
    before_turn("publish", 2, meanwhile)
    result = museum.run("publish", "fans", "--all")
    assert (served(museum), len(served(museum, "creator"))) == (["扇1", "扇2", "扇3", "扇4", "扇6"], 4)
    assert ("Published 4 records" in result.stdout, "meanwhile: F4" in result.stderr) == (True, True)


def test_records_that_await_conversion_are_read_and_saved_in_the_new_profile(museum, admin, before_turn):
    def meanwhile():
        pages = ["/c/fans/F6", "/c/fans", "/c/fans?q=扇", "/search?q=扇", "/oai?verb=ListRecords&metadataPrefix=oai_dc"]
        for page in pages:
            text = re.sub("</?mark>", "", museum.get(page).text)
            assert ("扇6" in text, "九萬" in text) == (True, False), page
        assert "九萬" not in museum.run("export", "fans", "--public", "--format", "csv").stdout
        assert record(admin, "F6")["fields"] == {"典藏號": "F6", "品名": "扇6", "估價": "九萬"}
        assert "文徵明" in admin.get("/staff/c/fans/compare/F3").text
        edit(admin, "F5", 作者="唐寅")
        step(admin, "F4", "withdraw")
        assert admin.post(RECORDS, json={"fields": {"典藏號": "F7", "品名": "扇7", "估價": "九萬"}}).status_code == 201
        assert "still being converted" in fans.apply(museum, fans.PROFILE, "--dry-run", status=1)["error"]

    edit(admin, "F3", 作者="文徵明")
    before_turn("convert", 2, meanwhile)
    fans.apply(museum, SWAPPED)
    trees = fans.trees(museum)
    assert [(tree["price"], tree["title"]) for tree in trees.values()] == [([f"扇{n}"], ["九萬"]) for n in range(1, 8)]
    assert trees["F5"]["maker"] == ["唐寅"]
    assert served(museum) == [f"扇{number}（新）" for number in (1, 2, 3, 5, 6)]
    assert museum.titles("九萬") == []


def test_a_value_set_aside_from_a_record_that_is_saved_during_the_change_comes_back(museum, admin, before_turn):
    before_turn("convert", 0, lambda: edit(admin, "F6", 作者="唐寅"))
    fans.apply(museum, fans.PROFILE.replace("  - {id: price, zh: 估價, en: Valuation}\n", ""))
    assert fans.apply(museum, fans.PROFILE)["brought_back"] == 6
    assert fans.trees(museum)["F6"] == {"number": ["F6"], "title": ["扇6"], "maker": ["唐寅"], "price": ["九萬"]}


def state_of(museum):
    export = museum.run("export", "fans", "--format", "csv", status=None).stdout
    items = [etree.tostring(part) for item in museum.oai_records() for part in find(item, "oai:metadata")]
    return export, items, sorted(museum.titles())


@pytest.mark.parametrize(
    ("preparation", "command"),
    [
        (None, lambda museum: ["profile", "apply", "fans", museum.write("new.yaml", SWAPPED)]),
        (None, lambda _: ["withdraw", "fans", "--all"]),
        (None, lambda _: ["collection", "edit", "fans", "--restricted"]),
        (None, lambda _: ["collection", "remove", "fans"]),
        (["collection", "remove", "fans"], lambda _: ["collection", "restore", "fans"]),
    ],
    ids=["a profile", "a withdrawal", "a restriction", "a removal", "its undo"],
)
def test_a_change_comes_out_the_same_if_it_is_cut_off_before_every_turn(
    museum, union, monkeypatch, preparation, command
):
    for installation in (museum, union):
        installation.configure(repository_id="example.org", base_url="https://example.org")
        installation.publish("fans", rows(3), "--profile", installation.write("fans.yaml", fans.PROFILE))
        if preparation:
            installation.run(*preparation)
    union.run(*command(union))

    take_turn = runner._take_turn
    attempts = count()

    def every_other_turn(*arguments):
        if next(attempts) % 2 == 0:
            interrupt()
        take_turn(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(runner, "_take_turn", every_other_turn)
        assert "is not finished" in museum.run(*command(museum), status=1).stderr
        while "is not finished" in museum.run("collection", "list").stderr:
            pass
    assert next(attempts) > 4
    assert state_of(museum) == state_of(union)


def test_a_collection_that_is_being_removed_keeps_its_name(museum, admin, before_turn):
    def meanwhile():
        refused = museum.run("collection", "add", "fans", "--profile", museum.files / "fans.yaml", status=1)
        assert "being removed" in refused.stderr
        assert admin.request("PATCH", f"{RECORDS}/F6", json={"fields": {"作者": "唐寅"}}).status_code == 404

    before = fans.trees(museum)
    before_turn("erase", 2, meanwhile)
    museum.run("collection", "remove", "fans")
    museum.run("collection", "restore", "fans")
    assert fans.trees(museum) == before


def test_a_record_withdrawn_while_its_collection_comes_back_stays_withdrawn(museum, admin, before_turn):
    museum.run("collection", "remove", "fans")
    before_turn("restore publications", 0, lambda: step(admin, "F2", "withdraw"))
    museum.run("collection", "restore", "fans")
    assert served(museum) == ["扇1", "扇3", "扇4", "扇5", "扇6"]


def test_a_record_that_cannot_be_rendered_is_taken_down_and_named(museum, admin, monkeypatch):
    render_record = change.render_record

    def faulty(collection, view):
        if view.key == "F3":
            raise ValueError
        return render_record(collection, view)

    monkeypatch.setattr(change, "render_record", faulty)
    assert "(1): F3" in fans.apply(museum, SWAPPED, status=1)["error"]
    assert served(museum) == [f"扇{number}（新）" for number in (1, 2, 4, 5, 6)]
    assert record(admin, "F3")["state"] == "draft"


def test_a_second_long_change_waits_and_a_withdrawal_does_not(museum, admin, before_turn):
    def meanwhile():
        museum.run("withdraw", "fans", "F1")
        assert "Another change to many records" in fans.apply(museum, SWAPPED, status=1)["error"]

    museum.configure(write_wait_seconds=1)
    before_turn("import", 2, meanwhile)
    museum.publish("fans", rows(12))
    assert served(museum) == [f"扇{number}" for number in range(2, 13)]


def test_a_step_on_all_matches_that_is_cut_off_says_how_far_it_got(museum, admin, monkeypatch):
    def fail_at_the_second_batch(session, records, *arguments):
        if next(batches) == 1:
            raise write_timeout_error(5)
        return take_step(session, records, *arguments)

    batches = count()
    monkeypatch.setattr(lists, "take_step", fail_at_the_second_batch)
    page = admin.post("/staff/c/fans/steps?q=扇", {"action": "withdraw", "every": "1"}).text
    assert ("Done for 2 records" in page, "4 records were not reached" in page, len(served(museum))) == (True, True, 4)
    admin.post("/staff/c/fans/steps?q=扇", {"action": "withdraw", "every": "1"})
    assert served(museum) == []


def test_a_large_set_is_filled_and_emptied_before_its_form_is_answered(museum, admin):
    def members():
        return texts(museum.oai("ListIdentifiers", metadataPrefix="oai_dc", set="sets:fans.all"), "//oai:identifier")

    fans.apply(museum, fans.PROFILE.replace("en: Title,", "en: Title, for_public: [keyword, brief, detail],"))
    admin.post("/staff/c/fans/sets/new", {"code": "all", "title": "扇", "q": "扇 -扇3"})
    assert [identifier[-2:] for identifier in members()] == ["F1", "F2", "F4", "F5", "F6"]
    admin.post("/staff/c/fans/sets/named/all/withdraw", {"sure": "1"})
    assert members() == []


def test_a_writer_who_waits_is_next_after_the_present_turn(museum):
    """On SQLite, which has no queue, one who writes batch after batch would otherwise keep the others out."""
    order = []

    def save():
        with home.database.writing():
            order.append("save")

    with museum.open() as home, ThreadPoolExecutor() as pool:
        with home.database.writing():
            saving = pool.submit(save)
            time.sleep(0.5)
        with home.database.writing():
            order.append("next batch")
        saving.result()
    assert order == ["save", "next batch"]


def test_a_row_that_an_import_has_yet_to_store_can_be_withdrawn(museum, admin, before_turn):
    def cut_off():
        assert "import under way" in admin.post(f"{RECORDS}/F12/withdraw", json={}).json()["error"]
        raise KeyboardInterrupt

    before_turn("import", 2, cut_off)
    museum.run("import", "fans", museum.csv(rows(12)[6:]), "--publish", status=1)
    museum.run("withdraw", "fans", "F12")
    assert (museum.titles("扇11"), museum.titles("扇12")) == (["扇11"], [])
