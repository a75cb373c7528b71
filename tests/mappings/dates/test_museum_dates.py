import csv

import pytest

from mappings.dates import Years, read_years

NO_DATE = {"時代待訂", "時代待定", "待訂", "瑞士", "越南", "no date", "date not known", "undated", ""}
MISTYPED = {"early 17th period"}


@pytest.fixture(scope="module")
def rows(shared):
    with (shared / "collections/dates.tsv").open(encoding="utf-8", newline="") as file:
        return [row for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE) if not row["note"]]


def theirs(row):
    return Years(int(row["begin"]), int(row["end"]))


def share(rows, agrees):
    return sum(int(row["count"]) for row in rows if agrees(row)) / sum(int(row["count"]) for row in rows)


def is_exact(row):
    return read_years(row["text"]) == theirs(row)


def test_the_palace_museums_reign_years_come_out_exactly(rows):
    reign_years = [row for row in rows if row["source"] == "npm" and row["basis"] != "field" and row["begin"]]
    assert share(reign_years, is_exact) >= 0.99
    assert sum(map(is_exact, reign_years)) / len(reign_years) >= 0.99


def test_the_years_written_in_the_palace_museums_cells_are_kept(rows):
    cells = [row for row in rows if row["source"] == "npm" and row["basis"] == "field" and row["begin"]]
    assert share(cells, is_exact) == 1


def test_the_palace_museums_other_cells_get_a_range_or_are_rightly_unknown(rows):
    cells = [row for row in rows if row["source"] == "npm" and row["basis"] == "field" and not row["begin"]]
    assert share(cells, lambda row: (read_years(row["text"]) is None) == (row["text"] in NO_DATE)) >= 0.98


@pytest.mark.parametrize("source", ["cmoa", "met", "tate"])
def test_english_dates_overlap_the_museums_own_years(rows, source):
    def overlaps(row):
        ours = read_years(row["text"])
        return ours and ours.first <= theirs(row).last and theirs(row).first <= ours.last

    dated = [row for row in rows if row["source"] == source and row["begin"] and row["text"] not in NO_DATE]
    assert share(dated, overlaps) >= 0.99


@pytest.mark.parametrize(
    ("files", "columns"),
    [
        ("npm-*.csv", ["era"]),
        ("met-*.csv", ["objectDate"]),
        ("colbase-*.csv", ["時代世紀", "Period/Century", "시대/세기"]),
    ],
)
def test_every_date_in_the_museums_spreadsheets_is_read(shared, files, columns):
    cells = set()
    for path in (shared / "collections").glob(files):
        with path.open(encoding="utf-8-sig", newline="") as file:
            cells |= {row[column] for row in csv.DictReader(file) for column in columns}
    assert len(cells) > 5
    assert {cell for cell in cells if read_years(cell) is None} <= NO_DATE | MISTYPED
