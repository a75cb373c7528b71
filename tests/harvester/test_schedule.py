import json
import time
from collections import Counter
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from threading import Barrier, Lock
from zoneinfo import ZoneInfo

import pytest

from harvester.cron import next_time, parse_cron
from harvester.schedule import Schedule
from lianmu.server import build_app
from store.union import sources
from store.union.runs import start_run
from tests.support.installation import WsgiServer, eventually
from tests.support.mailbox import mailbox

TAIPEI = ZoneInfo("Asia/Taipei")
NEW_YEAR = "0 0 1 1 *"
NOBODY = "http://127.0.0.1:1/oai"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("30 2 * * *", "Thu 04 02:30"),
        ("0 3 * * 0", "Sun 07 03:00"),
        ("0 3 * * 7", "Sun 07 03:00"),
        ("0 3 * * 1", "Mon 08 03:00"),
        ("0 3 * * SAT-sun", "Sat 06 03:00"),
        ("0 3 20 * 5", "Fri 05 03:00"),
        ("*/20 * * * *", "Wed 03 12:20"),
        ("@weekly", "Sun 07 00:00"),
    ],
)
def test_a_line_means_what_it_does_to_cron_in_the_installations_zone(line, expected):
    wednesday_noon = datetime(2024, 1, 3, 12, tzinfo=TAIPEI).timestamp()
    assert (
        f"{datetime.fromtimestamp(next_time(parse_cron(line, TAIPEI), wednesday_noon), TAIPEI):%a %d %H:%M}" == expected
    )


@pytest.mark.parametrize("line", ["daily", "61 * * * *", "0 0 * * 8", "0 0 30 2 *", "* * * * * *"])
def test_a_wrong_line_is_refused_with_an_example(union, line):
    assert '"30 2 * * *"' in union.run("source", "add", "a", NOBODY, "--schedule", line, status=1).stderr
    assert union.json("source", "list") == []


def scheduled_years_ago(installation, name):
    with installation.open() as home, home.database.writing() as writing:
        source = sources.get_source(writing, name)
        options = replace(source.options, schedule=NEW_YEAR, scheduled_at=int(time.time()) - 3 * 366 * 86_400)
        sources.edit_source(writing, source, source.url, options)


@contextmanager
def scheduling(installation):
    with installation.open() as home:
        (schedule := Schedule(home)).start()
        try:
            yield
        finally:
            schedule.stop()


def statuses(installation, name):
    return [run["status"] for run in installation.json("source", "runs", name)]


@pytest.fixture
def published(museum):
    museum.publish("objects", [{"id": "1", "title": "謝籃"}])
    return museum


def test_missed_runs_are_made_up_once_however_many_workers_and_restarts(published, union):
    union.run("source", "add", "taipei", f"{published.url}/oai")
    scheduled_years_ago(union, "taipei")
    with scheduling(union), scheduling(union):
        eventually(lambda: statuses(union, "taipei") == ["complete"])
    with scheduling(union):
        time.sleep(0.5)
    assert (statuses(union, "taipei"), union.titles()) == (["complete"], ["謝籃"])


def test_a_run_comes_at_its_time_and_not_before(published, union):
    union.run("source", "add", "taipei", f"{published.url}/oai", "--schedule", NEW_YEAR)
    with scheduling(union):
        time.sleep(0.3)
        assert statuses(union, "taipei") == []
    union.run("source", "edit", "taipei", "--schedule", "* * * * *")
    asked_at = time.time()
    next_run_at = datetime.fromisoformat(union.get("/api/sources").json()["sources"][0]["next_run_at"]).timestamp()
    # A run that fell due since the edit is still the next.
    assert asked_at - 60 < next_run_at <= time.time() + 60


@pytest.mark.parametrize("command", [["worker"], ["serve", "--port", "0"]], ids=lambda command: command[0])
def test_a_running_process_takes_up_a_new_source_and_stops_cleanly(published, union, command):
    process = union.spawn(*command)
    try:
        eventually(lambda: "Ctrl-C" in process.stdout.readline())
        union.run("source", "add", "taipei", f"{published.url}/oai")
        scheduled_years_ago(union, "taipei")
        eventually(lambda: statuses(union, "taipei") == ["complete"])
    finally:
        process.terminate()
    assert ("Harvest of taipei: complete" in process.communicate()[1], process.returncode) == (True, 0)


def test_the_run_of_a_dead_worker_is_taken_over(published, union):
    union.run("source", "add", "taipei", f"{published.url}/oai", "--schedule", NEW_YEAR)
    with union.open() as home, home.database.writing() as writing:
        start_run(writing, sources.get_source(writing, "taipei"))
    with scheduling(union):
        assert eventually(lambda: statuses(union, "taipei") == ["complete", "failed"])


def test_sources_run_side_by_side_with_one_request_at_a_time_to_a_host(published, union):
    meeting, lock, busy, most = Barrier(2, timeout=30), Lock(), Counter(), Counter()

    def watched(application):
        def answer(environ, start_response):
            host = environ["HTTP_HOST"]
            with lock:
                is_first = host not in most
                busy[host] += 1
                most[host] = max(most[host], busy[host])
            if is_first:
                meeting.wait()
            time.sleep(0.03)
            with lock:
                busy[host] -= 1
            return application(environ, start_response)

        return answer

    with (
        published.open() as home,
        WsgiServer(watched(build_app(home))) as one,
        WsgiServer(watched(build_app(home))) as other,
    ):
        for name, host in (("a", one), ("b", one), ("c", other)):
            union.run("source", "add", name, f"{host.url}/oai")
        assert [run["added"] for run in union.json("harvest", "--retries", 0)["runs"]] == [1, 1, 1]
    assert list(most.values()) == [1, 1]


def test_repeated_failure_is_told_once_and_so_is_recovery(published, union):
    posted = []

    def webhook(environ, start_response):
        posted.append(json.load(environ["wsgi.input"]))
        start_response("204 No Content", [])
        return []

    with WsgiServer(webhook) as hook, mailbox(union) as mail:
        union.configure(notify_webhook=hook.url, notify_email="operator@example.org", notify_after_failures=2)
        union.run("source", "add", "taipei", NOBODY)
        told = [union.harvest("taipei", "--retries", 0, status=1)["was_notified"] for _ in range(3)]
        union.run("source", "edit", "taipei", "--url", f"{published.url}/oai")
        for _ in range(2):
            union.harvest("taipei")
    assert told == [False, True, False]
    assert [(payload["event"], payload["source"]) for payload in posted] == [
        ("failing", "taipei"),
        ("recovered", "taipei"),
    ]
    assert [message["To"] for message in mail] == ["operator@example.org"] * 2
    assert "did not answer" in mail[0].get_content()


def test_a_notice_that_could_not_be_sent_is_reported_without_its_secret(union):
    union.configure(notify_webhook="http://127.0.0.1:1/secret", notify_after_failures=1)
    union.run("source", "add", "taipei", NOBODY)
    run = union.harvest("taipei", "--retries", 0, status=1)
    assert (run["was_notified"], "not notified" in run["message"], "secret" in run["message"]) == (False, True, False)
