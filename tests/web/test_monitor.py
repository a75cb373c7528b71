import re
import time
from contextlib import contextmanager
from threading import Event
from urllib.parse import urldefrag, urljoin

import pytest
import requests
from lxml import html
from prometheus_client.parser import text_string_to_metric_families

from harvester.runs.runner import HarvestOptions, harvest
from store.database import Database, StoreUnavailable
from store.database.tables import collections
from tests.support.images import attach, save_picture
from tests.support.staff import client

ROWS = [{"id": "A1", "title": "謝籃", "date": "1900", "creator": "某甲"}, {"id": "A2", "title": "鼎"}]


def read_metrics(installation, **options):
    families = text_string_to_metric_families(installation.get("/metrics", **options).text)
    values = {}
    for family in families:
        for sample in family.samples:
            values[sample.name, *sample.labels.values()] = sample.value
    return values


def test_the_state_of_search_is_told_and_does_not_fail_the_check(museum, provider):
    assert museum.get("/healthz").json() == {"status": "ok", "database": "ok", "search": "unavailable"}
    museum.publish("objects", ROWS)
    assert museum.get("/healthz").json()["search"] == "ok"
    provider.fill(1)
    museum.run("source", "add", "far", provider.url)
    with museum.open() as home:
        harvest(home, "far", HarvestOptions())
    assert museum.get("/healthz").json()["search"] == "behind"
    assert read_metrics(museum)["lianmu_index_lag_seconds",] >= 1


@pytest.mark.parametrize("hangs", [False, True])
def test_a_database_that_does_not_answer_fails_the_check_and_gives_nothing_away(museum, monkeypatch, hangs):
    over = Event()

    @contextmanager
    def unreachable(_):
        if hangs:
            over.wait(30)
        raise StoreUnavailable("postgresql://lianmu:hunter2@db.internal/lianmu")
        yield

    monkeypatch.setattr("web.monitor.health._DATABASE_TIMEOUT_SECONDS", 0.2)
    assert museum.url
    monkeypatch.setattr(Database, "reading", unreachable)
    answer = museum.get("/healthz")
    found = read_metrics(museum)
    over.set()
    assert (answer.status_code, found["lianmu_database_up",]) == (503, 0)
    assert "database" in answer.json()["cause"]
    assert not re.search("hunter2|internal", answer.text)


def test_a_postgresql_database_that_has_gone_fails_the_check(museum, postgres):
    url = postgres.new_database()
    museum.configure(database_url=url)
    assert museum.get("/healthz").status_code == 200
    museum.run("source", "add", "far", "http://127.0.0.1:1/oai")
    assert read_metrics(museum)["lianmu_source_records", "far"] == 0
    postgres.drop(url)
    assert museum.get("/healthz").status_code == 503


def test_the_metrics_count_requests_records_and_runs(museum, provider):
    museum.publish("objects", ROWS)
    provider.fill(3)
    museum.run("source", "add", "far", provider.url)
    museum.harvest("far")
    for path in ("/c/objects/A1", "/c/objects/A2", "/nowhere"):
        museum.get(path)
    found = read_metrics(museum)
    assert found["lianmu_http_requests_total", "GET", "/c/<name>/<key:key>", "200"] == 2
    assert found["lianmu_http_requests_total", "GET", "unmatched", "404"] == 1
    assert found["lianmu_http_request_duration_seconds_count", "unmatched"] == 1
    assert (found["lianmu_union_records",], found["lianmu_source_records", "far"]) == (5, 3)
    assert (found["lianmu_index_lag_seconds",], found["lianmu_source_quarantined", "far"]) == (0, 0)
    success = found["lianmu_source_last_success_timestamp_seconds", "far"]
    assert 0 <= time.time() - success < 600
    provider.close()
    museum.harvest("far", "--retries", 0, status=1)
    found = read_metrics(museum)
    assert found["lianmu_source_last_status", "far", "failed"] == 1
    assert found["lianmu_source_last_success_timestamp_seconds", "far"] == success


def test_a_restricted_collection_is_named_only_to_the_bearer_of_the_token(museum):
    museum.publish("closed", ROWS)
    with museum.open() as home, home.database.writing() as writing:
        writing.execute(collections.update().values(is_restricted=True))
    assert "closed" not in museum.get("/metrics").text
    museum.configure(metrics_token="s3cret")
    for wrong in ("", "Bearer", "Bearer s3cre", "Bearer é"):
        assert museum.get("/metrics", headers={"Authorization": wrong}).status_code == 401
    assert ("lianmu_source_records", "closed") in read_metrics(museum, headers={"Authorization": "Bearer s3cret"})


def links_in(response):
    kind = response.headers.get("Content-Type", "")
    found = []
    if "html" in kind and response.text:
        page = html.fromstring(response.content)
        found += [link for _, _, link, _ in page.iterlinks()]
        found += page.xpath("//@formaction | //@*[starts-with(name(), 'data-') and starts-with(., '/')]")
    if "css" in kind:
        found += re.findall(r"url\(['\"]?([^'\")]+)", response.text)
    if not kind.startswith("image"):
        found += re.findall(r"http://(?:museum\.example\.org|127\.0\.0\.1)[^\s\"'<>&}]*", response.text)
    if "Location" in response.headers:
        found.append(response.headers["Location"])
    return found


@pytest.mark.parametrize(("prefix", "is_taken_off"), [("/lianmu", True), ("/a/%E8%81%AF", False)])
def test_no_link_leads_out_of_the_path_prefix(museum, prefix, is_taken_off):
    site = f"http://museum.example.org{prefix}"
    museum.configure(base_url=site)
    museum.publish("objects", ROWS)
    image = attach(museum, "A1", save_picture(museum, "a.jpg"), "--open")
    starts = ["/", "/staff", "/search?q=謝籃", "/oai", "/robots.txt", "/api/search", "/api/openapi.json", "/nowhere"]
    starts += [f"{path}?verb=ListRecords&metadataPrefix=oai_dc" for path in ("/oai", "/union/oai")]
    starts += ["/oai?verb=Identify", f"/iiif/{image}", "/iiif/manifests/objects/A1"]
    server = museum.url if is_taken_off else museum.url + prefix
    seen = set()
    outside = set()
    statuses = set()
    for visitor in (requests.Session(), client(museum, "admin").session):
        waiting = [site + start for start in starts]
        while waiting:
            address = waiting.pop()
            path = address.removeprefix(site)
            # One visit to a page is enough, whatever its arguments.
            page = path if path in starts else path.partition("?")[0]
            if (visitor, page) in seen:
                continue
            seen.add((visitor, page))
            response = visitor.get(server + path, allow_redirects=False, headers={"Accept": "text/html"}, timeout=30)
            statuses.add(response.status_code)
            for reference in links_in(response):
                link = urldefrag(urljoin(address, reference)).url
                if re.match(rf"{site}([/?]|$)", link):
                    waiting.append(link)
                elif re.match(r"http://(museum\.example\.org|127\.0\.0\.1)", link):
                    outside.add((path, link))
    assert outside == set()
    assert max(statuses) < 500
    assert {"/c/objects/A1", "/staff/accounts", f"/iiif/{image}/info.json"} <= {path for _, path in seen}
