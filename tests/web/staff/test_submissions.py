"""A form is accepted once, however often it is sent."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import wraps

import pytest
import requests
from sqlalchemy import select

from store.database.tables import facts, secrets
from store.submissions import Submission, lock_submission
from tests.support import fans
from tests.support.forms import notices, page_of, untouched_form
from tests.support.installation import ROOT, eventually
from tests.support.staff import PASSWORD, Client, sign_in
from tests.support.workbench import FANS, SCRIPTED, SENDINGS, SHOWING, TYPED, Workbench, post_endpoints

DAY = 24 * 3600
NUMBERED_PROFILE = """
name: letters
key: number
fields:
  - {id: number, zh: 編號, visibility: public, generate: "L{@serial}"}
  - {id: text, zh: 內文, type: longtext, required: true}
"""
# A server of its own that takes one form. Told to, it dies between the save's commit and its answer.
OTHER_PROCESS = """
import json, os, sys
from pathlib import Path
from store.home import Home
from web.app import create_app

folder, cookies, path, values, dies = json.loads(sys.argv[1])
browser = create_app(Home(Path(folder)), lambda: dies and os._exit(9)).test_client()
for name, value in cookies.items():
    browser.set_cookie(name, value)
print(browser.post(path, data=values).location)
"""


@pytest.fixture
def bench(museum):
    return Workbench(museum)


@pytest.fixture
def keyless(bench):
    """The form for a record that has no key of its own."""
    bench.museum.load("notes", [{"title": "甲"}])
    return bench.form("/staff/c/notes/new", {"f.c1.0": TYPED})


def added(bench):
    return len(fans.trees(bench.museum, "notes")) - 1


def outcome(response):
    return response.status_code, response.headers.get("Location"), page_of(response).findtext(".//pre")


def send_at_once(bench, sending, times=8):
    cookies = bench.admin.session.cookies.get_dict()

    def send(_):
        values = {"csrf_token": bench.admin.csrf} | sending.values
        address = bench.museum.url + sending.path
        return requests.post(address, values, files=sending.files, cookies=cookies, allow_redirects=False, timeout=60)

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(send, range(times)))


def send_in_other_process(bench, sending, dies=False):
    cookies = bench.admin.session.cookies.get_dict()
    order = json.dumps([str(bench.museum.folder), cookies, sending.path, sending.values, dies])
    return subprocess.Popen([sys.executable, "-c", OTHER_PROCESS, order], cwd=ROOT, stdout=subprocess.PIPE, text=True)


def job_files(bench):
    return list(bench.museum.folder.glob("jobs/*/job.json"))


def record_calls(bench, endpoint):
    calls = []
    view = bench.museum.app.view_functions[endpoint]

    @wraps(view)
    def recorded_view(**arguments):
        calls.append(arguments)
        return view(**arguments)

    bench.museum.app.view_functions[endpoint] = recorded_view
    return calls


def test_every_form_is_tried_here_and_has_a_token(museum):
    assert post_endpoints(museum.app) == set(SENDINGS) | SHOWING | SCRIPTED
    lacking = []
    for template in (ROOT / "web" / "templates").rglob("*.html"):
        for form in re.findall(r'<form method="post".*?</form>', template.read_text("utf-8"), re.DOTALL):
            if not re.search(r"\{\{ (csrf|stamped)\(", form):
                lacking.append(template.name)
    # Signing out twice does no harm, and a form that is handed back keeps the token that it came with.
    assert sorted(lacking) == ["base.html", "unsaved_form.html"]


@pytest.mark.parametrize("endpoint", sorted(set(SENDINGS) - {"sessions.sign_out"}))
def test_every_form_is_carried_out_once_and_each_repeat_is_answered_as_the_first(bench, endpoint):
    sending = SENDINGS[endpoint](bench)
    calls = record_calls(bench, endpoint)
    answers = send_at_once(bench, sending)
    bench.admin.session.cookies.update(answers[0].cookies)
    answers += [sending.by(bench.admin) for _ in range(7)]
    assert answers[0].status_code in (200, 303)
    assert {outcome(answer) for answer in answers} == {outcome(answers[0])}
    assert len(calls) == 1
    after = bench.admin.get("/staff/sign-in")
    assert page_of(after).find_class("problem") == [], notices(after)
    eventually(lambda: all('"running"' not in file.read_text() for file in job_files(bench)))


def test_eight_sendings_make_one_record_that_has_no_key(bench, keyless):
    answers = send_at_once(bench, keyless) + [keyless.by(bench.admin) for _ in range(8)]
    assert (added(bench), len({outcome(answer) for answer in answers})) == (1, 1)
    assert notices(bench.admin.get(answers[0].headers["Location"])).count("is saved") == 1


def test_a_changed_form_a_fresh_one_and_one_with_no_token_are_new(bench, keyless):
    keyless.by(bench.admin)
    keyless.values["f.c1.0"] = "改過"
    keyless.by(bench.admin)
    bench.form(keyless.path, {"f.c1.0": "改過"}).by(bench.admin)
    assert added(bench) == 3
    del keyless.values["submission"]
    keyless.by(bench.admin)
    keyless.by(bench.admin)
    assert added(bench) == 5


def test_a_repeated_sign_in_works_whether_or_not_the_first_answer_was_taken(bench):
    visitor = Client(bench.museum)
    values = untouched_form(visitor.get("/staff/sign-in"), "//main//form") | {"name": "admin", "password": PASSWORD}
    requests.post(f"{bench.museum.url}/staff/sign-in", values, cookies=visitor.session.cookies, timeout=60)
    for _ in range(2):
        assert "Sign out" in visitor.post("/staff/sign-in", values).text


def test_enter_and_then_a_click_on_save_make_one_record(bench, keyless):
    keyless.by(bench.admin)
    keyless.values["then"] = "stay"
    page = bench.admin.post(keyless.path, keyless.values)
    assert (added(bench), "nothing was done again" in notices(page)) == (1, True)


def test_a_repeated_withdrawal_is_carried_out_if_the_record_was_published_since(bench):
    withdrawal = SENDINGS["lists.steps"](bench)
    withdrawal.by(bench.admin)
    SENDINGS["record_form.new"](bench).by(bench.admin)
    assert "nothing was done again" in notices(bench.admin.post(withdrawal.path, withdrawal.values))
    bench.museum.run("publish", "fans", "F1")
    assert bench.museum.titles("山水") == ["山水扇"]
    withdrawal.by(bench.admin)
    assert bench.museum.titles("山水") == []


def test_a_repeated_restriction_is_carried_out_if_it_was_lifted_since(bench):
    restriction = bench.form(f"{FANS}/settings", {"is_restricted": "on"})
    restriction.by(bench.admin)
    lifting = bench.form(f"{FANS}/settings", {})
    del lifting.values["is_restricted"]
    lifting.by(bench.admin)
    assert bench.museum.titles("山水") == ["山水扇"]
    restriction.by(bench.admin)
    assert bench.museum.titles("山水") == []


def test_a_repeated_closing_of_an_image_is_carried_out_if_it_was_opened_since(bench):
    page = bench.images_page()
    closing = bench.form(page, {"access": "closed"}, having="caption")
    closing.by(bench.admin)
    bench.form(page, {"access": "open"}, having="caption").by(bench.admin)
    assert bench.form(page, {}, having="caption").values["access"] == "open"
    closing.by(bench.admin)
    assert bench.form(page, {}, having="caption").values["access"] == "closed"


def test_a_repeated_withdrawal_of_a_set_is_carried_out_if_it_was_published_since(bench):
    withdrawal = SENDINGS["sets.withdraw"](bench)
    withdrawal.by(bench.admin)
    bench.new_set().by(bench.admin)
    assert TYPED in bench.museum.get("/oai?verb=ListSets").text
    withdrawal.by(bench.admin)
    assert TYPED not in bench.museum.get("/oai?verb=ListSets").text


def test_a_repeat_that_outwaits_the_first_sending_is_not_told_that_nothing_was_saved(museum):
    museum.configure(write_wait_seconds=1)
    bench = Workbench(museum)
    sending = SENDINGS["record_form.new"](bench)
    with museum.open() as home, lock_submission(home, Submission.of(sending.values["submission"], "")):
        response = sending.by(bench.admin)
    assert (response.status_code, page_of(response).findtext(".//h1")) == (503, "Perhaps not saved")
    assert TYPED in response.text


def test_going_back_to_earlier_values_changes_them_back(bench):
    sending = bench.form(f"{FANS}/settings", {})
    for title in ("甲", "乙", "甲"):
        sending.values["title"] = title
        sending.by(bench.admin)
    assert bench.museum.json("collection", "list")[0]["title"] == "甲"


def test_another_file_in_the_same_form_is_new(bench):
    sending = SENDINGS["imports.upload"](bench)
    first = sending.by(bench.admin)
    sending.files["file"] = ("rows.csv", "典藏號\nF8\n".encode())
    assert outcome(sending.by(bench.admin)) != outcome(first)
    eventually(lambda: all('"running"' not in file.read_text() for file in job_files(bench)))


def test_a_refused_step_does_not_use_the_form_up(bench):
    restore = bench.button(f"{FANS}/steps", {"action": "publish", "record": "1 F1"})
    bench.admin.post(f"{FANS}/steps", {"action": "delete", "record": "1 F1"})
    restore.by(bench.admin)
    for action in ("restore", "submit", "approve"):
        bench.admin.post(f"{FANS}/steps", {"action": action, "record": "1 F1"})
    assert bench.museum.titles("山水") == []
    restore.by(bench.admin)
    assert bench.museum.titles("山水") == ["山水扇"]


def test_several_processes_accept_it_once(bench, keyless):
    processes = [send_in_other_process(bench, keyless) for _ in range(2)]
    locations = {answer.headers["Location"] for answer in send_at_once(bench, keyless)}
    locations |= {process.communicate()[0].strip() for process in processes}
    assert (added(bench), len(locations)) == (1, 1)


def test_a_server_that_dies_before_it_answers_has_accepted_the_form(bench, keyless):
    with send_in_other_process(bench, keyless, dies=True) as process:
        assert process.wait() == 9
    page = bench.admin.get(keyless.by(bench.admin).headers["Location"])
    assert (added(bench), TYPED in page.text, "It was accepted" in notices(page)) == (1, True, True)


def test_a_fault_after_the_commit_is_not_called_a_failure_to_save(bench, keyless, monkeypatch):
    monkeypatch.setattr("web.staff.edits.update_union_catalogue", lambda: 1 / 0)
    page = bench.admin.get(keyless.by(bench.admin).headers["Location"])
    keyless.by(bench.admin)
    assert (added(bench), "It is saved, but" in notices(page)) == (1, True)


def test_a_repeat_is_known_for_a_day_and_then_its_receipts_go(bench, keyless, let_time_pass):
    keyless.by(bench.admin)
    let_time_pass(600)
    assert "nothing was done again" in notices(bench.admin.post(keyless.path, keyless.values))
    let_time_pass(DAY)
    bench.admin = Client(bench.museum, "admin")
    bench.form(keyless.path, {"f.c1.0": "隔天"}).by(bench.admin)
    with bench.museum.open() as home, home.database.reading() as reading:
        kept = reading.execute(select(facts).where(facts.c.name.startswith("submission"))).all()
    assert (len(kept), len(list(bench.museum.folder.glob("locks/submissions/" + "?" * 64)))) == (1, 1)


def test_a_new_token_is_shown_again_only_to_its_maker_and_is_stored_nowhere(bench, let_time_pass):
    sending = SENDINGS["accounts.secrets"](bench)
    token = outcome(sending.by(bench.admin))[2]
    assert token not in sending.by(Client(bench.museum)).text
    stored = b"".join(file.read_bytes() for file in bench.museum.folder.glob("locks/submissions/*"))
    assert stored
    assert token.encode() not in stored
    let_time_pass(61)
    later = bench.admin.post(sending.path, sending.values)
    assert (token in later.text, "nothing was done again" in notices(later)) == (False, True)


def test_a_refused_change_of_password_leaves_no_sign_in_behind(bench):
    def sign_ins():
        with bench.museum.open() as home, home.database.reading() as reading:
            return reading.execute(select(secrets).filter_by(kind="session")).all()

    before = sign_ins()
    sending = SENDINGS["sessions.password"](bench)
    sending.values["again"] = "another"
    assert (sending.by(bench.admin).status_code, sign_ins()) == (422, before)


def test_without_scripts_neither_a_double_click_nor_back_and_save_makes_a_second_record(bench, new_page):
    museum = bench.museum
    museum.load("letters", [{"編號": "A1", "內文": "甲"}], "--profile", museum.write("letters.yaml", NUMBERED_PROFILE))
    page = sign_in(new_page(java_script_enabled=False), museum, "admin")
    page.goto(f"{museum.url}/staff/c/letters/new")
    page.fill("textarea", TYPED)
    page.dblclick("button[value=stay]")
    page.wait_for_selector(".notice.good")
    page.go_back()
    page.click("button[value=stay]")
    page.wait_for_selector(".notice")
    assert len(fans.trees(museum, "letters")) == 2
