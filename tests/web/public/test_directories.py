"""The pages of people, concepts and institutions, and their JSON."""

import re
from urllib.parse import quote

import pytest

from store.index.tantivy.engine import TantivyEngine
from tests.support.authorities import add_entry
from tests.support.installation import Installation
from tests.support.two_languages import GALLERY, PALACE, link, open_page, record_path, stock, titles, words

GALLERY_PAGE = f"/institutions/{quote(GALLERY, safe='')}"
LISTS = ("/people", "/concepts", "/institutions")
PAGES = ("/people/wen-zhengming", "/people/name/吳華源", "/concepts/object/bowl", "/concepts/period/song", GALLERY_PAGE)


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    installation = stock(Installation(tmp_path_factory.mktemp("union") / "union"))
    yield installation
    installation.stop()


def listed(page):
    return [words(entry) for entry in page.xpath("//ul[contains(@class, 'directory')]//a/span[1]/span[1]")]


def test_a_person_has_years_and_names_and_own_works_apart_from_the_others(union):
    page = open_page(union, "/people/wen-zhengming")
    for fact in ("文徵明 1470–1559", "徵仲", "衡山居士", "Wen Cheng-ming", "Ming dynasty", "model-compiled"):
        assert fact in words(page)
    own = page.get_element_by_id("works-maker")
    by_holder = {words(holding.find(".//a")): titles(holding) for holding in own.find_class("holding")}
    assert by_holder == {PALACE: ["明文徵明山水 軸"], GALLERY: ["Pines"]}
    assert titles(page.get_element_by_id("works-attributed")) == ["Orchids"]
    assert titles(page.get_element_by_id("works-after")) == ["Rocks"]


def test_a_concept_has_its_labels_its_neighbours_and_the_works_of_every_institution(union):
    page = open_page(union, "/concepts/object/bowl", "zh")
    assert (words(page.find(".//h1")), words(page.find_class("subtitle")[0])) == ("碗", "bowl")
    assert words(page.get_element_by_id("broader").find("dd")) == "容器 vessel4"
    assert [words(entry) for entry in page.get_element_by_id("narrower").iter("li")] == ["茶碗 tea bowl1"]
    assert sorted(titles(page)) == ["Tea bowl", "玉碗", "青瓷蓮瓣紋碗"]


def test_a_records_holder_has_a_page_with_its_collections_objects_people_and_periods(union):
    page = open_page(union, link(open_page(union, record_path(union, "e1")), GALLERY))
    assert (words(page.find(".//h1")), len(titles(page))) == (GALLERY, 5)
    headings = [words(heading) for heading in page.find_class("browse")[0].iter("h2")]
    assert headings == ["Collection", "Object", "Medium", "Person", "Period"]


@pytest.mark.parametrize("path", ["/", *LISTS, *PAGES])
def test_every_count_is_the_total_that_its_link_leads_to(union, path):
    counted = open_page(union, path).xpath("//main//a[span[@class='count'] or @class='total' or @class='button']")
    assert counted
    for anchor in counted:
        count = re.search(r"\d+", words([anchor, *anchor.find_class("count")][-1]))[0]
        total = open_page(union, anchor.get("href")).xpath("//h1/*[@class='total'] | //main//a[@class='button']")[0]
        assert words(total).split()[0] == count, anchor.get("href")


@pytest.mark.parametrize("path", [*LISTS, *PAGES, "/people/wen-zhengming?qualifier=after"])
def test_each_page_links_to_its_json_which_other_sites_may_read(union, path):
    response = union.get(link(open_page(union, path), "JSON").removeprefix(union.url))
    assert response.url == union.get(f"/api{path}").url
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (200, "*")


def test_the_json_of_a_person_counts_their_works_and_pages_through_them(union):
    person = union.get("/api/people/person/wen-zhengming?lang=en").json()
    assert (person["label"], person["year_from"], person["count"]) == ("Wen Zhengming", 1470, 4)
    assert {name: works["count"] for name, works in person["works"].items()} == {
        "maker": 2,
        "attributed": 1,
        "after": 1,
    }
    first = union.get("/api/people/wen-zhengming?qualifier=maker&limit=1").json()
    second = union.get(f"/api/people/wen-zhengming?qualifier=maker&limit=1&cursor={first['next']}").json()
    assert {first["hits"][0]["title"], second["hits"][0]["title"]} == {"Pines", "明文徵明山水 軸"}
    assert second["next"] is None


def test_people_are_browsed_by_count_by_period_and_by_letter_with_paging(museum):
    makers = [
        "Wen Zhengming",
        "文徵明",
        "蘇軾",
        "吳華源",
        *(f"Aa {chr(97 + n // 26)}{chr(97 + n % 26)}x" for n in range(90)),
    ]
    museum.publish("art", [{"id": n, "title": "Untitled", "creator": maker} for n, maker in enumerate(makers)])
    page = open_page(museum, "/people")
    assert (listed(page)[0], words(page.find_class("total")[0])) == ("Wen Zhengming", "93 people")
    assert listed(open_page(museum, link(page, "Song dynasty"))) == ["Su Shi"]
    by_name = open_page(museum, link(page, "A–Z"))
    assert listed(open_page(museum, link(by_name, "Next"))) == ["Su Shi", "Wen Zhengming", "吳華源"]
    assert listed(open_page(museum, link(by_name.find_class("letters")[0], "W"))) == ["Wen Zhengming", "吳華源"]


def test_concepts_are_browsed_by_kind_as_a_tree_of_only_what_records_have(union):
    page = open_page(union, "/concepts")
    [vessel] = page.xpath("//li[a/span/span='vessel']")
    assert [words(entry) for entry in vessel.xpath(".//a/span[1]/span[1]")] == ["vessel", "bowl", "tea bowl", "vase"]
    assert "snuff bottle" not in listed(page)
    assert listed(open_page(union, link(page, "Period")))[:2] == ["Song dynasty", "Southern Song dynasty"]


def test_a_name_that_the_vocabulary_lacks_has_a_page_only_while_a_public_record_has_it(museum):
    stock(museum)
    assert titles(open_page(museum, "/people/name/吴华源")) == ["花鳥"]
    museum.run("withdraw", "palace", "c4")
    for root in ("", "/api"):
        assert museum.get(f"{root}/people/name/吳華源").status_code == 404
        assert "吳華源" not in museum.get(f"{root}/people").text


def test_a_built_in_concept_that_no_record_has_says_so(union):
    for path in ("/people/dong-qichang", "/concepts/object/snuff-bottle"):
        assert "No record is linked to this yet" in words(open_page(union, path))


def test_an_authority_entry_and_the_persons_page_lead_to_each_other(museum):
    stock(museum)
    entry = add_entry(museum, "文徵明", "文待詔")
    person = open_page(museum, link(open_page(museum, f"/authorities/{entry.id}"), "Wen Zhengming across"))
    assert link(person.find_class("fields")[0], "文徵明") == f"{museum.url}/authorities/{entry.id}"


def test_an_entry_that_no_public_record_has_gets_no_page_and_is_neither_listed_nor_suggested(museum):
    stock(museum)
    painter = add_entry(museum, "吳華源", "吳子深")
    donor = add_entry(museum, "吳捐贈", "Wu Juanzeng")
    museum.run("reindex")
    page = open_page(museum, link(open_page(museum, f"/authorities/{painter.id}"), "吳華源 across"))
    assert (titles(page), "authority files" in words(page)) == (["花鳥"], True)
    assert link(page.find_class("fields")[0], "吳華源") == f"{museum.url}/authorities/{painter.id}"
    assert museum.get(f"/people/authority/{donor.id}").status_code == 404
    assert "across the union" not in words(open_page(museum, f"/authorities/{donor.id}"))
    assert [path for path in ("/people", "/api/people", "/api/suggest?q=吳") if "吳捐贈" in museum.get(path).text] == []


def test_a_loaded_term_has_a_page_while_a_public_record_has_it(museum):
    terms = "id,zh,en,broader\nA/1 é?,海怪紋,kraken motif,\nA2,海妖紋,siren motif,海怪紋\n"
    museum.run("vocabulary", "load", "motifs", museum.write("motifs.csv", terms))
    museum.publish("objects", [{"id": "1", "title": "Dish", "subjects": "kraken motif"}])
    address = link(open_page(museum, "/concepts?kind=subject"), "kraken")
    page = open_page(museum, address)
    assert (titles(page), "“motifs”" in words(page), "siren" in words(page)) == (["Dish"], True, False)
    museum.run("withdraw", "objects", "1")
    assert museum.get(address.removeprefix(museum.url)).status_code == 404


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/people/nobody", 404),
        ("/people/name/", 404),
        ("/people/name/%00", 404),
        ("/people/object/bowl", 404),
        ("/concepts/person/wen-zhengming", 404),
        ("/institutions/%20", 404),
        ("/institutions/nowhere", 404),
        ("/concepts?kind=person", 400),
        ("/people?sort=age", 400),
        ("/people/wen-zhengming?qualifier=owner", 400),
        ("/people/wen-zhengming?qualifier=maker&institution=nowhere&page=999999999", 200),
        ("/people?period=nothing&letter=%00&page=999999999", 200),
        ("/concepts?kind=script", 200),
    ],
)
def test_an_odd_address_gets_a_plain_answer(union, path, status):
    assert (union.get(path).status_code, union.get(f"/api{path}").status_code) == (status, status)


def test_an_empty_catalogue_has_empty_lists(museum):
    assert [len(open_page(museum, path).find_class("empty")) for path in LISTS] == [1, 1, 1]


def test_while_an_older_index_serves_the_pages_that_need_concepts_ask_to_wait_and_the_rest_work(union, monkeypatch):
    added = {"object", "medium", "person", "concept", "rights", "language"}
    monkeypatch.setattr(TantivyEngine, "has_facets", lambda _, names: added.isdisjoint(names))
    for path in ("/people", "/concepts", "/people/wen-zhengming", "/concepts/object/bowl"):
        for response in (union.get(f"{path}?lang=en"), union.get(f"/api{path}?lang=en")):
            assert (response.status_code, response.headers["Retry-After"]) == (503, "30")
            assert "until the index has been rebuilt" in response.text
    working = ("/", "/search?q=bowl", "/api/suggest?q=bowl", "/institutions", GALLERY_PAGE, record_path(union, "c1"))
    assert [union.get(path).status_code for path in working] == [200] * len(working)
