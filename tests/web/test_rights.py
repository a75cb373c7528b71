"""Every route and method, as everybody, against the table in docs/rights.md."""

import re
from itertools import product

import pytest

from store.accounts.rights import Role
from tests.support.installation import ROOT, Installation
from tests.support.staff import Client


def read_rights_table():
    """The letters of those who are let in, by method and route."""
    document = (ROOT / "docs" / "rights.md").read_text("utf-8")
    table = {}
    for methods, route, letters in re.findall(r"^\| ([A-Z ]+) \| `(\S+)` \| ([A-Z ]+) \|$", document, re.MULTILINE):
        for method in methods.split():
            table[method, route] = set(letters.split())
    return table


TABLE = read_rights_table()
PUBLIC = set(re.findall(r"`(/[^`]*)`", (ROOT / "docs" / "routes.md").read_text("utf-8"))) | {"/static/<filename>"}
LETTERS = {"R": "reader", "V": "viewer", "C": "cataloguer", "E": "reviewer", "S": "supervisor", "A": "admin"}
GRANTS = {letter: [("objects", role)] for letter, role in LETTERS.items()}
GRANTS |= {"O": [("others", role) for role in Role], "G": [("*", "admin")]}
# Nothing else that a route names exists, so whoever is let in changes nothing, and is told so.
VALUES = {"name": "objects", "collection": "objects"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("rights") / "museum")
    for collection in ("objects", "others"):
        installation.publish(collection, [{"id": "A1", "title": "謝籃", "估價": "九萬"}])
    yield installation
    installation.stop()


def routes_of(app):
    """Each method and route, spelt as in the docs."""
    for rule in app.url_map.iter_rules():
        parts = re.split(r"(<[^>]+>)", rule.rule)
        spellings = product(*[spellings_of(part) for part in parts])
        routes = ["".join(spelling) for spelling in spellings]
        yield from product(rule.methods - {"HEAD", "OPTIONS"}, routes)


def spellings_of(part):
    """<any(a, b):action> is a or b, and <int:id> is <id>."""
    choice = re.match(r"<any\((.*)\)", part)
    if choice:
        return re.split(r",\s*", choice[1])
    return [re.sub(r"<\w+(\(.*\))?:", "<", part)]


def example_path(route):
    return re.sub(r"<(\w+)>", lambda argument: VALUES.get(argument[1], "999"), route)


def is_let_in(response):
    return response.status_code not in (401, 403) and "sign-in" not in response.headers.get("Location", "")


def test_every_route_is_in_the_table_or_is_public_and_only_reads(site):
    routes = set(routes_of(site.app))
    assert set(TABLE) - routes == set()
    assert {(method, route) for method, route in routes - set(TABLE) if route not in PUBLIC} == set()
    assert {route for method, route in routes - set(TABLE) if method != "GET"} == {
        "/oai",
        "/oai/<collection>",
        "/union/oai",
    }


@pytest.mark.parametrize("letter", ["N", *GRANTS])
def test_each_is_let_in_exactly_where_the_table_says(site, letter):
    person = Client(site)
    if letter in GRANTS:
        person = Client(site, letter, GRANTS[letter])
    table = {method_and_route: {letter} for method_and_route in routes_of(site.app)} | TABLE
    sign_out_last = sorted(table, key=lambda method_and_route: "sign-out" in method_and_route[1])
    wrong = []
    for method, route in sign_out_last:
        is_allowed = letter in table[method, route]
        response = person.request(method, example_path(route), allow_redirects=False)
        # These two answer with a 401 or with the sign-in page even to those who may use them.
        is_own_answer = is_allowed and (method, route) in {("POST", "/staff/sign-in"), ("POST", "/staff/sign-out")}
        if response.status_code >= 500 or (is_let_in(response) or is_own_answer) != is_allowed:
            wrong.append((method, route, response.status_code))
    assert wrong == []


@pytest.mark.parametrize("letter", list(LETTERS))
def test_the_workbench_allows_the_same_steps_as_the_api(site, letter):
    person = Client(site, letter, GRANTS[letter])
    for action in ("submit", "approve", "return", "publish", "withdraw", "restore"):
        allowed = letter in TABLE["POST", f"/api/collections/<name>/records/<key>/{action}"]
        assert is_let_in(person.post("/staff/c/objects/steps", {"action": action}, allow_redirects=False)) == allowed


def test_a_change_needs_its_csrf_token_and_the_api_takes_no_cookie(site):
    admin = Client(site, "G", GRANTS["G"])
    assert (
        admin.session.post(f"{site.url}/staff/c/objects/steps", {"action": "withdraw", "every": "on"}).status_code
        == 400
    )
    assert admin.session.post(f"{site.url}/api/collections/objects/records/A1/withdraw").status_code == 401
    assert site.search("", "--source", "objects")["total"] == 1
