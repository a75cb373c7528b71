"""Search follows variant names."""

import pytest
from sqlalchemy import Engine, event

from mappings import characters
from mappings.queries import parse_query
from store.authorities.variants import query_for_name
from store.collections.collections import get_collection
from store.database.tables import authority_names
from store.index.collection_queries import CollectionSearch
from store.search.union_index import Search
from tests.support.authorities import add_entry, stock
from tests.support.installation import Installation

LANDSCAPE = "溥心畬儒林山水"
BIRDS = "花鳥"
SPLASH = "潑墨山水"
PINES = "Pines"


@pytest.fixture(scope="module")
def gallery(tmp_path_factory):
    museum = stock(Installation(tmp_path_factory.mktemp("variants") / "museum"))
    add_entry(museum)
    return museum


def numbers(museum, index, text="", **by_field):
    with museum.open() as home, home.database.reading() as reading:
        collection = get_collection(reading, "art")
        fields = {collection.profile.root.below(path): query for path, query in by_field.items()}
        return list(getattr(home, index).search(collection, CollectionSearch(text, fields)).numbers)


@pytest.mark.parametrize(
    ("query", "first"),
    [("溥儒", BIRDS), ("溥心畲", LANDSCAPE), ("pu ru", PINES), ("作者:溥儒", BIRDS), ("Pu-Ru", PINES)],
)
def test_any_name_finds_all_and_the_one_typed_comes_first(gallery, query, first):
    found = gallery.titles(query)
    assert (found[0], set(found)) == (first, {LANDSCAPE, BIRDS, PINES})


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ('"溥儒"', [BIRDS]),
        ("「溥儒」", [BIRDS]),
        ("山水 -溥儒", [SPLASH]),
        ('山水 -"溥儒"', [LANDSCAPE, SPLASH]),
        ("溥儒山水", [LANDSCAPE]),
        ("pu ru 花鳥", [BIRDS]),
        ("pu", [PINES]),
    ],
)
def test_quotes_exclusions_and_split_runs_mean_the_same_in_every_catalogue(gallery, query, expected):
    assert sorted(gallery.titles(query)) == sorted(expected)
    wanted = sorted([LANDSCAPE, BIRDS, SPLASH, PINES].index(title) + 1 for title in expected)
    assert sorted(numbers(gallery, "public_index", query)) == wanted


def test_a_collection_follows_variants_by_keyword_and_by_field_and_only_staff_find_the_donor(gallery):
    for found in (numbers(gallery, "public_index", "溥儒"), numbers(gallery, "public_index", painter="溥儒")):
        assert (found[0], sorted(found)) == (2, [1, 2, 4])
    assert sorted(numbers(gallery, "staff_index", "溥心畬")) == [1, 2, 3, 4]


def test_an_ordinary_query_costs_one_look_up_by_index(gallery):
    asked = []

    def note(_connection, _cursor, statement, parameters, *_):
        asked.append((statement, parameters))

    with gallery.open() as home:
        # The first search of a process reads the entries into its vocabulary.
        home.index.search(Search("山水"))
        event.listen(Engine, "before_cursor_execute", note)
        home.index.search(Search("溥儒 山水 OR 花鳥 -拓本"))
        event.remove(Engine, "before_cursor_execute", note)
        [(statement, parameters)] = [(sql, values) for sql, values in asked if "authorit" in sql]
        with home.database.reading() as reading:
            plan = reading.connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", parameters).all()
    assert [step[-1].split()[0] for step in plan] == ["SEARCH", "SEARCH"]


@pytest.mark.parametrize("name", ["Chang Dai-chien", '-「甲」: "乙" OR 丙', "title:鼎", "Wang, 1896 1963"])
def test_a_link_searches_for_a_name_as_one_loose_term(name):
    [[term]] = parse_query(query_for_name(name)).groups
    assert (term.tokens, term.field, term.is_quoted) == (tuple(characters.tokens(name)), None, False)


def test_an_entry_counts_at_once_and_outlives_a_change_of_folding(museum):
    assert stock(museum).titles("舊王孫某") == []
    add_entry(museum, "溥心畬儒林山水", "舊王孫某")
    assert museum.titles("舊王孫某") == [LANDSCAPE]
    with museum.open() as home, home.database.writing() as writing:
        writing.execute(authority_names.update().values(tokens=authority_names.c.tokens + "?"))
        writing.set_fact("authority_name_rules", "older")
    museum.run("reindex")
    assert museum.titles("舊王孫某") == [LANDSCAPE]
