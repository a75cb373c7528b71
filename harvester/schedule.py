"""Runs each source on its cron line. The database is the only memory, so any number of processes can do it at once."""

import logging
import time
from datetime import UTC, datetime
from threading import Event
from typing import Any

from harvester.cron import next_time, trigger_of
from harvester.runs.runner import HarvestOptions, harvest
from mappings.refusal import Refusal
from store.database import ReadTransaction
from store.home import Home
from store.union.runs import RunStatus, recent_runs
from store.union.sources import Source, all_sources

_SECONDS_BETWEEN_LOOKS = 2
_log = logging.getLogger(__name__)


def due_at(reading: ReadTransaction, source: Source, home: Home) -> int | None:
    """When the source should next run. However many times were missed, that is one time in the past."""
    if not source.options.schedule:
        return None
    last = next(iter(recent_runs(reading, source, 1)), None)
    if last and last.was_cut_off:
        return last.started_at
    since = max(source.options.scheduled_at, last.started_at if last else 0)
    return next_time(trigger_of(source.options.schedule, home.settings.zone), since)


class Schedule:
    def __init__(self, home: Home) -> None:
        from apscheduler.executors.pool import ThreadPoolExecutor
        from apscheduler.schedulers.background import BackgroundScheduler

        # It would log each job that it starts, and the looks come every few seconds.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        self._home, self._stop = home, Event()
        self._scheduler: Any = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(home.settings.harvest_workers), "looks": ThreadPoolExecutor(1)},
            job_defaults={"coalesce": True, "max_instances": 1, "misfire_grace_time": None},
            timezone=UTC,
        )

    def start(self) -> None:
        every = {"seconds": _SECONDS_BETWEEN_LOOKS, "next_run_time": datetime.now(UTC)}
        self._scheduler.add_job(self._look, "interval", executor="looks", id=" looks", **every)
        self._scheduler.start()

    def stop(self) -> None:
        """A run under way ends at its page, and goes on from there at the next start."""
        self._stop.set()
        self._scheduler.shutdown()

    def _look(self) -> None:
        """Give each source one job, at the time that the database now says it is due."""
        with self._home.database.reading() as reading:
            wanted = {each.name: at for each in all_sources(reading) if (at := due_at(reading, each, self._home))}
        for name, at in wanted.items():
            if at < time.time() + 2 * _SECONDS_BETWEEN_LOOKS and not self._stop.is_set():
                when = datetime.fromtimestamp(at, UTC)
                self._scheduler.add_job(self._run, "date", [name], run_date=when, id=name, replace_existing=True)

    def _run(self, name: str) -> None:
        def is_still_due(reading: ReadTransaction, source: Source) -> bool:
            at = due_at(reading, source, self._home)
            return at is not None and at <= time.time() and not self._stop.is_set()

        try:
            run = harvest(self._home, name, HarvestOptions(stop=self._stop, only_if=is_still_due))
            if run.id:
                level = logging.INFO if run.status is RunStatus.COMPLETE else logging.WARNING
                _log.log(level, "Harvest of %s: %s. %s", name, run.status, run.message, extra={"run": run.summary()})
                self._home.index.catch_up()
        except Refusal as refusal:
            _log.error("Harvest of %s: %s", name, refusal)
