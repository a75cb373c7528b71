"""The command, on providers that keep to the protocol and on addresses that are no providers."""

import json
import re
from contextlib import closing
from dataclasses import replace
from threading import Event

import pytest
from flask import Flask

from harvester.checking import check
from harvester.checking.rules import ERRORS, WARNINGS
from harvester.protocol.errors import HarvestStopped
from mappings.messages import code_of, to_json
from store.settings import Settings
from tests.support.installation import ROOT
from tests.support.provider import FORMATS, Provider
from tests.support.wire import replaced, status
from web.languages import translated

ENDPOINTS = ("/oai", "/oai/objects", "/union/oai")


@pytest.fixture
def provider():
    with closing(Provider()) as made:
        yield made


def rows(count):
    return [{"id": f"鼎 {number}+%", "title": f"𠮷字印 {number}", "時代": "清 乾隆"} for number in range(count)]


def checks(report):
    return [finding["check"] for finding in report["findings"]]


def test_our_own_provider_passes_when_it_is_empty(museum):
    assert [checks(museum.json("check", museum.url + path)) for path in ("/oai", "/union/oai")] == [[], []]


@pytest.mark.parametrize(("count", "base_url"), [(1, ""), (6, ""), (30, "https://museum.example.org")])
def test_our_own_provider_passes_at_every_address(museum, let_time_pass, count, base_url):
    museum.configure(page_size=3, **{"base_url": base_url} if base_url else {})
    museum.publish("objects", rows(count))
    let_time_pass()
    museum.publish("prints", rows(2))
    if count > 1:
        museum.run("withdraw", "objects", "鼎 0+%")
    let_time_pass()
    for path in ENDPOINTS:
        report = museum.json("check", museum.url + path)
        assert (report["passed"], checks(report)) == (True, ["other-address"] * bool(base_url))


@pytest.mark.parametrize("options", [{}, {"takes_seconds": False}, {"pages_by_offset": True, "announces_size": False}])
def test_another_sound_provider_passes_with_nothing_to_say(museum, options):
    with closing(Provider(formats=FORMATS, page_size=4, **options)) as provider:
        provider.fill(6, sets=("a", "a:b"))
        provider.delete(*provider.fill(6, first=6, sets=("c", "d", "e"))[:2])
        assert museum.json("check", provider.url)["findings"] == []


def test_a_large_provider_is_sampled_and_the_report_says_so(museum, provider):
    provider.formats = FORMATS
    provider.fill(500, sets=("a", "a:b"))
    report = museum.json("check", provider.url)
    assert report["requests"] == len(provider.requests) <= 60
    assert "ListRecords beyond its first 60 of 500 entries, and how it ends." in report["not_checked"]


def test_a_failure_is_status_1_with_only_json_and_no_data_folder(museum, provider):
    provider.fill(3)
    provider.misbehave(replaced("藏品", "\x03"), None)
    process = museum.spawn("check", provider.url, "--json")
    report = json.loads(process.communicate()[0])
    [finding] = report["findings"]
    assert (process.returncode, report["url"], report["passed"]) == (1, provider.url, False)
    assert (finding["level"], finding["check"]) == ("error", "well-formed")
    assert finding["request"] == f"{provider.url}?verb=ListRecords&metadataPrefix=oai_dc"
    assert "illegal characters" in finding["message"]
    assert "serialiser" in finding["cure"]
    assert not museum.folder.exists()


def test_a_warning_is_shown_with_its_cure_and_does_not_fail_the_check(museum, provider):
    provider.keeps_deletions = False
    said = museum.run("check", provider.url).stdout
    assert 'warning [deletion-policy]: deletedRecord is "no"' in said
    assert "Cure: Keep deleted headers" in said
    assert "passed: 0 errors, 1 warning" in said


@pytest.mark.parametrize(
    "answer",
    [status(200, b"<!DOCTYPE html><html><p>Prove it"), status(404), status(200), status(500), status(200, b"<rss/>")],
)
def test_an_address_that_is_not_oai_gives_one_finding_after_one_request(museum, provider, answer):
    provider.misbehave(answer, None)
    assert checks(museum.json("check", provider.url, status=1)) == ["not-oai"]
    assert len(provider.requests) == 1


def test_a_saved_identify_is_not_taken_for_a_provider(museum, provider):
    provider.misbehave(lambda _, request: provider.answer(replace(request, pairs=[("verb", "Identify")])), None)
    assert checks(museum.json("check", provider.url, status=1)) == ["request-echo", "wrong-answer"]


def test_a_server_that_is_down_gives_one_finding(museum, provider):
    provider.close()
    assert checks(museum.json("check", provider.url, status=1)) == ["unreachable"]


@pytest.mark.parametrize("address", ["", "museum", "file:///oai.xml", "http://", "\udcff"])
def test_what_is_no_address_gives_one_finding(museum, address):
    assert checks(museum.json("check", address, status=1)) == ["address"]


def test_a_pasted_request_is_cut_to_its_base_url_and_its_password_is_used_but_not_shown(museum, provider):
    provider.misbehave(replaced("admin@", ""), "Identify")
    report = museum.json("check", provider.url.replace("//", "//me:hidden@") + "?verb=ListSets", status=1)
    assert report["url"] == provider.url
    assert "hidden" not in json.dumps(report)
    assert all("Authorization" in request.headers for request in provider.requests)


def test_post_carries_its_arguments_in_the_body_alone(museum, provider):
    museum.run("check", provider.url)
    [posted] = [request for request in provider.requests if request.method == "POST"]
    assert (posted.target, posted.pairs) == ("/oai", [("verb", "Identify")])
    assert posted.headers["Content-Type"] == "application/x-www-form-urlencoded"


def test_retry_after_is_obeyed_and_is_no_fault(museum, provider):
    provider.misbehave(status(503, Retry_After="1"), "Identify", times=1)
    assert checks(museum.json("check", provider.url)) == []
    assert provider.requests[1].at - provider.requests[0].at >= 1


@pytest.mark.parametrize(("wait", "requests"), [("86400", 1), ("0", 5)])
def test_a_provider_that_stays_busy_is_left_alone_and_does_not_pass(museum, provider, wait, requests):
    provider.misbehave(status(429, Retry_After=wait))
    report = museum.json("check", provider.url, status=1)
    assert (checks(report), len(provider.requests)) == (["unfinished"], 2 + requests)
    assert "bad requests" in report["not_checked"][-1]


def test_a_check_can_be_stopped(provider):
    stop = Event()
    stop.set()
    with pytest.raises(HarvestStopped):
        check(provider.url, Settings(), stop)


def in_chinese(message):
    with Flask(__name__).test_request_context("/?lang=zh"):
        return translated(message)


def test_findings_and_what_was_not_checked_can_be_read_in_chinese(provider):
    provider.fill(3)
    provider.misbehave(replaced("藏品", "\x03"), None)
    report = check(provider.url, Settings())
    assert "其中有：不合法的字元。" in in_chinese(report.findings[0].message)
    assert in_chinese(report.not_checked[-1]).startswith("單次檢測看不出的事")


@pytest.mark.parametrize("echo", ["hush-hush-hush", "hush-hush-h"])
def test_an_echoed_password_is_in_no_parameter_of_a_finding(provider, echo):
    provider.misbehave(status(401, f"Refused {echo}".encode()), None)
    report = check(provider.url.replace("//", "//me:hush-hush-hush@"), Settings())
    assert "Refused …" in report.findings[0].message
    assert "hush" not in to_json(report.summary())


def test_a_finding_keeps_its_code_when_a_password_is_taken_out(provider):
    provider.misbehave(status(401, b"Refused hush"), None)
    [finding] = check(provider.url.replace("//", "//me:hush@"), Settings()).findings
    assert code_of(finding.message) == "check.not_oai.other_content"


def test_every_check_is_documented_at_its_level():
    errors, _, warnings = (ROOT / "docs" / "checking.md").read_text("utf-8").partition("## Warnings")
    for text, names in ((errors, ERRORS), (warnings, WARNINGS)):
        assert set(names) - set(re.findall(r"`([a-z-]+)`", text)) == set()
