"""Which row is which record, when the profile is inferred."""

import tempfile
from pathlib import Path
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from store.collections.collections import find_collection
from store.collections.records import all_records
from tests.support.installation import Installation


def stored(museum):
    with museum.open() as home, home.database.reading() as reading:
        collection = find_collection(reading, "objects")
        labels = {spec.id: spec.zh for spec in collection.profile.spec.fields}
        records = all_records(reading, collection)
        return {record.key: {labels[id]: texts[0] for id, texts in record.tree.items()} for record in records}


def counts(report):
    return report["created"], report["updated"], report["unchanged"]


def warnings(report):
    return "\n".join(warning["message"] for warning in report["warnings"])


LEAVES = [{"id": "A", "title": title, "era": "清", "size": size} for title, size in ("山1", "水2", "花3")]
BOWLS = [{"title": "碗", "era": "清", "shelf": "1"}, {"title": "盤", "era": "明", "shelf": "2"}]


def test_identical_rows_count_once_and_different_rows_with_one_id_are_all_kept(museum):
    report = museum.load("objects", [*LEAVES, LEAVES[0]])
    assert counts(report) == (3, 0, 1)
    assert [warning["row"] for warning in report["warnings"]] == [3, 4, 5]
    assert stored(museum) == dict(zip(["A", "A~2", "A~3"], LEAVES, strict=True))


@pytest.mark.parametrize("others", [[], [LEAVES[2], LEAVES[0]]], ids=["alone", "with the others"])
def test_an_edit_reaches_the_right_one_of_several_records_with_one_id(museum, others):
    museum.load("objects", LEAVES)
    edited = LEAVES[1] | {"title": "瀑布"}
    assert counts(museum.load("objects", [edited, *others])) == (0, 1, len(others))
    assert stored(museum) == {"A": LEAVES[0], "A~2": edited, "A~3": LEAVES[2]}


@pytest.mark.parametrize("titles", ["鳥", "鳥魚蟲獸"])
def test_other_objects_under_a_shared_id_overwrite_nothing(museum, titles):
    museum.load("objects", LEAVES)
    report = museum.load("objects", [{"id": "A", "title": title, "era": "清", "size": "9"} for title in titles])
    assert counts(report) == (len(titles), 0, 0)
    assert 'added as "A~4"' in warnings(report)


def test_hundreds_of_rows_with_one_id_keep_their_keys_through_a_new_column_an_edit_and_a_new_order(museum):
    coins = [{"id": "無", "title": "五銖錢", "tray": str(number), "room": "1"} for number in range(600)]
    museum.load("objects", coins)
    before = stored(museum)
    for change in ({"weight": "3"}, {"weight": "3", "room": "2"}):
        assert counts(museum.load("objects", [coin | change for coin in reversed(coins)])) == (0, 600, 0)
        assert stored(museum) == {key: record | change for key, record in before.items()}


def test_a_made_up_key_never_takes_an_id_from_a_later_batch_or_loses_to_a_later_file(museum):
    filler = [[f"F{number}", "f"] for number in range(510)]
    museum.load("objects", [["id", "title"], ["A", "a"], ["A", "b"], *filler, ["A~2", "c"]])
    assert counts(museum.load("objects", [["id", "title"], ["A~3", "d"], ["A~2", "c"]])) == (1, 0, 1)
    titles = {key: record["title"] for key, record in stored(museum).items() if key.startswith("A")}
    assert titles == {"A": "a", "A~3": "b", "A~2": "c", "A~3~2": "d"}


def test_awkward_ids_are_kept_as_written_and_each_record_has_a_page(museum):
    usable = ["00281", "281", "73778.0", "a/b", "a//b/", "../x", "A b?#%2F", "故銅1", "x" * 200, "x" * 199 + "y"]
    ids = [*usable, "x" * 200, "..", "y" * 300, "one\ntwo", ""]
    rows = [{"id": id, "title": f"Object {number}."} for number, id in enumerate(ids)]
    report = museum.publish("objects", rows)
    records = stored(museum)
    assert [record.get("id", "") for record in sorted(records.values(), key=lambda e: int(e["title"][7:-1]))] == ids
    assert set(usable) < set(records)
    assert warnings(report).count("cannot be a key") == 3
    for key, record in records.items():
        assert record["title"] in museum.get(f"/c/objects/{quote(key, safe='')}").text, key
    assert counts(museum.publish("objects", rows[::-1])) == (0, 0, len(ids))


def test_a_row_that_shares_only_its_id_with_the_record_it_replaces_is_warned_of(museum):
    museum.load("objects", [{"編號": "1", "品名": "碗", "時代": "清"}])
    assert "only the id in common" in warnings(museum.load("objects", [{"編號": "1", "品名": "鼎", "時代": "商"}]))


def test_a_later_file_may_add_drop_and_rename_columns(museum):
    museum.load("objects", [{"id": "1", "title": "碗", "era": "清", "size": "9"}])
    assert counts(museum.load("objects", [{"典藏號": "1", "title": "碗", "size": "", "shelf": "B"}])) == (0, 1, 0)
    assert stored(museum) == {"1": {"id": "1", "典藏號": "1", "title": "碗", "era": "清", "shelf": "B"}}


@pytest.mark.parametrize(
    "change",
    [
        lambda row: row | {"size": "9"},
        lambda row: row | {"id": row["shelf"]},
        lambda row: {"title": row["title"], "era": row["era"]},
        lambda row: {"品名": row["title"], "時代": row["era"], "架位": row["shelf"]},
    ],
    ids=["a new column", "a new id column", "a missing column", "renamed columns"],
)
def test_records_with_no_id_are_found_again_after(museum, change):
    museum.load("objects", BOWLS)
    keys = list(stored(museum))
    rows = [change(bowl) for bowl in reversed(BOWLS)]
    assert museum.load("objects", rows)["created"] == 0
    assert counts(museum.load("objects", rows)) == (0, 0, 2)
    assert stored(museum) == {key: bowl | change(bowl) for key, bowl in zip(keys, BOWLS, strict=True)}


def test_coins_that_differ_only_for_the_staff_are_all_kept_over_several_files(museum):
    coins = [{"id": "", "title": "五銖錢", "tray": str(number)} for number in range(1100)]
    assert counts(museum.load("objects", coins[:1050])) == (1050, 0, 0)
    assert counts(museum.load("objects", coins[:999:-1])) == (50, 0, 50)
    assert len({record["tray"] for record in stored(museum).values()}) == 1100


def test_a_made_up_key_depends_on_no_staff_value_and_on_no_order(museum, union):
    museum.load("objects", BOWLS)
    union.load("objects", [{"shelf": "other", "era": bowl["era"], "title": bowl["title"]} for bowl in BOWLS[::-1]])
    assert list(stored(museum)) == list(stored(union))[::-1]


def test_map_can_name_the_id_later(museum):
    museum.load("objects", BOWLS)
    assert counts(museum.load("objects", [BOWLS[0] | {"title": "杯"}], "--map", "shelf=id")) == (0, 1, 0)


_HEADINGS = ["id", "典藏號", "name", "era", "分類", "分类", "tags", "url", "shelf", "備註", "c1", "a-b[2]"]
_CELLS = st.sampled_from(["", "", "1", "01", "1~2", "..", "a\nb", "鼎", "x;y", '"', "a,b"])


@st.composite
def tables(draw):
    headings = ["title", *draw(st.lists(st.sampled_from(_HEADINGS), unique=True, min_size=1, max_size=4))]
    row = st.tuples(st.sampled_from(["碗", "盤"]), *[_CELLS] * (len(headings) - 1))
    rows = [dict(zip(headings, cells, strict=True)) for cells in draw(st.lists(row, min_size=1, max_size=8))]
    order = draw(st.permutations(headings))
    return rows, [{heading: shuffled[heading] for heading in order} for shuffled in draw(st.permutations(rows))]


@settings(max_examples=30)
@given(tables())
def test_every_distinct_row_is_stored_and_a_second_import_in_any_order_changes_nothing(table):
    rows, shuffled = table
    with tempfile.TemporaryDirectory() as folder:
        museum = Installation(Path(folder) / "museum")
        museum.load("objects", rows)
        first = stored(museum)
        distinct = {tuple(row.values()) for row in rows}
        assert sorted(sorted(record.values()) for record in first.values()) == sorted(
            sorted(filter(None, cells)) for cells in distinct
        )
        assert counts(museum.load("objects", shuffled)) == (0, 0, len(rows))
        assert stored(museum) == first
