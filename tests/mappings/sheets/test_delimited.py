import csv
import io
import tracemalloc

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mappings.sheets import SheetLimits
from mappings.sheets.formulas import guard

CLEAN = [["典藏號", "題名", "年代"], ["001", "謝籃, 一對; 朱|黑", "清"], ["002", '碗 "大"\n附蓋', ""]]


def saved(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize("known", [set(), set(CLEAN[0])])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("delimiter", ",;\t|")
def test_the_delimiter_is_told_from_the_content(grid, delimiter, quoting, known):
    assert grid(saved(CLEAN, delimiter=delimiter, quoting=quoting), known=known) == CLEAN


def test_decimal_commas_do_not_hide_semicolons(grid):
    assert grid("a;b\n1,5;2,5\n3,5;4,5\n") == [["a", "b"], ["1,5", "2,5"], ["3,5", "4,5"]]


@pytest.mark.parametrize("heading", ["title", "unknown"])
def test_a_single_column_is_not_split_at_its_punctuation(grid, heading):
    assert grid(f"{heading}\nink; silk\nink; paper\njade\n") == [[heading], ["ink; silk"], ["ink; paper"], ["jade"]]


def test_excels_sep_line_names_the_delimiter_and_takes_no_row_number(read):
    (table,) = read("\ufeffsep=;\r\na,b;c\r\n1,2;3\r\n").tables
    assert table.headings == ("a,b", "c")
    assert [row.number for row in table.rows()] == [2]


def test_rows_are_numbered_as_excel_shows_them_whatever_the_line_ends(read):
    (table,) = read('id,title\r1,"a\r\nb\rc"\n\r\n,\n2,x\u2028y').tables
    assert [(row.number, row.cells[1]) for row in table.rows()] == [(2, "a\nb\nc"), (5, "x\u2028y")]
    assert list(table.rows()) == list(table.rows())


@pytest.mark.parametrize(
    "rows",
    [
        '2,"open,x\n3,b,x\n4,c,x\n',
        '2,"open,x\n3,"b",x\n',
        '2,"open,x\n3,12" tall,x\n',
        '2,"open,x\n3,12",x\n',
        '2,"open,x\n3,b,12"\n',
        '2,",x\n3,",x\n',
        '2,"open,"x"\n',
    ],
)
def test_an_unclosed_quote_is_refused_at_the_row_where_it_opens(refusal, rows):
    error = refusal(f"id,title,note\n1,a,x\n{rows}")
    assert error.row == 3
    assert str(error).startswith("objects.csv row 3: a cell opens with a quotation mark")


@pytest.mark.parametrize("cell", ['12" tall', '3" x 4"', '"Mynah" on a branch', 'the "Mynah"'])
def test_quotation_marks_in_an_unquoted_cell_are_text(grid, cell):
    assert grid(f"id,title,note\n1,{cell},x\n2,b,y\n")[1:] == [["1", cell, "x"], ["2", "b", "y"]]


def test_a_quoted_cell_may_follow_a_space(grid):
    assert grid('id, title\n1, "a, b" \n') == [["id", "title"], ["1", "a, b"]]


def test_nul_bytes_and_the_dos_end_mark_are_dropped(grid):
    assert grid("id,title\n1,a\0b\n\0\0\0\x1a") == [["id", "title"], ["1", "ab"]]


def test_a_very_long_cell_is_read(grid):
    assert grid(f'id,title\n1,"{"長" * 300_000}"\n')[1] == ["1", "長" * 300_000]


@pytest.mark.parametrize(
    ("rows", "limits", "row", "cause"),
    [
        ("1,a\n2,b\n3,c\n", SheetLimits(rows=2), 4, "more than 2 rows"),
        ("1," + "長" * 40, SheetLimits(row_bytes=100), 2, "more than 100 bytes"),
        ("1," + "x" * 50_000, SheetLimits(row_bytes=100), 2, "more than 100 bytes"),
        ('1,"a\n' + "2,b\n" * 9000, SheetLimits(row_bytes=100), 2, "not closed within 100 bytes"),
        ("1,a\n", SheetLimits(file_bytes=10), None, "larger than 10 bytes"),
        ("1" + "," * 20_000, SheetLimits(), 2, "16,384 columns"),
    ],
    ids=["rows", "row", "line", "quote", "file", "columns"],
)
def test_a_file_past_a_limit_is_refused(refusal, rows, limits, row, cause):
    error = refusal(f"id,title\n{rows}", limits=limits)
    assert (error.row, cause in str(error)) == (row, True)


def test_a_large_file_is_streamed(read, tmp_path):
    path = tmp_path / "large.csv"
    path.write_text("id,title\n" + f"1,{'x' * 4000}\n" * 5000)
    tracemalloc.start()
    count = sum(1 for _ in read(path).tables[0].rows())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 5000
    assert peak < path.stat().st_size / 4


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.lists(st.text("a謝1 ,;|\t\"'=-\n").map(str.strip), min_size=2, max_size=2), max_size=5))
def test_whatever_is_exported_is_read_back(grid, cells):
    rows = [["id", "title", "note"], *([f"k{number}", *row] for number, row in enumerate(cells))]
    assert grid(saved([list(map(guard, row)) for row in rows])) == rows
