"""Does a large job in a process of its own, where it has a second core and does not hold up a server's requests.

The child only ever gets ahead of what its parent would do anyway, so the parent meets and reports any fault by itself.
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
from lianmu.refresh import refresh_to_end, relink_to_end
from store.home import Home
from store.operations.own_sources import has_unharvested

# Fewer records than this are indexed sooner than a process starts.
WORTH_A_PROCESS = 3000
# Among a server's threads, storing a full page would hold the write turn for over a second.
MAX_HARVEST_IN_A_SERVER = 400
_FINISH = b"finish"

_handing_over = Lock()


class ChildProcess:
    """`job` is a key of _JOBS."""

    def __init__(self, home: Home, job: str) -> None:
        self._command = [sys.executable, "-P", "-m", __name__, str(home.folder), job]
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = Lock()

    def start(self) -> None:
        with self._starting, suppress(OSError):
            if self._process is None:
                self._process = subprocess.Popen(
                    self._command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )

    def start_if_worthwhile(self, changed: int) -> None:
        if changed >= WORTH_A_PROCESS:
            self.start()

    @property
    def is_at_work(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def wait(self) -> None:
        """For a job that ends by itself. Until then the child still ends with its parent."""
        if self._process:
            self._process.wait()
        self.end(finish=False)

    def end(self, *, finish: bool) -> bool:
        """Says whether all went well."""
        process = self._process
        if process is None:
            return True
        self._process = None
        process.communicate(_FINISH if finish else b"")
        return process.returncode == 0


@contextmanager
def indexing_alongside(home: Home) -> Iterator[ChildProcess]:
    """Once started, it follows the union catalogue until the block ends."""
    child = ChildProcess(home, "union")
    try:
        yield child
    except BaseException:
        child.end(finish=False)
        raise
    child.end(finish=True)


def hand_over_large_backlog(home: Home) -> None:
    """Waits while a child harvests the own collections and indexes them, if there is much of either to do."""
    with _handing_over:
        if has_unharvested(home, MAX_HARVEST_IN_A_SERVER) or home.index.lacks_at_least(WORTH_A_PROCESS):
            child = ChildProcess(home, "own")
            child.start()
            child.wait()


def _harvest_own(home: Home, _finishing: Event) -> None:
    # The harvester is slow to load, and only this job needs it.
    from lianmu.own_sources import harvest_changed_collections

    harvest_changed_collections(home)
    home.index.catch_up()


def _follow_union(home: Home, finishing: Event) -> None:
    began = time.monotonic()
    while not finishing.is_set():
        round_began = time.monotonic()
        home.index.catch_up()
        # Each round leaves a segment to be merged later, so rounds grow longer as the job does.
        round_seconds = min(30, max(1, (round_began - began) / 15))
        finishing.wait(round_began + round_seconds - time.monotonic())
    home.index.catch_up()


def _index_collections(home: Home, _finishing: Event) -> None:
    _lower_priority()
    for index in home.collection_indexes:
        index.catch_up(wait=0)


def _refresh(home: Home, _finishing: Event) -> None:
    _lower_priority()
    refresh_to_end(home)


def _relink(home: Home, _finishing: Event) -> None:
    _lower_priority()
    relink_to_end(home)


_JOBS = {
    "own": _harvest_own,
    "union": _follow_union,
    "collections": _index_collections,
    "refresh": _refresh,
    "relink": _relink,
}


def _lower_priority() -> None:
    # Windows has no such call.
    if hasattr(os, "nice"):
        os.nice(10)


def _await_parent(finishing: Event) -> None:
    """The pipe also closes when the parent is killed. Each step of a job commits whole or not at all."""
    if os.read(sys.stdin.fileno(), len(_FINISH)) != _FINISH:
        os._exit(1)
    finishing.set()


def _main(folder: str, job: str) -> None:
    tune_memory(heaps=1)
    finishing = Event()
    Thread(target=_await_parent, args=(finishing,), daemon=True).start()
    with closing(Home(Path(folder))) as home:
        _JOBS[job](home, finishing)


if __name__ == "__main__":
    _main(*sys.argv[1:])
