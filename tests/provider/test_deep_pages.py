"""What a page costs, in steps of SQLite's virtual machine."""

import pytest
from sqlalchemy import Engine, event

from store.database.tables import publications, renderings
from store.publications.repository import find_collection_id
from store.publications.sets import define_set
from tests.provider.stock import PREFIXES, at, identifiers, set_up
from tests.support.installation import Installation, texts

PAGE, SIZE = 50, 12_000
IDS = range(1, SIZE + 1)
# Reading a record takes some 35 steps and passing an index entry at least 3, so no scan of SIZE hides in this.
A_PAGE = 150 * PAGE
SMALL, SPARSE, LATE, EDITED = IDS[5_000:5_200], IDS[::60], IDS[-2_000:], IDS[7::180]


def owner(id):
    return "small" if id in SMALL else "large"


def add(writing, ids):
    owners = {name: find_collection_id(writing, name) for name in ("small", "large")}
    for id in ids:
        row = {"id": id, "key": str(id), "oai_identifier": f"oai:a.b:{id}", "title": "鼎", "fields": "{}"}
        row |= {"change_id": writing.change_id}
        yield row | {"collection_id": owners[owner(id)], "sets": owner(id)}


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """Written straight into the tables, as rendering so many records would take most of the suite's time."""
    museum = Installation(tmp_path_factory.mktemp("deep") / "large")
    set_up(museum, page_size=PAGE)
    for name in ("small", "large"):
        museum.run("collection", "add", name, "--profile", "dublin-core")
    with museum.open() as home:
        for day, ids in {"01": IDS[:-2_000], "02": LATE}.items():
            with at(f"2024-06-{day}T00:00:00Z"), home.database.writing() as writing:
                writing.insert(publications, added := list(add(writing, ids)))
                stamped = {"change_id": writing.change_id, "xml": b"<a/>"}
                rows = [stamped | {"publication_id": row["id"], "collection_id": row["collection_id"]} for row in added]
                writing.insert(renderings, [row | {"prefix": prefix} for row in rows for prefix in PREFIXES])
        for day, (name, ids) in {"03": ("sparse", SPARSE), "04": ("edited", EDITED)}.items():
            with at(f"2024-06-{day}T00:00:00Z"), home.database.writing() as writing:
                define_set(writing, name, name, ids)
    yield museum
    museum.stop()


@pytest.fixture
def steps():
    counted = [0]

    def tick():
        counted[0] += 100

    def watch(connection, cursor, *_):
        cursor.connection.set_progress_handler(tick, 100)

    def since_last_asked():
        total, counted[0] = counted[0], 0
        return total

    event.listen(Engine, "before_cursor_execute", watch)
    yield since_last_asked
    event.remove(Engine, "before_cursor_execute", watch)


def costs(museum, steps, expected, path="/oai", **query):
    assert museum.url
    steps()
    pages = [(page, steps()) for page in museum.oai_pages("ListRecords", path, metadataPrefix="oai_dc", **query)]
    assert identifiers(*(page for page, _ in pages)) == [f"oai:a.b:{id}" for id in sorted(expected)]
    assert set(texts(pages[0][0], "//@completeListSize")) <= {str(len(expected))}
    return [cost for _, cost in pages]


def test_the_last_page_of_a_long_list_costs_no_more_than_the_second(large, steps):
    first, second, *later = costs(large, steps, IDS)
    assert 0 < max(later) <= 1.2 * second <= A_PAGE
    assert first <= A_PAGE + 5 * SIZE


@pytest.mark.parametrize(
    ("expected", "query"),
    [
        (SMALL, {"set": "small"}),
        (SMALL, {"path": "/oai/small"}),
        (SMALL, {"path": "/oai/small", "from_": "2024-06-01"}),
        (SPARSE, {"set": "sets:sparse"}),
        (SPARSE, {"set": "sets:sparse", "from_": "2024-06-01"}),
        ([id for id in SPARSE if id not in SMALL], {"path": "/oai/large", "set": "sets:sparse"}),
        (EDITED, {"from_": "2024-06-04"}),
        ([id for id in EDITED if id not in SMALL], {"set": "large", "from_": "2024-06-04"}),
        (SPARSE, {"from_": "2024-06-03", "until": "2024-06-03"}),
        ([], {"path": "/oai/large", "from_": "2024-06-05"}),
        ([], {"path": "/oai/large", "set": "small"}),
    ],
    ids=lambda value: " ".join(value.values()) if isinstance(value, dict) else "",
)
def test_a_short_list_does_not_pay_for_the_size_of_the_repository(large, steps, expected, query):
    assert max(costs(large, steps, expected, **query)) <= 2 * A_PAGE


@pytest.mark.parametrize("query", [{}, {"set": "large"}])
def test_a_long_dated_list_is_not_sorted_again_for_each_page(large, steps, query):
    expected = set(LATE) - set(SPARSE) - set(EDITED)
    first, *later = costs(large, steps, expected, from_="2024-06-02", until="2024-06-02", **query)
    assert max(later) <= A_PAGE
    assert first <= 100 * len(expected)
