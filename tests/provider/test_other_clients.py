"""Harvesters that others wrote, and a person with a browser."""

from datetime import datetime

import pytest
from lxml import etree
from oaipmh.client import Client
from oaipmh.metadata import MetadataRegistry
from sickle import Sickle

from tests.provider.stock import BRONZES, EVERYTHING, HIGHLIGHTS, ODD, ODD_TITLES, PREFIXES, WITHDRAWN
from tests.support.installation import texts

JAVA = "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"
NEWER_JAVA = "text/html, image/gif, image/jpeg, */*; q=0.2"
BROWSER = "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8"


@pytest.mark.parametrize("prefix", PREFIXES)
def test_oaipmh_harvests_everything(stocked, prefix):
    registry = MetadataRegistry()
    registry.registerReader(prefix, lambda element: texts(element, ".//dc:title | .//cdwa:title"))
    client = Client(f"{stocked.url}/oai", registry)
    client.updateGranularity()
    records = list(client.listRecords(metadataPrefix=prefix))
    assert [header.identifier() for header, _, _ in records] == EVERYTHING
    assert [header.identifier() for header, _, _ in records if header.isDeleted()] == [WITHDRAWN]
    assert [header.identifier() for header, titles, _ in records if titles is None] == [WITHDRAWN]
    assert records[0][1] == [ODD_TITLES["B1"]]
    recent = client.listIdentifiers(metadataPrefix=prefix, from_=datetime.fromisoformat("2024-07-01"))
    assert [header.identifier() for header in recent] == [WITHDRAWN, *HIGHLIGHTS]
    assert [client.getRecord(identifier=item, metadataPrefix=prefix)[0].identifier() for item in ODD] == ODD


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize("prefix", PREFIXES)
def test_sickle_harvests_everything(stocked, prefix, method):
    client = Sickle(f"{stocked.url}/oai", http_method=method, timeout=30)
    records = list(client.ListRecords(metadataPrefix=prefix))
    assert [record.header.identifier for record in records] == EVERYTHING
    assert [record.header.identifier for record in records if record.deleted] == [WITHDRAWN]
    assert records[0].metadata["title"] == [ODD_TITLES["B1"]]
    assert "sets:highlights" in [entry.setSpec for entry in client.ListSets()]


@pytest.mark.parametrize(
    ("accept", "query"),
    [(accept, query) for accept in (JAVA, NEWER_JAVA, "*/*", None) for query in ("", "?verb=Identify")]
    + [(BROWSER, "?verb=Identify")],
)
def test_a_harvester_gets_xml_even_where_it_asks_for_html_first(stocked, accept, query):
    response = stocked.get(f"/oai{query}", headers={"Accept": accept})
    assert response.headers["Content-Type"] == "text/xml; charset=utf-8"
    assert etree.QName(etree.fromstring(response.content)).localname == "OAI-PMH"


def test_a_cache_may_not_hand_a_persons_page_to_a_harvester(stocked):
    response = stocked.get("/oai?verb=Identify", headers={"Accept": BROWSER, "Sec-Fetch-Dest": "document"})
    assert response.headers["Content-Type"].startswith("text/html")
    assert response.headers["Cache-Control"] == "no-cache"
    assert "Sec-Fetch-Dest" in response.headers["Vary"]


def test_a_person_gets_a_readable_page_whose_links_work(stocked, new_page):
    page = new_page()
    page.goto(f"{stocked.url}/oai")
    assert f"{stocked.url}/oai" in page.inner_text("main")
    assert "青銅 100%" in page.inner_text("main")
    for address in page.eval_on_selector_all("main a", "links => links.map(link => link.href)"):
        assert page.goto(address).status == 200
        assert (page.locator("main .notice").count(), page.locator("main h2").count()) == (0, 1)
    page.goto(f"{stocked.url}/oai")
    page.get_by_role("link", name="cdwalite", exact=True).click()
    assert ODD_TITLES["B3"] in page.inner_text("main")
    for _ in range(2):
        with page.expect_navigation():
            page.click("a[rel=next]")
    page.get_by_role("link", name=ODD[0]).click()
    assert "displayCreator" in page.inner_text("details[open] pre")
    with page.expect_response(lambda response: "view=xml" in response.url) as answer:
        page.get_by_role("link", name="This answer as XML").click()
    assert answer.value.headers["content-type"] == "text/xml; charset=utf-8"


def test_a_person_is_shown_an_error_in_words(stocked, new_page):
    page = new_page(locale="zh-TW", width=360)
    page.goto(f"{stocked.url}/oai/paintings?verb=GetRecord&metadataPrefix=oai_dc&identifier={BRONZES[0]}")
    assert "idDoesNotExist There is no item" in page.inner_text(".notice")
