import csv
import io
import json

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings, strategies

from mappings.profiles.loader import load_profile
from mappings.profiles.profile import Profile
from mappings.records.columns import column_at
from mappings.schema.spec import ProfileSpec
from tests.support.installation import Installation
from tests.support.profiles import BUILTIN, EXAMPLE_PROFILE, example_rows, texts, without_entry_rules

FORMATS = ("csv", "xlsx", "jsonl")


def exported(installation, collection, format, *options):
    path = installation.files / f"{collection}.{format}"
    installation.run("export", collection, "--format", format, "--output", path, *options)
    return path


def assert_exports_are_whole(installation, collection, profile, format, language):
    path = exported(installation, collection, format, "--language", language)
    before = installation.run("export", collection, "--format", "jsonl").stdout
    again = installation.json("import", collection, path)
    assert (again["created"], again["updated"], again["unchanged"]) == (0, 0, before.count("\n"))
    copy = f"{collection}-{format}"
    installation.run("import", copy, path, "--profile", profile)
    assert installation.run("export", copy, "--format", "jsonl").stdout == before


@pytest.mark.parametrize("name", BUILTIN)
def test_the_examples_go_out_and_in_whole(museum, name):
    museum.load("examples", example_rows(name), "--profile", name)
    for format, language in zip(FORMATS, ("en", "zh", "zh"), strict=True):
        assert_exports_are_whole(museum, "examples", name, format, language)


@strategies.composite
def rows_of(draw, profile):
    rows = []
    for number in range(draw(strategies.integers(1, 3))):
        row = {}
        for field in draw(strategies.lists(strategies.sampled_from(profile.leaves), min_size=8, max_size=25)):
            place = tuple(draw(strategies.integers(0, 2 * step.spec.repeatable)) for step in field.lineage)
            row[column_at(field, place).heading()] = (
                "https://example.org/a;b" if field.spec.type == "url" else draw(texts)
            )
        rows.append(row | {field.heading(): f"00{number}" for field in profile.key_fields})
    return rows


@pytest.mark.parametrize("name", BUILTIN)
def test_importing_an_export_changes_nothing(tmp_path, name):
    document = without_entry_rules(name)
    installation = Installation(tmp_path / "museum")
    numbers = iter(range(10_000))
    file = installation.write("profile.yaml", json.dumps(document, ensure_ascii=False))

    @settings(max_examples=5, suppress_health_check=list(HealthCheck))
    @given(rows_of(Profile(ProfileSpec.model_validate(document))), strategies.sampled_from(FORMATS))
    def check(rows, format):
        collection = f"c{next(numbers)}"
        assert installation.load(collection, rows, "--profile", file)["created"] == len(rows)
        assert_exports_are_whole(installation, collection, file, format, "zh")

    check()


@pytest.mark.parametrize("format", FORMATS)
def test_an_inferred_collection_with_repeated_and_missing_ids_can_be_edited_through_its_export(museum, format):
    museum.load("objects", [["id", "title", "架位"], ["1", "鼎", "A"], ["1", "鼎蓋", ""], ["", "爵", "B"]])
    assert museum.json("import", "objects", exported(museum, "objects", format))["unchanged"] == 3
    rows = list(csv.DictReader(io.StringIO(museum.run("export", "objects").stdout_bytes.decode("utf-8-sig"))))
    rows[2]["title"] = "銅爵"
    report = museum.load("objects", [*rows, {"id": "1", "title": "鼎座"}])
    assert (report["created"], report["updated"], report["unchanged"]) == (1, 1, 2)


def test_no_cell_becomes_a_formula(museum):
    risky = ["=1+1", "+886", "-A1", "@SUM(A1)", '=HYPERLINK("http://example.org")']
    museum.load("objects", [["id", "title", "=heading"], *([f"0000{at}", text, "-5"] for at, text in enumerate(risky))])
    saved = exported(museum, "objects", "csv").read_bytes()
    assert saved.startswith("\ufeffid,title,'=heading\r\n".encode())
    assert [row[1:] for row in csv.reader(io.StringIO(saved.decode()))][1:] == [[f"'{text}", "-5"] for text in risky]
    cells = [cell for row in openpyxl.load_workbook(exported(museum, "objects", "xlsx")).active for cell in row]
    assert {cell.data_type for cell in cells} == {"s"}
    assert {*risky, "00000"} <= {cell.value for cell in cells}


def test_an_empty_collection_is_a_template_with_lists_that_can_be_filled_in(museum):
    museum.run("collection", "add", "fans", "--profile", museum.write("fans.yaml", EXAMPLE_PROFILE))
    book = openpyxl.load_workbook(path := exported(museum, "fans", "xlsx"))
    sheet = book.active
    assert [cell.value for cell in sheet[1]] == [
        "典藏號",
        "品名",
        "時代",
        "扇骨",
        "尺寸-類型",
        "尺寸-數值",
        "尺寸-單位",
        "估價",
    ]
    [choice] = [rule for rule in sheet.data_validations.dataValidation if rule.type == "list"]
    lists, cells = choice.formula1.lstrip("=").replace("'", "").split("!")
    assert (str(choice.sqref)[:2], [row[0].value for row in book[lists][cells]]) == ("D2", ["竹", "象牙", "檀香木"])
    sheet.append(["F-0001", "摺扇", None, "竹"])
    book.save(path)
    report = museum.json("import", "fans", path)
    assert (report["created"], report["warnings"]) == (1, [])


def test_a_value_too_long_for_excel_is_refused_and_the_old_file_is_kept(museum):
    museum.load("objects", [{"id": "1", "title": "鼎", "desc": "銘" * 40_000}])
    path = museum.write("objects.xlsx", "earlier")
    assert "csv or jsonl" in museum.run("export", "objects", "--output", path, status=1).stderr
    assert path.read_text() == "earlier"


@pytest.mark.parametrize("name", BUILTIN)
def test_a_row_that_leaves_the_systems_columns_out_imports_again_unchanged(museum, name):
    profile = load_profile(name)
    systems = tuple(field.lineage[0].heading() for field in profile.leaves if field.spec.system)
    rows = [
        {heading: cell for heading, cell in row.items() if not heading.startswith(systems)}
        for row in example_rows(name)
    ]
    museum.load("examples", rows[:2], "--profile", name)
    assert museum.load("examples", rows[:2])["unchanged"] == len(rows[:2])
