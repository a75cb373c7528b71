"""A large export is a background job."""

import errno
from dataclasses import replace
from threading import Event

import pytest
from lxml import html

from mappings.sheets.writer import WRITERS
from store.accounts.accounts import get_account, save_account
from store.accounts.rights import Role
from tests.support.jobs import JobPage
from tests.support.staff import Client, add_user, client, sign_in

EXPORT = "/staff/c/objects/export"


@pytest.fixture
def large(museum):
    museum.publish("objects", [{"id": f"A{number}", "title": "謝籃", "估價": "九萬"} for number in range(3)])
    museum.publish("others", [{"id": "B1", "title": "花瓶"}])
    museum.configure(max_direct_export_records=2)
    return museum


@pytest.fixture
def held_writer(monkeypatch):
    go_on = Event()
    write = WRITERS["csv"]
    monkeypatch.setitem(WRITERS, "csv", lambda *arguments: go_on.wait(60) and write(*arguments))
    yield go_on
    go_on.set()


def export(person, **choices):
    return JobPage(person, person.post(EXPORT, {"format": "csv"} | choices))


def test_only_a_large_collection_is_exported_by_a_job(large):
    viewer = client(large, "viewer")
    forms = [
        html.fromstring(viewer.get(f"/staff/c/{name}/export").text).xpath("//main//form")[0]
        for name in ("objects", "others")
    ]
    assert [(form.method, form.action) for form in forms] == [("POST", EXPORT), ("GET", "/staff/c/others/export/file")]
    assert viewer.post(EXPORT, {"format": "csv", "content": "template"}).text.count("\n") == 1


@pytest.mark.parametrize(("format", "content"), [("csv", "all"), ("csv", "public"), ("jsonl", "all")])
def test_a_job_makes_the_file_that_a_program_still_gets_at_once(large, format, content):
    viewer = client(large, "viewer")
    job = export(viewer, format=format, content=content)
    made = viewer.get(f"{job.path}/file")
    direct = viewer.get(f"{EXPORT}/file", params={"format": format, "content": content})
    assert (job.counts, made.content) == ({"Records": 3}, direct.content)
    assert ("九萬" in made.content.decode()) == (content == "all")
    for header in ("Content-Type", "Content-Disposition", "Cache-Control"):
        assert made.headers[header] == direct.headers[header]


def test_the_rights_are_checked_when_the_file_is_fetched(large):
    owner = Client(large, "mei", [("objects", "viewer"), ("others", "viewer")])
    file = f"{export(owner).path}/file"
    people = [owner, client(large, "admin", "objects"), client(large, "viewer"), Client(large)]
    assert [person.get(file, allow_redirects=False).status_code for person in people] == [200, 200, 404, 302]
    with large.open() as home, home.database.writing() as writing:
        grants = frozenset({("objects", Role.READER), ("others", Role.VIEWER)})
        save_account(writing, replace(get_account(writing, "mei"), grants=grants), home.settings.now().date())
    assert owner.get(file).status_code == 403
    assert owner.get(file.replace("/objects/", "/others/")).status_code == 404


def test_asking_again_joins_the_job_and_too_many_jobs_are_turned_away(large, held_writer):
    viewer = client(large, "viewer")
    first, again = [viewer.post(EXPORT, {"format": "csv"}) for _ in range(2)]
    second = viewer.post(EXPORT, {"format": "csv", "content": "public"})
    third = client(large, "admin").post(EXPORT, {"format": "csv"})
    assert (again.url, third.status_code, "Retry-After" in third.headers) == (first.url, 503, True)
    assert viewer.session.get(f"{first.url}/file").status_code == 404
    held_writer.set()
    assert [JobPage(viewer, response).counts for response in (first, second)] == [{"Records": 3}] * 2


def test_a_file_goes_when_it_is_replaced_or_old(large, let_time_pass):
    viewer = client(large, "viewer")
    replaced = export(viewer)
    latest = export(viewer)
    assert [viewer.get(f"{job.path}/file").status_code for job in (replaced, latest)] == [404, 200]
    assert latest.path in viewer.get(EXPORT).text
    let_time_pass(8 * 86_400)
    assert latest.path not in client(large, "viewer").get(EXPORT).text
    assert list(large.app.extensions["lianmu"].folder.glob("jobs/*")) == []


def test_a_full_disk_gives_a_message_and_no_half_file(large, monkeypatch):
    def fill_disk(file, *_):
        file.write(b"id\n")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setitem(WRITERS, "csv", fill_disk)
    viewer = client(large, "viewer")
    job = export(viewer)
    assert "No space left on device" in job.text
    assert [viewer.get(path).status_code for path in (f"{job.path}/file", f"{EXPORT}/file?format=csv")] == [404, 503]


def test_exporting_in_a_browser_which_says_when_the_server_is_silent(large, new_page, held_writer):
    page = sign_in(new_page("zh-TW", 360), large, add_user(large, "viewer"))
    page.goto(large.url + EXPORT)
    page.select_option("[name=format]", "csv")
    page.get_by_role("button", name="準備檔案").click()
    page.locator("#progress").wait_for()
    page.route("**/exports/*", lambda route: route.fulfill(status=502))
    page.get_by_text("伺服器沒有回應").wait_for()
    page.unroute("**/exports/*")
    held_writer.set()
    with page.expect_download() as download:
        page.get_by_role("link", name="下載").click()
    assert download.value.path().read_text("utf-8").count("謝籃") == 3
