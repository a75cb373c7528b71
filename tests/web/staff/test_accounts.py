import re
from datetime import timedelta

import pytest

from store.accounts.accounts import get_account
from tests.support.forms import notices
from tests.support.mailbox import mailbox
from tests.support.staff import PASSWORD, Client, add_user, client

RECORD = "/api/collections/objects/records/A1"


def attempt(person, name, password=PASSWORD, **query):
    return person.post("/staff/sign-in", {"name": name, "password": password}, params=query, allow_redirects=False)


def is_signed_in(person):
    return person.get("/staff/", allow_redirects=False).status_code == 200


def has_token(person):
    return person.get(RECORD).status_code != 401


def test_a_new_installation_has_no_account(museum):
    assert museum.json("user", "list") == []
    assert attempt(Client(museum), "admin", "admin").status_code == 401


def test_signing_in_gives_a_guarded_cookie_that_signing_out_ends(museum):
    add_user(museum, "viewer", name="Mei")
    person = Client(museum)
    answer = attempt(person, "mei", next="/staff/password")
    assert answer.headers["Location"] == "/staff/password"
    assert {"HttpOnly", "SameSite=Lax"} <= set(answer.headers["Set-Cookie"].split("; "))
    assert "default-src 'self'" in answer.headers["Content-Security-Policy"]
    assert person.post("/staff/sign-out").status_code == 400, "the CSRF token from before signing in is void"
    person.csrf = re.search(r'name="csrf_token" value="([^"]+)"', person.get("/staff/").text)[1]
    cookies = person.session.cookies.copy()
    person.post("/staff/sign-out")
    person.session.cookies = cookies
    assert not is_signed_in(person)
    with museum.open() as home, home.database.reading() as reading:
        assert get_account(reading, "mei").password_hash.startswith("$argon2id$")


def test_the_cookie_is_secure_on_an_https_site(museum):
    museum.configure(base_url="https://museum.example")
    assert "Secure" in museum.get("/staff/sign-in").headers["Set-Cookie"].split("; ")


def test_signing_in_never_leads_to_another_site(museum):
    add_user(museum, "viewer")
    for address in ("//other.example", "/\\other.example", "https://other.example"):
        assert attempt(Client(museum), "viewer", next=address).headers["Location"] == "/staff/"


@pytest.mark.parametrize("by", ["account", "address"])
def test_ten_failures_stop_an_account_or_an_address_for_fifteen_minutes(museum, let_time_pass, monkeypatch, by):
    add_user(museum, "viewer")

    def status(name, password, address):
        form = {"name": name, "password": password}
        monkeypatch.setitem(museum.app.config, "WTF_CSRF_ENABLED", False)
        return (
            museum.app.test_client()
            .post("/staff/sign-in", data=form, environ_base={"REMOTE_ADDR": address})
            .status_code
        )

    if by == "account":
        tries = [("VIEWER", f"192.0.2.{number}") for number in range(10)]
    else:
        tries = [(f"nobody{number}", "192.0.2.99") for number in range(10)]
    assert [status(name, "wrong", address) for name, address in tries] == [401] * 10
    assert status("viewer", PASSWORD, "192.0.2.99") == 429
    assert status("another", "wrong", "192.0.2.100") == 401
    let_time_pass(15 * 60 + 1)
    assert status("viewer", PASSWORD, "192.0.2.99") == 303


def test_freezing_ends_sign_ins_and_tokens_for_good(museum):
    person = client(museum, "viewer")
    assert (is_signed_in(person), has_token(person)) == (True, True)
    museum.run("user", "freeze", "viewer")
    assert (is_signed_in(person), has_token(person)) == (False, False)
    assert "frozen" in museum.run("user", "token", "viewer", status=1).stderr
    assert "frozen" in museum.run("user", "link", "viewer", status=1).stderr
    museum.run("user", "freeze", "viewer", "--undo")
    assert (is_signed_in(person), has_token(person)) == (False, False)


@pytest.mark.parametrize(("option", "days"), [("--valid-until", -2), ("--valid-from", 2)])
def test_an_account_outside_its_dates_is_shut_out_at_once(museum, option, days):
    add_user(museum, "viewer")
    person = client(museum, "viewer")
    museum.run("user", "add", "viewer", "--role", "viewer", option, _today(museum) + timedelta(days))
    assert (is_signed_in(person), has_token(person)) == (False, False)
    assert attempt(Client(museum), "viewer").status_code == 401


def _today(museum):
    with museum.open() as home:
        return home.settings.now().date()


def test_a_mailed_link_sets_a_password_once(museum):
    with mailbox(museum) as messages:
        form = {"name": "美華", "email": "mei@museum.example", "grant": "* cataloguer"}
        answer = client(museum, "admin").post("/staff/accounts/new", form)
    assert "/welcome/" not in answer.text
    assert messages[0]["To"] == "mei@museum.example"
    link = re.search(r"/staff/welcome/\w+", messages[0].get_content())[0]
    person = Client(museum)
    assert attempt(person, "美華", "").status_code == 401
    for password, again, status in (("short", "short", 422), (PASSWORD, "other", 422), (PASSWORD, PASSWORD, 200)):
        assert person.post(link, {"password": password, "again": again}).status_code == status
    assert person.get(link).status_code == 404
    assert attempt(person, "美華").status_code == 303


def test_without_mail_the_link_is_printed_and_lasts_three_days(museum, let_time_pass):
    link = re.search(r"/staff/welcome/\w+", museum.run("user", "add", "mei", "--role", "reader").stdout)[0]
    assert museum.get(link).status_code == 200
    let_time_pass(72 * 3600 + 1)
    assert museum.get(link).status_code == 404


def test_a_new_password_needs_the_present_one_and_ends_other_sign_ins(museum):
    add_user(museum, "viewer")
    here = client(museum, "viewer")
    elsewhere = client(museum, "viewer")
    form = {"password": "新的密碼 two words", "again": "新的密碼 two words"}
    assert here.post("/staff/password", form | {"present": "wrong"}).status_code == 422
    here.post("/staff/password", form | {"present": PASSWORD})
    assert not is_signed_in(elsewhere)
    assert attempt(Client(museum), "viewer", form["password"]).status_code == 303


def test_an_administrator_cannot_lock_themselves_out(museum):
    admin = client(museum, "admin")
    for form in ({"grant": "* viewer"}, {"grant": "* admin", "is_frozen": "on"}):
        assert "lock you out" in notices(admin.post("/staff/accounts/named/admin", form))


@pytest.mark.parametrize(
    ("arguments", "password"), [(["a b"], PASSWORD), (["a"], ""), (["a", "--collection", "x"], PASSWORD)]
)
def test_a_refused_account_is_not_half_made(museum, arguments, password):
    museum.run("user", "add", *arguments, "--role", "viewer", "--password-stdin", input=password, status=1)
    assert museum.json("user", "list") == []
