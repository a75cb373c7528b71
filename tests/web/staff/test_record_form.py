"""The record form, the history and the lists, without a browser."""

from dataclasses import replace
from urllib.parse import quote

import pytest

from store.collections.collections import all_collections, get_collection
from store.collections.records import all_records, find_records_by_key, revise_records
from store.database import StoreUnavailable
from tests.support.forms import notices, page_of, untouched_form
from tests.support.installation import Installation
from tests.support.profiles import BUILTIN, example_rows
from tests.support.staff import PASSWORD, Client, add_user, client

DEEDS = "/staff/c/taipei-deeds"
TITLE, NUMBER, SHELF = "f.title.0", "f.location.0.number.0", "f.location.0.shelf.0"
PARTY = "f.creation.0.creator.{}.name.0".format


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("entering") / "museum")
    for name in BUILTIN:
        installation.load(name, example_rows(name)[:4], "--profile", name)
    awkward = ["一\n\n二", "a  b\tc", "</textarea><b>&amp;\"'", "甲；乙", "一\r二", "　全形　空白"]
    installation.load(
        "inferred", [{"title": text, "subject": text, "description": text, "估價": text} for text in awkward]
    )
    yield installation
    installation.stop()


@pytest.fixture(scope="module")
def admin(site):
    return client(site, "admin")


def stored(site, key, name="taipei-deeds"):
    with site.open() as home, home.database.reading() as reading:
        return find_records_by_key(reading, get_collection(reading, name), [key]).get(key)


def enter(person, key, **more):
    form = untouched_form(person.get(f"{DEEDS}/new")) | {TITLE: "杜賣契", NUMBER: key, SHELF: "七樓"}
    return person.post(f"{DEEDS}/new", form | more)


def edit(person, key, changes):
    return person.post(f"{DEEDS}/edit/{key}", untouched_form(person.get(f"{DEEDS}/edit/{key}")) | changes)


def rewrite(site, key, change):
    """As an older profile, or another program, might have left it."""
    record = stored(site, key)
    with site.open() as home, home.database.writing() as writing:
        revise_records(writing, [replace(record, tree=change(record.tree))], "import")


def test_saving_any_stored_record_untouched_by_any_form_changes_nothing(site, admin):
    with site.open() as home, home.database.reading() as reading:
        everything = [(collection, list(all_records(reading, collection))) for collection in all_collections(reading)]
    for collection, records in everything:
        forms = [form.spec.id for form in (*collection.profile.forms, *collection.profile.entry_forms) if form.spec]
        cases = [(record, None) for record in records] + [(records[0], form) for form in forms]
        for record, form in cases:
            path = f"/staff/c/{collection.name}/edit/{quote(record.key, safe='')}"
            answer = admin.post(path, untouched_form(admin.get(path, params={"form": form})), allow_redirects=False)
            assert (answer.status_code, stored(site, record.key, collection.name)) == (303, record)
        admin.get("/staff/")


def test_an_untouched_record_gains_no_default_and_keeps_its_spaces(site, admin):
    enter(admin, "11-00100")
    rewrite(site, "11-00100", lambda tree: {"title": [" 契\r字 "], "location": tree["location"]})
    before = stored(site, "11-00100")
    assert "No field of 11-00100 changed" in notices(edit(admin, "11-00100", {}))
    assert stored(site, "11-00100") == before


@pytest.mark.parametrize("name", [*BUILTIN, "inferred"])
def test_an_empty_form_can_be_previewed_and_assisted_but_not_saved(admin, name):
    form = untouched_form(admin.get(f"/staff/c/{name}/new"))
    answers = [admin.post(f"/staff/c/{name}/{view}", form).status_code for view in ("preview", "assist", "new")]
    assert answers == [200, 200, 422]


def test_an_error_is_beside_its_field_and_the_input_is_kept(admin):
    answer = enter(admin, "2-35", **{PARTY(0): "", PARTY(1): "黃長", PARTY(2): "<i>"})
    assert answer.status_code == 422
    assert '"2-35" should be' in page_of(answer).get_element_by_id(f"{NUMBER}-wrong").text
    assert untouched_form(answer).items() >= {NUMBER: "2-35", PARTY(0): "黃長", PARTY(1): "<i>"}.items()
    taken = enter(admin, "11-00016", **{PARTY(0): "黃長"})
    assert (taken.status_code, untouched_form(taken)[PARTY(0)]) == (409, "黃長")


def test_a_repeat_is_added_without_javascript(site, admin):
    answer = enter(admin, "11-00101", add="f.creation.0.creator")
    assert (PARTY(1) in untouched_form(answer), stored(site, "11-00101")) == (True, None)


def test_a_copy_has_no_key_and_save_and_add_next_opens_an_empty_form(site, admin):
    form = untouched_form(admin.get(f"{DEEDS}/new?copy=11-00016"))
    assert (form[NUMBER], form[PARTY(7)]) == ("", "張士格")
    assert untouched_form(admin.post(f"{DEEDS}/new", form | {NUMBER: "11-00102", "then": "next"}))[TITLE] == ""
    assert stored(site, "11-00102").tree["cataloguing"][0]["cataloguer"] == ["admin"]


def test_the_preview_has_the_page_and_the_xml_but_no_staff_field(admin):
    page = admin.post(f"{DEEDS}/preview", {TITLE: "招婚字", SHELF: "七樓"}).text
    assert ("dc:title&gt;招婚字" in page, "七樓" in page) == (True, False)


def test_the_picker_finds_a_related_record_by_key_or_by_a_variant_of_its_title(admin):
    for typed in ("11-00016", "杜卖尽根"):
        picks = admin.get(f"{DEEDS}/pick", params={"field": "related.work", "q": typed}).json()["picks"]
        assert any(pick["value"] == "11-00016" and typed in pick["value"] + pick["label"] for pick in picks)


def test_the_second_of_two_editors_is_told_and_loses_nothing(site, admin):
    enter(admin, "11-00103", **{PARTY(0): "張治金"})
    second = client(site, "cataloguer")
    opened = untouched_form(second.get(f"{DEEDS}/edit/11-00103"))
    edit(admin, "11-00103", {TITLE: "他的題名", SHELF: "八樓", PARTY(0): "張冶金"})
    told = second.post(f"{DEEDS}/edit/11-00103", opened | {TITLE: "我的題名", PARTY(1): "黃長"})
    assert (told.status_code, "他的題名" in notices(told)) == (409, True)
    second.post(f"{DEEDS}/edit/11-00103", untouched_form(told))
    tree = stored(site, "11-00103").tree
    assert (tree["title"], tree["location"][0]["shelf"]) == (["我的題名"], ["八樓"])
    assert tree["creation"][0]["creator"] == [{"name": ["張冶金"]}, {"name": ["黃長"]}]


def test_what_was_typed_outlasts_the_sign_in_and_a_wrong_password(site):
    person = client(site, "cataloguer", name=add_user(site, "cataloguer", name="late"))
    form = untouched_form(person.get(f"{DEEDS}/new")) | {
        TITLE: "典田契",
        NUMBER: "11-00104",
        SHELF: "七樓",
        "then": "stay",
    }
    person.session.cookies.clear()

    def press(response, **typed):
        path = page_of(response).xpath("//main//form/@action")[0]
        return person.session.post(site.url + path, untouched_form(response, "//main//form") | typed)

    asked = press(person.session.post(f"{site.url}{DEEDS}/new", form), name="late", password="wrong")
    back = press(press(asked, name="late", password=PASSWORD), resume="1")
    assert (untouched_form(back)[TITLE], PASSWORD in back.text, stored(site, "11-00104")) == ("典田契", False, None)
    stale = person.session.post(f"{site.url}{DEEDS}/new", form)
    assert untouched_form(press(stale, resume="1"))[TITLE] == "典田契"
    person.session.post(f"{site.url}{DEEDS}/new", untouched_form(back))
    assert stored(site, "11-00104").created_by == "late"


def test_another_sites_form_is_not_carried_through_signing_in(site):
    answer = Client(site).post(f"{DEEDS}/new", {"version": 1, TITLE: "假"}, headers={"Sec-Fetch-Site": "cross-site"})
    assert "假" not in answer.text


def test_the_form_comes_back_when_the_record_was_deleted_or_the_database_is_busy(admin, monkeypatch):
    enter(admin, "11-00105")
    form = untouched_form(admin.get(f"{DEEDS}/edit/11-00105")) | {TITLE: "賣地契"}
    admin.post(f"{DEEDS}/steps", {"action": "delete", "record": "1 11-00105"})
    deleted = admin.post(f"{DEEDS}/edit/11-00105", form)

    def busy(*_):
        raise StoreUnavailable("busy")

    monkeypatch.setattr("web.staff.edits.edit_session", busy)
    answers = [deleted, admin.post(f"{DEEDS}/edit/11-00105", form)]
    assert [(answer.status_code, untouched_form(answer)[TITLE]) for answer in answers] == [
        (409, "賣地契"),
        (503, "賣地契"),
    ]


def test_versions_are_compared_and_an_earlier_one_comes_back_as_a_new_one(site, admin):
    enter(admin, "11-00106")
    edit(admin, "11-00106", {TITLE: "找洗字"})
    assert page_of(admin.get(f"{DEEDS}/compare/11-00106")).xpath("//del//text() | //ins//text()") == [
        "杜賣契",
        "找洗字",
    ]
    assert admin.post(f"{DEEDS}/revert/11-00106", {"to": 1, "revision": 1}).status_code == 409
    admin.post(f"{DEEDS}/revert/11-00106", {"to": 1, "revision": 2})
    record = stored(site, "11-00106")
    assert (record.tree["title"], record.revision) == (["杜賣契"], 3)


def listed(person, path, **query):
    return [value.partition(" ")[2] for value in page_of(person.get(path, params=query)).xpath("//td/input/@value")]


def test_staff_search_finds_drafts_by_staff_fields_and_follows_each_change(site, admin):
    enter(admin, "11-00108", **{SHELF: "密室"})
    assert (listed(admin, DEEDS, q="密室"), site.titles("密室")) == (["11-00108"], [])
    admin.post(f"{DEEDS}/steps", {"action": "delete", "record": "1 11-00108"})
    assert (listed(admin, DEEDS, q="密室"), listed(admin, DEEDS, q="密室", state="deleted")) == ([], ["11-00108"])
    admin.post(f"{DEEDS}/steps", {"action": "restore", "record": "1 11-00108"})
    assert listed(admin, DEEDS, q="密室", state="draft") == ["11-00108"]


def test_a_step_takes_every_match_or_the_ticked_but_nothing_that_changed_unseen(site, admin):
    site.load("many", [{"id": f"{word}{n}", "title": word} for word in "碗盤" for n in range(25)])
    path = "/staff/c/many"
    assert "25 records" in notices(admin.post(f"{path}/steps?q=碗", {"action": "submit", "every": "on"}))
    assert page_of(client(site, "reviewer", "many").get("/staff/")).find_class("waiting")[0].text == "25"
    answer = admin.post(f"{path}/steps", {"action": "approve", "record": ["1 碗0", "1 碗0", "7 碗1", "1 盤0"]})
    assert all(text in notices(answer) for text in ("Done for 1 record", "in the meantime", "盤0"))
    assert listed(admin, path, state="final") == ["碗0"]
    assert "Tick some" in notices(admin.post(f"{path}/steps?q=無此物", {"action": "delete", "every": "on"}))
