"""One run of one source, from taking its lock to recording how it ended."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from hashlib import sha256
from threading import Event
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.protocol.client import Client, RetryPolicy
from harvester.protocol.errors import HarvestError, HarvestStopped
from harvester.protocol.transport import HttpReply, HttpTransport, Transport
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import NO_IDENTIFY
from harvester.runs.harvest import Harvest
from harvester.runs.notifications import notify
from mappings.messages import Message, message_of
from store.database import ReadTransaction, StoreUnavailable
from store.home import Home
from store.union import sources
from store.union.runs import Run, RunStatus, save_run, start_run

_DEFERRALS = 6


@dataclass(frozen=True)
class HarvestOptions:
    full: bool = False
    allow_removal: bool = False
    retries: int | None = None
    on_page: Callable[[Run], None] = lambda _: None
    stop: Event = field(default_factory=Event)
    # Asked once the source's lock is held, so that two workers do not both make up one missed run.
    only_if: Callable[[ReadTransaction, sources.Source], bool] = lambda *_: True


def harvest(home: Home, name: str, harvest_options: HarvestOptions) -> Run:
    """Run a source over HTTP. The index is left for the caller to bring up to date."""
    try:
        turn = sources.source_lock(home.database, name).acquire(blocking=False)
    except Timeout:
        return Run(
            name,
            RunStatus.FAILED,
            problems=[
                Message("harvest.already_running", "Another run of this source is already under way. Wait for it.")
            ],
        )
    with turn:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
            if not harvest_options.only_if(reading, source):
                return Run(name, RunStatus.FAILED, problems=[Message("harvest.not_due", "The run was no longer due.")])
        with closing(HttpTransport(source, home.settings, harvest_options.stop)) as transport:
            run = run_source(home, source, _taking_turns(home, source, transport), harvest_options)
        if not run.was_stopped:
            notify(home, source, run)
        return run


def _taking_turns(home: Home, source: sources.Source, transport: Transport) -> Transport:
    """One request at a time to a host, whichever source, thread or process makes it."""
    turn = home.lock(f"host-{sha256(urlsplit(source.url).netloc.lower().encode()).hexdigest()[:20]}")

    def in_turn(arguments: Mapping[str, str]) -> HttpReply:
        with turn.acquire(poll_interval=0.01):
            return transport(arguments)

    return in_turn


def run_source(home: Home, source: sources.Source, transport: Transport, harvest_options: HarvestOptions) -> Run:
    """The caller holds the source's lock."""
    client = Client(transport, _patience(home, source, harvest_options), harvest_options.stop)
    with home.database.writing() as writing:
        run = start_run(writing, source)
    try:
        checkpointer = Checkpointer(home, source, run, harvest_options.on_page)
        Harvest(checkpointer, client, full=harvest_options.full, allow_removal=harvest_options.allow_removal).go()
    except (HarvestError, StoreUnavailable) as fault:
        run.problems.append(message_of(fault))
    except HarvestStopped:
        run.was_stopped = True
        run.problems.append(
            Message("harvest.stopped", "The program was told to stop. The next run goes on from the last page.")
        )
    run.repairs, run.ended_at, run.status = dict(client.repairs), int(time.time()), _status(run)
    if not run.pages:
        # The problem says it all.
        run.warnings = [each for each in run.warnings if not each.startswith(NO_IDENTIFY)]
    if client.moved_to:
        run.warnings.append(
            Message(
                "harvest.source_moved",
                'The source has moved. Run "lianmu source edit %(name)s --url %(moved_to)s".',
                name=source.name,
                moved_to=client.moved_to,
            )
        )
    with home.database.writing() as writing:
        save_run(writing, run)
    return run


def _patience(home: Home, source: sources.Source, harvest_options: HarvestOptions) -> RetryPolicy:
    """--retries is meant exactly. Otherwise, coming back when a source says so does not count as a retry."""
    retries = home.settings.harvest_retries if harvest_options.retries is None else harvest_options.retries
    deferrals = _DEFERRALS if retries and harvest_options.retries is None else 0
    return RetryPolicy(retries, home.settings.harvest_longest_wait_seconds, source.options.delay, deferrals)


def _status(run: Run) -> RunStatus:
    if not run.problems:
        return RunStatus.COMPLETE
    is_all_unreadable = run.quarantined and not (run.added or run.updated or run.unchanged or run.deleted)
    return RunStatus.PARTIAL if run.pages and not is_all_unreadable else RunStatus.FAILED
