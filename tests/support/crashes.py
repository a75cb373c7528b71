"""Runs commands in real processes that are killed, or can write no more, at a chosen step.

A step is an SQL statement, a commit, or a file taking its final name. The processes are forked from one that has
already done the importing, so that a test can afford to try every step that matters.
"""

import gc
import json
import os
import resource
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryFile

ROOT = Path(__file__).resolve().parents[2]
KILLED = -signal.SIGKILL
_PRELOADED = (
    *("lianmu.cli", "lianmu.own_sources", "store.operations.imports.importer", "store.search.union_index"),
    *("store.search.collection_index", "store.operations.profile_change.change", "mappings.profiles.loader"),
    *("sqlalchemy.dialects.sqlite", "concurrent.futures.thread", "lianmu.indexer"),
)
# Enough for the clock, which is overwritten in place and so survives a full disk.
_NO_ROOM = 32


@dataclass(frozen=True)
class Ending:
    status: int
    output: str
    steps: list

    def turning_points(self, statements):
        """Every step that makes something last, and that many statements spread among them."""
        plain = [number for number, step in enumerate(self.steps) if step == "statement"]
        spread = {plain[len(plain) * each // (statements + 1)] for each in range(1, statements + 1)}
        return sorted(spread | {*range(len(self.steps))} - {*plain})


class Mishaps:
    def __init__(self):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self._parent = subprocess.Popen([sys.executable, "-m", __name__], cwd=ROOT, text=True, **pipes)

    def run(self, installation, *arguments, mishap=None, at=0, room=_NO_ROOM):
        """Just before step `at`, "kill" sends SIGKILL, and "full" lets no file be written past `room` bytes."""
        arguments = ["--home", str(installation.folder), *map(str, arguments)]
        print(json.dumps([arguments, mishap, at, room]), file=self._parent.stdin, flush=True)
        return Ending(*json.loads(self._parent.stdout.readline()))

    def close(self):
        self._parent.communicate()


def _command(arguments, mishap, at, room, told):
    from sqlalchemy import Engine, event

    from lianmu.cli import lianmu

    steps = []

    def step(kind):
        if len(steps) == at and mishap == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
        if len(steps) == at and mishap == "full":
            resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        steps.append(kind)

    sys.dont_write_bytecode = True
    event.listen(Engine, "before_cursor_execute", lambda *_: step("statement"))
    event.listen(Engine, "commit", lambda *_: step("commit"))
    sys.addaudithook(lambda name, _: name in ("os.rename", "shutil.rmtree") and step(name))
    try:
        lianmu(arguments, prog_name="lianmu")
    except SystemExit as ending:
        return ending.code
    except BaseException:
        sys.excepthook(*sys.exc_info())
        return 1
    finally:
        with suppress(OSError):
            os.write(told, json.dumps(steps).encode() if mishap is None else b"")


def _forked(order):
    # Output goes through a pipe, which the limit on files does not touch.
    reader, writer = os.pipe()
    with TemporaryFile() as told, open(reader, encoding="utf-8") as output:
        if not (child := os.fork()):
            os.dup2(writer, 1)
            os.dup2(writer, 2)
            status = _command(*order, told.fileno())
            sys.stdout.flush()
            os._exit(status)
        os.close(writer)
        said, status = output.read(), os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        told.seek(0)
        return status, said, json.loads(told.read() or "[]")


if __name__ == "__main__":
    for name in _PRELOADED:
        import_module(name)
    # The tables of characters and dates are loaded at their first use.
    import_module("mappings.characters").fold("鼎")
    import_module("mappings.characters").version()
    import_module("mappings.dates").read_years("清")
    gc.freeze()
    for line in sys.stdin:
        print(json.dumps(_forked(json.loads(line))), flush=True)
