"""The authority files' pages, for staff and for the public."""

import pytest
from lxml import html

from store.authorities.entries import AuthorityKind
from store.operations.collection_settings import change_settings
from tests.support.authorities import add_entry, stock
from tests.support.pages import accessibility_faults
from tests.support.staff import Client, client


def open_page(museum, path, **arguments):
    return html.fromstring(museum.get(path, params=arguments | {"lang": "en"}).text)


def listed_keys(museum, id):
    return open_page(museum, f"/authorities/{id}").xpath("//main//li/small/text()")


def test_an_admin_adds_edits_and_removes_an_entry_and_its_id_is_not_used_again(museum):
    admin = client(stock(museum), "admin")
    viewer = client(museum, "viewer", "art")
    admin.post("/staff/authorities/new", {"name": "溥心畬", "variants": "溥儒\r\n\r\n<b>西山</b>"})
    seen = viewer.get("/staff/authorities?q=儒").text
    assert "&lt;b&gt;西山" in seen
    assert "/staff/authorities/1" not in seen
    assert "溥心畬" not in viewer.get("/staff/authorities?kind=places").text
    assert admin.post("/staff/authorities/new", {"name": "溥心畬"}).status_code == 422
    admin.post("/staff/authorities/1", {"name": "溥心畬", "variants": "Pu Ru"})
    admin.post("/staff/authorities/1/remove")
    assert listed_keys(museum, 1) == ["1", "4"]
    admin.post("/staff/authorities/1/remove", {"sure": "on"})
    assert add_entry(museum).id == 2
    assert [museum.get(f"/authorities/{id}").status_code for id in (1, 10**30)] == [404, 404]


def test_a_mistake_is_shown_beside_its_box_with_the_input_kept(museum):
    admin = client(museum, "admin")
    kiln = {"kind": "places", "name": "龍泉窯", "latitude": "28", "longitude": "119"}
    mistakes = [("links", "javascript:alert(1)"), ("name", "？"), ("variants", "甲" * 101), ("note", "甲" * 2001)]
    mistakes += [("latitude", text) for text in ("91", "nan", "北緯", "")]
    for box, typed in mistakes:
        page = html.fromstring(admin.post("/staff/authorities/new", kiln | {box: typed}).text)
        invalid = page.xpath("//*[@aria-invalid]")
        assert [(control.name, (control.value or "").strip()) for control in invalid] == [(box, typed)]
    assert admin.post("/staff/authorities/new", kiln | {"kind": "people"}).status_code == 422
    assert museum.get("/authorities/1").status_code == 404


def test_a_value_leads_to_its_entry_which_lists_only_what_the_public_may_know(museum):
    entry = add_entry(stock(museum))
    assert open_page(museum, "/c/art/2").xpath("//dd/a[.='溥儒']/@href") == [f"/authorities/{entry.id}"]
    assert "/authorities/" not in museum.get("/c/art/3").text
    assert listed_keys(museum, entry.id) == ["1", "2", "4"]
    assert listed_keys(museum, add_entry(museum, "張大千", "甲", kind=AuthorityKind.TERMS).id) == []
    namesake = add_entry(museum, "Pu Ru", "蒲如")
    museum.run("withdraw", "art", "1")
    assert (listed_keys(museum, entry.id), listed_keys(museum, namesake.id)) == (["2"], ["4"])
    with museum.open() as home:
        change_settings(home, "art", None, True)
    assert listed_keys(museum, entry.id) == []


@pytest.mark.parametrize("path", ["/search", "/c/hwakang-art"])
def test_results_say_which_names_were_included_and_mark_them(demo, path):
    page = open_page(demo, path, q="Pu Ru")
    assert "溥心畬" in page.find_class("variants")[0].text
    assert "溥心畬" in page.xpath("//mark/text()")
    assert not open_page(demo, path, q='"溥儒"').find_class("variants")


@pytest.mark.parametrize(("id", "name"), [(1, "溥心畬"), (2, "張大千"), (3, "羅振玉"), (4, "龍泉窯")])
def test_each_entry_of_the_demo_and_its_records_lead_to_each_other(demo, id, name):
    page = open_page(demo, f"/authorities/{id}")
    assert page.findtext(".//h1/span") == name
    assert f"/authorities/{id}" in open_page(demo, page.xpath("//main//li/a/@href")[0]).xpath("//dd/a/@href")
    assert open_page(demo, page.xpath("//main//a[starts-with(@href, '/search')]/@href")[0]).find_class("variants")
    assert any("openstreetmap.org/?mlat=28.07" in link for link in page.xpath("//@href")) == (name == "龍泉窯")


def test_a_suggested_name_is_searched_with_its_variants(demo):
    offered = demo.get("/api/suggest?q=張大").json()["suggestions"]
    assert {offer["kind"]: offer["query"].partition(":")[2][:1] for offer in offered}["title"] == '"'
    assert "creator:張大千" in [offer["query"] for offer in offered]


def test_the_picker_offers_the_preferred_name_for_a_variant(museum):
    add_entry(stock(museum))
    picks = client(museum, "cataloguer").get("/staff/c/art/pick?field=painter&q=溥儒").json()["picks"]
    assert picks == [{"value": "溥心畬", "label": "溥心畬 · 溥儒 · Pu Ru"}]


def test_entries_and_sets_are_made_in_a_narrow_browser(museum, new_page):
    admin = Client(stock(museum), "admin", [("*", "admin")])
    page = new_page(width=360)
    faults = []
    page.context.add_cookies([{"name": c.name, "value": c.value, "url": museum.url} for c in admin.session.cookies][:1])

    def press(role, name):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).click()
        faults.extend(accessibility_faults(page))

    page.goto(f"{museum.url}/staff/authorities?lang=en")
    press("link", "New entry")
    page.get_by_label("Preferred name").fill("溥心畬")
    page.get_by_label("Variant names").fill("溥儒")
    press("button", "Save")
    press("link", "溥心畬")
    page.goto(f"{museum.url}/staff/c/art?q=溥儒")
    page.get_by_label("2", exact=True).check()
    press("button", "Put in a set…")
    page.get_by_label("Name of the set").fill("精選")
    press("button", "Publish the set")
    assert "1 published record" in page.inner_text("main")
    assert faults == []
