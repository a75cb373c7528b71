"""Runs each source on its cron line. The database is the only memory, so any number of processes can do it at once."""

import logging
import time
from datetime import UTC, datetime
from threading import Event
from typing import Any

from harvester.cron import next_time, parse_cron
from harvester.runs.runner import HarvestOptions, harvest
from mappings.refusal import Refusal
from store.database import ReadTransaction
from store.home import Home
from store.union.runs import RunStatus, latest_run
from store.union.sources import Source, all_sources

_POLL_SECONDS = 2
# A harvest's job has its source's name, which cannot begin with a space.
_POLL_JOB_ID = " poll"
_log = logging.getLogger(__name__)


def due_at(reading: ReadTransaction, source: Source, home: Home) -> int | None:
    """When the source should next run. However many times were missed, that is one time in the past."""
    if not source.options.schedule:
        return None
    since = source.options.scheduled_at
    if last_run := latest_run(reading, source):
        if last_run.was_cut_off:
            return last_run.started_at
        since = max(since, last_run.started_at)
    trigger = parse_cron(source.options.schedule, home.settings.zone)
    return next_time(trigger, since)


class Schedule:
    def __init__(self, home: Home) -> None:
        from apscheduler.executors.pool import ThreadPoolExecutor
        from apscheduler.schedulers.background import BackgroundScheduler

        # It would log each job that it starts, and the poll is one every few seconds.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        self._home = home
        self._stop = Event()
        self._scheduler: Any = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(home.settings.harvest_workers), "poll": ThreadPoolExecutor(1)},
            job_defaults={"coalesce": True, "max_instances": 1, "misfire_grace_time": None},
            timezone=UTC,
        )

    def start(self) -> None:
        self._scheduler.add_job(
            self._poll,
            "interval",
            seconds=_POLL_SECONDS,
            next_run_time=datetime.now(UTC),
            executor="poll",
            id=_POLL_JOB_ID,
        )
        self._scheduler.start()

    def stop(self) -> None:
        """A run under way ends at its page, and goes on from there at the next start."""
        self._stop.set()
        self._scheduler.shutdown()

    def _poll(self) -> None:
        """Gives each source that is nearly due one job, at the time that the database now says."""
        with self._home.database.reading() as reading:
            due_times = {source.name: due_at(reading, source, self._home) for source in all_sources(reading)}
        horizon = time.time() + 2 * _POLL_SECONDS
        for name, due in due_times.items():
            if due and due < horizon and not self._stop.is_set():
                run_date = datetime.fromtimestamp(due, UTC)
                self._scheduler.add_job(self._run, "date", [name], run_date=run_date, id=name, replace_existing=True)

    def _run(self, name: str) -> None:
        try:
            run = harvest(self._home, name, HarvestOptions(stop=self._stop, only_if=self._is_still_due))
            # A run that never started, since another worker was first, has no id.
            if not run.id:
                return
            level = logging.INFO if run.status is RunStatus.COMPLETE else logging.WARNING
            _log.log(level, "Harvest of %s: %s. %s", name, run.status, run.message, extra={"run": run.summary()})
            self._home.index.catch_up()
        except Refusal as refusal:
            _log.error("Harvest of %s: %s", name, refusal)

    def _is_still_due(self, reading: ReadTransaction, source: Source) -> bool:
        due = due_at(reading, source, self._home)
        return due is not None and due <= time.time() and not self._stop.is_set()
