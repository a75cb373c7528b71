"""Each fixed form shows its errors beside their fields, all at once, in the reader's language."""

import re

import pytest
from wtforms import StringField
from wtforms.validators import InputRequired

from tests.support.authorities import stock
from tests.support.forms import notices, page_of, untouched_form
from tests.support.installation import Installation
from tests.support.staff import Client, add_user, client
from web.staff.forms import StaffForm

# Never asked for: no test here starts a harvest.
ADDRESS = "http://127.0.0.1/oai"
SOURCE = "/staff/sources/named/other"
SETS = "/staff/c/art/sets"
SECRET_FIELDS = ("present", "password", "again", "token")

# Each is an address, what is sent to it, and the opening of the English error for each faulty field.
MISTAKES = {
    "new account": (
        "/staff/accounts/new",
        {"name": "a b", "full_name": "美華", "email": "mei", "valid_from": "soon"},
        {"name": "An account's name is", "email": '"mei" is not', "valid_from": "Write a day"},
    ),
    "account that exists": ("/staff/accounts/new", {"name": "ADMIN"}, {"name": "There is already an account"}),
    "account": (
        "/staff/accounts/named/viewer",
        {"valid_from": "2030-02-01", "valid_until": "2030-01-01"},
        {"valid_until": "The account would end before"},
    ),
    "own account": (
        "/staff/accounts/named/admin",
        {"grant": "* admin", "is_frozen": "on", "valid_until": "2001-01-01"},
        {"is_frozen": "This would lock you out", "valid_until": "This would lock you out"},
    ),
    "password": (
        "/staff/password",
        {"present": "hush-1", "password": "hush-2", "again": "hush-3"},
        {"present": "The present password", "password": "A password needs", "again": "The two passwords differ"},
    ),
    "new source": (
        "/staff/sources/new",
        {"name": "sets", "url": "museum", "schedule": "nightly", "delay": "-1", "proxy": "x", "password": "hush"},
        {
            "name": "Use up to 64",
            "url": "Give the source's base URL",
            "schedule": "Give five parts",
            "delay": "Give a number of seconds",
            "proxy": "Give the proxy's address",
        },
    ),
    "source that exists": ("/staff/sources/new", {"name": "other", "url": ADDRESS}, {"name": "This name is taken"}),
    "source named as a removed collection": (
        "/staff/sources/new",
        {"name": "gone", "url": ADDRESS},
        {"name": '"gone" is, or was, a collection'},
    ),
    "source": (f"{SOURCE}/edit", {"url": ADDRESS, "prefix": "lido", "token": "hush-權杖"}, {"token": "A token is"}),
    "address to check": ("/staff/sources/check", {"url": "museum"}, {"url": "Give the source's base URL"}),
    "rules": (f"{SOURCE}/rules", {"rules": "[a, b]"}, {"rules": "Rules are keys with values"}),
    "new collection": (
        "/staff/collections/new",
        {"title": "", "short_name": "印", "profile": "taipei-deeds"},
        {"title": "Give the collection a title", "short_name": "Use up to 64 English letters"},
    ),
    "collection that exists": (
        "/staff/collections/new",
        {"title": "", "short_name": "art"},
        {"title": "Give the collection a title", "short_name": "There is already a collection"},
    ),
    "collection named as a source": (
        "/staff/collections/new",
        {"title": "印章", "short_name": "other"},
        {"short_name": '"other" is the name of a harvested source'},
    ),
    "settings": (
        "/staff/c/art/settings",
        {"title": "", "is_restricted": "on"},
        {"title": "Give the collection a title"},
    ),
    "set from a search": (
        f"{SETS}/new",
        {"title": "", "code": "a.b", "q": "？", "f.painter": "溥儒", "f.donor": "甲"},
        {"title": "Give a name", "code": "Use up to 64", "q": "Type something", "f.donor": "This field is not public"},
    ),
    "set of chosen records": (
        f"{SETS}/new",
        {"title": "精選", "description": "甲" * 2001, "keys": "99"},
        {"description": "Shorten it", "keys": "The collection has no record 99"},
    ),
    "authority entry": (
        "/staff/authorities/new",
        {"name": "？", "kind": "places", "links": "museum", "latitude": "91", "longitude": "119"},
        {"name": "Give a name", "links": "“museum” is not a web address", "latitude": "Write degrees"},
    ),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("forms") / "museum")
    installation.configure(allow_private_sources=True, max_failed_sign_ins=100)
    stock(installation)
    add_user(installation, "viewer")
    installation.run("source", "add", "other", ADDRESS)
    installation.run("collection", "add", "gone", "--profile", "taipei-deeds")
    installation.run("collection", "remove", "gone")
    yield installation
    installation.stop()


@pytest.fixture(scope="module")
def admin(site):
    return client(site, "admin")


def errors_by_field(response):
    """As a screen reader finds them: from each invalid control, through aria-describedby."""
    page = page_of(response)
    errors = {}
    for control in page.xpath("//*[@aria-invalid='true']"):
        error_id = control.get("aria-describedby").split()[0]
        error = page.get_element_by_id(error_id)
        assert control in error.getparent().iter(), "the error is not beside its control"
        errors[control.name] = error.text_content()
    return errors


def is_chinese(text):
    """A value that is quoted in an English sentence may be Chinese, but it brings no Chinese full stop."""
    return text.endswith("。") and not re.search(r"[a-z]+ [a-z]+ [a-z]+", text)


def assert_errors(response, language, expected):
    errors = errors_by_field(response)
    assert set(errors) == set(expected)
    for name, error in errors.items():
        if language == "en":
            assert error.startswith(expected[name])
        else:
            assert is_chinese(error), error


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("case", MISTAKES)
def test_each_error_is_beside_its_field_and_all_but_secrets_comes_back(admin, case, language):
    path, sent, expected = MISTAKES[case]
    response = admin.post(path, sent, params={"lang": language})
    assert response.status_code == 422
    assert_errors(response, language, expected)

    shown = untouched_form(response, "//main//form[.//*[@aria-invalid]]")
    for name, value in sent.items():
        if name not in SECRET_FIELDS:
            assert shown[name].strip() == value
    assert "hush" not in response.text


@pytest.mark.parametrize("case", MISTAKES)
def test_every_label_and_hint_of_a_chinese_page_is_chinese(admin, case):
    path, sent, _ = MISTAKES[case]
    page = page_of(admin.post(path, sent, params={"lang": "zh"}))
    texts = [element.text_content() for element in page.xpath("//main//form//label | //main//form//small")]
    assert texts
    assert [text for text in texts if text.isascii()] == []


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_failed_sign_in_is_marked_alike_whether_or_not_the_name_exists(site, language):
    for name in ("viewer", "nobody"):
        response = Client(site).post("/staff/sign-in", {"name": name, "password": "hush"}, params={"lang": language})
        assert response.status_code == 401
        assert_errors(response, language, {"password": "The name or the password is wrong"})
        assert untouched_form(response, "//main//form")["name"] == name
        assert "hush" not in response.text


@pytest.mark.parametrize("language", ["en", "zh"])
def test_an_invitation_shows_both_mistakes_of_a_new_password(site, language):
    printed = site.run("user", "add", f"invited-{language}", "--role", "reader").stdout
    link = re.search(r"/staff/welcome/\w+", printed)[0]
    response = Client(site).post(link, {"password": "hush-1", "again": "hush-2"}, params={"lang": language})
    assert response.status_code == 422
    assert_errors(response, language, {"password": "A password needs", "again": "The two passwords differ"})
    assert "hush" not in response.text


def test_giving_up_ones_own_administration_is_marked_at_the_table_of_roles(admin):
    response = admin.post("/staff/accounts/named/admin?lang=en", {"grant": "* viewer"})
    page = page_of(response)
    error_id = page.get_element_by_id("grant").get("aria-describedby")
    assert "lock you out" in page.get_element_by_id(error_id).text
    assert page.xpath("//*[@name='grant'][@checked]/@value") == ["* viewer"]


def test_the_summary_links_to_each_faulty_field_in_the_order_of_the_page(admin):
    path, sent, expected = MISTAKES["new source"]
    links = page_of(admin.post(path, sent)).find_class("error-summary")[0].xpath(".//a/@href")
    assert links == [f"#{name}" for name in expected]


def test_a_refusal_that_is_about_no_field_is_shown_above_the_form(museum):
    museum.configure(max_failed_sign_ins=1)
    visitor = Client(museum)
    visitor.post("/staff/sign-in", {"name": "nobody"})
    response = visitor.post("/staff/sign-in", {"name": "nobody"})
    assert response.status_code == 429
    assert "Too many attempts" in notices(response)
    assert errors_by_field(response) == {}


def test_a_collection_whose_title_is_refused_is_not_half_made(site, admin):
    assert admin.post("/staff/collections/new", {"title": "", "short_name": "seals"}).status_code == 422
    assert [collection["name"] for collection in site.json("collection", "list")] == ["art"]


def test_a_form_that_is_saved_untouched_comes_back_the_same(admin):
    source = {"name": "full", "url": ADDRESS, "prefix": "lido", "sets": "a b", "delay": "1.5", "ignore_list_size": ""}
    admin.post("/staff/sources/new", source)
    admin.post("/staff/accounts/new", {"name": "full", "valid_until": "20991231", "grant": "later reader"})
    admin.post("/staff/authorities/new", {"name": "赤道", "kind": "places", "latitude": "0", "longitude": "０"})
    admin.post(f"{SETS}/new", {"title": "溥儒", "code": "full", "f.painter": "溥儒"})
    samples = {
        "/staff/sources/named/full/edit": {"prefix": "lido", "sets": "a b", "delay": "1.5", "ignore_list_size": "on"},
        "/staff/accounts/named/full": {"valid_until": "2099-12-31", "grant": "later reader"},
        "/staff/authorities/1": {"kind": "places", "latitude": "0.0", "longitude": "0.0"},
        f"{SETS}/named/full": {"title": "溥儒", "f.painter": "溥儒"},
    }
    for path, sample in samples.items():
        before = untouched_form(admin.get(path), "//main//form")
        assert sample.items() <= before.items()
        assert admin.post(path, before, allow_redirects=False).status_code == 303
        after = untouched_form(admin.get(path), "//main//form")
        assert after.pop("submission") != before.pop("submission")
        assert after | {"csrf_token": ""} == before | {"csrf_token": ""}


def test_a_request_without_the_rules_or_without_its_csrf_token_is_refused(site, admin):
    assert admin.post(f"{SOURCE}/rules").status_code == 400
    assert admin.session.post(f"{site.url}/staff/accounts/new", {"name": "forged"}).status_code == 400


@pytest.mark.parametrize(("language", "error"), [("en", "This field is required."), ("zh", "此欄位是必需的。")])
def test_the_messages_of_wtforms_itself_are_in_the_pages_language(site, language, error):
    class NameForm(StaffForm):
        name = StringField(validators=[InputRequired()])

    with site.app.test_request_context(f"/?lang={language}"):
        form = NameForm()
        form.validate()
    assert form.errors == {"name": [error]}
