"""Indexes in a process of its own, so that a large job has a second core and does not hold up a server's requests.

It only ever gets ahead of what its parent would do anyway, so the parent meets and reports any fault by itself.
"""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Event, Lock, Thread

from lianmu.memory import tune_memory
from store.home import Home

# Fewer records than this are indexed sooner than a process starts.
WORTH_A_PROCESS = 3000
_FINISH = b"finish"


class Indexer:
    def __init__(self, home: Home, job: str) -> None:
        self._arguments = [sys.executable, "-P", "-m", __name__, str(home.folder), job]
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = Lock()

    def start(self) -> None:
        with self._starting, suppress(OSError):
            quiet = subprocess.DEVNULL
            self._process = self._process or subprocess.Popen(
                self._arguments, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet
            )

    def start_if_worthwhile(self, changed: int) -> None:
        if changed >= WORTH_A_PROCESS:
            self.start()

    @property
    def is_at_work(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def end(self, *, finish: bool) -> bool:
        """Says whether all went well."""
        process, self._process = self._process, None
        if process:
            process.communicate(_FINISH if finish else b"")
        return not (process and process.returncode)


@contextmanager
def indexing_alongside(home: Home) -> Iterator[Indexer]:
    """Once started, it follows the union catalogue until the block ends."""
    indexer, is_done = Indexer(home, "union"), False
    try:
        yield indexer
        is_done = True
    finally:
        indexer.end(finish=is_done)


def _follow_the_union(home: Home, ending: Event) -> None:
    began, is_last = time.monotonic(), False
    while not is_last:
        is_last, round_began = ending.is_set(), time.monotonic()
        home.index.catch_up()
        # Each round leaves a segment to be merged later, so rounds grow longer as the job does.
        ending.wait(min(30, max(1, (round_began - began) / 15)) - (time.monotonic() - round_began))


def _build_the_catalogues(home: Home, _: Event) -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    for index in home.collection_indexes:
        index.catch_up(wait=0)


def _await_the_parent(ending: Event) -> None:
    """The pipe also closes when the parent is killed. An index commits whole or not at all."""
    if os.read(sys.stdin.fileno(), len(_FINISH)) != _FINISH:
        os._exit(1)
    ending.set()


def _main(folder: str, job: str) -> None:
    tune_memory(heaps=1)
    ending = Event()
    Thread(target=_await_the_parent, args=(ending,), daemon=True).start()
    with closing(Home(Path(folder))) as home:
        {"union": _follow_the_union, "catalogues": _build_the_catalogues}[job](home, ending)


if __name__ == "__main__":
    _main(*sys.argv[1:])
