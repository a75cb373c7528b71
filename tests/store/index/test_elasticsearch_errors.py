"""A cluster that is busy, half working or wrongly set up is never taken for one that did as asked."""

import json
import ssl
import subprocess
import sys
import time

import pytest

from store.index.elasticsearch.cluster import Cluster
from store.index.elasticsearch.engine import ElasticsearchEngine
from store.index.engine import Document, Order, Outage, Position, SearchRequest, SearchUnavailable
from store.settings import Settings
from tests.store.index.engines import FACETS, rebuild
from tests.support.elastic import checked_relay
from tests.support.elastic_schema import SchemaViolation

FIRST, SECOND = Position("a", 1), Position("a", 2)
BUSY = {"type": "es_rejected_execution_exception", "reason": "the queue is full"}


def documents(*numbers):
    return [(number, Document(number, {"text": "鼎"}, {})) for number in numbers]


def engine_for(folder, **settings):
    chosen = Settings(**settings)
    return ElasticsearchEngine(Cluster(chosen, folder), f"{chosen.elasticsearch_prefix}-union", FACETS)


def numbers(engine):
    return list(engine.search(SearchRequest(order=Order.ADDED)).numbers)


@pytest.fixture
def engine(relay, tmp_path):
    engine = engine_for(tmp_path, **relay.settings)
    rebuild(engine, documents(1), FIRST)
    return engine


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(
        "store.index.elasticsearch.cluster.time",
        type("Clock", (), {"sleep": taken.append, "monotonic": time.monotonic}),
    )
    return taken


def answer_bulk_with(relay, *answers):
    waiting = list(answers)
    relay.meddle = lambda sent: waiting.pop(0) if waiting and "_bulk" in sent.target else relay.pass_on(sent)


def items(*outcomes):
    return 200, {"items": [{"index": {"status": status, **more}} for status, more in outcomes]}


def test_a_request_that_is_turned_away_is_sent_again_after_longer_and_longer(relay, engine, pauses):
    answer_bulk_with(relay, *[(429, {"error": BUSY})] * 3)
    engine.update(documents(2), SECOND)
    assert (numbers(engine), pauses) == ([1, 2], [0.1, 0.2, 0.5])


def test_only_the_items_that_were_turned_away_are_sent_again(relay, engine, pauses):
    answer_bulk_with(relay, items((201, {}), (429, {"error": BUSY})))
    engine.update(documents(2, 3), SECOND)
    assert (numbers(engine), pauses) == ([1, 3], [0.1])


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((429, {"error": BUSY}), "too busy"),
        (items((429, {"error": BUSY})), "too busy"),
        (items((503, {"error": BUSY})), "status 503"),
        (items((400, {"_id": "2", "error": {"type": "strict", "reason": "no"}})), "refused document 2: strict, no"),
        (items(), "only part"),
    ],
)
def test_a_change_that_was_not_indexed_leaves_the_position_where_it_was(relay, engine, pauses, answer, said):
    answer_bulk_with(relay, *[answer] * 20)
    with pytest.raises(SearchUnavailable, match=said):
        engine.update(documents(2), SECOND)
    assert engine.position() == FIRST


@pytest.mark.parametrize("flaw", [{"timed_out": True}, {"_shards": {"total": 2, "successful": 1, "failed": 1}}])
def test_part_of_an_answer_is_no_answer(relay, engine, flaw):
    relay.meddle = lambda sent: (200, relay.pass_on(sent)[1] | flaw)
    with pytest.raises(Outage, match="only part"):
        numbers(engine)


def test_a_rebuild_leaves_one_index_and_spares_those_of_others(relay, engine, tmp_path):
    other = engine_for(tmp_path, **relay.settings | {"elasticsearch_prefix": f"{relay.prefix}-union"})
    rebuild(other, documents(7), FIRST)
    answer_bulk_with(relay, (503, {}))
    with pytest.raises(Outage):
        rebuild(engine, documents(2), SECOND)
    rebuild(engine, documents(3), SECOND)
    assert (len(relay.indexes()), numbers(engine), numbers(other)) == (2, [3], [7])


def test_an_update_does_not_create_an_index_that_was_deleted(relay, engine):
    relay.direct("DELETE", f"/{relay.indexes()[0]}")
    with pytest.raises(SearchUnavailable):
        engine.update(documents(2), SECOND)
    assert engine.position() is None


def test_the_key_is_sent_over_tls_only_to_a_cluster_that_is_trusted(cluster_url, api_schema, openssl, tmp_path):
    making = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout key.pem -out ca.pem -subj /CN=a"
    command = ["openssl", *making.split(), "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "ca.pem", tmp_path / "key.pem")
    with checked_relay(cluster_url, api_schema, tls) as relay:
        settings = relay.settings | {"elasticsearch_api_key": "c2VjcmV0"}
        with pytest.raises(SearchUnavailable, match="elasticsearch_ca_file"):
            engine_for(tmp_path, **settings).position()
        assert engine_for(tmp_path, **settings, elasticsearch_ca_file="ca.pem").position() is None
        assert [each.headers["authorization"] for each in relay.sent] == ["ApiKey c2VjcmV0"]
        assert relay.sent[0].headers["accept"].endswith("compatible-with=8")


@pytest.mark.parametrize(
    ("url", "more", "said"),
    [
        ("me:secret@{host}", {}, "elasticsearch_url should be"),
        ("ftp://me:secret@{host}", {}, "elasticsearch_url should be"),
        ("http://me:secret/x@{host}", {}, "elasticsearch_url should be"),
        ("http://[secret", {}, "elasticsearch_url should be"),
        ("http://me:secret@{host}", {}, "does not accept the credentials"),
        ("http://{host}", {"elasticsearch_api_key": "secret"}, "does not accept the credentials"),
        ("http://{host}", {"elasticsearch_api_key": "secret\nline"}, "on one line"),
        ("https://{host}", {"elasticsearch_ca_file": "missing.pem"}, "PEM"),
    ],
)
def test_a_wrong_setting_is_named_without_its_secret(relay, museum, url, more, said):
    relay.meddle = lambda _: (401, {"error": {"type": "security_exception", "reason": "secret is wrong"}})
    museum.configure(elasticsearch_url=url.format(host=relay.url.removeprefix("http://")), **more)
    output = museum.run("search", "鼎", status=1).output
    assert said in output
    assert "secret" not in output


def test_a_missing_client_is_named_with_its_cure(relay, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "elasticsearch", None)
    with pytest.raises(SearchUnavailable, match=r'pip install "lianmu\[elasticsearch\]"'):
        engine_for(tmp_path, **relay.settings).position()


@pytest.mark.parametrize(
    ("line", "body", "said"),
    [
        ("POST /a/_search", {"serch_after": [1]}, "no property serch_after"),
        ("POST /a/_search", {"size": "ten"}, "integer"),
        ("POST /a/_search", {"query": {"bool": {"must": [{"match_phrase": {"a": {"text": "b"}}}]}}}, "no property"),
        ("POST /a/_search", {"query": {"match_all": {}, "match_none": {}}}, "one thing"),
        ("POST /a/_search", {"query": {"constant_score": {"boost": 2}}}, "filter is missing"),
        ("POST /a/_search", {"sort": [{"a": {"order": "up"}}]}, "not in"),
        ("POST /a/_search", {"aggs": {"a": {"terms": {"field": "a", "segment_size": 1}}}}, "no property"),
        ("POST /a/_search?partial=false", {}, "no parameter"),
        ("POST /a/_pit", None, "keep_alive is missing"),
        ("DELETE /a/_refresh", None, "no endpoint"),
        ("PUT /a", {"mappings": {"properties": {"a": {"type": "string"}}}}, "no type string"),
        ("PUT /a", {"mappings": {"properties": {"a": {"type": "long", "analyzer": "b"}}}}, "no property analyzer"),
        ("POST /_bulk", {"index": {"_id": "1"}}, "a document is missing"),
    ],
)
def test_the_schema_rejects_a_mistaken_request(api_schema, line, body, said):
    with pytest.raises(SchemaViolation, match=said):
        api_schema.check(*line.split(), b"" if body is None else json.dumps(body).encode() + b"\n")
