import pytest

from store.operations.collection_settings import change_settings
from tests.support.installation import Installation
from tests.support.staff import Client, client


def set_restricted(site, name, is_restricted):
    with site.open() as home:
        change_settings(home, name, None, is_restricted)
    site.run("harvest")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("restricted") / "museum")
    deed = {"題名": "鬮書", "現藏地點-典藏號": "11-00001", "現藏地點-典藏位置": "七樓溫濕櫃"}
    installation.run("collection", "add", "hidden", "--profile", "taipei-deeds")
    set_restricted(installation, "hidden", True)
    installation.publish("hidden", [deed | {"相關作品-識別": "11-00002"}])
    installation.publish(
        "open", [deed | {"題名": "杜賣契", "現藏地點-典藏號": "11-00002"}], "--profile", "taipei-deeds"
    )
    yield installation
    installation.stop()


def test_a_reader_sees_it_without_its_staff_fields(site):
    reader = client(site, "reader", "hidden")
    assert 'href="/c/hidden"' in reader.get("/staff/").text
    page = reader.get("/c/hidden/11-00001")
    assert "鬮書" in page.text
    assert "溫濕櫃" not in page.text
    assert "no-store" in page.headers["Cache-Control"]
    assert "11-00001" in reader.get("/c/hidden", params={"q": "鬮書"}).text
    assert "11-00001" not in reader.get("/c/hidden", params={"q": "溫濕櫃"}).text


@pytest.mark.parametrize("name", [None, "stranger"])
def test_to_anyone_else_it_answers_as_a_collection_that_does_not_exist(site, name):
    person = Client(site, name, [("open", "admin")])
    routes = ["/c/{}", "/c/{}/11-00001", "/oai/{}?verb=Identify", "/sources/{}", "/api/sources/{}"]
    routes += ["/iiif/manifests/{}/11-00001", "/api/search?source={}", "/api/collections/{}/records/11-00001"]
    for route in routes:
        hidden = person.get(route.format("hidden"), allow_redirects=False)
        absent = person.get(route.format("absent"), allow_redirects=False)
        assert (route, hidden.status_code, len(hidden.text)) == (route, absent.status_code, len(absent.text))


def test_no_public_list_or_link_names_it(site):
    paths = ["/", "/search", "/search.csv", "/search/advanced", "/api/search", "/api/suggest?q=鬮", "/sources"]
    paths += ["/api/sources", "/sitemap.xml", "/oai", "/healthz", "/metrics", "/c/open", "/c/open/11-00002"]
    verbs = ["ListSets", "Identify", "ListRecords&metadataPrefix=oai_dc", "ListIdentifiers&metadataPrefix=oai_dc"]
    for verb in verbs:
        paths += [f"/oai?verb={verb}", f"/union/oai?verb={verb}"]
    words = ("鬮書", "11-00001", "/hidden", ":hidden", '"hidden"', ">hidden<")
    leaks = []
    for path in paths:
        text = site.get(path).text.replace('type="hidden"', "")
        leaks += [(path, word) for word in words if word in text]
    assert leaks == []


def test_opening_and_closing_it_reaches_the_union(site):
    set_restricted(site, "hidden", False)
    assert site.titles("鬮書") == ["鬮書"]
    set_restricted(site, "hidden", True)
    assert (site.titles("鬮書"), site.get("/c/hidden/11-00001").status_code) == ([], 404)
