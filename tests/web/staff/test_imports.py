import io
import json
import re
from itertools import count

import openpyxl
import pytest
from lxml import html

from store.collections.collections import get_collection
from store.collections.history import record_history
from store.collections.records import RecordState, all_records
from tests.support.installation import Installation
from tests.support.jobs import JobPage
from tests.support.pages import accessibility_faults
from tests.support.staff import Client, add_user, client, sign_in

PROFILE = """
name: own
key: id
edit_own_only: true
fields:
  - {id: id, zh: 編號, visibility: public, required: true}
  - {id: title, zh: 品名, visibility: public, required: true}
  - {id: year, zh: 年, type: integer}
  - {id: maker, zh: 建檔者, system: created_by}
crosswalks:
  oai_dc: {title: "{title}", identifier: "{id}"}
"""
NUMBERS = count()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("importing") / "museum")
    installation.configure(max_import_megabytes=6, max_record_megabytes=1)
    yield installation
    installation.stop()


@pytest.fixture
def own(site):
    site.run("collection", "add", name := f"own{next(NUMBERS)}", "--profile", site.write("own.yaml", PROFILE))
    return name


@pytest.fixture
def inferred(site):
    site.publish(name := f"inferred{next(NUMBERS)}", [{"id": "A1", "title": "謝籃", "估價": "九萬"}])
    return name


def send(person, into, content, name="藏品.csv", **form):
    path = f"/staff/c/{into}/import" if into else "/staff/import"
    return person.post(path, form, files={"file": (name, content)})


def upload(person, *arguments, **options):
    return JobPage(person, send(person, *arguments, **options))


def stored(site, name):
    with site.open() as home, home.database.reading() as reading:
        return {record.key: record for record in all_records(reading, get_collection(reading, name))}


def test_errors_are_listed_and_the_valid_rows_come_in_as_drafts_of_their_real_author(site, own):
    mei = client(site, "cataloguer", name="mei")
    tried = upload(mei, own, "編號,品名,年,建檔者\nA1,謝籃,1920,館長\nA2,<b>硯</b>,很久,\n")
    assert '3 年 "很久" should be a whole number' in tried.text
    assert "應" in mei.session.get(site.url + tried.path + "?lang=zh").text.partition("很久")[2][:20]
    mei.get("/staff/?lang=en")
    assert "Nothing was imported" in tried.press("import").text
    assert stored(site, own) == {}
    imported = tried.press("check").press("import-valid")
    assert (imported.counts["Added"], imported.counts["Invalid"]) == (1, 1)
    assert [(record.state, record.created_by, record.tree["maker"]) for record in stored(site, own).values()] == [
        (RecordState.DRAFT, "mei", ["mei"])
    ]
    assert "A2,<b>硯</b>,很久" in mei.get(f"{imported.path}/rejected").content.decode()
    assert "imported already" in mei.post(imported.path, {"action": "import"}).text


def test_a_row_that_would_change_anothers_record_is_invalid(site, own):
    upload(client(site, "cataloguer", name="mei"), own, "編號,品名\nA1,謝籃\nA2,硯\n").press("import")
    tried = upload(client(site, "cataloguer", name="lan"), own, "編號,品名\nA1,改過\nA2,硯\nA3,墨\n")
    assert "only the cataloguer who created A1" in tried.text
    assert tried.press("import-valid").counts == {"Rows": 3, "Added": 1, "Updated": 0, "Unchanged": 1, "Invalid": 1}
    assert stored(site, own)["A1"].tree["title"] == ["謝籃"]


def test_a_strange_column_is_assigned_by_its_menu_and_tried_before_it_is_imported(site, own):
    refused = upload(client(site, "cataloguer"), own, "編號,叫做\nA1,謝籃\n")
    assert "no field" in refused.text
    assert "--map" not in refused.text
    tried = refused.press("import", **{"column-1": "品名"})
    assert stored(site, own) == {}
    assert tried.press("import").counts["Added"] == 1


def test_publishing_needs_both_rights_and_is_in_the_history(site, own):
    tried = upload(client(site, "cataloguer"), own, "編號,品名\nA1,謝籃\n")
    assert tried.person.post(tried.path, {"action": "import", "publish": "on"}).status_code == 403
    both = Client(site, "both", [("*", "cataloguer"), ("*", "supervisor")])
    assert upload(both, own, "編號,品名\nA1,謝籃\n").press("import", publish="on").counts["Published"] == 1
    assert site.titles("", "--source", own) == ["謝籃"]
    with site.open() as home, home.database.reading() as reading:
        last = record_history(reading, stored(site, own)["A1"])[0]
    assert (last.action, last.actor) == ("publish", "both")


def test_only_an_admin_makes_a_column_public(site, inferred):
    rows = "id,title,估價,作者\nA1,謝籃,九萬,陳氏\n"
    both = Client(site, "both", [("*", "cataloguer"), ("*", "supervisor")])
    for change in ({"column-2": "description"}, {"column-3": "creator"}, {"column-1": "staff"}):
        assert "Nothing was imported" in upload(both, inferred, rows).press("check", **change).text
    assert "An administrator can make it public" in upload(both, inferred, rows).press("import", publish="on").text
    assert site.titles("陳氏 OR 九萬", "--source", inferred) == []
    upload(client(site, "admin"), inferred, rows).press("check", **{"column-3": "creator"}).press("import")
    assert (site.titles("陳氏", "--source", inferred), site.titles("九萬")) == (["謝籃"], [])


def test_a_job_is_for_its_uploader_and_admins_and_says_when_it_was_cut_off(site, own):
    tried = upload(client(site, "cataloguer", name="mei"), own, "編號,品名\nA1,謝籃\n")
    others = [client(site, "cataloguer", name="lan"), client(site, "admin", "elsewhere", "far"), client(site, "admin")]
    assert [other.get(tried.path).status_code for other in others] == [404, 404, 200]
    state = site.folder / "jobs" / tried.path.rpartition("/")[2] / "job.json"
    state.write_text(json.dumps(json.loads(state.read_text()) | {"state": "running"}))
    cut = JobPage(tried.person, tried.person.get(tried.path))
    assert ("server stopped" in cut.text, cut.counts) == (True, {})
    assert cut.press("check").counts["Added"] == 1
    tried.person.post(f"{tried.path}/discard")
    assert not state.parent.exists()


def test_an_unclear_encoding_and_a_sheet_are_chosen_by_menus(site, inferred):
    admin = client(site, "admin")
    unclear = upload(admin, inferred, "id,title\nB1,鼎\n".encode("big5"))
    assert "encoding is not clear" in unclear.text
    assert "--" not in unclear.text
    assert "鼎" in unclear.press("check", encoding="big5").text
    book = openpyxl.Workbook()
    for name in ("銅器", "玉器"):
        sheet = book.create_sheet(name)
        sheet.append(["id", "title"])
        sheet.append([name, name])
    book.save(content := io.BytesIO())
    one = upload(admin, inferred, content.getvalue(), "two.xlsx").press("check", sheet="玉器")
    assert (one.counts["Rows"], one.page.xpath("//select[@name='sheet']/option/@value")) == (1, ["", "銅器", "玉器"])


def notes_in_chinese(site, job_page):
    page = html.fromstring(job_page.person.session.get(f"{site.url}{job_page.path}?lang=zh").text)
    job_page.person.get("/staff/?lang=en")
    return " ".join(cell.text_content() for cell in page.xpath("//td[@class='wide']"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ('id,title\nB1,"鼎\nB2,簋\n'.encode(), "藏品.csv 第 2 列：有儲存格以引號"),
        ("id,title\nB1,青花瓷碗一對\nB2,".encode() + b"\xff\n", "「文字編碼」選單"),
        ("id,title\nB1,鼎\n".encode("big5"), "以 cp950 讀取是「鼎」"),
        ("藏品清冊\nid,title,估價\n001,鼎,九萬\n002,簋,八萬\n".encode(), "已略過上方的第 1 列（「藏品清冊」）"),
        (b'{"id": "B1" "title": "x"}', "缺少逗號"),
        (b"PK\x03\x04 and no more", "活頁簿已損毀"),
    ],
    ids=["open quote", "bad byte", "unclear encoding", "title row", "bad JSON", "damaged workbook"],
)
def test_what_the_reader_says_of_a_file_is_wholly_in_chinese(site, inferred, content, expected):
    notes = notes_in_chinese(site, upload(client(site, "admin"), inferred, content))
    assert expected in notes
    assert not re.search("[a-z]+ [a-z]+", notes)


def test_an_outcome_that_the_first_release_stored_is_still_shown(site, inferred):
    tried = upload(client(site, "admin"), inferred, "id,title\nB1,鼎\n")
    read_as = "The file was read as %(encoding)s. If the text looks wrong, choose another encoding."
    old_messages = [{"worded": [read_as, {"encoding": "Big5"}]}, "藏品.csv: rows 1 to 2 were joined as one header."]
    path = site.folder / "jobs" / tried.path.rpartition("/")[2] / "outcome.json"
    outcome = json.loads(path.read_text())
    outcome["report"]["warnings"] = [
        {"row": None, "column": None, "message": message, "sheet": None, "is_whole": False, "command": ""}
        for message in old_messages
    ]
    path.write_text(json.dumps(outcome))
    notes = notes_in_chinese(site, tried)
    assert "檔案以 Big5 編碼讀取" in notes
    assert "rows 1 to 2 were joined" in notes


def test_a_new_collection_takes_no_name_in_use_and_no_file_for_its_profile(site, own):
    admin = client(site, "admin")
    rows = "id,title\nA1,謝籃\n"
    for form in (
        {"collection": own},
        {"collection": "銅器"},
        {"collection": "x", "profile": str(site.files / "own.yaml")},
    ):
        assert send(admin, None, rows, **form).status_code == 422
    upload(admin, None, rows, "../../x.csv", collection="fresh", profile="dublin-core").press("import")
    assert list(stored(site, "fresh")) == ["A1"]


def test_only_the_upload_takes_a_large_body(site, own):
    mei = client(site, "cataloguer")
    megabyte = b"%PDF-" + b" " * (1024 * 1024 - 5)
    assert "cannot be read as a spreadsheet" in upload(mei, own, megabyte * 5).text
    assert ["over 6 MB" in send(mei, own, megabyte * size + b" ").text for size in (6, 7)] == [True, True]
    assert mei.post(f"/staff/c/{own}/new", files={"file": megabyte * 5}).status_code == 413


@pytest.mark.parametrize("format", ["xlsx", "csv", "jsonl"])
def test_an_export_imports_again_unchanged(site, inferred, format):
    file = client(site, "viewer").get(f"/staff/c/{inferred}/export/file?format={format}")
    assert file.headers["Cache-Control"] == "no-store"
    assert upload(client(site, "admin"), inferred, file.content, f"all.{format}").counts["Unchanged"] == 1


def test_a_template_has_no_records_and_a_public_export_no_staff_field(site, inferred):
    viewer = client(site, "viewer")
    path = f"/staff/c/{inferred}/export/file?format=csv&content="
    assert viewer.get(f"{path}template").content.decode("utf-8-sig").split() == ["id,title,估價"]
    assert viewer.get(f"{path}public").content.decode("utf-8-sig").split() == ["id,title", "A1,謝籃"]


def test_importing_in_a_browser(site, own, new_page):
    page = sign_in(new_page("zh-TW", 360), site, add_user(site, "admin", name="keeper"))
    page.goto(f"{site.url}/staff/c/{own}/import")
    faults = accessibility_faults(page)
    page.set_input_files("[name=file]", site.write("藏品.csv", "編號,叫做,年\nA1,謝籃,\nA2,硯,很久\n"))
    page.get_by_role("button", name="上傳並檢查").click()
    page.get_by_label("叫做").select_option("品名")
    page.get_by_role("button", name="重新檢查").click()
    page.get_by_role("button", name="只匯入正確的列").wait_for()
    faults += accessibility_faults(page)
    page.get_by_role("button", name="只匯入正確的列").click()
    page.get_by_role("link", name="下載未匯入的列").wait_for()
    for path in ("/staff/sources/new", f"/staff/c/{own}/export"):
        page.goto(site.url + path)
        faults += accessibility_faults(page)
    assert (faults, list(stored(site, own))) == ([], ["A1"])
