"""Awkward files, refusals and dry runs."""

import pytest
from openpyxl import Workbook

from store.operations.imports.importer import import_file
from store.operations.imports.request import ImportRequest

BOWL = {"id": "1", "title": "青花碗"}


def workbook(museum, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(museum.files / "book.xlsx")
    return museum.files / "book.xlsx"


def test_the_import_says_what_it_took_each_column_for(museum):
    said = museum.run("import", "objects", museum.csv([{"典藏號": "1", "品名": "碗", "庫房": "B"}])).stdout
    assert [" ".join(line.split()) for line in said.splitlines()[1:4]] == [
        "典藏號 the record's key public",
        "品名 title public",
        "庫房 kept for staff only staff",
    ]


def test_every_sheet_of_objects_is_taken_and_a_cover_and_a_list_of_donors_are_not(museum):
    path = workbook(
        museum,
        Cover=[["How to fill this in"], ["One object a row"]],
        Bronzes=[["id", "name", "era"], [73778, "鼎", "商"]],
        Jades=[["品名", "典藏號"], ["璧", "00281"]],
        Donors=[["id", "name", "Phone"], [1, "Quixbury", "555"]],
    )
    report = museum.json("import", "objects", path, "--publish")
    assert sorted(hit["oai_identifier"].rpartition("/")[2] for hit in museum.search()["hits"]) == ["00281", "73778"]
    assert sorted(museum.titles()) == ["璧", "鼎"]
    assert sum("was left out" in warning["message"] for warning in report["warnings"]) == 2
    assert museum.json("import", "objects", path, "--publish")["unchanged"] == 2


def test_control_characters_are_taken_out_with_a_warning(museum):
    rows = [{"id": "1\x01", "ti\x02tle": "青\x08花碗", "desc": "one\x0btwo, and a good deal more besides that"}]
    report = museum.publish("objects", rows)
    assert museum.titles("青花") == ["青花碗"]
    assert sum("control characters" in warning["message"] for warning in report["warnings"]) == 3
    assert museum.publish("objects", rows)["unchanged"] == 1


def test_a_file_with_no_known_heading_is_warned_of(museum):
    report = museum.load("objects", [["A1", "碗"], ["A2", "盤"]])
    assert "If the first row is a record" in report["warnings"][0]["message"]


def test_a_file_with_only_a_header_says_so(museum):
    report = museum.publish("objects", [["id", "title"]])
    assert report["created"] == 0
    assert "no rows" in report["warnings"][0]["message"]


def test_a_row_just_under_the_limit_is_published_whole(museum):
    museum.publish("objects", [BOWL | {"desc": "glaze " * 330_000 + "finis"}])
    assert museum.titles("finis") == ["青花碗"]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("", []),
        ('id,title\n1,"never closed\n2,b\n', []),
        ("id,title\n1,a\n2," + "x" * 2_200_000, []),
        ("id,title\n1,a\n", ["--map", "colour=title"]),
        ("id,title\n1,a\n", ["--map", "title=colour"]),
        ("id,title\n1,a\n", ["--map", "id=ignore", "--map", "title=ignore"]),
    ],
    ids=["empty", "open quote", "long row", "no such column", "no such field", "no column left"],
)
def test_a_refused_file_leaves_no_data_folder(museum, content, options):
    report = museum.json("import", "objects", museum.write("rows.csv", content), "--publish", *options, status=1)
    assert report["errors"]
    assert report["created"] == 0
    assert not museum.folder.exists()


def test_a_refusal_after_some_rows_were_saved_leaves_nothing(museum):
    museum.configure(max_record_megabytes=1)
    # Quotation marks double in size when they are stored.
    rows = [
        *({"id": str(number), "title": "碗"} for number in range(510)),
        {"id": "x", "title": 'a"' * 340_000 + "b" * 99_000},
    ]
    assert museum.publish("objects", rows, status=1)["errors"][0]["row"] == 512
    assert museum.json("collection", "list") == museum.json("source", "list") == []
    assert museum.search()["total"] == 0


def test_a_dry_run_foretells_and_changes_nothing(museum):
    assert museum.publish("objects", [BOWL], "--dry-run")["created"] == 1
    assert not museum.folder.exists()
    museum.publish("objects", [BOWL])
    report = museum.publish("objects", [BOWL | {"title": "盤"}], "--dry-run", "--map", "title=staff")
    assert [(change["action"], change["columns"]) for change in report["changes"]] == [("update", ["title"])]
    assert museum.titles() == ["青花碗"]
    assert museum.publish("objects", [BOWL])["columns"][1]["visibility"] == "public"


def test_progress_is_told_batch_by_batch(museum):
    path = museum.csv([{"id": str(number), "title": "碗"} for number in range(600)])
    told = []
    with museum.open() as home:
        import_file(home, ImportRequest("objects", path, "registrar"), lambda *step: told.append(step))
    assert told[-2:] == [("Saving", 500, 600), ("Saving", 600, 600)]
