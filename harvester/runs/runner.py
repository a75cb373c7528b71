"""One run of one source, from taking its lock to recording how it ended."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import dataclass, field
from hashlib import sha256
from threading import Event
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.protocol.client import Client, RetryPolicy
from harvester.protocol.errors import HarvestError, HarvestStopped
from harvester.protocol.transport import HttpReply, HttpTransport, Transport
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import IDENTIFY_WARNING_CODE
from harvester.runs.harvest import Harvest
from harvester.runs.notifications import notify
from harvester.source_kinds import find_source_kind
from mappings.messages import Message, code_of, message_of
from store.database import ReadTransaction, StoreUnavailable
from store.home import Home
from store.settings import Settings
from store.union.runs import Run, RunStatus, save_run, start_run
from store.union.sources import Source, get_source, source_lock

_MAX_DEFERRALS = 6


@dataclass(frozen=True)
class HarvestOptions:
    full: bool = False
    allow_removal: bool = False
    retries: int | None = None
    on_page: Callable[[Run], None] = lambda run: None
    stop: Event = field(default_factory=Event)
    # Asked once the source's lock is held, so that two workers do not both make up one missed run.
    only_if: Callable[[ReadTransaction, Source], bool] = lambda reading, source: True


def harvest(home: Home, name: str, options: HarvestOptions) -> Run:
    """Runs a source that has an address. The index is left for the caller to bring up to date."""
    try:
        lock = source_lock(home.database, name).acquire(blocking=False)
    except Timeout:
        problem = Message("harvest.already_running", "Another run of this source is already under way. Wait for it.")
        return Run(name, RunStatus.FAILED, problems=[problem])
    with lock:
        with home.database.reading() as reading:
            source = get_source(reading, name)
            if not options.only_if(reading, source):
                problem = Message("harvest.not_due", "The run was no longer due.")
                return Run(name, RunStatus.FAILED, problems=[problem])
        run = run_source(home, source, _open_transport(home, source, options.stop), options)
        if not run.was_stopped:
            notify(home, source, run)
        return run


@contextmanager
def _open_transport(home: Home, source: Source, stop: Event) -> Iterator[Transport]:
    kind = find_source_kind(source.url)
    with closing(HttpTransport(source, home.settings, stop)) as http:
        locked_http = _with_host_lock(home, source, http)
        with kind.open_transport(source, home.settings, locked_http) as transport:
            yield transport


def _with_host_lock(home: Home, source: Source, transport: Transport) -> Transport:
    """One request at a time to a host, whichever source, thread or process makes it."""
    host = urlsplit(source.url).netloc.lower()
    digest = sha256(host.encode()).hexdigest()
    lock = home.lock(f"host-{digest[:20]}")

    def send(arguments: Mapping[str, str]) -> HttpReply:
        with lock.acquire(poll_interval=0.01):
            return transport(arguments)

    return send


def run_source(
    home: Home, source: Source, transport_context: AbstractContextManager[Transport], options: HarvestOptions
) -> Run:
    """The caller holds the source's lock. The transport is opened here, so that a failure to open it is recorded."""
    with home.database.writing() as writing:
        run = start_run(writing, source)
    try:
        with transport_context as transport:
            _harvest_through(transport, Checkpointer(home, source, run, options.on_page), options)
    except (HarvestError, StoreUnavailable) as error:
        run.problems.append(message_of(error))
    except HarvestStopped:
        run.was_stopped = True
        run.problems.append(
            Message("harvest.stopped", "The program was told to stop. The next run goes on from the last page.")
        )
    run.ended_at = int(time.time())
    run.status = _final_status(run)
    if not run.pages:
        # Where no page came either, the run's problem already says why Identify failed.
        run.warnings = [warning for warning in run.warnings if code_of(warning) != IDENTIFY_WARNING_CODE]
    with home.database.writing() as writing:
        save_run(writing, run)
    return run


def _harvest_through(transport: Transport, checkpointer: Checkpointer, options: HarvestOptions) -> None:
    source = checkpointer.source
    run = checkpointer.run
    policy = _retry_policy(checkpointer.home.settings, source, options.retries)
    client = Client(transport, policy, options.stop)
    try:
        Harvest(checkpointer, client, full=options.full, allow_removal=options.allow_removal).perform()
    finally:
        run.repairs = {str(repair): count for repair, count in client.repairs.items()}
        if client.moved_to:
            run.warnings.append(
                Message(
                    "harvest.source_moved",
                    'The source has moved. Run "lianmu source edit %(name)s --url %(moved_to)s".',
                    name=source.name,
                    moved_to=client.moved_to,
                )
            )


def _retry_policy(settings: Settings, source: Source, retries: int | None) -> RetryPolicy:
    """--retries is meant exactly. Otherwise, coming back when a source says so does not count as a retry."""
    deferrals = 0
    if retries is None:
        retries = settings.harvest_retries
        if retries:
            deferrals = _MAX_DEFERRALS
    return RetryPolicy(
        retries=retries,
        max_wait=settings.harvest_longest_wait_seconds,
        delay=source.options.delay,
        deferrals=deferrals,
    )


def _final_status(run: Run) -> RunStatus:
    if not run.problems:
        return RunStatus.COMPLETE
    readable = run.added + run.updated + run.unchanged + run.deleted
    is_all_unreadable = run.quarantined > 0 and readable == 0
    if run.pages and not is_all_unreadable:
        return RunStatus.PARTIAL
    return RunStatus.FAILED
