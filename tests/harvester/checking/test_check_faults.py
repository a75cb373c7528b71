"""Each misbehaviour is caught by the check that is meant for it."""

import gzip
import re
from contextlib import closing
from dataclasses import replace

import pytest

from harvester.checking import check
from mappings.messages import code_of
from store.settings import Settings
from tests.support.provider import DAY, FORMATS, OAI, Provider
from tests.support.wire import HANG_UP, Answer, changed, instead, replaced, rewritten, status

TOKEN = "<resumptionToken.*</resumptionToken>"
DESCRIPTION = (
    f'<description><oai-identifier xmlns="{OAI}oai-identifier"><scheme>oai</scheme>'
    "<repositoryIdentifier>{0}</repositoryIdentifier><delimiter>:</delimiter>"
    "<sampleIdentifier>oai:{1}:1</sampleIdentifier></oai-identifier></description></Identify>"
)


@pytest.fixture
def provider():
    """Three pages, a day a record, in two sets; the first record is deleted."""
    with closing(Provider(page_size=4, formats=FORMATS)) as made:
        for number in range(12):
            made.put(number, age=(30 - number) * DAY, sets=("c",) if number % 2 else ("a:b",), is_deleted=not number)
        made.sets["a"] = "Parent"
        yield made


def found(provider, level="error"):
    report = check(provider.url, Settings())
    texts = [*report.not_checked, *(finding.message for finding in report.findings)]
    assert [text for text in texts if not code_of(text)] == []
    return {finding.check for finding in report.findings if finding.level == level}


def twisted(twist, verb="ListRecords", **when):
    return lambda provider: provider.misbehave(twist, verb, **when)


def edited(pattern, text, verb="ListRecords", **when):
    return twisted(replaced(pattern, text), verb, **when)


def typed(content_type):
    return twisted(changed(headers={"Content-Type": content_type}), None)


def having(**values):
    return lambda provider: vars(provider).update(values)


def refusing(code, verb="ListRecords", *, when=lambda _: True, **order):
    def arrange(provider):
        provider.misbehave(lambda answer, request: provider.error(code) if when(request) else answer, verb, **order)

    return arrange


def selecting(rewrite):
    """The provider selects by another query than it was given."""

    def arrange(provider):
        select = provider._selected
        provider._selected = lambda query: select(rewrite(query))

    return arrange


def forgetting(name):
    return selecting(lambda query: {key: query[key] for key in query if key != name or not query["cursor"]})


def paging(rewrite):
    def arrange(provider):
        page = provider._page
        provider._page = lambda keys, query: page(keys, rewrite(query) if query["cursor"] else query)

    return arrange


def single_use(provider):
    used = set()

    def is_used(request):
        token = request.arguments.get("resumptionToken")
        return token is not None and (token in used or used.add(token))

    refusing("badResumptionToken", when=is_used)(provider)


def looping(provider):
    def first_page(answer, request):
        pairs = [("verb", "ListRecords"), ("metadataPrefix", "oai_dc")]
        body = provider.answer(replace(request, pairs=pairs)).body.decode()
        return provider.envelope(re.search("<ListRecords>.*</ListRecords>", body)[0], request.arguments)

    provider.misbehave(first_page, page=2)


def extra_page(provider):
    provider.misbehave(replaced(TOKEN, "<resumptionToken>p4.</resumptionToken>"), page=3)
    refusing("noRecordsMatch", page=4)(provider)


def flat_sets(provider):
    refusing("noRecordsMatch", None, when=lambda request: request.arguments.get("set") == "a")(provider)


def exclusive_until(provider):
    bounds = provider._bounds
    provider._bounds = lambda query: (bounds(query)[0], query.get("until", "9999"))


def on_errors(twist):
    return twisted(lambda answer, request: twist(answer, request) if b"<error" in answer.body else answer, None)


def redirected(provider):
    def move(answer, request):
        is_old = request.target.startswith("/oai")
        return Answer(b"", 302, {"Location": request.target.replace("/oai", "/new", 1)}) if is_old else answer

    provider.misbehave(move, None)


def prefixed(body):
    return re.sub(rb"<(/?)(\w[\w-]*[ >])", rb"<\1o:\2", body).replace(b"xmlns=", b"xmlns:o=")


ERRORS = [
    ("well-formed", edited("藏品", "\ufffe")),
    ("well-formed", edited("藏品", "R&D")),
    ("well-formed", edited("藏品", "&#xD842;&#xDFB7;")),
    ("well-formed", edited("<metadata>", '<metadata><?xml version="1.0"?>')),
    ("well-formed", edited("藏品 2<", "<b>藏品<")),
    ("well-formed", edited("</OAI-PMH>", "</OAI-PMH>Notice: undefined index")),
    ("no-answer", twisted(rewritten(lambda body: body[:-200]), page=2)),
    ("no-answer", twisted(status(500), page=3)),
    ("encoding", edited("藏品", "藏品".encode("big5"))),
    ("encoding", edited('encoding="UTF-8"', 'encoding="ISO-8859-1"', "Identify")),
    ("encoding", typed("text/xml; charset=ISO-8859-1")),
    ("content-type", typed("text/html; charset=UTF-8")),
    ("compression", twisted(rewritten(gzip.compress))),
    ("http-status", on_errors(changed(status=422))),
    ("error-code", lambda provider: on_errors(instead(provider.envelope("<Identify/>")))(provider)),
    ("error-code", edited("cannotDisseminateFormat", "badArgument", None)),
    ("request-echo", on_errors(replaced("<request>", '<request verb="ListRecords">'))),
    ("request-echo", edited("<request [^>]*>", "<request>")),
    ("response-date", having(ahead=8 * 3600)),
    ("response-date", edited("Z</responseDate>", "+00:00</responseDate>")),
    ("namespace", edited(f' xmlns="{OAI}"', "", "Identify")),
    ("structure", edited("<adminEmail>.*</adminEmail>", "", "Identify")),
    ("identify", edited(">2.0<", ">1.1<", "Identify")),
    ("base-url", edited("</baseURL>", "/</baseURL>", "Identify")),
    ("base-url", edited("<baseURL>http", "<baseURL>https", "Identify")),
    ("repository-identifier", edited("</Identify>", DESCRIPTION.format("mock", "mock"), "Identify")),
    ("repository-identifier", edited("</Identify>", DESCRIPTION.format("a.org", "b.org"), "Identify")),
    ("earliest-datestamp", edited("2000-01-01", "2999-01-01", "Identify")),
    ("formats", edited(">oai_dc<", ">dc<", "ListMetadataFormats")),
    ("formats", edited("oai_dc.xsd", "dc.xsd", "ListMetadataFormats")),
    ("payload", edited("/CDWALite<", "/Other<", "ListMetadataFormats")),
    ("oai-dc", edited("</oai_dc:dc>", '<t:spatial xmlns:t="http://purl.org/dc/terms/"/></oai_dc:dc>', None)),
    ("oai-dc", edited("<dc:title>", '<dc:title xml:lang="zh_TW">', None)),
    ("identifier", lambda provider: provider.put("鼎 1")),
    ("datestamp", edited("Z</datestamp>", ".000Z</datestamp>", None)),
    ("datestamp", edited("T[0-9:]{8}Z</datestamp>", "</datestamp>", None)),
    ("datestamp", lambda provider: provider.put(99, age=-8 * 3600)),
    ("missing-metadata", edited("<metadata>.*?</metadata>", "", page=2)),
    ("deleted-record", having(keeps_deletions=False)),
    ("deleted-record", refusing("idDoesNotExist", "GetRecord", when=lambda request: "0000" in request.target)),
    ("get-record", edited("藏品", "舊名", "GetRecord")),
    ("get-record", edited("<header>(.*)</metadata>", '<header status="deleted"></header>', "GetRecord")),
    ("lists-differ", edited("<header><identifier>[^<]*0011.*?</header>", "", "ListIdentifiers")),
    ("empty-list", edited("<set>.*</set>", "", "ListSets")),
    ("token-refused", refusing("badArgument", page=2)),
    (
        "token-refused",
        lambda provider: [having(page_size=2)(provider), refusing("badVerb", "ListSets", page=2)(provider)],
    ),
    ("token-repeat", single_use),
    ("token-query", forgetting("set")),
    ("token-loop", looping),
    ("token-cursor", edited('cursor="4"', 'cursor="1"')),
    ("list-end", extra_page),
    ("list-end", edited(TOKEN, "", page=3)),
    ("list-short", edited(TOKEN, "<resumptionToken/>", page=2)),
    ("duplicates", paging(lambda query: query | {"after": query["after"][:-1] + chr(ord(query["after"][-1]) - 1)})),
    ("set-spec", lambda provider: provider.sets.update({"青銅 器": "Bronzes"})),
    ("set-selection", selecting(lambda query: query | {"set": None})),
    ("set-hierarchy", flat_sets),
    ("date-selection", having(obeys_from=False)),
    ("date-selection", exclusive_until),
    ("granularity", refusing("badArgument", when=lambda request: len(request.arguments.get("from", "")) == 10)),
    ("post", twisted(lambda answer, request: Answer(b"", 405) if request.method == "POST" else answer, None)),
]
WARNINGS = [
    ("charset", typed("text/xml")),
    ("redirect", redirected),
    ("unsteady", twisted(HANG_UP, times=1)),
    ("prologue", twisted(rewritten(lambda body: b"\xef\xbb\xbf" + body))),
    ("prefixes", twisted(rewritten(prefixed), "Identify")),
    ("schema-location", edited(' xsi:schemaLocation="[^"]*"', "", None)),
    ("garbled-text", edited("藏品", "藏品".encode().decode("latin-1"), None)),
    ("clock", having(ahead=1300)),
    ("foreign-identifier", edited("</Identify>", DESCRIPTION.format("a.org", "a.org"), "Identify")),
    ("token-characters", having(token_prefix="a+b=c&")),
    ("token-expiry", edited(" cursor=", ' expirationDate="2001-01-01T00:00:00Z" cursor=')),
    ("list-size", edited('completeListSize="12"', 'completeListSize="13"')),
    ("set-unlisted", lambda provider: provider.sets.pop("a")),
]


def test_the_provider_is_sound_until_it_is_told_otherwise(provider):
    assert check(provider.url, Settings()).findings == ()


@pytest.mark.parametrize(("name", "arrange"), ERRORS, ids=[name for name, _ in ERRORS])
def test_a_breach_of_the_protocol_is_an_error(provider, name, arrange):
    arrange(provider)
    assert name in found(provider)


@pytest.mark.parametrize(("name", "arrange"), WARNINGS, ids=[name for name, _ in WARNINGS])
def test_what_is_legal_but_troublesome_is_only_a_warning(provider, name, arrange):
    arrange(provider)
    assert {(finding.level, finding.check) for finding in check(provider.url, Settings()).findings} == {
        ("warning", name)
    }


def test_a_provider_that_crashes_on_every_bad_request_has_one_finding(provider):
    on_errors(status(500))(provider)
    [finding] = [finding for finding in check(provider.url, Settings()).findings if finding.check == "error-code"]
    assert "an unknown verb should bring badVerb" in finding.message
    assert "HTTP 500" in finding.message


def test_records_that_change_during_the_check_are_not_held_against_the_provider(provider):
    def edit(answer, _):
        provider.put(1, "新名", sets=("a:b",))
        provider.put(50)
        provider.delete("oai:mock.example.org:0005")
        return answer

    provider.misbehave(edit, "ListIdentifiers", page=2, times=1)
    assert found(provider) == set()


RECORDED = {
    "arxiv-listrecords": "payload",
    "broken-copac-leading-space": "well-formed",
    "broken-pucrio-control-char": "well-formed",
    "broken-truncated": "no-answer",
    "cyberleninka-listrecords": "oai-dc",
    "harvard-listrecords-mods": "datestamp",
    "museum-kenom-listrecords-lido": "datestamp",
    "odd-cdl-empty-listrecords": "empty-list",
    "odd-subjectsplus-listrecords": "response-date",
    "ojs-udea-listrecords": "set-spec",
    "omeka-cpp-listrecords": "oai-dc",
    "omeka-moravian-listrecords-dcterms": "payload",
}


@pytest.mark.parametrize(("sample", "name"), RECORDED.items())
def test_the_fault_of_a_recorded_response_is_found(provider, shared, sample, name):
    provider.misbehave(instead(Answer((shared / "oai-samples" / f"{sample}.xml").read_bytes())), times=1)
    assert name in found(provider)
