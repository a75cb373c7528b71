"""What the responses hold."""

import re

import pytest
from lxml import etree

from tests.provider.stock import (
    BARE,
    BRONZES,
    EVERYTHING,
    ODD,
    ODD_KEYS,
    ODD_TITLES,
    PREFIXES,
    SECRET,
    WITHDRAWN,
    error,
    every_page,
    get_record,
    identifiers,
    listed,
    oai_id,
    rows,
)
from tests.support.installation import find, texts

SECONDS = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")
TITLE = "//dc:title | //cdwa:title"


@pytest.fixture(scope="module")
def pages(stocked):
    return [page for path in ("/oai", "/oai/paintings") for page in every_page(stocked, path)]


def everywhere(pages, path):
    found = [text for page in pages for text in texts(page, path)]
    assert found
    return found


def test_every_page_of_every_verb_and_format_is_valid(pages, schema):
    assert [error(page) for page in pages if error(page)] == []
    for page in pages:
        schema.assertValid(page)


def test_a_payload_has_the_root_and_the_schema_that_are_advertised(stocked):
    advertised = {
        format[0].text: (format[2].text, format[1].text)
        for format in find(stocked.oai("ListMetadataFormats"), "//oai:metadataFormat")
    }
    for prefix, roots in {"oai_dc": ["dc"], "cdwalite": ["cdwalite", "cdwaliteWrap"]}.items():
        (payload,) = find(get_record(stocked, BRONZES[0], prefix), "//oai:metadata/*")
        assert payload.tag in [f"{{{advertised[prefix][0]}}}{root}" for root in roots]
        assert tuple(texts(payload, "@*[local-name()='schemaLocation']")[0].split()) == advertised[prefix]


def test_every_date_is_whole_seconds_in_utc_as_identify_declares(pages):
    assert set(everywhere(pages, "//oai:granularity")) == {"YYYY-MM-DDThh:mm:ssZ"}
    dates = everywhere(pages, "//oai:responseDate | //oai:datestamp | //oai:earliestDatestamp")
    assert [date for date in dates if not SECONDS.fullmatch(date)] == []


def test_a_deleted_record_has_no_metadata_and_every_other_has(pages):
    assert set(everywhere(pages, "//oai:record[not(oai:metadata)]/oai:header/oai:identifier")) == {WITHDRAWN}
    assert [page for page in pages if find(page, "//oai:header[@status]/following-sibling::oai:metadata")] == []


def test_identifiers_keep_to_the_oai_identifier_syntax(pages):
    syntax = re.compile(r"oai:museum\.example\.org:([A-Za-z0-9\-_.!~*'();/?:@&=+$,]|%[0-9A-F]{2})+")
    found = everywhere(pages, "//oai:header/oai:identifier | //*[local-name()='sampleIdentifier']")
    assert [identifier for identifier in found if not syntax.fullmatch(identifier)] == []


@pytest.mark.parametrize(("key", "identifier"), list(zip(ODD_KEYS, ODD, strict=True)))
def test_an_odd_key_finds_its_record_and_the_records_link_finds_its_page(stocked, key, identifier):
    page = get_record(stocked, identifier)
    assert (identifiers(page), page[1].get("identifier")) == ([identifier], identifier)
    shown, link = texts(page, "//dc:identifier")
    assert shown == key
    assert link.startswith(f"{stocked.url}/c/odd/")
    assert identifier in stocked.get(link.removeprefix(stocked.url)).text


@pytest.mark.parametrize("prefix", PREFIXES)
def test_characters_that_xml_forbids_are_left_out(stocked, prefix):
    assert texts(get_record(stocked, BRONZES[1], prefix), TITLE) == ["control"]
    assert texts(stocked.oai("Identify"), "//oai:repositoryName") == ["範例博物館 & <分館>"]


@pytest.mark.parametrize("prefix", PREFIXES)
def test_markup_in_a_value_stays_text_and_a_page_has_one_declaration(stocked, prefix):
    body = stocked.get("/oai", params={"verb": "ListRecords", "metadataPrefix": prefix}).content
    assert body.count(b"<?xml") == 1
    assert texts(etree.fromstring(body), TITLE)[2] == ODD_TITLES["B3"]


def test_output_is_utf_8_and_says_so(stocked):
    response = stocked.get("/oai?verb=ListRecords&metadataPrefix=oai_dc")
    assert response.headers["Content-Type"] == "text/xml; charset=utf-8"
    assert response.content.startswith(b'<?xml version="1.0" encoding="UTF-8"?>')
    assert ODD_TITLES["B1"].encode() in response.content


@pytest.mark.parametrize("prefix", PREFIXES)
def test_unusual_records_hide_no_page(stocked, prefix):
    assert listed(stocked, verb="ListRecords", metadataPrefix=prefix) == EVERYTHING
    assert texts(get_record(stocked, BRONZES[3], prefix), TITLE) == [ODD_TITLES["B4"]]


def test_a_record_with_only_a_key_says_unknown_where_cdwa_lite_requires_a_value(stocked):
    page = get_record(stocked, BARE, "cdwalite")
    required = ("objectWorkType", "displayCreator", "nameCreator", "displayMaterialsTech", "displayCreationDate")
    assert {name: texts(page, f"//cdwa:{name}") for name in required} == {name: ["unknown"] for name in required}
    assert find(page, "//cdwa:descriptiveMetadata//*[not(*) and not(normalize-space())]") == []


def test_a_set_spec_is_plain_ascii_and_the_chinese_is_in_its_name(stocked, museum):
    sets = {entry[0].text: entry[1].text for entry in find(stocked.oai("ListSets"), "//oai:set")}
    assert list(sets) == ["bare", "bronzes", "odd", "paintings", "sets", "sets:highlights"]
    assert (sets["bronzes"], sets["sets:highlights"]) == ("青銅 100%", "精選 & <名品>")
    for name in ("青銅", "a b", "100%", "a:b", "a\n", "sets"):
        museum.run("import", name, museum.csv(rows("B1")), "--publish", status=1)
    assert error(museum.oai("ListSets")) == "noSetHierarchy"


def test_what_was_never_published_is_unknown_to_every_verb(stocked, pages):
    for identifier in (oai_id("paintings", "DRAFT"), oai_id("storeroom", "S1")):
        assert {error(get_record(stocked, identifier, prefix)) for prefix in PREFIXES} == {"idDoesNotExist"}
        assert error(stocked.oai("ListMetadataFormats", identifier=identifier)) == "idDoesNotExist"
    assert not re.search("DRAFT|storeroom", "".join(everywhere(pages, "//text()")))
    assert SECRET not in "".join(everywhere([*pages, *every_page(stocked, "/oai/storeroom")], "//text() | //@*"))
