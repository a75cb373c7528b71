"""The API for records, as a program with a token and plain HTTP meets it."""

from urllib.parse import quote

import pytest

from tests.support.installation import Installation, texts
from tests.support.profiles import BUILTIN, example_rows
from tests.support.staff import Client, add_user, client

OBJECTS = "/api/collections/objects/records"
DEEDS = "/api/collections/deeds/records"


def deed(number, **more):
    return {"fields": {"題名": "杜賣契", "現藏地點-典藏號": number, "現藏地點-典藏位置": "七樓"} | more}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("api") / "museum")
    installation.publish("objects", [{"id": "A1", "title": "謝籃", "description": "竹編"}])
    installation.run("collection", "add", "deeds", "--profile", "taipei-deeds")
    yield installation
    installation.stop()


@pytest.fixture(scope="module")
def admin(site):
    return client(site, "admin")


def test_a_record_goes_from_draft_to_the_public_and_back_with_tokens_from_the_command_line(site):
    people = {role: Client(site) for role in ("cataloguer", "reviewer", "supervisor")}
    for role, person in people.items():
        person.token = site.run("user", "token", add_user(site, role, "deeds")).stdout.strip()
    created = people["cataloguer"].post(DEEDS, json=deed("11-00001", 題名="鬮書"))
    assert (created.status_code, created.json()["state"], created.json()["created_by"]) == (201, "draft", "cataloguer")
    steps = [
        ("supervisor", "publish", 409, []),
        ("reviewer", "approve", 409, []),
        ("cataloguer", "submit", 200, []),
        ("cataloguer", "submit", 409, []),
        ("cataloguer", "approve", 403, []),
        ("reviewer", "return", 200, []),
        ("cataloguer", "submit", 200, []),
        ("reviewer", "approve", 200, []),
        ("reviewer", "publish", 403, []),
        ("supervisor", "withdraw", 409, []),
        ("supervisor", "publish", 200, ["鬮書"]),
        ("supervisor", "withdraw", 200, []),
    ]
    for role, action, status, found in steps:
        answer = people[role].post(f"{created.headers['Location']}/{action}")
        assert (role, action, answer.status_code, site.titles("鬮書")) == (role, action, status, found)
    assert people["cataloguer"].post(DEEDS, json=deed("11-00001")).status_code == 409
    assert people["cataloguer"].get(f"{OBJECTS}/A1").status_code == 403


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer nonsense", "Bearer a=b", "Basic YTpi", "Bearer \xe9"])
def test_without_a_valid_token_the_answer_is_401_whether_or_not_the_collection_exists(site, header):
    for path in (f"{OBJECTS}/A1", "/api/collections/nothing/records/A1"):
        answer = site.get(path, headers={"Authorization": header})
        assert (answer.status_code, answer.headers["WWW-Authenticate"].strip()) == (401, "Bearer")


@pytest.mark.parametrize(
    "key", ["a/b", "/lead", "trail/", "a//b", "a/../b", "x/submit", "故 銅?#%2F&+", "007", "𠮷", "<b>'\"\\", "new"]
)
def test_any_key_works_on_every_route(admin, key):
    path = admin.post(OBJECTS, json={"fields": {"id": key, "title": "盤"}}).headers["Location"]
    assert admin.request("PUT", path, json={"fields": {"id": key, "title": "盆"}}).json()["revision"] == 2
    assert [admin.post(f"{path}/{action}").status_code for action in ("submit", "approve", "publish")] == [200] * 3
    assert admin.get(path).json()["key"] == key
    for page in ("record", "edit", "compare", "preview"):
        assert "盆" in admin.get(f"/staff/c/objects/{page}/{quote(key, safe='')}").text
    assert [admin.request(method, path).status_code for method in ("DELETE", "GET")] == [200, 404]


@pytest.mark.parametrize(
    ("body", "status"),
    [
        *((body, 400) for body in (b"", b"{", b"[]", b"null", b"\xff\xfe\xfd", b'{"fields": []}', b'{"title": "x"}')),
        pytest.param(b"[" * 100_000, 400, id="deep"),
        (b'{"fields": {"id": "B", "title": NaN}}', 400),
        (b'{"fields": {"id": "B", "title": "x", "title": "y"}}', 400),
        (b'{"fields": {}}', 422),
        (b'{"fields": {"id": "..", "title": "x"}}', 422),
        (b'{"fields": {"id": "a\\nb", "title": "x"}}', 422),
        (b'{"fields": {"id": "B", "titel": "x"}}', 422),
        (b'{"fields": {"id": "B", "": "x", "\\ud800": "y"}}', 422),
        (b'{"fields": {"id": "B", "title": {"zh": "x"}}}', 422),
        (b'{"fields": {"id": "B", "title": [["x"]]}}', 422),
        (b'{"fields": {"id": "B", "title": "x", "TITLE": "y"}}', 422),
        pytest.param(b'{"fields": {"id": "B", "title": "%s"}}' % (b"x" * 2_200_000), 422, id="large"),
    ],
)
def test_a_bad_body_is_refused_in_json_and_stores_nothing(admin, body, status):
    answer = admin.post(OBJECTS, body)
    assert (answer.status_code, bool(answer.json()["error"])) == (status, True)
    assert admin.get(f"{OBJECTS}/B").status_code == 404


def test_numbers_keep_their_spelling_and_what_xml_forbids_is_left_out(admin):
    body = b'{"fields": {"id": 12, "title": "a\\u0000b\\ud800", "description": 1.50}}'
    assert admin.post(OBJECTS, body).json()["fields"] == {"id": "12", "title": "ab", "description": "1.50"}


def test_each_mistake_is_named_by_its_column(admin):
    answer = admin.post(DEEDS, json={"fields": {"現藏地點-典藏號": "2-35", "分類": "太空船"}})
    assert {error["column"] for error in answer.json()["errors"]} == {
        "題名",
        "分類",
        "現藏地點-典藏號",
        "現藏地點-典藏位置",
    }
    many = admin.post(DEEDS, json={"fields": {f"欄{number}": "x" for number in range(20_000)}})
    assert len(many.json()["errors"]) == 50


def test_a_list_replaces_all_the_repeats_and_never_overrides_a_number(admin):
    name = "創作-創作者-人名"
    admin.post(DEEDS, json=deed("11-00002", **{name: ["甲", "乙", "丙"]}))

    def patched(fields):
        answer = admin.request("PATCH", f"{DEEDS}/11-00002", json={"fields": fields})
        if not answer.ok:
            return answer.status_code
        return [text for heading, text in answer.json()["fields"].items() if "人名" in heading]

    assert patched({"創作-創作者[2]-人名": ["丁"]}) == ["甲", "丁", "丙"]
    assert patched({"創作-創作者[2]-人名": ["戊", "己"]}) == 422
    assert patched({name: ["庚"]}) == ["庚"]


def test_put_may_leave_the_key_out_but_cannot_take_another_records(admin):
    for number in ("C1", "C2"):
        admin.post(OBJECTS, json={"fields": {"id": number, "title": "壺", "description": "陶"}})
    assert admin.request("PUT", f"{OBJECTS}/C1", json={"fields": {"title": "罐"}}).json()["fields"] == {
        "id": "C1",
        "title": "罐",
    }
    assert admin.request("PUT", f"{OBJECTS}/C1", json={"fields": {}}).status_code == 422
    assert admin.request("PUT", f"{OBJECTS}/C1", json={"fields": {"id": "C2", "title": "罐"}}).status_code == 409
    assert admin.request("PUT", f"{OBJECTS}/C1", json={"fields": {"id": "C3", "title": "罐"}}).status_code == 200
    assert admin.post(OBJECTS, json={"fields": {"id": "C3", "title": "罐"}}).status_code == 409
    admin.post(DEEDS, json=deed("11-00003"))
    assert admin.request("PUT", f"{DEEDS}/11-00003", json=deed("11-00004")).status_code == 422
    assert admin.request("PUT", f"{DEEDS}/11-00003", json=deed(None, 題名="找洗字")).json()["revision"] == 2


def test_an_old_revision_is_refused(admin):
    tag = admin.post(DEEDS, json=deed("11-00005")).headers["ETag"]
    path = f"{DEEDS}/11-00005"
    assert admin.request("PUT", path, json=deed("11-00005", 題名="甲"), headers={"If-Match": tag}).status_code == 200
    assert admin.request("PUT", path, json=deed("11-00005", 題名="乙"), headers={"If-Match": tag}).status_code == 409
    assert [admin.post(f"{path}/submit", json={"revision": revision}).status_code for revision in (1, "x", 2)] == [
        409,
        400,
        200,
    ]


def test_who_and_when_cannot_be_supplied(admin):
    fields = admin.post(DEEDS, json=deed("11-00006", **{"編目史-編目者": "別人"})).json()["fields"]
    again = admin.request("PUT", f"{DEEDS}/11-00006", json={"fields": fields | {"編目史-編目者": "別人"}}).json()
    assert (again["fields"]["編目史-編目者"], again["revision"]) == ("admin", 1)


def test_the_public_keeps_the_approved_version_while_it_is_corrected(site, admin):
    def public():
        record = site.oai(
            "GetRecord", metadataPrefix="oai_dc", identifier=site.search("竹編")["hits"][0]["oai_identifier"]
        )
        return texts(record, "//dc:title"), site.titles("竹編"), "禮籃" in site.get("/c/objects/A1").text

    admin.request("PATCH", f"{OBJECTS}/A1", json={"fields": {"title": "禮籃"}})
    for action in ("submit", "approve", "publish"):
        assert public() == (["謝籃"], ["謝籃"], False)
        admin.post(f"{OBJECTS}/A1/{action}")
    assert public() == (["禮籃"], ["禮籃"], True)
    assert client(site, "cataloguer", name="mei").request("DELETE", f"{OBJECTS}/A1").status_code == 403


@pytest.mark.parametrize("profile", BUILTIN)
def test_putting_back_what_was_got_changes_nothing(site, admin, profile):
    site.run("collection", "add", profile, "--profile", profile)
    for row in example_rows(profile)[:3]:
        created = admin.post(f"/api/collections/{profile}/records", json={"fields": row})
        assert created.status_code == 201, created.text
        for language in ("zh", "en"):
            got = admin.get(created.headers["Location"], params={"lang": language}).json()
            assert admin.request("PUT", created.headers["Location"], json=got).json().get("revision") == 1


def test_a_profile_can_keep_cataloguers_to_their_own_records(site):
    site.run("collection", "add", "own", "--profile", "npm-antiquities")
    mine = client(site, "cataloguer", name="first")
    other = client(site, "cataloguer", name="second")
    body = {"fields": example_rows("npm-antiquities")[0]}
    path = mine.post("/api/collections/own/records", json=body).headers["Location"]
    tries = [other.request("PUT", path, json=body), other.post(f"{path}/submit"), other.request("DELETE", path)]
    tries.append(other.get(f"/staff/c/own/edit/{path.rpartition('/')[2]}"))
    assert [answer.status_code for answer in tries] == [403] * 4
    assert mine.request("DELETE", path).status_code == 200
    assert other.post("/api/collections/own/records", json=body).status_code == 409
    assert mine.post(f"{path}/restore").json()["state"] == "draft"
