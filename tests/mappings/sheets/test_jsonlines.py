import json

import pytest

from mappings.sheets import SheetLimits


def test_objects_are_flattened_under_the_union_of_their_headings(grid):
    text = (
        '{"id": 1.50, "size": [{"n": 1e3}, {"n": 12345678901234567890}], "open": true, "note": null}\n\n'
        '{"key": "ignored", "fields": {"tags": ["a", " b\\r\\nc "], "id": "\'=x"}}\n'
    )
    assert grid(text) == [
        ["id", "size-n", "size[2]-n", "open", "note", "tags", "tags[2]"],
        ["1.50", "1e3", "12345678901234567890", "true", "", "", ""],
        ["'=x", "", "", "", "", "a", "b\nc"],
    ]


@pytest.mark.parametrize("indent", [None, 2])
def test_an_array_longer_than_one_block_is_read_object_by_object(read, indent):
    records = [{"id": number, "title": "謝籃" * 50} for number in range(1, 1501)]
    (table,) = read(json.dumps(records, indent=indent)).tables
    assert [(row.number, row.cells) for row in table.rows()] == [(n, (str(n), "謝籃" * 50)) for n in range(1, 1501)]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b'{"id": 2', "not valid JSON"),
        (b"{'id': 2}", "not valid JSON"),
        (b"[2]", "not a JSON object"),
        (b"// a comment", "not valid JSON"),
        (b'{"id": 2, "id": 3}', "given twice"),
        (b'{"a-b": 2, "a": {"b": 3}}', "given twice"),
        (b'{"id": "\\ud840"}', "half of a character"),
        (b'{"id": "\xff"}', "--encoding"),
        (b'{"a":' * 5000, "nested too deeply"),
        (b'{"id": "' + b"x" * 900_000, "more than 1,000 bytes"),
    ],
    ids=range(10),
)
def test_a_faulty_line_is_refused_by_its_number(refusal, line, cause):
    error = refusal(b'{"id": 1}\n\n' + line + b'\n{"id": 4}\n', limits=SheetLimits(row_bytes=1000))
    assert (error.row, cause in str(error)) == (3, True)


def test_an_array_that_was_cut_short_is_refused(refusal):
    assert "cut short" in str(refusal('[{"id": 1}, {"id": 2},'))


def test_an_empty_array_is_refused(refusal):
    assert "no records" in str(refusal("[]"))
