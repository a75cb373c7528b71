import csv
import io
import json

import jsonschema
import pytest
from lxml import etree, html
from openapi_spec_validator import validate

from lianmu.server import build_app

ROWS = [
    ["id", "title", "作者", "時代", "type", "典藏單位", "相關作品", "庫房"],
    ["A1", "墨竹 50% & {副本}", "溥儒", "民國二十五年", "繪畫", "範例博物館", "A2", "祕密"],
    ["A2", "=畫匣", "", "", "木器", "範例博物館", "", ""],
    ["A3", "墨竹圖", "鄭燮", "", "繪畫", "範例博物館", "", ""],
]


@pytest.fixture
def record(museum):
    museum.publish("objects", ROWS)
    return f"/records/{museum.search('A1')['hits'][0]['id']}"


def test_a_record_is_cited_in_three_styles_and_described_for_search_engines(museum, record):
    page, link = html.fromstring(museum.get(record).text), f"{museum.url}/c/objects/A1"
    assert (
        page.find_class("citation")[0].text_content() == f"溥儒. (1936). 墨竹 50% & {{副本}} [繪畫]. 範例博物館. {link}"
    )
    ris = museum.get(f"{record}.ris").text.split("\r\n")
    assert (ris[:4], ris[-2]) == (["TY  - ART", "TI  - 墨竹 50% & {副本}", "AU  - 溥儒", "PY  - 1936"], "ER  - ")
    assert r"title = {{墨竹 50\% \& \textbraceleft{}副本\textbraceright{}}}," in museum.get(f"{record}.bib").text
    described = json.loads(page.xpath("//script[@type='application/ld+json']")[0].text)
    assert (described["creator"][0]["name"], described["dateCreated"], described["sameAs"]) == ("溥儒", "1936", link)


def test_related_records_show_from_both_ends_and_similar_ones_apart(museum, record):
    def listed(path, heading):
        page = html.fromstring(museum.get(f"{path}?lang=en").text)
        return {each.text_content(): each.get("href") for each in page.xpath("//section[h2=$name]//h3/a", name=heading)}

    related = listed(record, "Related records")
    assert (list(related), list(listed(record, "Similar records"))) == (["=畫匣"], ["墨竹圖"])
    assert list(listed(related["=畫匣"], "Related records").values()) == [record]


@pytest.mark.usefixtures("record")
def test_results_download_as_csv_with_no_formula_and_nothing_private(museum):
    saved = museum.get("/search.csv?q=-鄭燮").content
    rows = list(csv.DictReader(io.StringIO(saved.decode("utf-8-sig"))))
    assert saved.startswith(b"\xef\xbb\xbf")
    assert [(row["title"], row["year_from"]) for row in rows] == [("墨竹 50% & {副本}", "1936"), ("'=畫匣", "")]
    assert "祕密" not in saved.decode()
    assert museum.get(f"/search.csv?q={'鼎' * 501}").status_code == 400


def test_the_sitemap_lists_what_is_public(museum, record):
    museum.run("withdraw", "objects", "A2", "A3")
    listed = [each.text for each in etree.fromstring(museum.get("/sitemap.xml").content).iter("{*}loc")]
    assert listed == [f"{museum.url}/", museum.url + record]
    assert f"Sitemap: {museum.url}/sitemap.xml" in museum.get("/robots.txt").text


def test_the_openapi_description_is_valid_complete_and_true(museum, record):
    described = museum.get("/api/openapi.json").json()
    validate(described)
    with museum.open() as home:
        rules = [rule for rule in build_app(home).url_map.iter_rules() if rule.rule.startswith("/api/")]
    assert len([rule for rule in rules if "openapi" not in rule.rule]) <= sum(map(len, described["paths"].values()))
    answers = {
        "Results": "/api/search?q=溥儒墨竹",
        "Record": f"/api{record}",
        "Suggestions": "/api/suggest?q=竹",
        "Source": "/api/sources/objects",
        "People": "/api/people",
        "Person": "/api/people/pu-xinyu",
        "PageOfWorks": "/api/people/pu-xinyu?qualifier=maker",
        "Concepts": "/api/concepts",
        "Concept": "/api/concepts/object/painting",
        "Institutions": "/api/institutions",
        "Institution": "/api/institutions/範例博物館",
    }
    for name, path in answers.items():
        jsonschema.validate(museum.get(path).json(), described | {"$ref": f"#/components/schemas/{name}"})
