"""Whatever stops a save, every form comes back filled."""

import errno
import re
from contextlib import contextmanager

import pytest

from mappings.messages import Message
from store.database import Database, StoreUnavailable
from store.database.backend import write_timeout_error
from store.settings import MEGABYTE
from tests.support import fans
from tests.support.forms import notices, page_of, untouched_form
from tests.support.installation import Installation, eventually
from tests.support.pages import accessibility_faults
from tests.support.staff import PASSWORD, Client, sign_in
from tests.support.workbench import FANS, SCRIPTED, SENDINGS, TYPED, Workbench
from web.request_limits import LIMITS, Limiter
from web.unsaved_forms.labels import is_typed

SECRETS = ("password", "again", "present", "token")
VALUES = [("name", TYPED), ("note", "\r\n一\r\n</textarea>二"), ("record", "1 F1"), ("record", "1 F2"), ("sure", "on")]
SENT = [*VALUES, ("password", "hunter2"), ("token", "hunter2"), ("proxy", "http://me:hunter2@proxy.example")]
DISK_FULL = StoreUnavailable(Message("database.sqlite_failed", "/srv/secret/lianmu.sqlite3: database or disk is full"))


@pytest.fixture(scope="module")
def shared_bench(tmp_path_factory):
    museum = Installation(tmp_path_factory.mktemp("unsaved") / "museum")
    museum.configure(max_import_megabytes=1, max_image_megabytes=1)
    yield Workbench(museum)
    museum.stop()


@pytest.fixture
def bench(museum):
    return Workbench(museum)


def form_paths(app, but=()):
    """An address for every route of the workbench that takes a form."""
    paths = []
    for rule in app.url_map.iter_rules():
        if "POST" in rule.methods and rule.rule.startswith("/staff/") and rule.endpoint not in (*SCRIPTED, *but):
            path = re.sub(r"<any\((\w+).*?>", r"\1", rule.rule).replace("<name>", "fans")
            paths.append(re.sub(r"<.*?>", "1", path))
    return paths


def returned(response):
    """What the page would send."""
    form = page_of(response).xpath("//main//form[@method='post']")[0]
    # A browser drops a textarea's first line break, and lxml does not.
    for box in form.iter("textarea"):
        box.text = (box.text or "").removeprefix("\n")
    return [(name, re.sub(r"\r?\n", "\r\n", value)) for name, value in form.form_values() if name != "csrf_token"]


def assert_handed_back(response, status, cause):
    assert (response.status_code, cause in notices(response)) == (status, True), response.url
    assert returned(response)[: len(VALUES)] == VALUES
    assert "hunter2" not in response.text
    assert page_of(response).xpath("//input[@type='password']/@name") == ["password", "token", "proxy"]


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(("error", "cause"), [(write_timeout_error(1), "busy"), (DISK_FULL, "disk")])
def test_every_form_comes_back_when_the_database_cannot_even_be_read(shared_bench, monkeypatch, error, cause):
    monkeypatch.setattr(Database, "reading", raising(error))
    for path in form_paths(shared_bench.museum.app):
        response = shared_bench.admin.post(path, [*SENT, ("submission", "1")])
        assert_handed_back(response, 503, cause)
        assert (response.headers["Retry-After"], "/srv/secret" in response.text) == ("30", False)


def test_every_form_comes_back_when_too_many_requests_are_waiting(shared_bench, monkeypatch):
    for kind in LIMITS:
        monkeypatch.setitem(shared_bench.museum.app.extensions["lianmu.limiters"], kind, Limiter(0, 0, 0))
    for path in form_paths(shared_bench.museum.app):
        for files in ({}, {"file": ("a.csv", b"id")}):
            response = shared_bench.admin.post(path, SENT, files=files)
            assert_handed_back(response, 503, "busy")
            assert response.headers["Retry-After"] == "30"


def test_only_those_who_may_see_a_collection_are_shown_its_labels(shared_bench):
    def labels(person):
        response = person.post(f"{FANS}/new", {"f.price.0": "9"}, files={"file": ("a.pdf", bytes(4 * MEGABYTE))})
        return page_of(response).xpath("//label[input/@name='f.price.0']/span/text()")

    _, fields = fans.shown(shared_bench.museum)
    assert labels(shared_bench.admin) == [fields["price"]["en"]]
    assert labels(Client(shared_bench.museum)) == ["price"]


def test_every_form_comes_back_when_its_csrf_token_has_expired(shared_bench):
    for path in form_paths(shared_bench.museum.app):
        assert_handed_back(shared_bench.admin.post(path, [*SENT, ("csrf_token", "old")]), 400, "expired")


def test_every_form_comes_back_when_its_file_is_too_large(shared_bench):
    for path in form_paths(shared_bench.museum.app):
        response = shared_bench.admin.post(path, SENT, files={"file": ("a.pdf", bytes(4 * MEGABYTE))})
        assert_handed_back(response, 413, "MB")
        assert "Choose the file again" in response.text


def test_every_form_comes_back_after_signing_in(shared_bench):
    museum = shared_bench.museum
    for path in form_paths(museum.app, but=("sessions.sign_in", "sessions.sign_out", "sessions.invitation")):
        person = Client(museum)
        asked = person.post(path, SENT)
        assert (asked.status_code, "hunter2" in asked.text) == (401, False)
        action = page_of(asked).xpath("//main//form/@action")[0]
        back = person.post(action, untouched_form(asked, "//main//form") | {"name": "admin", "password": PASSWORD})
        assert_handed_back(back, 200, "signed in again")
        assert page_of(back).xpath("//main//form/@action") == [path]


@pytest.mark.parametrize("endpoint", sorted(set(SENDINGS) - {"imports.discard"}))
def test_a_valid_form_that_cannot_be_written_comes_back_and_can_be_sent_again(bench, monkeypatch, endpoint):
    sending = SENDINGS[endpoint](bench)
    with monkeypatch.context() as patch:
        patch.setattr(Database, "writing", raising(DISK_FULL))
        patch.setattr("os.fsync", raising(OSError(errno.ENOSPC, "No space")))
        response = sending.by(bench.admin)
    assert (response.status_code, response.headers["Retry-After"]) == (503, "30")
    assert ("disk" in notices(response), "/srv/secret" in response.text) == (True, False)
    assert str(bench.museum.folder) not in response.text
    secrets = {name: value for name, value in sending.values.items() if name in SECRETS and value}
    assert not any(secret in response.text for secret in secrets.values())
    back = dict(returned(response)) | secrets
    assert back | {"csrf_token": ""} == sending.values | {"csrf_token": ""}
    assert [name for name in sending.text_boxes if not is_typed(name)] == []
    sending.values = back
    assert sending.by(bench.admin).status_code in (200, 303)
    eventually(lambda: all('"running"' not in job.read_text() for job in bench.museum.folder.glob("jobs/*/job.json")))


def test_a_database_that_is_really_busy_gives_503(museum):
    museum.configure(write_wait_seconds=1)
    bench = Workbench(museum)
    sending = SENDINGS["collection_settings.edit"](bench)
    with museum.open() as home, home.database.writing():
        response = sending.by(bench.admin)
    assert (response.status_code, "busy" in notices(response), dict(returned(response))["title"]) == (503, True, TYPED)


def test_a_text_that_is_too_long_comes_back_unless_it_is_far_too_long(shared_bench):
    long = shared_bench.admin.post(f"{FANS}/new", [("long", "x" * 5 * MEGABYTE), *VALUES])
    assert (long.status_code, len(dict(returned(long))["long"])) == (413, 5 * MEGABYTE)
    longer = shared_bench.admin.post(f"{FANS}/new", [("long", "x" * 5 * MEGABYTE * 2), *VALUES])
    assert (returned(longer), "too long to keep" in notices(longer)) == (VALUES, True)


@pytest.mark.parametrize(
    "headers", [{"Sec-Fetch-Site": "same-site"}, {"Origin": "http://a.example"}, {"Origin": "null"}]
)
def test_another_sites_form_is_never_offered_for_sending(shared_bench, headers):
    for person in (shared_bench.admin, Client(shared_bench.museum)):
        assert TYPED not in person.post("/staff/accounts/new", [*SENT, ("csrf_token", "x")], headers=headers).text


def test_a_profile_that_changes_while_a_save_waits_for_its_turn_brings_the_form_back(bench, monkeypatch):
    sending = bench.form(f"{FANS}/new", {"f.number.0": "F4", "f.price.0": TYPED})
    document, fields = fans.shown(bench.museum)
    document["fields"].remove(fields["price"])
    writing = Database.writing

    @contextmanager
    def after_a_change_of_profile(database, *arguments, **options):
        monkeypatch.undo()
        fans.apply(bench.museum, document)
        with writing(database, *arguments, **options) as transaction:
            yield transaction

    monkeypatch.setattr(Database, "writing", after_a_change_of_profile)
    response = sending.by(bench.admin)
    assert (response.status_code, TYPED in notices(response), "F4" in fans.trees(bench.museum)) == (409, True, False)


@pytest.mark.parametrize(
    "endpoint",
    ["code_tables.level", "field_settings.edit", "profiles.rules", "record_form.edit", "record_form.new"],
)
def test_a_form_that_was_opened_before_the_profile_changed_comes_back(bench, endpoint):
    sending = SENDINGS[endpoint](bench)
    SENDINGS["profiles.review"](bench).by(bench.admin)
    response = sending.by(bench.admin)
    sent_again = [value for form in page_of(response).forms for _, value in form.form_values()]
    assert (response.status_code, any(TYPED in value for value in sent_again)) == (409, True)


def test_the_note_of_a_refused_step_comes_back(shared_bench):
    response = shared_bench.admin.post(f"{FANS}/steps", {"action": "return", "record": "7 F1", "note": TYPED})
    assert (response.status_code, dict(returned(response))["note"]) == (409, TYPED)


def test_the_forms_uploader_is_told_the_cause(shared_bench, monkeypatch):
    monkeypatch.setattr("store.media.file_store.FileStore.add", raising(OSError(errno.ENOSPC, "No space")))
    response = shared_bench.admin.post(f"{FANS}/uploads", files={"file": ("a.pdf", b"%PDF-")})
    assert (response.status_code, "disk" in response.json()["error"]) == (503, True)


def test_in_a_browser_a_form_outlasts_the_sign_in_and_a_full_disk(bench, new_page, monkeypatch):
    page = sign_in(new_page(width=360), bench.museum, "admin")
    page.goto(f"{bench.museum.url}/staff/authorities/new")
    page.fill("[name=name]", TYPED)
    page.fill("[name=variants]", "甲\n乙")
    page.context.clear_cookies()
    page.click("main form button")
    page.fill("[name=name]", "admin")
    page.fill("[name=password]", PASSWORD)
    page.click("main form button")
    page.wait_for_selector("form.unsaved")
    with monkeypatch.context() as patch, page.expect_navigation():
        patch.setattr(Database, "writing", raising(DISK_FULL))
        page.click("button:text('Send it again')")
    assert ("disk" in page.inner_text(".notice"), accessibility_faults(page)) == (True, [])
    with page.expect_navigation():
        page.click("button:text('Send it again')")
    assert all(text in page.inner_text("main") for text in ("Saved.", TYPED, "甲", "乙"))
