"""Most tests make an installation and an application of their own. What all would do alike is done once."""

import gc
from contextlib import closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from flask import Flask
from jinja2 import FileSystemBytecodeCache
from werkzeug.routing import Rule

from lianmu.memory import tune_memory
from store.database import Database
from store.migrations.runner import upgrade

# Started first, so that no process is left to finish one of them alone.
_SLOWEST_FILES = (
    "end_to_end",
    "export",
    "crashes",
    "check_faults",
    "model",
    "in_a_browser",
    "deep_pages",
    "checkpoints",
)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem.removeprefix("test_") not in _SLOWEST_FILES)


@pytest.fixture(autouse=True, scope="session")
def _speed_up():
    tune_memory()
    gc.freeze()
    with pytest.MonkeyPatch.context() as patch, TemporaryDirectory() as folder:
        patch.setattr("store.home.upgrade", _upgrade_from_template(Path(folder)))
        # No test is to depend on how busy the machine is.
        patch.setattr("store.coalesced_task.BRIEF_WAIT_SECONDS", 20)
        patch.setattr(Flask, "jinja_options", {"bytecode_cache": FileSystemBytecodeCache(folder)})
        patch.setattr(Rule, "_compile_builder", _compile_lazily(Rule._compile_builder))
        yield


def _upgrade_from_template(folder):
    with closing(Database(folder)) as migrated:
        upgrade(migrated)

    def copy_and_upgrade(database):
        is_on_sqlite = database.place == str(database.path.parent)
        if is_on_sqlite and not database.path.exists():
            database.path.write_bytes(migrated.path.read_bytes())
        upgrade(database)

    return copy_and_upgrade


def _compile_lazily(compile_builder):
    """Werkzeug compiles two functions for every route, to build its links."""

    def defer(rule, *options):
        compiled = cache(lambda: compile_builder(rule, *options))
        return lambda self, /, *arguments, **values: compiled()(self, *arguments, **values)

    return defer
