"""The six verbs over HTTP, and what a bad request is told."""

import gzip
import http.client
import re
from urllib.parse import quote, urlencode

import pytest
import requests
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from provider.tokens import ListPosition, write_token
from provider.verbs import VERBS
from store.repository import ListQuery
from tests.provider.stock import BRONZES, PAINTINGS, error, publish, rows, set_up
from tests.support.installation import find, texts

B1 = quote(BRONZES[0], safe="")
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
GOOD = {
    "Identify": "",
    "ListMetadataFormats": f"&identifier={B1}",
    "ListSets": "",
    "GetRecord": f"&identifier={B1}&metadataPrefix=cdwalite",
    "ListIdentifiers": "&metadataPrefix=oai_dc&from=2024-06-29&set=bronzes",
    "ListRecords": "&metadataPrefix=cdwalite",
}
BAD = {
    "badVerb": ["", "verb=", "verb=identify", "verb=Identify&verb=Identify", "verb=%FF%00", "metadataPrefix=oai_dc"],
    "badArgument": [
        *("verb=Identify&set=a", "verb=Identify&lang=en", "verb=Identify&%00=1", "verb=Identify&resumptionToken=x"),
        *("verb=ListRecords", "verb=ListRecords&metadataPrefix=", "verb=ListRecords&metadataPrefix=a+b"),
        *(f"verb=GetRecord&identifier={B1}", "verb=GetRecord&metadataPrefix=oai_dc"),
        *(f"{LIST}&metadataPrefix=oai_dc", f"{LIST}&resumptionToken=x", f"{LIST}&set=", f"{LIST}&set=a::b"),
        *(f"{LIST}&set=%E9%BC%8E", f"{LIST}&set=bronzes%0A", f"{LIST}&from=2024-07-01&until=2024-06-30"),
        *(f"{LIST}&from=2024-06-01&until=2024-06-30T00:00:00Z", f"{LIST}&from=2024-06-01T00:00:00Z&until=2024-06-30"),
        *(f"{LIST}&from={date}" for date in ("junk", "2024", "2024-02-30", "0000-01-01", "2024-06-30T00:00:00")),
        *(f"{LIST}&until=2024-06-30T{time}" for time in ("24:00:00Z", "00:00:00.5Z", "00:00:00%2B08:00", "00:00Z")),
    ],
    "badResumptionToken": [
        *(f"verb={verb}&resumptionToken=junk" for verb in ("ListRecords", "ListIdentifiers", "ListSets")),
        *(f"verb=ListRecords&resumptionToken={text}" for text in ("", "%00%22%3C", "%E9%BC%8E", "A" * 5000)),
    ],
    "cannotDisseminateFormat": [
        *("verb=ListRecords&metadataPrefix=no_such_format", "verb=ListIdentifiers&metadataPrefix=OAI_DC"),
        f"verb=GetRecord&identifier={B1}&metadataPrefix=no_such_format",
    ],
    "idDoesNotExist": [
        *(f"verb=GetRecord&metadataPrefix=oai_dc&identifier={item}" for item in ("oai:a.b:c", "a%22b'", "%25", "%00")),
        "verb=ListMetadataFormats&identifier=oai:a.b:c",
    ],
    "noRecordsMatch": [f"{LIST}&from=9999-12-31", f"{LIST}&until=0001-01-01", f"{LIST}&set=nothing"],
}
BAD_QUERIES = [(code, query) for code, queries in BAD.items() for query in queries]


def ask(installation, query, method="GET", path="/oai"):
    form = {"data": query, "headers": {"Content-Type": "application/x-www-form-urlencoded"}}
    options = form if method == "POST" else {"params": query}
    response = requests.request(method, installation.url + path, timeout=30, allow_redirects=False, **options)
    assert (response.status_code, response.headers["Content-Type"]) == (200, "text/xml; charset=utf-8")
    return etree.fromstring(response.content)


@pytest.mark.parametrize("path", ["/oai", "/oai/bronzes"])
@pytest.mark.parametrize("verb", VERBS)
def test_a_verb_is_answered_alike_by_get_and_by_post(stocked, verb, path):
    got, posted = (ask(stocked, f"verb={verb}{GOOD[verb]}", method, path) for method in ("GET", "POST"))
    assert etree.QName(got[2]).localname == got[1].get("verb") == verb
    assert got[1].text == stocked.url + path
    assert list(map(etree.tostring, got[1:])) == list(map(etree.tostring, posted[1:]))


@pytest.mark.parametrize(("code", "query"), BAD_QUERIES, ids=lambda text: text[:70])
def test_a_bad_request_gets_its_error_code_under_status_200(stocked, code, query):
    assert [error(ask(stocked, query, method)) for method in ("GET", "POST")] == [code, code]


def test_arguments_are_echoed_unless_the_verb_or_an_argument_is_bad(stocked):
    assert [query for query in BAD["badVerb"] + BAD["badArgument"] if ask(stocked, query)[1].attrib] == []
    echoed = ask(stocked, f"{LIST}&set=nothing")[1].attrib
    assert echoed == {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": "nothing"}


def test_every_error_page_is_valid(stocked, schema):
    assert [query for _, query in BAD_QUERIES if not schema.validate(ask(stocked, query))] == []


@pytest.mark.parametrize("value", [b"\xff\xfe", "鼎".encode("big5"), "鼎".encode()])
def test_bytes_that_were_not_percent_encoded_get_an_oai_error(stocked, value):
    query = b"verb=GetRecord&metadataPrefix=oai_dc&identifier=" + value
    assert error(ask(stocked, query, "POST")) == "idDoesNotExist"


def test_a_post_without_a_content_type_is_read_as_a_form(stocked):
    response = requests.post(f"{stocked.url}/oai", data=b"verb=Identify", timeout=30)
    assert find(etree.fromstring(response.content), "oai:Identify")


def test_a_response_is_compressed_only_for_who_asks(stocked):
    def fetch(headers):
        connection = http.client.HTTPConnection(stocked.url.removeprefix("http://"), timeout=30)
        connection.request("GET", f"/oai?{LIST}", headers=headers)
        response = connection.getresponse()
        answer = response.getheader("Content-Encoding"), response.read()
        connection.close()
        return answer

    plain, refused, packed = (
        fetch({"Accept-Encoding": coding}) for coding in ("identity", "gzip;q=0", "gzip, deflate")
    )
    assert (plain[0], refused[0], packed[0]) == (None, None, "gzip")
    assert gzip.decompress(packed[1]).partition(b"<request")[2] == plain[1].partition(b"<request")[2]
    assert texts(stocked.oai("Identify"), "//oai:compression") == ["gzip"]


def test_a_collections_endpoint_serves_that_collection_alone(stocked):
    other = quote(PAINTINGS[0], safe="")
    queries = {
        f"verb=GetRecord&metadataPrefix=oai_dc&identifier={other}": "idDoesNotExist",
        f"verb=ListMetadataFormats&identifier={other}": "idDoesNotExist",
        f"{LIST}&set=paintings": "noRecordsMatch",
        f"{LIST}&set=sets:highlights": "noRecordsMatch",
    }
    assert {query: error(ask(stocked, query, path="/oai/bronzes")) for query in queries} == queries
    assert texts(stocked.oai("ListSets", "/oai/bronzes"), "//oai:setSpec") == ["bronzes"]
    assert stocked.get("/oai/nothing?verb=Identify").status_code == 404


EMPTY = {
    "verb=Identify": "",
    "verb=ListMetadataFormats": "",
    "verb=ListSets": "noSetHierarchy",
    LIST: "noRecordsMatch",
    "verb=ListIdentifiers&metadataPrefix=cdwalite&from=2024-01-01": "noRecordsMatch",
    f"{LIST}&set=bronzes": "noSetHierarchy",
    f"verb=GetRecord&metadataPrefix=oai_dc&identifier={B1}": "idDoesNotExist",
}


def test_an_empty_installation_answers_every_verb(museum):
    assert {query: error(ask(museum, query)) for query in EMPTY} == EMPTY
    assert texts(museum.oai("ListMetadataFormats"), "//oai:metadataPrefix")[:2] == ["oai_dc", "cdwalite"]


def test_an_empty_installations_answers_are_valid(museum, schema):
    assert [query for query in EMPTY if not schema.validate(ask(museum, query))] == []


@pytest.mark.parametrize("path", ["/oai", "/oai/", "/lianmu/oai"])
def test_the_base_url_is_the_configured_one_and_the_endpoint_never_redirects(museum, path):
    set_up(museum, base_url="https://museum.example.org/lianmu/")
    for method in ("GET", "POST"):
        page = ask(museum, "verb=Identify", method, path)
        assert texts(page, "//oai:request | //oai:baseURL") == ["https://museum.example.org/lianmu/oai"] * 2


def test_the_repository_id_is_checked_at_set_up_and_frozen_by_the_first_publication(museum):
    for bad in ("localhost", "228.org.tw", "博物館.tw", "a.org\n"):
        assert "domain name" in museum.run("init", "--repository-id", bad, status=1).output
    museum.run("init", "--repository-id", "first.example.org")
    museum.run("init", "--repository-id", "museum.example.org")
    publish(museum, "bronzes", rows("B1"))
    assert "cannot change" in museum.run("init", "--repository-id", "other.example.org", status=1).output
    assert texts(museum.oai("Identify"), "//*[local-name()='repositoryIdentifier']") == ["museum.example.org"]


NAMES = ["verb", "identifier", "metadataPrefix", "from", "until", "set", "resumptionToken"]
JUNK = st.text() | st.binary() | st.text("ab1:/%[]#?@.-+ &<\"'\n", max_size=12)
DATES = st.dates().map(str) | st.datetimes().map(lambda when: when.isoformat(timespec="seconds") + "Z")
VALUES = {
    "identifier": st.sampled_from(BRONZES) | JUNK | JUNK.map(lambda text: f"oai:{text}"),
    "metadataPrefix": st.sampled_from(["oai_dc", "cdwalite", "oai_dc", "no_such_format"]),
    "set": st.sampled_from(["bronzes", "sets", "sets:highlights", "a:b"]) | JUNK,
    "from": DATES,
    "until": DATES,
}
NEARLY_RIGHT = st.one_of(
    st.fixed_dictionaries(
        {"verb": st.just(name)} | {argument: VALUES[argument] for argument in verb.required},
        optional={argument: VALUES[argument] for argument in verb.optional},
    ).map(lambda arguments: list(arguments.items()))
    for name, verb in VERBS.items()
)
ANY_PAIRS = st.lists(st.tuples(st.sampled_from(NAMES) | JUNK, st.sampled_from(list(VERBS)) | JUNK), max_size=3)
ARGUMENTS = NEARLY_RIGHT | ANY_PAIRS | st.tuples(NEARLY_RIGHT, ANY_PAIRS).map(lambda both: both[0] + both[1])

# A token's checksum is no secret, so these pass it with anything inside.
ANYTHING = st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.lists(st.integers(), max_size=2)
NUMBERS = st.integers(0, 30) | st.sampled_from([2**31 - 1, 2**31, 2**63])
MOMENTS = st.none() | st.integers(-(2**41), 2**41)
PLACES = st.builds(
    ListPosition,
    st.builds(ListQuery, VALUES["metadataPrefix"], st.none() | st.text(), MOMENTS, MOMENTS),
    *[NUMBERS] * 3,
) | st.builds(ListPosition, st.builds(ListQuery, *[ANYTHING] * 4), *[ANYTHING] * 3)
TOKENS = JUNK | PLACES.map(lambda place: write_token(place, "/oai ListRecords"))
REQUESTS = ARGUMENTS | TOKENS.map(lambda token: [("verb", "ListRecords"), ("resumptionToken", token)])
METHODS = st.sampled_from(["GET", "POST"])


@given(pairs=REQUESTS, method=METHODS)
def test_any_request_gets_an_oai_response_under_status_200(stocked, pairs, method):
    page = ask(stocked, urlencode(pairs), method)
    assert re.fullmatch("|".join([*VERBS, "error"]), etree.QName(page[2]).localname)
    assert len(find(page, "/oai:OAI-PMH/*")) == 3


@given(pairs=ARGUMENTS, method=METHODS)
def test_any_arguments_get_a_valid_response(stocked, schema, pairs, method):
    assert schema.validate(ask(stocked, urlencode(pairs), method)), schema.error_log


@given(token=TOKENS)
def test_any_token_gets_a_valid_response(stocked, schema, token):
    page = ask(stocked, urlencode({"verb": "ListRecords", "resumptionToken": token}))
    assert schema.validate(page), schema.error_log
    assert error(page) in ("", "badResumptionToken", "noRecordsMatch")
