"""The index is derived: it catches up by itself, and can always be built again."""

import shutil

import pytest

from store.collections.collections import get_collection
from store.collections.records import get_records
from store.operations.publication import withdraw_records

ROWS = [{"id": "1", "title": "素鼎"}, {"id": "2", "title": "方鼎"}]


def test_a_change_that_a_crash_kept_from_the_catalogue_is_caught_up_with(museum):
    museum.publish("objects", ROWS)
    with museum.open() as home, home.database.writing() as writing:
        objects = get_collection(writing, "objects")
        withdraw_records(writing, objects, get_records(writing, objects, ["1"]))
    assert museum.search("鼎")["total"] == 1


@pytest.mark.parametrize("damage", ["removed", "pointer", "segments"])
def test_a_lost_or_damaged_index_builds_itself_again(museum, damage):
    museum.publish("objects", ROWS)
    index = museum.folder / "index" / "union"
    if damage == "removed":
        shutil.rmtree(index)
    for path in index.glob({"pointer": "current.json", "segments": "*/*.term", "removed": "*"}[damage]):
        path.write_bytes(b"junk")
    assert museum.search("鼎")["total"] == 2


def test_an_index_of_another_database_is_not_trusted(museum, union):
    museum.publish("objects", ROWS)
    union.publish("objects", [{"id": "1", "title": "玉碗"}])
    shutil.rmtree(union.folder / "index")
    shutil.copytree(museum.folder / "index", union.folder / "index")
    assert (union.search("鼎")["total"], union.search("碗")["total"]) == (0, 1)


def test_a_running_server_sees_what_commands_do_and_answers_through_a_rebuild(museum):
    museum.publish("objects", ROWS)

    def total():
        return museum.get("/api/search", params={"q": "鼎"}).json()["total"]

    assert total() == 2
    museum.publish("objects", [{"id": "3", "title": "圓鼎"}])
    rebuilding, seen = museum.spawn("reindex"), {total()}
    while rebuilding.poll() is None:
        seen.add(total())
    assert (rebuilding.communicate()[0], seen | {total()}) == ("The index is rebuilt.\n", {3})
