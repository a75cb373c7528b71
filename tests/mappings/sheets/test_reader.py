import gzip

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mappings.sheets import SheetError

COUNTS = {
    "npm-bronzes.csv": 3078,
    "npm-calligraphy.csv": 3406,
    "npm-rubbings.csv": 3632,
    "npm-fans.csv": 1408,
    "npm-textiles.csv": 795,
    "npm-studio-implements.csv": 2387,
    "npm-lacquer.csv": 765,
    "npm-coins.csv": 3462,
    "met-asian-art.csv": 1147,
    "colbase-sample.csv": 56,
    "tate.jsonl": 203,
}
PIECES = [
    *(piece.encode() for piece in (*',;\t|\r\n" \0{}[]:1', "id", "題名", "sep=", '="', "\ufeff", '{"a":')),
    *(b"\xff\xfe", b"\xa4\x40", b"\xfa\x40", b"\x81", b"\xe9"),
]


@pytest.mark.parametrize(("name", "count"), COUNTS.items())
def test_real_collections_are_read_whole(read, shared, name, count):
    book = read(shared / "collections" / name)
    assert sum(1 for _ in book.tables[0].rows()) == book.tables[0].size == count
    assert book.notes == ()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty"),
        (b"%PDF-1.7\n", "a PDF"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (b"\xff\xd8\xff\xe0", "an image"),
        (gzip.compress(b"id,title\n", mtime=0), "compressed"),
        (b"\r\n<html><table><tr><td>id", "web page"),
        ("<table><tr><td>題名".encode("utf-16"), "web page"),
        (b"<html><table><tr><td>\xa4\xa4", "web page"),
        (bytes(range(256)) * 8, "not a spreadsheet"),
        (bytes(range(128)) * 8, "not a spreadsheet"),
    ],
    ids=range(11),
)
def test_what_is_not_a_spreadsheet_is_refused_for_what_it_is(refusal, content, cause):
    message = str(refusal(content, name="objects.xls"))
    assert message.startswith("objects.xls: ")
    assert cause in message


def test_a_folder_and_a_missing_file_are_refused(refusal, tmp_path):
    assert "a folder" in str(refusal(tmp_path))
    assert "lost.csv: there is no such file" in str(refusal(tmp_path / "lost.csv"))


def test_text_is_read_whatever_its_extension(grid):
    assert grid("id\ttitle\n1\ta\n", name="objects.xls") == [["id", "title"], ["1", "a"]]


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.binary() | st.lists(st.sampled_from(PIECES), max_size=60).map(b"".join))
def test_any_bytes_give_rows_or_a_refusal(read, content):
    try:
        (table,) = read(content).tables
    except SheetError as error:
        message = str(error)
    else:
        message = "objects.csv" + "".join("".join(row.cells) for row in table.rows())
        assert [len(row.cells) for row in table.rows()] == [len(table.headings)] * table.size
    assert message.encode().startswith(b"objects.csv")
