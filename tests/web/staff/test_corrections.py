"""The workbench's pages for corrections, and an authority entry as a concept."""

import pytest
from lxml import html

from tests.support.pages import accessibility_faults
from tests.support.staff import client
from tests.support.vocabularies import AARDVARK, AARDVARK_IN_ENGLISH, BOWL, OKAPI, TABLE, hit, load, stock


def served(museum, **arguments):
    """By the server alone, since a command would first finish what the server had left."""
    return {hit["title"] for hit in museum.get("/api/search", params=arguments).json()["hits"]}


def boxes(response):
    return html.fromstring(response.text).xpath("//main//form")[0].fields


@pytest.mark.parametrize("width", [360, 1280])
def test_a_link_is_replaced_and_put_back_in_a_browser(museum, new_page, width):
    admin = client(stock(museum), "admin")
    page = new_page(width=width)
    page.context.add_cookies([{"name": c.name, "value": c.value, "url": museum.url} for c in admin.session.cookies][:1])
    faults = []

    def press(role, name):
        with page.expect_navigation():
            page.get_by_role(role, name=name, exact=True).first.click()
        faults.extend(accessibility_faults(page))

    page.goto(f"{museum.url}/staff/corrections/records/{hit(museum, BOWL)['id']}?lang=en")
    assert f"from the title {BOWL}" in page.inner_text("table")
    page.check("[value='object/bowl']")
    page.get_by_label("Link to").fill("竹")
    press("button", "Save the correction")
    assert "material/bamboo" in page.inner_text("[role=alert]")
    page.get_by_label("Link to").fill("object/cup")
    press("button", "Save the correction")
    assert (served(museum, q="bowl"), served(museum, q="cup")) == (set(), {BOWL})
    press("link", "Corrections")
    press("button", "Undo")
    press("link", BOWL)
    press("button", "Undo")
    assert (served(museum, q="bowl"), served(museum, q="cup")) == ({BOWL}, set())
    assert faults == []


def test_a_value_is_corrected_from_the_list_or_from_a_record_that_has_it(museum):
    admin = client(stock(museum, ("甲", "", "碗"), ("白玉乙", "", "碗")), "admin")
    path = f"/staff/corrections/records/{hit(museum, '白玉乙')['id']}"
    assert admin.post(path, {"value": "白玉乙", "unlink": "object/bowl"}).status_code == 422
    assert admin.post(path, {}).status_code == 422
    admin.post(path, {"value": "碗", "unlink": "object/bowl"})
    assert not {"甲", "白玉乙"} & served(museum, q="bowl")
    listing = admin.post("/staff/corrections", {"value": "<b>甲</b>", "link": "name/<i>某"})
    assert "&lt;b&gt;甲" in listing.text
    assert "<i>某" not in listing.text
    assert admin.get("/staff/corrections/records/absent").status_code == 404


def test_an_entry_is_a_concept_with_a_broader_term_a_kind_and_years(museum):
    admin = client(stock(museum), "admin")
    entry = {"kind": "terms", "name": "蟻狪", "variants": "aardvark", "broader": "subject/animal", "years": "-221..9"}
    admin.post("/staff/authorities/new", entry | {"concept_kind": "subject"})
    assert served(museum, concept="authority/1") == served(museum, q="animal") == {AARDVARK, AARDVARK_IN_ENGLISH}

    stored = dict(boxes(admin.get("/staff/authorities/1")))
    assert (stored["concept_kind"], stored["years"]) == ("subject", "-221..9")
    assert stored["broader"].endswith("[subject/animal]")
    admin.post("/staff/authorities/1", stored | {"variants": ""})
    assert served(museum, q="animal") == {AARDVARK}
    admin.post("/staff/authorities/1/remove", {"sure": "on"})
    assert served(museum, q="animal") == set()


def test_an_entry_adds_to_a_built_in_or_loaded_concept_of_its_name(museum):
    load(stock(museum, "Lidded gaiwan"), TABLE)
    admin = client(museum, "admin")
    admin.post("/staff/authorities/new", {"kind": "terms", "name": "碗", "variants": "gaiwan"})
    admin.post("/staff/authorities/new", {"kind": "terms", "name": "蟻狪", "broader": "歐卡皮"})
    assert served(museum, object="object/bowl") == {BOWL, "Lidded gaiwan"}
    assert served(museum, q="okapi") == {OKAPI, AARDVARK, AARDVARK_IN_ENGLISH}
    assert "own" in html.fromstring(admin.get("/staff/authorities").text).xpath("string(//main//ul/li)")


def test_a_mistake_in_the_new_boxes_is_shown_beside_its_box(museum):
    admin = client(museum, "admin")
    for box, typed in [("broader", "竹"), ("broader", "zzz"), ("years", "soon"), ("concept_kind", "object")]:
        page = html.fromstring(admin.post("/staff/authorities/new", {"name": "某人", box: typed}).text)
        assert page.xpath("//*[@aria-invalid]/@name") == [box]
