"""Work on an authority file grows no faster than the file. It is counted, never timed."""

import sys
from contextlib import contextmanager
from dataclasses import replace

import pytest
from sqlalchemy import Engine, event

from mappings.queries import Query
from store.authorities.entries import (
    Authority,
    AuthorityKind,
    find_authorities_by_name_key,
    refold_names_if_outdated,
    search_authorities,
    unambiguous_names,
)
from store.authorities.variants import Variant, variant_names
from store.collections.collections import get_collection
from store.database.tables import authority_names
from store.operations.authority_edits import remove_authority, save_authority
from store.publications.curated_sets import CuratedSet, SavedQuery, store_curated_set
from store.publications.sets import count_members
from tests.support.authorities import stock

SMALL = 20
LARGE = 4 * SMALL


@pytest.fixture
def home(museum):
    with stock(museum).open() as opened:
        yield opened


def painter(number):
    return Authority(AuthorityKind.PEOPLE, f"畫家{number}", (f"Painter {number}", "居士"))


@contextmanager
def counting_statements(writing, counts):
    statements = []

    def note(*_):
        statements.append(1)

    event.listen(writing.connection, "before_cursor_execute", note)
    yield
    event.remove(writing.connection, "before_cursor_execute", note)
    counts.append(len(statements))


@contextmanager
def counting_steps(writing, counts):
    """Those of SQLite's virtual machine, which a scan or a sort adds to though the statements stay the same."""
    steps = []
    connection = writing.connection.connection.driver_connection
    connection.set_progress_handler(lambda: steps.append(1), 1)
    yield
    connection.set_progress_handler(None, 1)
    counts.append(len(steps))


@contextmanager
def counting_calls(counts):
    """Of functions, in Python or built in."""
    calls = []
    sys.setprofile(lambda *_: calls.append(1))
    try:
        yield
    finally:
        sys.setprofile(None)
    counts.append(len(calls))


def is_linear(counts):
    small, large = counts
    return large <= 1.1 * small * LARGE / SMALL


def test_a_file_with_a_set_for_each_painter_is_saved_and_removed_in_linear_statements(home):
    saving = []
    removing = []
    for size in (SMALL, LARGE):
        with home.database.writing() as writing:
            collection = get_collection(writing, "art")
            for number in range(size):
                curated = CuratedSet(f"s{number}", "Works", query=SavedQuery(f"畫家{number}"))
                store_curated_set(writing, collection, curated)
            with counting_statements(writing, saving):
                entries = [save_authority(writing, painter(number)) for number in range(size)]
            with counting_statements(writing, removing):
                for entry in entries:
                    remove_authority(writing, entry.id)
            writing.abandon()
    assert (is_linear(saving), is_linear(removing)) == (True, True), (saving, removing)


def test_saving_showing_listing_picking_and_removing_take_linear_steps(home):
    if home.settings.database_url:
        counting = counting_statements
    else:
        counting = counting_steps
    counts = {"saving": [], "showing": [], "listing": [], "picking": [], "removing": []}
    for size in (SMALL, LARGE):
        with home.database.writing() as writing:
            with counting(writing, counts["saving"]):
                entries = [save_authority(writing, painter(number)) for number in range(size)]
            with counting(writing, counts["showing"]):
                for entry in entries:
                    assert unambiguous_names(writing, entry) == list(entry.names[:2])
            with counting(writing, counts["listing"]):
                search_authorities(writing, None, "", 0, 10)
            with counting(writing, counts["picking"]):
                search_authorities(writing, "people", "居士", 0, 10)
            with counting(writing, counts["removing"]):
                for entry in entries:
                    remove_authority(writing, entry.id)
            writing.abandon()
    assert {work: numbers for work, numbers in counts.items() if not is_linear(numbers)} == {}


def test_a_set_is_filled_without_trying_each_namesake_on_each_record(museum, home):
    counts = []
    for size in (SMALL, LARGE):
        museum.publish("art", [{"編號": str(number), "品名": "山水", "作者": "佚名"} for number in range(size)])
        with home.database.writing() as writing:
            for number in range(size):
                save_authority(writing, painter(number))
            curated = CuratedSet("hermits", "Works", query=SavedQuery("居士"))
            with counting_calls(counts):
                store_curated_set(writing, get_collection(writing, "art"), curated)
            writing.abandon()
    assert is_linear(counts), counts


def test_names_are_folded_again_in_short_turns(home, monkeypatch):
    with home.database.writing() as writing:
        for number in range(SMALL):
            save_authority(writing, painter(number))
        writing.execute(authority_names.update().values(tokens=authority_names.c.tokens + "?"))
        writing.set_fact("authority_name_rules", "older")
    monkeypatch.setattr("store.authorities.entries._ENTRIES_IN_A_TURN", SMALL // 4)
    commits = []

    def note(_):
        commits.append(1)

    event.listen(Engine, "commit", note)
    refold_names_if_outdated(home.database)
    refold_names_if_outdated(home.database)
    event.remove(Engine, "commit", note)
    assert len(commits) == 5
    with home.database.reading() as reading:
        found = find_authorities_by_name_key(reading, ["居 士", "居 士?"])
    assert {key: len(namesakes) for key, namesakes in found.items()} == {"居 士": SMALL}


def test_the_names_of_many_namesakes_are_not_compared_with_each_other():
    comparisons = []

    class CountedName(str):
        __hash__ = str.__hash__

        def __eq__(self, other):
            comparisons.append(1)
            return str.__eq__(self, other)

    names = [CountedName(f"畫家{number}") for number in range(LARGE)]
    variants = tuple(Variant(text=name, tokens=tuple(name), field=None, typed="居士") for name in names)
    listed = variant_names(Query((variants,)))["居士"]
    assert len(comparisons) <= LARGE
    assert list(listed) == names


@pytest.mark.parametrize(
    ("query", "before", "after"),
    [(SavedQuery("Pu Ru"), 3, 1), (SavedQuery("", {"painter": "溥儒"}), 3, 1), (SavedQuery("山水 -溥儒"), 1, 2)],
)
def test_a_set_follows_an_entry_that_loses_the_name_in_its_query(home, query, before, after):
    entry = Authority(AuthorityKind.PEOPLE, "溥心畬", ("溥儒", "Pu Ru"))
    with home.database.writing() as writing:
        store_curated_set(writing, get_collection(writing, "art"), CuratedSet("pu", "Works", query=query))
        entry = save_authority(writing, entry)
        assert count_members(writing, "sets:art.pu") == before
        save_authority(writing, replace(entry, variants=()))
        assert count_members(writing, "sets:art.pu") == after
