"""A crowd of one kind of request keeps no other kind out."""

import re
import socket
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import ExitStack
from itertools import repeat
from threading import Event
from urllib.parse import urlsplit

import pytest
import requests

from lianmu import server
from store.accounts import passwords
from store.database import Database
from tests.lianmu.test_server import serving
from tests.support.installation import ROOT, WsgiServer, eventually
from tests.support.staff import PASSWORD, Client, add_user, client
from web import request_limits

RECORDS = "/api/collections/objects/records"


@pytest.fixture
def stocked(museum):
    museum.publish("objects", [{"id": "A1", "title": "謝籃"}, {"id": "A2", "title": "花瓶"}])
    return museum


def test_waiting_saves_leave_room_for_the_rest_and_none_is_lost(stocked):
    headers = {"Authorization": f"Bearer {client(stocked, 'admin').token}"}
    with serving(stocked) as (_, url), stocked.open() as home, ThreadPoolExecutor(50) as pool:

        def post(path, **options):
            return requests.post(url + path, headers=headers, timeout=60, **options)

        with home.database.writing():
            saves = [pool.submit(post, RECORDS, json={"fields": {"id": f"B{number}"}}) for number in range(40)]
            finished = as_completed(saves, timeout=20)
            turned_away = [next(finished).result() for _ in range(4)]
            withdrawal = pool.submit(post, f"{RECORDS}/A1/withdraw")
            for path in ("/healthz", "/search?q=謝籃", "/staff/sign-in", "/oai?verb=Identify"):
                assert requests.get(url + path, timeout=20).status_code == 200
        assert {(answer.status_code, "Retry-After" in answer.headers) for answer in turned_away} == {(503, True)}
        assert withdrawal.result().status_code in (200, 202)
        assert sorted(save.result().status_code for save in saves) == [201] * 36 + [503] * 4
    assert stocked.run("export", "objects").stdout.count("\nB") == 36


def test_an_ordinary_crowd_is_served_without_an_error(stocked):
    paths = ["/search?q=謝籃"] * 32 + ["/oai?verb=ListRecords&metadataPrefix=oai_dc"] * 8 + ["/c/objects/A1"] * 24
    with serving(stocked) as (_, url), ThreadPoolExecutor(len(paths)) as pool:
        answers = pool.map(lambda path: requests.get(url + path, timeout=60), paths)
        assert {answer.status_code for answer in answers} == {200}


@pytest.fixture
def endless_download(stocked, monkeypatch):
    """With one place for downloads, and results that never end."""
    stocked.configure(server_threads=1)
    monkeypatch.setattr("web.public.downloads._csv", lambda *_: repeat("x" * 1_000_000))


def start_download(url):
    connection = socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)
    connection.sendall(b"GET /search.csv HTTP/1.1\r\nHost: a\r\n\r\n")
    assert connection.recv(12) == b"HTTP/1.1 200"
    return connection


def download_status(url):
    return requests.head(f"{url}/search.csv", timeout=30).status_code


def test_a_slow_download_keeps_its_place_until_its_client_leaves(stocked, endless_download):
    with start_download(stocked.url):
        assert download_status(stocked.url) == 503
        assert stocked.get("/search").status_code == 200
    eventually(lambda: download_status(stocked.url) == 200)


def test_a_client_that_stops_reading_is_dropped(stocked, endless_download, let_time_pass):
    web_server = WsgiServer(stocked.app)
    web_server._server.adj.channel_timeout = 120

    def is_dropped():
        let_time_pass(121)
        web_server._server.trigger.pull_trigger(lambda: server.drop_stalled_clients(web_server._server))
        return not web_server._server.active_channels

    with web_server, start_download(web_server.url):
        eventually(is_dropped)
        assert download_status(web_server.url) == 200


def test_a_place_is_given_back_however_the_request_ends(stocked, monkeypatch):
    def broken_rows(*_):
        yield "id\r\n"
        raise OSError("broken")

    stocked.configure(server_threads=1)
    assert stocked.get(f"/search.csv?q={'x' * 600}").status_code == 400
    assert download_status(stocked.url) == 200
    with monkeypatch.context() as patch:
        patch.setattr("web.public.downloads._csv", lambda *_: 1 / 0)
        assert download_status(stocked.url) == 500
        patch.setattr("web.public.downloads._csv", broken_rows)
        with pytest.raises(requests.exceptions.ChunkedEncodingError):
            stocked.get("/search.csv")
    assert "謝籃" in stocked.get("/search.csv").text


def test_the_table_names_real_endpoints_leaves_connections_free_and_is_in_the_docs(museum):
    from web import request_limits as limits

    named = {*limits.UNLIMITED_ENDPOINTS, *limits.KIND_BY_ENDPOINT, *limits.KIND_BY_CHANGING_ENDPOINT}
    assert named | {"lists.steps", "records_api.step"} <= set(museum.app.view_functions)
    assert {*limits.KIND_BY_ENDPOINT.values(), *limits.KIND_BY_CHANGING_ENDPOINT.values()} <= set(limits.LIMITS)

    settings = museum.app.extensions["lianmu"].settings
    figures = {
        kind: [limit.places(settings), limit.queue_length(settings), limit.wait_seconds]
        for kind, limit in limits.LIMITS.items()
    }
    document = (ROOT / "docs" / "deployment.md").read_text("utf-8")
    rows = re.findall(r"^\| `(.+?)` \| .+ \| (\d+) \| (\d+) \| (\d+) \|$", document, re.MULTILINE)
    assert {kind: [int(number) for number in numbers] for kind, *numbers in rows} == figures
    held = sum(places + queue for places, queue, _ in figures.values())
    assert held < server.adjustments(settings)["connection_limit"]


def sign_in_status(visitor, password):
    return visitor.post("/staff/sign-in", {"name": "viewer", "password": password}, allow_redirects=False).status_code


@pytest.mark.parametrize(("password", "status"), [(PASSWORD, 303), ("wrong", 401)])
def test_signing_in_takes_the_write_turn_once(museum, monkeypatch, password, status):
    add_user(museum, "viewer")
    visitor = Client(museum)
    turns = []
    writing = Database.writing
    monkeypatch.setattr(Database, "writing", lambda *arguments: turns.append(1) or writing(*arguments))
    assert (sign_in_status(visitor, password), len(turns)) == (status, 1)


@pytest.mark.parametrize(("meanwhile", "status"), [("a failure", 429), ("a new password", 401)])
def test_a_right_password_is_judged_by_what_happened_while_it_was_checked(museum, monkeypatch, meanwhile, status):
    add_user(museum, "viewer")
    museum.configure(max_failed_sign_ins=1)
    is_checking = Event()
    go_on = Event()
    verify = passwords._verify

    def verify_slowly(password_hash, password):
        if password == PASSWORD:
            is_checking.set()
            go_on.wait(60)
        return verify(password_hash, password)

    monkeypatch.setattr(passwords, "_verify", verify_slowly)
    with ThreadPoolExecutor() as pool, ExitStack() as cleanup:
        cleanup.callback(go_on.set)
        attempt = pool.submit(sign_in_status, Client(museum), PASSWORD)
        assert is_checking.wait(60)
        if meanwhile == "a failure":
            assert sign_in_status(Client(museum), "wrong") == 401
        else:
            museum.run("user", "add", "viewer", "--role", "viewer", "--password-stdin", input="another password")
    assert attempt.result() == status


def test_a_download_pauses_while_another_request_is_at_work(monkeypatch):
    monkeypatch.setattr(request_limits, "_MAX_PAUSE_SECONDS", 60)
    traffic = request_limits.Traffic()
    chunks = traffic.giving_way([b"first", b"second"])
    with ThreadPoolExecutor(1) as pool:
        with traffic:
            assert next(chunks) == b"first"
            second = pool.submit(next, chunks)
            assert not wait([second], timeout=0.1).done
        assert second.result(timeout=30) == b"second"
