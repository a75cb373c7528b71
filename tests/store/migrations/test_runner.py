import sqlite3
from contextlib import closing

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from store.database.tables import metadata
from store.migrations.runner import HEAD, alembic_config, stored_revision


def test_the_migrations_build_exactly_the_declared_tables(museum):
    with museum.open() as home, home.database.reading() as reading:
        assert compare_metadata(MigrationContext.configure(reading.connection), metadata) == []
        assert ScriptDirectory.from_config(alembic_config(reading)).get_heads() == [HEAD]


def test_a_folder_from_before_the_first_migration_upgrades_itself(museum):
    museum.folder.mkdir()
    sqlite3.connect(museum.folder / "lianmu.sqlite3").close()
    assert museum.search()["total"] == 0
    with museum.open() as home, home.database.reading() as reading:
        assert stored_revision(reading) == HEAD


def test_a_newer_folder_is_refused_and_left_alone(museum):
    museum.publish("objects", [{"id": "1", "title": "鼎"}])
    path = museum.folder / "lianmu.sqlite3"
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    before = path.read_bytes()
    assert "newer Lianmu" in museum.json("search", "鼎", status=1)["error"]
    assert path.read_bytes() == before


def test_a_damaged_database_gets_a_message_with_the_cure(museum):
    museum.folder.mkdir()
    (museum.folder / "lianmu.sqlite3").write_bytes(b"not a database" * 100)
    assert "restore a backup" in museum.run("search", "鼎", status=1).stderr
