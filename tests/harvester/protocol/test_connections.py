import gzip
import threading
from base64 import b64encode
from dataclasses import replace
from itertools import pairwise

import pytest

from harvester.protocol.addresses import check_redirect, may_have_credentials, split_address
from harvester.protocol.errors import HarvestError
from tests.support.harvests import MockSource, counts
from tests.support.installation import eventually
from tests.support.wire import HANG_UP, SILENCE, Answer, changed, rewritten, status, trickle

SECRET = "s3cret-Xyz-0123456789"
SIGN_INS = {
    "basic": (("--user", "amy", "--password-stdin"), "Basic " + b64encode(f"amy:{SECRET}".encode()).decode()),
    "token": (("--token-stdin",), f"Bearer {SECRET}"),
}


@pytest.fixture(autouse=True)
def stocked(provider):
    provider.fill(25)


def redirect_to(other, code=302):
    return lambda _, asked: Answer(status=code, headers={"Location": other.url + asked.target.removeprefix("/oai")})


def gaps(requests):
    return [later.at - earlier.at for earlier, later in pairwise(requests)]


def test_resets_silences_and_server_errors_are_tried_again(union, provider):
    provider.misbehave(HANG_UP, "Identify", times=2)
    for page, twist in enumerate([status(500), status(502), SILENCE], 1):
        provider.misbehave(twist, page=page, times=1)
    assert counts(MockSource(union, provider, harvest_timeout_seconds=1).run()) == {"added": 25}
    assert provider.pages_asked() == [1, 1, 2, 2, 3, 3]


@pytest.mark.parametrize(
    ("twist", "options", "tries"),
    [
        (status(500), (), 5),
        (HANG_UP, ("--retries", 0), 1),
        (status(503, Retry_After="1"), ("--retries", 2), 3),
        (status(429, Retry_After="900"), (), 11),
        (status(429, Retry_After="86400"), (), 1),
    ],
)
def test_tries_are_bounded(union, provider, twist, options, tries):
    provider.misbehave(twist, page=2)
    assert counts(MockSource(union, provider).run(*options, expect="partial")) == {"added": 10}
    assert provider.pages_asked() == [1] + [2] * tries


def test_a_source_that_asks_for_a_day_is_left_alone(union, provider):
    provider.misbehave(status(503, Retry_After="86400"), "ListSets")
    assert "86400 seconds" in MockSource(union, provider).run(expect="failed")["message"]
    assert provider.requests[-1].verb == "ListSets"


def test_retry_after_is_honoured_in_seconds_and_as_a_date(union, provider):
    provider.misbehave(status(429, Retry_After="1"), page=2, times=1)
    dates = {"Date": "Wed, 01 May 2024 10:00:00 GMT", "Retry_After": "Wed, 01 May 2024 10:00:01 GMT"}
    provider.misbehave(status(503, **dates), page=3, times=1)
    MockSource(union, provider, harvest_longest_wait_seconds=5).run()
    assert min(gaps(provider.asked())[1::2]) >= 1


def test_a_delay_lies_between_all_requests(union, provider):
    MockSource(union, provider, "--delay", 0.1).run()
    assert min(gaps(provider.requests)) >= 0.1


@pytest.mark.parametrize("opening", [b"HTTP/1.1 200 OK\r\n\r\n<OAI-PMH>", b"HTTP/1.1 200 OK\r\nX-Slow: "])
def test_an_answer_that_trickles_for_ever_is_given_up_and_leaves_no_thread(union, provider, opening):
    before = set(threading.enumerate())
    provider.misbehave(trickle(opening, b" "), page=2)
    mock = MockSource(union, provider, max_page_seconds=1)
    assert "max_page_seconds" in mock.run("--retries", 0, expect="partial")["message"]
    assert eventually(
        lambda: not [thread for thread in set(threading.enumerate()) - before if "(run)" in thread.name], 10
    )


@pytest.mark.parametrize(
    "twist",
    [
        rewritten(lambda body: body + b" " * 2_000_000),
        trickle(b"HTTP/1.1 200 OK\r\n\r\n", b" " * 500_000),
        trickle(b"HTTP/1.1 200 OK\r\nContent-Length: 9000000000\r\n\r\n", b" "),
        rewritten(
            lambda _: gzip.compress(gzip.compress(bytes(1_000_000)) * 5000), headers={"Content-Encoding": "gzip"}
        ),
        rewritten(lambda _: gzip.compress(bytes(500_000)) * 1000),
    ],
)
def test_a_page_over_the_limit_is_refused_at_the_first_try(union, provider, twist):
    provider.misbehave(twist, page=2)
    assert "max_page_megabytes" in MockSource(union, provider, max_page_megabytes=1).run(expect="partial")["message"]
    assert provider.pages_asked() == [1, 2]


def test_the_user_agent_names_the_program_and_whom_to_write_to(union, provider):
    MockSource(union, provider, admin_email="keeper@union.example.org").run()
    (agent,) = {request.headers["User-Agent"] for request in provider.requests}
    assert agent.startswith("Lianmu/")
    assert "keeper@union.example.org" in agent


@pytest.mark.parametrize("kind", SIGN_INS)
def test_credentials_go_to_the_source_and_not_to_another_port(union, provider, new_provider, kind):
    (options, header), other = SIGN_INS[kind], new_provider(items=provider.items)
    provider.misbehave(redirect_to(other))
    assert counts(MockSource(union, provider, *options, input=SECRET).run()) == {"added": 25}
    assert {request.headers.get("Authorization") for request in provider.requests} == {header}
    assert {request.headers.get("Authorization") for request in other.requests} == {None}


@pytest.mark.parametrize("kind", SIGN_INS)
def test_credentials_are_not_shown_even_if_the_source_echoes_them(union, provider, kind):
    options, header = SIGN_INS[kind]
    echo = f"Refused {header} for {SECRET}"
    provider.misbehave(lambda *_: provider.envelope(f'<error code="badArgument">{echo}</error>'), "ListSets")
    provider.misbehave(status(401, echo.encode()))
    MockSource(union, provider, *options, input=SECRET)
    commands = [("harvest",), ("source", "list"), ("source", "runs", "mock")]
    shown = "".join(union.run(*command, "--json", status=None).output for command in commands)
    pages = [union.get(path) for path in ("/sources", "/sources/mock", "/api/sources/mock")]
    assert [page.status_code for page in pages] == [200] * 3
    shown += "".join(page.text for page in pages)
    assert "Check the user name, password or token" in shown
    assert SECRET[:8] not in shown
    assert header[-16:] not in shown


def test_a_proxy_carries_every_request(union, provider, new_provider):
    proxy = new_provider(items=provider.items)
    address = proxy.url.removesuffix("/oai").replace("//", f"//amy:{SECRET}@")
    assert counts(MockSource(union, provider, "--proxy", address).run()) == {"added": 25}
    assert provider.requests == []
    assert all(
        request.target.startswith(provider.url) and "Proxy-Authorization" in request.headers
        for request in proxy.requests
    )
    assert SECRET not in union.run("source", "list", "--json").output


def test_a_move_is_followed_and_a_change_of_address_loses_nothing(union, provider, new_provider):
    other = new_provider(items=provider.items)
    provider.misbehave(redirect_to(other, 301), None)
    mock = MockSource(union, provider)
    assert f"--url {other.url}" in mock.run()["message"]
    ids = {entry.id for entry in mock.entries().values()}
    union.run("source", "edit", "mock", "--url", other.url)
    provider.behave()
    assert counts(mock.run()) == {"unchanged": 25}
    assert provider.requests == []
    assert {entry.id for entry in mock.entries().values()} == ids


def test_a_redirect_that_drops_the_query_gets_it_back(union, provider, new_provider):
    other = new_provider(items=provider.items)
    provider.misbehave(changed(status=302, headers={"Location": other.url}), None)
    assert counts(MockSource(union, provider).run()) == {"added": 25}


def test_redirects_are_bounded(union, provider):
    provider.misbehave(lambda answer, asked: replace(answer, status=302, headers={"Location": asked.target}), None)
    assert "redirects more than" in MockSource(union, provider).run(expect="failed")["message"]
    assert len(provider.requests) <= 24


def resolve(host):
    return {"inside.example.org": ["8.8.8.8", "10.0.0.7"]}.get(host, ["8.8.8.8"])


@pytest.mark.parametrize(
    "host",
    [
        "127.0.0.1",
        "localhost",
        "a.localhost.",
        "10.1.2.3",
        "192.168.0.1:8080",
        "169.254.0.9",
        "100.64.0.1",
        "0.0.0.0",
        "[::1]",
        "[fd00::1]",
        "[::ffff:10.0.0.1]",
        "2130706433",
        "0x7f.1",
        "%31%32%37.0.0.1",
        "inside.example.org",
        "a.example.org@127.0.0.1",
    ],
)
def test_a_public_source_may_not_redirect_to_a_private_address(host):
    with pytest.raises(HarvestError, match="private address"):
        check_redirect("https://a.example.org/oai", f"http://{host}/oai", resolve)
    assert check_redirect("http://10.0.0.1/oai", f"http://{host}/oai", resolve)


def test_a_redirect_may_lead_to_another_public_site_but_to_no_other_scheme():
    assert check_redirect("http://a.example.org/oai", "https://b.example.org/oai", resolve)
    with pytest.raises(HarvestError, match="not an http"):
        check_redirect("http://a.example.org/oai", "ftp://b.example.org/oai", resolve)


@pytest.mark.parametrize(
    ("source", "target", "may"),
    [
        ("http://a.example.org", "https://a.example.org", True),
        ("https://a.example.org", "https://A.example.org:443", True),
        ("https://a.example.org", "http://a.example.org", False),
        ("https://a.example.org", "https://a.example.org:8443", False),
        ("https://a.example.org", "https://b.a.example.org", False),
    ],
)
def test_credentials_are_for_one_server(source, target, may):
    assert may_have_credentials(source, target) == may


def test_an_address_keeps_its_own_query_as_it_was_written():
    pasted = "https://amy:p%40ss@a.example.org/index.php?oai&route=a/b&verb=Identify#top"
    assert split_address(pasted) == (
        "https://a.example.org/index.php?oai&route=a/b",
        {"user": "amy", "password": "p@ss"},
    )
