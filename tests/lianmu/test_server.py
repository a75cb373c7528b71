import json
import logging
import re
import socket
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
import requests

from lianmu.logs import LineFormatter
from lianmu.server import adjustments
from store.settings import MEGABYTE, Settings
from tests.harvester.test_schedule import scheduled_years_ago
from tests.support.installation import eventually

FORWARDED = {"X-Forwarded-Proto": "https", "X-Forwarded-Host": "museum.example.org", "X-Forwarded-For": "192.0.2.1"}


@contextmanager
def serving(installation, **settings):
    installation.configure(**settings)
    with installation.spawn("serve", "--port", 0) as process:
        try:
            yield process, re.search(r"(http://\S+)/", process.stdout.readline())[1]
        finally:
            process.kill()


def connect(url):
    return socket.create_connection(("127.0.0.1", urlsplit(url).port), timeout=30)


def is_refused(url):
    try:
        connect(url).close()
    except ConnectionError:
        return True


def test_a_request_in_flight_is_answered_after_sigterm_and_the_log_is_json(museum):
    with serving(museum, log_format="json") as (process, url), connect(url) as slow, connect(url):
        slow.sendall(b"POST /oai HTTP/1.1\r\nHost: a\r\nContent-Type: application/x-www-form-urlencoded\r\n")
        slow.sendall(b"Content-Length: 13\r\n\r\nverb=")
        requests.get(f"{url}/staff/welcome/{'ab' * 24}?token=hunter2", timeout=30)
        process.terminate()
        eventually(lambda: is_refused(url))
        slow.sendall(b"Identify")
        assert slow.makefile("rb").read().rstrip().endswith(b"</OAI-PMH>")
        log = process.communicate(timeout=20)[1]
    assert process.returncode == 0
    assert [json.loads(line)["request"]["status"] for line in log.splitlines()] == [404, 200]
    assert not re.search("abab|hunter2", log)


def test_a_log_that_nobody_reads_holds_up_neither_requests_nor_the_stop(museum):
    with serving(museum, log_format="json") as (process, url), requests.Session() as session:
        assert {session.get(f"{url}/api/{'x' * 500}", timeout=20).status_code for _ in range(150)} == {404}
        process.terminate()
        assert process.wait(20) == 0


def test_a_worker_that_is_stopped_leaves_its_harvest_at_a_checkpoint(union, provider):
    provider.fill(60)
    union.configure(log_format="json")
    union.run("source", "add", "far", provider.url, "--delay", 0.2)
    scheduled_years_ago(union, "far")
    with union.spawn("worker") as process:
        try:
            eventually(lambda: sum(each.verb == "ListRecords" for each in provider.requests) >= 2)
        finally:
            process.terminate()
        run = json.loads(process.communicate(timeout=20)[1].splitlines()[0])["run"]
    assert (process.returncode, run["status"], run["was_stopped"]) == (0, "partial", True)
    rest = union.harvest("far")
    assert (run["added"] + rest["added"], rest["unchanged"]) == (60, 0)


@pytest.mark.parametrize(("proxy", "is_believed"), [("127.0.0.1", True), ("", False)])
def test_forwarded_headers_are_believed_only_from_the_trusted_proxy(museum, proxy, is_believed):
    with serving(museum, trusted_proxy=proxy, max_failed_sign_ins=1) as (_, url):
        identity = requests.get(f"{url}/oai?verb=Identify", headers=FORWARDED, timeout=30).text
        form = requests.get(f"{url}/staff/sign-in", headers=FORWARDED, timeout=30)
        token = re.search(r'name="csrf_token" value="([^"]+)"', form.text)[1]
        for number in (1, 2):
            headers = FORWARDED | {"X-Forwarded-For": f"198.51.100.1, 192.0.2.{number}"}
            given = {"name": f"name{number}", "password": "wrong", "csrf_token": token}
            last = requests.post(f"{url}/staff/sign-in", given, headers=headers, cookies=dict(form.cookies), timeout=30)
    assert f"<baseURL>{'https://museum.example.org' if is_believed else url}/oai<" in identity
    assert ("Secure" in form.headers["Set-Cookie"], last.status_code != 429) == (is_believed, is_believed)


def test_the_server_takes_the_largest_upload_that_the_settings_allow():
    chosen = adjustments(Settings(max_import_megabytes=5000, server_threads=3))
    assert (chosen["max_request_body_size"] > 5001 * MEGABYTE, chosen["threads"]) == (True, 3)


@pytest.mark.parametrize("log_format", ["text", "json"])
def test_a_line_of_the_log_is_one_line_and_has_no_secret(log_format):
    settings = Settings(log_format=log_format, smtp_password="hunter2", database_url="postgresql://u:hunter%33@h/d")
    message = (
        "a\nERROR forged\r\x1b\x85\u2028 hunter2 hunter3 https://u:hunter4@h/oai?key=hunter5 Bearer hunter6 "
        "/staff/welcome/hunter7 [parameters: ('hunter8',)]"
    )
    line = LineFormatter(settings).format(logging.makeLogRecord({"msg": message, "levelname": "ERROR", "name": "web"}))
    assert (line.isprintable(), "forged" in line, "hunter" in line) == (True, True, False)
