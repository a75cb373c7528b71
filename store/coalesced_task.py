"""Work that many requests may ask for, and none should have to wait out."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from threading import Lock, Thread

# How long a request waits for such work.
BRIEF_WAIT_SECONDS = 1.0


class CoalescedTask:
    """Runs in a thread of its own, one run at a time. All who ask during one run share the next."""

    def __init__(self, work: Callable[[], None]) -> None:
        self._work = work
        self._asking = Lock()
        self._running = Lock()
        self._next_run: Future[None] | None = None
        self._running_since: float | None = None

    def run(self) -> None:
        """Waits for a run that begins after this call, and raises what that raised."""
        self._request().result()

    def run_briefly(self, share: float = 1, spent_seconds: float = 0) -> bool:
        """The same, but False if that is not done in that share of a moment, less what is spent. It goes on."""
        # Behind a run that has already proved long, there is no point in waiting.
        began = self._running_since or time.monotonic()
        run = self._request()
        wait([run], timeout=max(0, began + share * BRIEF_WAIT_SECONDS - spent_seconds - time.monotonic()))
        if not run.done():
            return False
        run.result()
        return True

    def _request(self) -> Future[None]:
        with self._asking:
            if self._next_run is None:
                run: Future[None] = Future()
                Thread(target=self._perform, args=(run,), daemon=True).start()
                self._next_run = run
            return self._next_run

    def _perform(self, run: Future[None]) -> None:
        with self._running:
            with self._asking:
                self._next_run = None
            self._running_since = time.monotonic()
            try:
                self._work()
            except BaseException as error:
                self._running_since = None
                run.set_exception(error)
            else:
                self._running_since = None
                run.set_result(None)
