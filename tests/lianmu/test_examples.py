"""The specifications' worked examples, as the demo loads them."""

from io import BytesIO

import pymarc
import pytest
from lxml import etree, html

from lianmu.demo.loader import ENGLISH_EXAMPLES, example_requests
from tests.support.formats import among
from tests.support.installation import find, texts
from tests.support.profiles import BUILTIN, example_rows


def test_five_institutions_and_every_example_are_in_one_catalogue(demo):
    names = [request.collection for request in example_requests()]
    assert set(names) == set(BUILTIN) - {"dublin-core", "cdwa-lite"}
    answer = demo.search()
    english_rows = ENGLISH_EXAMPLES.read_text("utf-8").splitlines()[1:]
    assert answer["total"] == sum(len(example_rows(name)) for name in names) + len(english_rows)
    holders = " ".join(facet["value"] for facet in answer["facets"]["institution"])
    assert [name for name in ("華岡", "文獻委員會", "戲曲學院", "故宮", "歷史語言研究所") if name not in holders] == []


@pytest.mark.parametrize(
    ("chinese", "english"), [("宋代青瓷碗", "Song celadon bowl"), ("山水", "landscape"), ("黃庭堅", "Huang Tingjian")]
)
def test_a_query_in_either_language_finds_the_same_examples_in_both(demo, chinese, english):
    titles = set(demo.titles(chinese))
    assert titles == set(demo.titles(english))
    assert {title.isascii() for title in titles} == {True, False}


def test_the_examples_import_again_unchanged_and_without_a_warning(demo):
    for request in example_requests():
        report = demo.json("import", request.collection, request.path, "--publish")
        assert (report["unchanged"], report["published"], report["warnings"]) == (report["rows"], 0, [])


@pytest.mark.parametrize("prefix", ["oai_dc", "cdwalite", "lido"])
def test_every_example_is_valid(demo, schema, prefix):
    [page] = demo.oai_pages("ListRecords", metadataPrefix=prefix)
    schema.assertValid(page)
    assert len(find(page, "//oai:record")) == demo.search()["total"]


def test_the_sets_are_valid_and_the_donation_is_one_with_its_description(demo, schema):
    sets = demo.oai("ListSets")
    schema.assertValid(sets)
    described = find(sets, "//oai:set[oai:setDescription]")
    assert len(described) == len(example_rows("taipei-aggregates"))
    assert all(texts(oai_set, ".//dc:title")[:1] == texts(oai_set, "oai:setName") for oai_set in described)
    assert max(len(demo.oai_records(set=texts(oai_set, "oai:setSpec")[0])) for oai_set in described) > 1


def test_only_genealogies_are_offered_as_marc_and_pymarc_reads_them_back(demo):
    for identifier in texts(demo.oai("ListIdentifiers", metadataPrefix="oai_dc"), "//oai:identifier"):
        offered = texts(demo.oai("ListMetadataFormats", identifier=identifier), "//oai:metadataPrefix")
        expected = ["oai_dc", "cdwalite", "lido"]
        if "taipei-genealogies/" in identifier:
            expected.append("marc21")
        assert among(offered, "oai_dc", "cdwalite", "lido", "marc21") == expected
    payloads = [find(record, "oai:metadata/marc:record")[0] for record in demo.oai_records("marc21")]
    titles = [texts(record, ".//dc:title")[0] for record in demo.oai_records(set="taipei-genealogies")]
    assert len(payloads) == len(titles) > 0
    for payload, title in zip(payloads, titles, strict=True):
        [record] = pymarc.parse_xml_to_array(BytesIO(etree.tostring(payload)), strict=True)
        assert (len(str(record.leader)), len(record["008"].data), record["245"]["a"]) == (24, 40, title)
        assert next(pymarc.MARCReader(record.as_marc())).as_dict()["fields"] == record.as_dict()["fields"]


def test_each_record_has_its_page_and_the_links_on_it_lead_somewhere(demo):
    linked = set()
    for hit in demo.search()["hits"]:
        page = html.fromstring(demo.get(hit["url"].partition("8000")[2]).text)
        assert page.findtext(".//h1/span")
        linked |= {link for _, _, link, _ in page.iterlinks() if link.startswith("/c/")}
    assert {demo.get(link).status_code for link in linked} == {200}
