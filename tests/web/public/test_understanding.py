"""The results and a record, in a catalogue of two languages."""

import pytest
from lxml import html

from tests.support.installation import Installation
from tests.support.staff import client
from tests.support.two_languages import GALLERY, PALACE, link, open_page, record_path, stock, titles, words


@pytest.fixture(scope="module")
def union(tmp_path_factory):
    installation = stock(Installation(tmp_path_factory.mktemp("union") / "union"))
    yield installation
    installation.stop()


def chips(page):
    return [words(chip) for chip in page.xpath("//ul[@class='chips']//a")]


def test_the_page_says_what_each_part_was_taken_for_and_each_leads_to_its_page(union):
    page = open_page(union, "/search?q=宋代碗")
    [understood] = page.find_class("understood")
    assert sorted(titles(page)) == ["Tea bowl", "青瓷蓮瓣紋碗"]
    assert [words(part) for part in understood.iter("dt")] == ["宋代", "碗"]
    assert [words(meaning) for meaning in understood.iter("dd")] == ["Song dynasty 960–1279", "bowl"]
    assert words(open_page(union, link(understood, "Song dynasty")).find(".//h1")) == "Song dynasty"


def test_one_click_leads_to_the_literal_search_which_every_control_keeps_and_one_leads_back(union):
    page = open_page(union, "/search?q=bowl")
    literal = open_page(union, link(page, "Search only for the words as typed"))
    assert (len(titles(page)), titles(literal)) == (3, ["Tea bowl"])
    controls = literal.xpath("//*[@class='controls']//a[not(@class)]/@href | //aside//a/@href")
    assert len(controls) > 8
    assert [address for address in controls if "exact=1" not in address] == []
    assert literal.xpath("//form[@class='years']/input[@name='exact']/@value") == ["1"]
    assert "玉碗" not in union.get(link(literal, "Download").removeprefix(union.url)).text
    assert titles(open_page(union, link(literal, "Search by meaning"))) == titles(page)


def test_words_that_mean_only_themselves_get_no_explanation(union):
    assert open_page(union, '/search?q="bowl"').find_class("understood") == []


@pytest.mark.parametrize(("language", "label"), [("en", "bowl"), ("zh", "碗")])
def test_a_value_that_was_given_as_a_label_shows_as_chosen_in_the_readers_language(union, language, label):
    page = open_page(union, "/search?object=碗", language)
    [chosen] = page.xpath("//*[@id='facet-object']//a[@aria-current]")
    assert words(chosen) == f"{label}3"
    assert len(titles(open_page(union, chosen.get("href")))) == 9


def test_two_concepts_that_share_a_label_are_told_apart(union):
    assert chips(open_page(union, "/search?object=fan")) == ["Object fan", "Object fan (format or mounting)"]


def test_a_concept_and_a_lack_are_filters_that_can_be_removed(union):
    page = open_page(union, "/search?concept=period/song&lacks=creator")
    assert chips(page) == ["Concept Song dynasty", "Lacking Creator"]
    assert chips(open_page(union, link(page, "Concept Song"))) == ["Lacking Creator"]


@pytest.mark.parametrize("arguments", ["", "object=object/vessel", "medium=ink", "medium=ink&concept=material/paper"])
def test_each_value_of_a_merged_facet_leads_to_as_many_records_as_it_counts(union, arguments):
    page = open_page(union, f"/search?{arguments}")
    merged = "@id='facet-object' or @id='facet-medium' or @id='facet-person'"
    offered = page.xpath(f"//*[{merged}]//li/a[not(@aria-current)]")
    assert offered
    for choice in offered:
        assert len(titles(open_page(union, choice.get("href")))) == int(choice.find_class("count")[0].text)


def test_the_first_five_facets_are_open_and_another_opens_when_it_is_in_use(union):
    def open_facets(address):
        return [id.removeprefix("facet-") for id in open_page(union, address).xpath("//details[@open]/@id")]

    assert open_facets("/search") == ["institution", "object", "medium", "person", "period"]
    assert open_facets("/search?image=no")[5:] == ["image"]


def test_the_front_page_browses_by_concepts_of_both_languages(union):
    objects = open_page(union, "/").get_element_by_id("commonest-object")
    assert sorted(titles(open_page(union, link(objects, "bowl")))) == ["Tea bowl", "玉碗", "青瓷蓮瓣紋碗"]


def test_a_hit_marks_what_was_inferred_and_has_a_gloss_only_for_an_english_reader(union):
    english = open_page(union, "/search?q=id:c2")
    assert words(english.find_class("inferred")[0]) == "inferred Wen Zhengming1485–1559"
    assert words(english.find_class("gloss")[0]) == "gloss Ming dynasty · Wen Zhengming · landscape · hanging scroll"
    chinese = open_page(union, "/search?q=id:c2", "zh")
    assert (words(chinese.find_class("inferred")[0]), chinese.find_class("gloss")) == ("推定 文徵明1485–1559", [])
    assert open_page(union, "/search?q=id:e2").find_class("inferred") == []


def test_a_record_has_its_links_apart_from_the_holders_statements_each_with_its_origin(union):
    page = open_page(union, record_path(union, "c2"))
    stated, linked = page.find_class("fields")
    assert "Wen Zhengming" not in words(stated)
    assert "1485–1559 inferred from the title" in words(linked)
    assert "Wen Zhengming 文徵明 1470–1559 inferred from the title" in words(linked)
    assert "painting 繪畫 from the type" in words(linked)
    assert "明文徵明山水 軸" in titles(open_page(union, link(linked, "Wen Zhengming")))
    assert "not a translation" in words(page.find_class("gloss")[0])
    assert "attributed to Wen Zhengming" in words(open_page(union, record_path(union, "e3")).find_class("linked")[0])


def test_only_someone_who_may_correct_links_is_offered_to(museum):
    path = record_path(stock(museum), "c2")
    admin = client(museum, "admin")
    address = link(html.fromstring(admin.get(f"{path}?lang=en").text), "Correct these links")
    assert admin.get(address).status_code == 200
    for other in (museum, client(museum, "supervisor"), client(museum, "admin", "palace", "local")):
        assert address not in other.get(path).text


def test_nothing_inferred_is_in_a_citation_or_in_the_data_for_search_engines(union):
    path = record_path(union, "c2")
    page = open_page(union, path)
    outputs = [words(page.find_class("citation")[0]), page.xpath("//script[@type='application/ld+json']")[0].text]
    outputs += [union.get(address).text for address in (f"{path}.ris", f"{path}.bib", "/search.csv?q=id:c2")]
    for output in outputs:
        assert [word for word in ("Zhengming", "1485", "landscape") if word in output.replace(union.url, "")] == []


def test_similar_records_come_from_the_other_language_and_the_specific_before_the_broad(union):
    page = open_page(union, record_path(union, "c1"))
    similar = titles(page.xpath("//section[h2='Similar records']")[0])
    assert similar.index("Tea bowl") < similar.index("Vase")
    assert "Rocks" not in similar


def test_another_institution_is_among_the_similar_however_many_closer_ones_the_holder_has(museum):
    museum.publish("palace", [{"id": n, "title": "青瓷蓮瓣紋碗", "repository": PALACE} for n in range(12)])
    museum.publish("gallery", [{"id": "e", "title": "Bowl", "repository": GALLERY}])
    assert titles(open_page(museum, record_path(museum, "1"))) == ["青瓷蓮瓣紋碗"] * 5 + ["Bowl"]


def suggested(union, typed):
    suggestions = union.get("/api/suggest", params={"q": typed}).json()["suggestions"]
    return [(entry["text"], entry["kind"], entry["count"]) for entry in suggestions if "concept" in entry]


def test_concepts_and_people_are_suggested_in_either_language_if_some_record_has_them(union):
    assert suggested(union, "茶碗") == [("茶碗", "concept", 1)]
    assert ("jade", "concept", 1) in suggested(union, "jad")
    assert suggested(union, "徵明") == [("徵明", "person", 4)]
    assert suggested(union, "wen cheng-m") == [("Wen Cheng-ming", "person", 4)]
    assert suggested(union, "Dong Qichang") == suggested(union, "snuff") == []


def test_the_api_says_what_was_understood_and_exact_understands_nothing(union):
    answer = union.get("/api/search?q=Song bowl&lang=en").json()
    song, bowl = answer["understood"]
    assert (song["text"], song["kind"], song["year_from"], song["year_to"]) == ("Song", "period", 960, 1279)
    assert (bowl["concepts"][0]["id"], bowl["concepts"][0]["labels"]["zh"]) == ("object/bowl", "碗")
    assert {"value": "object/bowl", "label": "bowl", "count": 2} in answer["facets"]["object"]
    exact = union.get("/api/search?q=Song bowl&exact=1").json()
    assert (exact["total"], [part["kind"] for part in exact["understood"]]) == (1, ["words", "words"])
    assert {"value": "object/bowl", "label": "碗", "count": 1} in exact["facets"]["object"]


def test_the_api_keeps_what_was_inferred_apart(union):
    record = union.get(f"/api{record_path(union, 'c2')}?lang=en").json()
    assert (record["creator"], record["creators"], record["date"]) == (None, [], None)
    assert record["inferred"] == {"creator": "文徵明", "year_from": 1485, "year_to": 1559}
    [person] = record["persons"]
    assert (person["id"], person["qualifier"], person["from"]) == ("person/wen-zhengming", "maker", "titles")
    origins = {concept["id"]: (concept["from"], concept["is_inferred"]) for concept in record["concepts"]}
    assert (origins["object/painting"], origins["period/ming"]) == (("types", False), ("titles", True))
    [hit] = union.get("/api/search?q=id:c2").json()["hits"]
    assert (hit["inferred"], hit["gloss"]) == (record["inferred"], record["gloss"])
    assert hit["gloss"].startswith("Ming dynasty · Wen Zhengming")
