"""The files that a vocabulary can be loaded from, and those that are refused."""

import json
from io import BytesIO

import pytest
from rdflib import Graph
from xlsxwriter import Workbook

from mappings.dates import Years
from store.authorities.entries import all_entries
from store.vocabularies.current import current_enricher
from store.vocabularies.loaded import find_vocabulary
from tests.support.installation import Installation, WsgiServer
from tests.support.vocabularies import AARDVARK, AARDVARK_IN_ENGLISH, OKAPI, TABLE, found, load, stock

SKOS = "http://www.w3.org/2004/02/skos/core#"
TURTLE = f"""# Animals
@prefix skos: <{SKOS}> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix : <http://example.org/> .
:scheme a skos:ConceptScheme ; skos:prefLabel "Animals" .
:fauna a skos:Concept ; skos:prefLabel "curious fauna"@en-GB ; skos:narrower :okapi .
:okapi a skos:Concept ; xl:prefLabel [ xl:literalForm "okapi"@en ] .
:aardvark skos:prefLabel "蚁狪"@zh-Hans, "蟻狪"@zh-Hant, "aardvark"@en ; skos:altLabel "ツチブタ"@ja ;
    skos:hiddenLabel "aardvarke"@en ; skos:broader :fauna ; skos:exactMatch <http://example.net/Q1> .
"""
RDF_XML = f"""<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:skos="{SKOS}">
<skos:Concept rdf:about="%s"><skos:prefLabel>%s</skos:prefLabel></skos:Concept>
</rdf:RDF>"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return stock(Installation(tmp_path_factory.mktemp("files") / "museum"))


def concept(site, label):
    with site.open() as home, home.database.reading() as reading:
        [only] = current_enricher(reading).vocabulary.labelled(label)
    return only


def entries(site):
    with site.open() as home, home.database.reading() as reading:
        return {entry.name: entry for entry in all_entries(reading, find_vocabulary(reading, "own").id)}


@pytest.mark.parametrize("syntax", ["turtle", "nt", "xml", "pretty-xml", "json-ld"])
def test_skos_is_known_by_its_content_in_each_syntax(site, syntax):
    content = Graph().parse(data=TURTLE).serialize(format=syntax)
    assert load(site, content, "own", "download")["terms"] == 3
    assert found(site, "curious fauna") == {AARDVARK, AARDVARK_IN_ENGLISH, OKAPI}
    aardvark = concept(site, "aardvarke")
    assert aardvark.id == "loaded/own/aardvark"
    assert [label.text for label in aardvark.labels] == ["蟻狪", "蚁狪", "aardvark", "ツチブタ"]
    assert "http://example.net/Q1" in entries(site)["蟻狪"].links


def test_an_address_may_be_abbreviated_by_an_entity(site):
    load(site, '<!DOCTYPE rdf:RDF [<!ENTITY ex "http://example.org/">]>' + RDF_XML % ("&ex;t1", "okapi"))
    assert entries(site)["okapi"].links == ("http://example.org/t1",)


def test_chinese_headings_are_read_in_big5_and_in_a_workbook(site):
    rows = [
        ["姓名", "英文名", "字", "號", "生卒年", "備註", "庫位"],
        ["瞿守拙", "Qu Shouzhuo", "子愚", "鈍翁；半山老樵", "1701–1766", "註", "甲"],
    ]
    workbook = BytesIO()
    with Workbook(workbook) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    for content in ("\n".join(map(",".join, rows)).encode("big5"), workbook.getvalue()):
        assert "庫位" in load(site, content, "own", "names")["warnings"][-1]
        person = concept(site, "瞿子愚")
        assert (person.kind, person.years, person.art_names) == ("person", Years(1701, 1766), ("鈍翁", "半山老樵"))


@pytest.mark.parametrize(
    ("file", "content", "said"),
    [
        ("a.csv", "colour,size\nred,1\n", "a.csv: no column has"),
        ("a.csv", "zh,en\n", "a.csv"),
        ("a.csv", "", "a.csv"),
        ("a.csv", "id,zh\n1,甲乙\n1,丙丁\n", "a.csv row 3: an earlier row"),
        ("a.csv", "id,zh\n1,甲乙\n2,？\n", "a.csv row 3: this term has no name"),
        ("a.csv", "zh,kind\n甲乙,thing\n", 'a.csv row 2: "thing" is not a kind'),
        ("a.csv", "zh,years\n甲乙,9..1\n", "a.csv row 2"),
        ("a.csv", f"id,zh\n1,{'甲' * 301}\n", "a.csv row 2: a name is longer"),
        ("a.ttl", TURTLE + ":x skos:prefLabel oops .\n", "a.ttl line 10"),
        ("a.ttl", TURTLE[:-60], "a.ttl line 9"),
        ("a.ttl", TURTLE.encode()[:-1] + b"\n\xff", "a.ttl line 10"),
        ("a.ttl", f"@prefix skos: <{SKOS}> .", "no SKOS concept"),
        ("a.rdf", RDF_XML % ("a", "<b>"), "a.rdf line 2"),
        ("a.rdf", '<!DOCTYPE r [<!ENTITY e "okapi">]>\n' + RDF_XML % ("a", "&e;"), "line 3 has the entity &e;"),
        ("a.jsonld", '{"@context": {},\n oops}', "a.jsonld line 2"),
    ],
)
def test_a_bad_file_is_refused_by_its_place_and_changes_nothing(site, file, content, said):
    load(site, TABLE)
    error = load(site, content, "own", file, status=1)["error"]
    assert said in error
    assert error.endswith("Nothing was loaded.")
    assert len(entries(site)) == 3


def test_a_bad_name_and_a_missing_file_are_refused(site):
    for name in ("詞表", "a/b", "built-in"):
        assert "cannot name a vocabulary" in load(site, TABLE, name, status=1)["error"]
    assert "no such file" in site.json("vocabulary", "load", "own", site.files / "absent.ttl", status=1)["error"]


def test_nothing_that_a_file_points_to_is_fetched(site):
    asked = []

    def application(environ, start_response):
        asked.append(environ["PATH_INFO"])
        start_response("200 OK", [("Content-Type", "application/ld+json")])
        return [b'{"@context": {}}']

    secret = site.write("secret.txt", "hunter2")
    with WsgiServer(application) as server:
        contexts = [
            server.url,
            [{}, [server.url]],
            {"@import": server.url},
            {"x": {"@id": SKOS, "@context": server.url}},
        ]
        for context in contexts:
            document = json.dumps({"@context": context, "@id": "a", "x": {}, f"{SKOS}prefLabel": "okapi"})
            assert "nothing is fetched" in load(site, document, status=1)["error"]
        for address in (server.url, secret.as_uri()):
            document = f'<!DOCTYPE r [<!ENTITY e SYSTEM "{address}">]>' + RDF_XML % ("a", "&e;")
            assert "hunter2" not in load(site, document, status=1)["error"]
        load(site, f'<!DOCTYPE r SYSTEM "{server.url}">' + RDF_XML % ("a", "okapi"))
    assert asked == []
