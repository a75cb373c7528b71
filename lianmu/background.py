"""What a long-running process does by itself: scheduled harvests, and keeping search up to date."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread

from harvester.scheduling import Schedule
from lianmu.recovery import recover
from mappings.refusal import Refusal
from store.home import Home

_SECONDS_BETWEEN_CHECKS = 5
_log = logging.getLogger(__name__)


@contextmanager
def until_stopped(home: Home, *, with_schedule: bool = True) -> Iterator[None]:
    """Ctrl-C and SIGTERM both end the block quietly, and the work beside it at its next checkpoint."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("harvester").setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    stop, schedule = Event(), Schedule(home) if with_schedule else None
    Thread(target=_keep_up, args=(home, stop), daemon=True).start()
    if schedule:
        schedule.start()
    try:
        with suppress(KeyboardInterrupt):
            yield
    finally:
        stop.set()
        if schedule:
            schedule.stop()


def _keep_up(home: Home, stop: Event) -> None:
    while not stop.is_set():
        try:
            recover(home)
            for index in home.catalogues:
                index.catch_up(wait=0)
        except Exception as error:
            _log.error("Search could not be brought up to date: %s", error, exc_info=not isinstance(error, Refusal))
        stop.wait(_SECONDS_BETWEEN_CHECKS)
