"""What SQLite holds, PostgreSQL holds too, or refuses in plain words."""

import random
from contextlib import closing
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import select, text

from mappings.records.validation import MAX_KEY_CHARACTERS
from store.database import Database, StoreUnavailable
from store.database.tables import changes, facts
from store.migrations.runner import upgrade
from tests.provider.stock import every_page, stamps, stock
from tests.support.harvests import MockSource, counts
from tests.support.installation import find
from tests.support.wire import replaced

LONG = random.Random(1).randbytes(4000).hex()


@pytest.fixture
def database(url, tmp_path):
    with closing(Database(tmp_path, url=url)) as opened:
        yield opened


@pytest.fixture
def museum(museum, url):
    museum.configure(database_url=url)
    return museum


def test_any_text_comes_back_as_it_was_and_in_code_point_order(postgres, tmp_path):
    english = postgres.new_database("TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'en'")
    with closing(Database(tmp_path, url=english)) as database:
        upgrade(database)

        @given(st.sets(st.text("\0\1\2aB_ %\\'鼎一𠮷\uffff", max_size=5), max_size=8))
        def check(names):
            with database.writing() as writing:
                writing.insert(facts, [{"name": name, "value": name} for name in names])
                assert writing.execute(select(facts.c.name).order_by(facts.c.name)).scalars().all() == sorted(names)
                assert all(writing.fact(name) == name for name in names)
                writing.abandon()

        check()


def test_ids_have_64_bits_and_a_larger_number_matches_nothing(database):
    with database.writing() as writing:
        writing.insert(changes, [{"id": 2**40, "stamp": 1}])
        assert writing.next_id(changes) == 2**40 + 1
        assert writing.scalar(select(changes.c.id).where(changes.c.id == 10**30)) is None
        assert writing.scalar(select(changes.c.id).offset(2**40)) is None


def test_a_value_too_long_for_an_index_is_refused_with_the_limit(database):
    with pytest.raises(StoreUnavailable, match="2,600 bytes"), database.writing() as writing:
        writing.set_fact(LONG, "")


def test_a_long_transaction_keeps_the_planner_informed(database):
    with database.writing() as writing:
        writing.insert(changes, [{"id": number, "stamp": 1} for number in range(1, 3001)])
        assert writing.scalar(text("SELECT reltuples FROM pg_class WHERE relname = 'changes'")) == 3000


def test_the_longest_id_is_published_and_a_longer_one_rejects_only_its_row(museum):
    longest = "".join(map(chr, random.Random(1).sample(range(0x20000, 0x2A000), MAX_KEY_CHARACTERS)))
    rows = [{"identifier": identifier, "title": "鼎"} for identifier in (longest, LONG)]
    museum.publish("objects", rows, "--profile", "dublin-core", "--skip-invalid", status=None)
    assert len(museum.oai_records()) == 1


def test_a_long_identifier_does_not_stop_a_harvest_even_in_quarantine(museum, provider):
    provider.put(f"oai:a.b:{LONG}")
    provider.put(f"oai:a.b:{LONG}2")
    mock = MockSource(museum, provider)
    provider.misbehave(replaced("<metadata>.*?</metadata>", "", count=1))
    assert counts(mock.run()) == {"added": 1, "quarantined": 1}
    provider.behave()
    assert counts(mock.run("--full")) == {"added": 1, "unchanged": 1}
    assert mock.is_in_step()


def test_an_odd_argument_is_no_error_of_the_servers(museum):
    museum.publish("objects", [{"id": "1", "title": "鼎"}])
    paths = [
        "/oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={}",
        "/oai?verb=ListRecords&metadataPrefix=oai_dc&set={}",
        "/oai?verb=ListRecords&resumptionToken={}",
        "/oai/{}?verb=Identify",
        "/search?q={}",
        "/search?source={}",
        "/records/{}",
        "/c/{}",
        "/c/objects/{}",
        "/c/objects?page={}",
        "/authorities/{}",
        "/sources/{}",
    ]
    odd_values = ("a%00%01", "%ED%A0%80", "9" * 12, "9" * 30)
    asked = [path.format(value) for path, value in product(paths, odd_values)]
    assert [path for path in asked if museum.get(path).status_code >= 500] == []


def served(installation):
    pages = every_page(installation, "/oai")
    return stamps(installation), [find(page, "//oai:metadata//text()") for page in pages]


def test_an_installation_moves_from_sqlite_and_back_by_backup_and_restore(new_installation, postgres):
    small = new_installation("small")
    large = new_installation("large")
    again = new_installation("again")
    small.configure(base_url="https://museum.example.org")
    stock(small)
    small.run("backup", small.files / "backup.tar.gz")
    large.configure(database_url=postgres.new_database(""))
    large.run("restore", small.files / "backup.tar.gz")
    assert not list(large.folder.glob("*.sqlite3*"))
    large.run("backup", large.files / "backup.tar.gz")
    again.run("restore", large.files / "backup.tar.gz")
    assert served(small) == served(large) == served(again)
    assert large.titles("毛公鼎") == small.titles("毛公鼎") != []
