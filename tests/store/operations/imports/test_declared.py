"""Importing under a profile that someone wrote."""

import csv
import json

import openpyxl
import pytest

from tests.support.profiles import EXAMPLE_PROFILE

HEADINGS = ["典藏號", "品名", "扇骨", "尺寸-類型", "尺寸-數值", "尺寸[2]-類型", "尺寸[2]-數值"]
ROW = ["F-0001", "摺扇", "竹；象牙", "長", "30", "寬", "4.5"]
STORED = {
    "典藏號": "F-0001",
    "品名": "摺扇",
    "扇骨": "竹",
    "扇骨[2]": "象牙",
    "尺寸-類型": "長",
    "尺寸-數值": "30",
    "尺寸-單位": "公分",
    "尺寸[2]-類型": "寬",
    "尺寸[2]-數值": "4.5",
    "尺寸[2]-單位": "公分",
}


@pytest.fixture
def fans(museum):
    museum.run("collection", "add", "fans", "--profile", museum.write("fans.yaml", EXAMPLE_PROFILE))
    return museum


def stored(installation):
    return [json.loads(line) for line in installation.run("export", "fans", "--format", "jsonl").stdout.splitlines()]


@pytest.mark.parametrize(
    "rows",
    [
        [HEADINGS, ROW],
        [["number", "TITLE", " Ribs ", "size－kind", "Size — Value", "尺寸［２］–类型", "尺寸 [2] - 數值"], ROW],
        [[*HEADINGS[:3], "類型", "數值", "類型", "數值"], ROW],
        [
            ["扇子清冊"],
            [],
            [*HEADINGS[:3], "尺寸", "", "尺寸[2]", ""],
            ["", "", "", "類型", "數值", "類型", "數值"],
            [],
            ROW,
        ],
        [HEADINGS[:5], ["F-0001", "摺扇", "竹、象牙", "長；寬", "30；4.5"]],
        [
            ["扇骨[2]", "扇骨[1]", *HEADINGS[:2], "尺寸[1]-類型", "尺寸[1]-數值", "尺寸[5]-類型", "尺寸[5]-數值"],
            ["象牙", "竹", *ROW[:2], *ROW[3:]],
        ],
    ],
    ids=["clean", "spelt otherwise", "repeated headings", "title and two-row header", "several in a cell", "gaps"],
)
def test_each_way_of_writing_a_row_gives_the_same_record_and_is_stable(fans, rows):
    assert fans.load("fans", rows)["created"] == 1
    assert stored(fans) == [STORED]
    assert fans.load("fans", rows)["unchanged"] == 1


def test_an_import_is_all_or_nothing_and_lists_every_error(fans):
    rows = [
        HEADINGS,
        ROW,
        ["F-35", "", "塑膠", "", "", "寬", ""],
        ["F-0003", "扇", "", "長", "三十", "", ""],
        ["F-0001", "另一把", *[""] * 5],
    ]
    report = fans.publish("fans", rows, status=1)
    places = [(3, "典藏號"), (3, "品名"), (3, "扇骨"), (3, "尺寸-數值"), (4, "尺寸-數值"), (5, "典藏號")]
    assert [(error["row"], error["column"]) for error in report["errors"]] == places
    assert (report["rows"], report["created"], report["rejected"], stored(fans), fans.titles()) == (4, 0, 3, [], [])
    message = fans.run("import", "fans", fans.files / "rows.csv", status=1).stderr
    assert 'rows.csv row 3, 典藏號: "F-35" should be F, a hyphen and four digits, like F-0035.' in message
    assert "pass --skip-invalid to import the other 1." in message


def test_skip_invalid_takes_the_good_rows_and_writes_the_rest_to_correct(fans):
    report = fans.load("fans", [HEADINGS, ROW, ["F-2", "=團扇", *[""] * 5]], "--skip-invalid", status=1)
    assert (report["created"], report["rejected"]) == (1, 1)
    rejects = fans.files / "rows.rejected.csv"
    [rejected] = csv.DictReader(rejects.read_text("utf-8-sig").splitlines())
    assert (rejected["品名"], "should be F" in rejected["lianmu-problem"]) == ("'=團扇", True)
    rejects.write_bytes(rejects.read_bytes().replace(b"F-2,", b"F-0002,"))
    assert fans.json("import", "fans", rejects)["created"] == 1
    assert stored(fans)[1] == {"典藏號": "F-0002", "品名": "=團扇"}


def test_a_dry_run_shows_what_would_change_and_changes_nothing(fans):
    fans.load("fans", [HEADINGS, ROW])
    report = fans.publish("fans", [HEADINGS[:2], ["F-0001", "竹扇"], ["F-0002", "團扇"]], "--dry-run")
    assert [(change["key"], change["action"], change["columns"]) for change in report["changes"]] == [
        ("F-0001", "update", ["品名"]),
        ("F-0002", "create", []),
    ]
    assert (stored(fans), fans.titles()) == ([STORED], [])


def test_an_absent_column_leaves_values_alone_and_an_empty_cell_clears_one(fans):
    fans.load("fans", [HEADINGS, ROW])
    fans.load("fans", [{"典藏號": "F-0001", "尺寸[2]-數值": "5", "尺寸[2]-類型": "", "扇骨[1]": "檀香木"}])
    expected = STORED | {"尺寸[2]-數值": "5", "扇骨": "檀香木"}
    assert stored(fans) == [{heading: value for heading, value in expected.items() if heading != "尺寸[2]-類型"}]


def test_a_filled_column_that_the_profile_lacks_is_refused_until_it_is_assigned_or_ignored(fans):
    rows = [{"典藏號": "F-0001", "名字": "摺扇", "尺寸-數直": "30", "空欄": ""}]
    errors = fans.load("fans", rows, "--skip-invalid", status=1)["errors"]
    assert [error["column"] for error in errors] == ["名字", "尺寸-數直"]
    assert 'Did you mean "尺寸-數值"?' in errors[1]["message"]
    assert fans.load("fans", rows, "--map", "名字=品名", "--map", "尺寸-數直=ignore")["created"] == 1


def test_several_sheets_are_one_import_and_an_error_names_its_sheet(fans):
    book = openpyxl.Workbook()
    book.active.append(["填表說明"])
    for title, key in (("甲", "F-0001"), ("乙", "F2")):
        sheet = book.create_sheet(title)
        sheet.append(HEADINGS[:2])
        sheet.append([key, "摺扇"])
    book.save(fans.files / "fans.xlsx")
    [error] = fans.json("import", "fans", fans.files / "fans.xlsx", status=1)["errors"]
    assert (error["sheet"], error["row"]) == ("乙", 2)
    assert fans.json("import", "fans", fans.files / "fans.xlsx", "--sheet", "甲")["created"] == 1


def test_another_profile_cannot_be_slipped_under_a_collection(fans):
    [error] = fans.load("fans", [HEADINGS, ROW], "--profile", "dublin-core", status=1)["errors"]
    assert 'already has the profile "fans"' in error["message"]


def test_a_value_that_has_its_unit_gets_no_second_one(museum):
    profile = museum.write("fans.yaml", EXAMPLE_PROFILE.replace("type: number, ", ""))
    museum.publish("fans", [{"典藏號": "F-0001", "品名": "扇", "尺寸-數值": "82x53公分"}], "--profile", profile)
    assert "尺寸-單位" not in stored(museum)[0]
