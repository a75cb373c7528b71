"""A real PostgreSQL server for the tests, on a socket in a folder of its own, and the option --database."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import closing
from fnmatch import fnmatch
from itertools import count
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from store.database import Database
from store.migrations.runner import upgrade
from tests.support.installation import Installation, eventually
from tests.support.programs import require_postgresql

# What `--database postgresql` leaves out, beside the tests that have no installation or read the real data.
LEFT_OUT = {
    "tests/store/database/postgresql/*": "chooses its own databases",
    "tests/provider/test_deep_pages.py::*": "counts the steps of SQLite's machine",
    "*::test_an_ordinary_query_costs_one_look_up_by_index": "reads SQLite's plan",
    "*::test_the_same_changes_are_missed_where_the_clock_is_not_held*": "breaks the clock's file lock",
    "tests/store/migrations/test_runner.py::test_a_*": "writes SQLite's file",
    "tests/store/migrations/test_workflow_migration.py::*": "writes SQLite's file",
    "*no_data_folder*": "wants no folder, and so no settings",
    "*::test_a_dry_run_foretells_and_changes_nothing": "wants no folder, and so no settings",
    "tests/store/test_settings.py::*": "writes the settings file whole",
    "tests/store/operations/test_backup.py::*": "restores into a bare folder",
    "*::test_a_backup_from_the_middle_of_an_import*": "restores into a bare folder",
    "tests/releases/*": "opens kept SQLite folders",
    "tests/lianmu/test_crashes.py::*[[]full*": "fills the data folder's disk, which the database is not on",
    "tests/store/index/test_e*": "is about the search engine",
}
_SETTINGS = {
    "listen_addresses": "",
    "fsync": "off",
    "full_page_writes": "off",
    "wal_level": "minimal",
    "max_wal_senders": "0",
    "autovacuum": "off",
    "max_connections": "200",
}


class Postgres:
    def __init__(self, programs):
        self._programs = programs
        self._numbers = count()
        self.folder = Path(tempfile.mkdtemp(prefix="lianmu-pg-"))
        self._process_options = {"cwd": self.folder}
        # The server refuses to run as root.
        if os.geteuid() == 0:
            self._process_options["user"] = "nobody"
            shutil.chown(self.folder, "nobody")
        options = ["--no-sync", "--auth=trust", "--encoding=UTF8", "--locale=C", "--username=postgres"]
        subprocess.run(
            [programs / "initdb", *options, "data"], check=True, stdout=subprocess.DEVNULL, **self._process_options
        )
        (self.folder / "data" / "pg_hba.conf").write_text("local all guarded scram-sha-256\nlocal all all trust\n")
        self.start()
        self.sql("CREATE ROLE lianmu LOGIN")
        self.sql("CREATE DATABASE migrated OWNER lianmu")
        with closing(Database(self.folder, url=self.url("migrated"))) as database:
            upgrade(database)

    def start(self):
        settings = _SETTINGS | {"unix_socket_directories": self.folder}
        options = [f"--{name}={value}" for name, value in settings.items()]
        command = [self._programs / "postgres", "-D", "data", *options]
        with (self.folder / "log").open("a") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, **self._process_options)
        eventually(self._is_ready)

    def _is_ready(self):
        assert self._process.poll() is None, (self.folder / "log").read_text()
        return subprocess.run([self._programs / "pg_isready", "-q", "-h", self.folder]).returncode == 0

    def stop(self, how=signal.SIGINT):
        self._process.send_signal(how)
        self._process.wait()

    def close(self):
        self.stop(signal.SIGQUIT)
        shutil.rmtree(self.folder)

    def url(self, database, user="lianmu"):
        return f"postgresql://{user}@/{database}?host={self.folder}"

    def sql(self, statement):
        import psycopg

        with psycopg.connect(self.url("postgres", "postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement)
            if cursor.description is None:
                return None
            return cursor.fetchall()

    def new_database(self, options="TEMPLATE migrated"):
        name = f"test{next(self._numbers)}"
        self.sql(f"CREATE DATABASE {name} OWNER lianmu {options}")
        return self.url(name)

    def drop(self, url):
        self.sql(f"DROP DATABASE {_name_of(url)} WITH (FORCE)")

    def copy(self, url):
        return self.new_database(f"TEMPLATE {_name_of(url)}")

    def overwrite(self, url, original_url):
        self.drop(url)
        self.sql(f"CREATE DATABASE {_name_of(url)} OWNER lianmu TEMPLATE {_name_of(original_url)}")

    def wait_until_unused(self, url):
        """The server takes a moment to find that a process has died, and to release its locks."""
        eventually(lambda: not self.sql(f"SELECT 1 FROM pg_stat_activity WHERE datname = '{_name_of(url)}'"))


def _name_of(url):
    return urlsplit(url).path.removeprefix("/")


@pytest.fixture(scope="session")
def postgres():
    with closing(Postgres(require_postgresql())) as server:
        yield server


@pytest.fixture(autouse=True, scope="session")
def chosen_database(request):
    """The server that installations have their databases on. None for SQLite."""
    if request.config.getoption("database") != "postgresql":
        return None
    server = request.getfixturevalue("postgres")
    Installation.new_database = server.new_database
    return server


@pytest.fixture(autouse=True)
def _drop_test_databases(request):
    """A test's own databases go when it ends. Those of wider fixtures are made before this, and stay."""
    make = Installation.new_database
    if not make:
        yield
        return
    server = request.getfixturevalue("postgres")
    made = []

    def make_and_remember():
        url = make()
        made.append(url)
        return url

    Installation.new_database = make_and_remember
    yield
    Installation.new_database = make
    for url in made:
        server.drop(url)


def pytest_addoption(parser):
    parser.addoption("--database", choices=("sqlite", "postgresql"), default="sqlite", help="what installations use")


def pytest_collection_modifyitems(config, items):
    if config.getoption("database") == "postgresql":
        config.hook.pytest_deselected(items=[item for item in items if _is_left_out(item)])
        items[:] = [item for item in items if not _is_left_out(item)]


def _is_left_out(item):
    needs = set(item.fixturenames)
    has_installation = "tmp_path_factory" in needs
    reads_real_data = "shared" in needs and "schema" not in needs
    if reads_real_data or not has_installation:
        return True
    return any(fnmatch(item.nodeid, pattern) for pattern in LEFT_OUT)
