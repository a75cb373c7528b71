"""Past a limit, the refusal names it and comes before the work. A harvest's limits are in tests/harvester."""

import struct
import zipfile
import zlib

import pytest

from store.accounts import passwords
from store.settings import MEGABYTE, Settings
from tests.support.profiles import EXAMPLE_PROFILE
from tests.support.staff import PASSWORD, Client, add_user, client

# Either would be refused for another reason, if it were ever read.
BROKEN_ENDINGS = {"rows.csv": '9,"never closed\n', "rows.jsonl": '{"id": \n'}


def refusal_of(museum, path):
    (error,) = museum.json("import", "objects", path, status=1)["errors"]
    return error["message"]


def sparse_file(path, megabytes):
    """Just over that size, and taking no room on the disk."""
    with path.open("ab") as file:
        file.truncate(megabytes * MEGABYTE + 1)
    return path


def test_the_defaults_are_the_promised_ones():
    promised = {"import_megabytes": 500, "import_rows": 2_000_000, "unpacked_megabytes": 2048, "record_megabytes": 2}
    promised |= {"page_megabytes": 100, "xml_depth": 100, "page_seconds": 300, "failed_sign_ins": 10}
    promised |= {"query_characters": 500, "query_terms": 50, "image_megabytes": 2048, "image_megapixels": 1000}
    assert {name: getattr(Settings(), f"max_{name}") for name in promised} == promised


def test_a_large_file_is_refused_unread(museum):
    message = refusal_of(museum, sparse_file(museum.write("rows.csv", "%PDF-"), 500))
    assert ("500 MB" in message, "max_import_megabytes" in message) == (True, True), message


@pytest.mark.parametrize(
    ("name", "opening", "row"),
    [("rows.csv", "id,title\n", "1,{}\n"), ("rows.jsonl", "", '{{"id": 1, "title": "{}"}}\n')],
)
@pytest.mark.parametrize(
    ("title", "times", "expected"),
    [("碗", 2000, ("3 rows", "max_import_rows")), ("碗" * 400_000, 1, ("1 MB", "max_record_megabytes"))],
    ids=["rows", "record"],
)
def test_reading_stops_at_the_row_that_is_past_a_limit(museum, name, opening, row, title, times, expected):
    museum.configure(max_import_rows=3, max_record_megabytes=1)
    message = refusal_of(museum, museum.write(name, opening + row.format(title) * times + BROKEN_ENDINGS[name]))
    assert [phrase for phrase in expected if phrase not in message] == [], message


def test_a_workbook_is_refused_by_its_declared_size_before_any_part_is_unpacked(museum):
    with zipfile.ZipFile(museum.files / "rows.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "not XML")
        archive.filelist[0].file_size = 2049 * MEGABYTE
    message = refusal_of(museum, museum.files / "rows.xlsx")
    assert ("2,048 MB" in message, "max_unpacked_megabytes" in message) == (True, True), message


@pytest.fixture
def editor(museum):
    museum.configure(max_record_megabytes=1)
    museum.load("fans", [{"典藏號": "F-0001", "品名": "山水"}], "--profile", museum.write("f.yaml", EXAMPLE_PROFILE))
    return client(museum, "admin")


def save_by_every_route(editor, title):
    api = "/api/collections/fans/records"
    form = {"version": 1, "revision": 1, "f.title.0": title}
    yield editor.post(api, json={"fields": {"典藏號": "F-0002", "品名": title}})
    yield editor.request("PUT", f"{api}/F-0001", json={"fields": {"典藏號": "F-0001", "品名": title}})
    yield editor.request("PATCH", f"{api}/F-0001", json={"fields": {"品名": title}})
    yield editor.post("/staff/c/fans/new", form | {"f.number.0": "F-0002"})
    yield editor.post("/staff/c/fans/edit/F-0001", form | {"f.number.0": "F-0001"})


@pytest.mark.parametrize(
    ("title", "status"), [("碗" * 350_000, 422), ("x" * 4_200_000, 413)], ids=["just over", "too large to read"]
)
def test_a_large_record_is_refused_by_the_api_and_the_form(museum, editor, title, status):
    before = museum.run("export", "fans", "--format", "csv").stdout
    responses = save_by_every_route(editor, title)
    answers = [(response.status_code, "max_record_megabytes" in response.text) for response in responses]
    assert answers == [(status, True)] * 5
    assert museum.run("export", "fans", "--format", "csv").stdout == before


def test_a_record_cannot_grow_past_the_limit_one_column_at_a_time(museum, editor):
    half = "x" * 600_000
    museum.load("fans", [{"典藏號": "F-0001", "品名": half}])
    assert "over 1 MB" in museum.load("fans", [{"典藏號": "F-0001", "時代": half}], status=1)["errors"][0]["message"]
    patched = editor.request("PATCH", "/api/collections/fans/records/F-0001", json={"fields": {"時代": half}})
    assert (patched.status_code, "over 1 MB" in patched.text) == (422, True)


def test_a_large_upload_is_refused_unread(museum, editor):
    museum.configure(max_image_megabytes=1)
    editor = client(museum, "admin")
    answer = editor.post("/staff/c/fans/attach/F-0001", files={"files": ("a.pdf", bytes(3 * MEGABYTE))})
    assert (answer.status_code, "max_image_megabytes" in answer.text) == (413, True)
    assert not (museum.folder / "media").exists()


@pytest.mark.parametrize(
    ("longest", "more", "expected"), [("鼎" * 500, "鼎", "the most is 500"), ("a " * 50, "b", "the most is 50")]
)
def test_a_long_query_is_refused_wherever_it_is_typed(museum, longest, more, expected):
    museum.publish("objects", [{"id": "1", "title": "鼎"}])
    assert expected in museum.json("search", longest + more, status=1)["error"]
    for path in ("/api/search", "/search", "/c/objects"):
        allowed = museum.get(path, params={"q": longest, "lang": "en"})
        refused = museum.get(path, params={"q": longest + more, "lang": "en"})
        assert (allowed.status_code, refused.status_code, expected in refused.text) == (200, 400, True), path


def png_without_pixels(width, height):
    chunks = (b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0), b"IDAT", b"IEND")
    packed = (struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(packed)


def test_a_large_image_is_refused_before_it_is_copied_or_decoded(museum):
    museum.load("objects", [{"id": "1", "title": "碗"}])

    def refusal(path):
        return museum.json("media", "add", "objects", "1", path, status=1)["error"]

    assert "over 2048 MB" in refusal(sparse_file(museum.files / "long.tif", 2048))
    assert not (museum.folder / "media").exists()
    assert "max_image_megapixels" in refusal(museum.write("wide.png", png_without_pixels(40_000, 25_001)))


@pytest.mark.parametrize("same", ["account", "address"])
def test_after_ten_failed_sign_ins_no_password_is_tried_for_fifteen_minutes(museum, monkeypatch, let_time_pass, same):
    name = add_user(museum, "admin")
    visitor = Client(museum)
    tried = []

    def check_password(_, password):
        tried.append(password)
        return password == PASSWORD

    monkeypatch.setattr(passwords, "_verify", check_password)
    with museum.open() as home:
        for number in range(10):
            if same == "account":
                who = name
                where = f"127.0.1.{number}"
            else:
                who = f"user{number}"
                where = "127.0.0.1"
            assert passwords.sign_in(home.database, home.settings, who, "wrong", where) is None

    def sign_in():
        return visitor.post("/staff/sign-in", {"name": name, "password": PASSWORD}, allow_redirects=False)

    let_time_pass(14 * 60)
    refused = sign_in()
    assert (refused.status_code, "15 minutes" in refused.text, len(tried)) == (429, True, 10)
    let_time_pass(61)
    assert sign_in().status_code == 303
