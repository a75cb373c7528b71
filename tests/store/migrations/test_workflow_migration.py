import sqlite3
from contextlib import closing

from store.collections.collections import get_collection
from store.collections.records import all_records
from store.database import Database
from store.migrations.runner import upgrade
from tests.support.installation import texts
from tests.support.staff import client


def as_of_the_first_migration(today, old):
    """Today's rows, in the tables and columns that migration 0001 makes."""
    old.folder.mkdir()
    with closing(Database(old.folder, 5)) as database:
        upgrade(database, "0001")
    with closing(sqlite3.connect(old.folder / "lianmu.sqlite3")) as database, database:
        database.execute("ATTACH ? AS today", [str(today.folder / "lianmu.sqlite3")])
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name != 'alembic_version'")
        for (table,) in tables.fetchall():
            columns = ", ".join(f'"{column[1]}"' for column in database.execute(f"PRAGMA main.table_info({table})"))
            database.execute(f"INSERT OR REPLACE INTO main.{table} SELECT {columns} FROM today.{table}")


def test_records_from_before_the_workflow_get_the_right_flags(new_installation):
    today = new_installation("today")
    old = new_installation("old")
    today.publish("objects", [{"id": "public", "title": "鼎"}, {"id": "withdrawn", "title": "簋"}])
    today.run("withdraw", "objects", "withdrawn")
    today.load("objects", [{"id": "draft", "title": "爵"}])
    as_of_the_first_migration(today, old)
    with old.open() as home, home.database.reading() as reading:
        records = all_records(reading, get_collection(reading, "objects"))
        flags = {record.key: (record.state, record.is_public, record.is_withheld) for record in records}
    assert flags == {
        "public": ("published", True, False),
        "withdrawn": ("withdrawn", False, True),
        "draft": ("draft", False, False),
    }
    assert [texts(record, "oai:header/@status") for record in old.oai_records()] == [[], ["deleted"]]
    assert "/record/draft" in client(old, "viewer").get("/staff/c/objects?q=爵").text
