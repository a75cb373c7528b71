"""Runs commands in real processes that are killed, or can write no more, at a chosen step.

A step is an SQL statement, a commit, or a file taking its final name. The processes are forked from one that has
already done the importing, so that a test can afford to try every step that matters.
"""

import gc
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile

from store.collections import bulk_queue
from store.settings import load_settings

ROOT = Path(__file__).resolve().parents[2]
KILLED = -signal.SIGKILL
_PRELOADED = (
    "lianmu.cli",
    "lianmu.own_sources",
    "store.operations.imports.importer",
    "store.search.union_index",
    "store.search.collection_index",
    "store.operations.profile_change.change",
    "mappings.profiles.loader",
    "sqlalchemy.dialects.sqlite",
    "concurrent.futures.thread",
    "lianmu.child_process",
)
_PRELOADED_FOR_POSTGRESQL = ("psycopg", "store.database.postgresql.backend")
# Enough for the clock, which is overwritten in place and so survives a full disk.
_FULL_DISK_BYTES = 32


@dataclass(frozen=True)
class CommandResult:
    status: int
    output: str
    steps: list

    def turning_points(self, statements):
        """Every step that makes something last, and that many statements spread among them."""
        statement_steps = [number for number, step in enumerate(self.steps) if step == "statement"]
        chosen = {number for number, step in enumerate(self.steps) if step != "statement"}
        for part in range(1, statements + 1):
            position = len(statement_steps) * part // (statements + 1)
            chosen.add(statement_steps[position])
        return sorted(chosen)


class Snapshot:
    """A copy of a data folder that may not exist yet, and of its database where that is on a PostgreSQL server."""

    def __init__(self, installation, postgres):
        self._postgres = postgres
        self._folder = installation.files / "snapshot"
        if installation.folder.exists():
            shutil.copytree(installation.folder, self._folder)
        if postgres:
            self._database_url = postgres.copy(_database_url(installation))

    def put_into(self, installation):
        """The installation keeps its own database's name."""
        own_url = _database_url(installation)
        shutil.rmtree(installation.folder, ignore_errors=True)
        if self._folder.exists():
            shutil.copytree(self._folder, installation.folder)
        if self._postgres:
            self._postgres.overwrite(own_url, self._database_url)
            installation.configure(database_url=own_url)

    def close(self):
        if self._postgres:
            self._postgres.drop(self._database_url)


def _database_url(installation):
    return load_settings(installation.folder).database_url


class CrashRunner:
    def __init__(self, postgres=None):
        self.postgres = postgres
        modules = _PRELOADED
        if postgres:
            modules += _PRELOADED_FOR_POSTGRESQL
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._parent = subprocess.Popen([sys.executable, "-m", __name__, *modules], cwd=ROOT, text=True, **pipes)

    def run(self, installation, *arguments, mishap=None, at=0, room=_FULL_DISK_BYTES):
        """Just before step `at`, "kill" sends SIGKILL, and "full" lets no file be written past `room` bytes."""
        arguments = ["--home", str(installation.folder), *map(str, arguments)]
        # As the fixture `short_turns` may have set them here.
        turn_sizes = [bulk_queue.MAX_RECORDS_AT_ONCE, bulk_queue.RECORDS_IN_A_TURN]
        print(json.dumps([arguments, mishap, at, room, turn_sizes]), file=self._parent.stdin, flush=True)
        result = CommandResult(*json.loads(self._parent.stdout.readline()))
        if self.postgres and result.status == KILLED:
            self.postgres.wait_until_unused(_database_url(installation))
        return result

    def snapshot(self, installation):
        """For use in `with`."""
        return closing(Snapshot(installation, self.postgres))

    def close(self):
        self._parent.communicate()


def _run_command(arguments, mishap, at, room, turn_sizes, steps_file):
    from sqlalchemy import Engine, event

    from lianmu.cli import lianmu

    bulk_queue.MAX_RECORDS_AT_ONCE, bulk_queue.RECORDS_IN_A_TURN = turn_sizes
    steps = []

    def step(kind):
        if len(steps) == at and mishap == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if len(steps) == at and mishap == "full":
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        steps.append(kind)

    def audit(event_name, _):
        if event_name in ("os.rename", "shutil.rmtree"):
            step(event_name)

    sys.dont_write_bytecode = True
    event.listen(Engine, "before_cursor_execute", lambda *_: step("statement"))
    event.listen(Engine, "commit", lambda *_: step("commit"))
    sys.addaudithook(audit)
    try:
        lianmu(arguments, prog_name="lianmu")
    except SystemExit as ending:
        return ending.code
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    finally:
        if mishap is None:
            os.write(steps_file, json.dumps(steps).encode())


def _run_forked(request):
    # Output goes through a pipe, which the limit on files does not touch.
    reader, writer = os.pipe()
    with TemporaryFile() as steps_file, open(reader, encoding="utf-8") as output:
        child = os.fork()
        if child == 0:
            os.dup2(writer, 1)
            os.dup2(writer, 2)
            status = _run_command(*request, steps_file.fileno())
            sys.stdout.flush()
            os._exit(status)
        os.close(writer)
        printed = output.read()
        _, wait_status = os.waitpid(child, 0)
        steps_file.seek(0)
        return os.waitstatus_to_exitcode(wait_status), printed, json.loads(steps_file.read() or "[]")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        import_module(name)
    # The tables of characters and dates are loaded at their first use.
    import_module("mappings.characters").fold("鼎")
    import_module("mappings.characters").version()
    import_module("mappings.dates").read_years("清")
    gc.freeze()
    for line in sys.stdin:
        print(json.dumps(_run_forked(json.loads(line))), flush=True)
