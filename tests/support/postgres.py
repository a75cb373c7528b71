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

import pytest

from store.database import Database
from store.migrations.runner import upgrade
from tests.support.installation import Installation, eventually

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
    "tests/releases/*": "opens kept SQLite folders",
    "tests/lianmu/test_crashes.py::*": "puts back copies of the data folder",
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
        self._programs, self._numbers = programs, count()
        self.folder = Path(tempfile.mkdtemp(prefix="lianmu-pg-"))
        # The server refuses to run as root.
        self._as = {"cwd": self.folder} | ({"user": "nobody"} if os.geteuid() == 0 else {})
        if "user" in self._as:
            shutil.chown(self.folder, "nobody")
        options = ["--no-sync", "--auth=trust", "--encoding=UTF8", "--locale=C", "--username=postgres"]
        subprocess.run([programs / "initdb", *options, "data"], check=True, stdout=subprocess.DEVNULL, **self._as)
        (self.folder / "data" / "pg_hba.conf").write_text("local all guarded scram-sha-256\nlocal all all trust\n")
        self.start()
        self.sql("CREATE ROLE lianmu LOGIN")
        self.sql("CREATE DATABASE migrated OWNER lianmu")
        with closing(Database(self.folder, url=self.url("migrated"))) as database:
            upgrade(database)

    def start(self):
        settings = _SETTINGS | {"unix_socket_directories": self.folder}
        command = [self._programs / "postgres", "-D", "data", *(f"--{k}={v}" for k, v in settings.items())]
        with (self.folder / "log").open("a") as log:
            self._process = subprocess.Popen(command, stdout=log, stderr=log, **self._as)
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
            return cursor.fetchall() if cursor.description else None

    def new_database(self, options="TEMPLATE migrated"):
        self.sql(f"CREATE DATABASE test{(number := next(self._numbers))} OWNER lianmu {options}")
        return self.url(f"test{number}")

    def drop(self, url):
        self.sql(f"DROP DATABASE {url.partition('?')[0].rpartition('/')[2]} WITH (FORCE)")


def _programs():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    if not (initdb := shutil.which("initdb") or (debian and debian[-1])):
        pytest.skip("needs PostgreSQL's initdb, on the PATH or where Debian puts it")
    return Path(initdb).resolve().parent


@pytest.fixture(scope="session")
def postgres():
    with closing(Postgres(_programs())) as server:
        yield server


@pytest.fixture(autouse=True, scope="session")
def chosen_database(request):
    if request.config.getoption("database") == "postgresql":
        Installation.new_database = request.getfixturevalue("postgres").new_database


@pytest.fixture(autouse=True)
def _dropped_databases(request):
    """A test's own databases go when it ends. Those of wider fixtures are made before this, and stay."""
    if not (make := Installation.new_database):
        yield
        return
    made, server = [], request.getfixturevalue("postgres")
    Installation.new_database = lambda: made.append(make()) or made[-1]
    yield
    Installation.new_database = make
    for url in made:
        server.drop(url)


def pytest_addoption(parser):
    parser.addoption("--database", choices=("sqlite", "postgresql"), default="sqlite", help="what installations use")


def pytest_collection_modifyitems(config, items):
    if config.getoption("database") == "postgresql":
        config.hook.pytest_deselected(items=[each for each in items if _is_left_out(each)])
        items[:] = [each for each in items if not _is_left_out(each)]


def _is_left_out(item):
    needs = set(item.fixturenames)
    reads_real_data = "shared" in needs and "schema" not in needs
    return "tmp_path_factory" not in needs or reads_real_data or any(fnmatch(item.nodeid, each) for each in LEFT_OUT)
