"""One run of one source, from taking its lock to recording how it ended."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field
from hashlib import sha256
from threading import Event
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.client import Client, Patience
from harvester.faults import Fault, Stopped
from harvester.ledger import Ledger
from harvester.notifying import notify
from harvester.passes import Harvest
from harvester.survey import NO_IDENTIFY
from harvester.transport import HttpTransport, Reply, Transport
from mappings.wording import Worded, said_by
from store.database import Reading, StoreUnavailable
from store.home import Home
from store.union import sources
from store.union.runs import Run, Status, save_run, start_run

_DEFERRALS = 6


@dataclass(frozen=True)
class Wishes:
    full: bool = False
    allow_removal: bool = False
    retries: int | None = None
    on_page: Callable[[Run], None] = lambda _: None
    stop: Event = field(default_factory=Event)
    # Asked once the source's lock is held, so that two workers do not both make up one missed run.
    only_if: Callable[[Reading, sources.Source], bool] = lambda *_: True


def harvest(home: Home, name: str, wishes: Wishes) -> Run:
    """Run a source over HTTP. The index is left for the caller to bring up to date."""
    try:
        turn = sources.source_lock(home, name).acquire(blocking=False)
    except Timeout:
        return Run(
            name, Status.FAILED, problems=[Worded("Another run of this source is already under way. Wait for it.")]
        )
    with turn:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
            if not wishes.only_if(reading, source):
                return Run(name, Status.FAILED, problems=[Worded("The run was no longer due.")])
        with closing(HttpTransport(source, home.settings, wishes.stop)) as transport:
            run = run_source(home, source, _taking_turns(home, source, transport), wishes)
        if not run.was_stopped:
            notify(home, source, run)
        return run


def _taking_turns(home: Home, source: sources.Source, transport: Transport) -> Transport:
    """One request at a time to a host, whichever source, thread or process makes it."""
    turn = home.lock(f"host-{sha256(urlsplit(source.url).netloc.lower().encode()).hexdigest()[:20]}")

    def in_turn(arguments: Mapping[str, str]) -> Reply:
        with turn.acquire(poll_interval=0.01):
            return transport(arguments)

    return in_turn


def run_source(home: Home, source: sources.Source, transport: Transport, wishes: Wishes) -> Run:
    """The caller holds the source's lock."""
    client = Client(transport, _patience(home, source, wishes), wishes.stop)
    with home.database.writing() as writing:
        run = start_run(writing, source)
    try:
        ledger = Ledger(home, source, run, wishes.on_page)
        Harvest(ledger, client, full=wishes.full, allow_removal=wishes.allow_removal).go()
    except (Fault, StoreUnavailable) as fault:
        run.problems.append(said_by(fault))
    except Stopped:
        run.was_stopped = True
        run.problems.append(Worded("The program was told to stop. The next run goes on from the last page."))
    run.repairs, run.ended_at, run.status = dict(client.repairs), int(time.time()), _status(run)
    if not run.pages:
        # The problem says it all.
        run.warnings = [each for each in run.warnings if not each.startswith(NO_IDENTIFY)]
    if client.moved_to:
        run.warnings.append(
            Worded(
                'The source has moved. Run "lianmu source edit %(name)s --url %(moved_to)s".',
                name=source.name,
                moved_to=client.moved_to,
            )
        )
    with home.database.writing() as writing:
        save_run(writing, run)
    return run


def _patience(home: Home, source: sources.Source, wishes: Wishes) -> Patience:
    """--retries is meant exactly. Otherwise, coming back when a source says so does not count as a retry."""
    retries = home.settings.harvest_retries if wishes.retries is None else wishes.retries
    deferrals = _DEFERRALS if retries and wishes.retries is None else 0
    return Patience(retries, home.settings.harvest_longest_wait_seconds, source.options.delay, deferrals)


def _status(run: Run) -> Status:
    if not run.problems:
        return Status.COMPLETE
    is_all_unreadable = run.quarantined and not (run.added or run.updated or run.unchanged or run.deleted)
    return Status.PARTIAL if run.pages and not is_all_unreadable else Status.FAILED
