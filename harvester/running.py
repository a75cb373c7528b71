"""One run of one source: which lists to walk, how far the watermarks move, and what may be removed."""

import time
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from hashlib import sha256
from threading import Event
from urllib.parse import urlsplit

from filelock import Timeout

from harvester.client import Client, Patience
from harvester.faults import Fault, Stopped
from harvester.notifying import notify
from harvester.survey import Survey, survey
from harvester.transport import HttpTransport, Reply, Transport
from harvester.walking import Ledger, Walked, Walker
from mappings.datestamps import DAY
from store.database import Reading, StoreUnavailable
from store.home import Home
from store.union import pages, sources
from store.union.runs import Run, Status, save_run, start_run

_NOTHING_REMOVED = 'Nothing was removed. If that is right, run "lianmu harvest {} --allow-removal".'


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
        return Run(name, Status.FAILED, problems=["Another run of this source is already under way. Wait for it."])
    with turn:
        with home.database.reading() as reading:
            source = sources.get_source(reading, name)
            if not wishes.only_if(reading, source):
                return Run(name, Status.FAILED, problems=["The run was no longer due."])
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
    settings = home.settings
    retries = settings.harvest_retries if wishes.retries is None else wishes.retries
    client = Client(
        transport, Patience(retries, settings.harvest_longest_wait_seconds, source.options.delay), wishes.stop
    )
    with home.database.writing() as writing:
        run = start_run(writing, source)
    try:
        _Harvest(Ledger(home, source, run, wishes.on_page), client, wishes).go()
    except (Fault, StoreUnavailable) as fault:
        run.problems.append(str(fault))
    except Stopped:
        run.was_stopped = True
        run.problems.append("The program was told to stop. The next run goes on from the last page.")
    run.repairs, run.ended_at, run.status = dict(client.repairs), int(time.time()), _status(run)
    if client.moved_to:
        run.warnings.append(f'The source has moved. Run "lianmu source edit {source.name} --url {client.moved_to}".')
    with home.database.writing() as writing:
        save_run(writing, run)
    return run


def _status(run: Run) -> Status:
    if not run.problems:
        return Status.COMPLETE
    is_all_unreadable = run.quarantined and not (run.added or run.updated or run.unchanged or run.deleted)
    return Status.PARTIAL if run.pages and not is_all_unreadable else Status.FAILED


class _Harvest:
    def __init__(self, ledger: Ledger, client: Client, wishes: Wishes) -> None:
        self._ledger, self._client, self._wishes = ledger, client, wishes
        self._home, self._run = ledger.home, ledger.run
        self._is_doubtful = False

    def go(self) -> None:
        source = self._ledger.source
        compares = self._wishes.full or source.progress.owes_pass
        found = survey(self._client, source, self._run.warnings, compares_formats=compares)
        if found.learnt != source.learnt:
            with self._home.database.writing() as writing:
                self._ledger.source = sources.save_learnt(writing, source, found.learnt)
        specs = source.options.sets or [None]
        walkers = {spec: Walker(self._ledger, self._client, found.identity, found.prefix, spec) for spec in specs}
        self._plan(found, [walker.key for walker in walkers.values()])
        is_pieced_together = self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems and is_pieced_together and self._needs_one_whole_pass(found):
            self._ledger.commit(replace(self._ledger.progress, passed={}))
            self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems:
            self._end_pass()

    def _plan(self, found: Survey, keys: list[str]) -> None:
        progress, now = self._ledger.progress, found.identity.date
        with self._home.database.reading() as reading:
            may_be_stale = not found.identity.keeps_deletions or pages.has_quarantine(reading, self._ledger.source)
            is_old = time.time() - progress.last_pass_at >= self._home.settings.full_harvest_days * DAY
            # A watermark from the source's future, after its clock was put back, would hide every change until then.
            marks = [progress.watermarks.get(key) for key in keys]
            is_lost = any(mark is None or (now is not None and mark > now + DAY) for mark in marks)
            self._run.is_full = self._wishes.full or progress.owes_pass or is_lost or (may_be_stale and is_old)
            if not self._run.is_full:
                return
            held = (
                pages.count_live(reading, self._ledger.source) if progress.held_before is None else progress.held_before
            )
        passed = {} if self._wishes.full else {key: walk for key, walk in progress.passed.items() if key in keys}
        self._ledger.commit(replace(progress, owes_pass=True, held_before=held, passed=passed))

    def _walk_all(self, walkers: dict[str | None, Walker], found: Survey) -> bool:
        """Says whether any part of the pass was done by an earlier run."""
        is_pieced_together = bool(self._ledger.progress.passed)
        for spec, walker in walkers.items():
            try:
                is_pieced_together |= self._walk(walker, is_listed=spec not in found.missing_sets)
            except Fault as fault:
                self._run.problems.append(f'Set "{spec}": {fault}' if spec else str(fault))
        return is_pieced_together

    def _walk(self, walker: Walker, *, is_listed: bool) -> bool:
        if not is_listed:
            raise Fault('The source has no such set. Check its ListSets, then run "lianmu source edit".')
        progress = self._ledger.progress
        is_whole = self._run.is_full and walker.key not in progress.passed
        walked = self._walk_to_the_end(walker, None if is_whole else progress.watermarks[walker.key])
        if walked.was_resumed:
            # What changed behind the checkpoint while the run was stopped.
            self._walk_to_the_end(walker, walked.walk.began)
        return walked.was_resumed

    def _walk_to_the_end(self, walker: Walker, since: int | None) -> Walked:
        before = replace(self._run)
        walked = walker.walk(since)
        walk = walked.walk
        walker.forget()
        self._check(walked, before)
        self._is_doubtful |= walked.is_doubtful and not walk.expected
        progress = self._ledger.progress
        passed = {**progress.passed, walker.key: walk.number} if since is None else progress.passed
        watermarks = {**progress.watermarks, walker.key: walk.began or 0}
        self._ledger.commit(replace(progress, watermarks=watermarks, passed=passed))
        return walked

    def _check(self, walked: Walked, before: Run) -> None:
        walk, run, source = walked.walk, self._run, self._ledger.source
        unreadable = run.quarantined - before.quarantined
        readable = sum(getattr(run, name) - getattr(before, name) for name in ("added", "updated", "unchanged"))
        if unreadable:
            cure = f'"lianmu source quarantine {source.name}" shows why.'
            if not (readable or walked.was_resumed) and (walk.since is None or unreadable >= 10):
                raise Fault(f"None of the {unreadable} records could be read. {cure}")
            run.warnings.append(f"{unreadable} records could not be read, and are in quarantine. {cure}")
        if walk.distinct < walk.expected:
            shortfall = f"The list announced {walk.expected} records (completeListSize), but {walk.distinct} came."
            if not (self._wishes.allow_removal or source.options.ignore_list_size):
                raise Fault(f"{shortfall} {_NOTHING_REMOVED.format(source.name)}")
            run.warnings.append(shortfall)

    def _unseen(self) -> int:
        with self._home.database.reading() as reading:
            return pages.count_live(
                reading, self._ledger.source, unseen_since=min(self._ledger.progress.passed.values())
            )

    def _needs_one_whole_pass(self, found: Survey) -> bool:
        """Across a break, a list that is paged by offset can skip records, and what was met may since have gone."""
        return bool(self._unseen()) or (self._wishes.full and not found.identity.keeps_deletions)

    def _end_pass(self) -> None:
        progress, source, unseen = self._ledger.progress, self._ledger.source, self._unseen()
        if unseen and not self._wishes.allow_removal and (doubt := self._doubt(unseen, progress.held_before or 0)):
            self._ledger.commit(replace(progress, passed={}))
            raise Fault(f"{doubt} {_NOTHING_REMOVED.format(source.name)}")
        ended = replace(progress, owes_pass=False, held_before=None, passed={}, last_pass_at=int(time.time()))
        with self._home.database.writing() as writing:
            removed = pages.remove_records(writing, source, unseen_since=min(progress.passed.values()))
            sources.save_progress(writing, source, ended)
        self._run.deleted += removed

    def _doubt(self, unseen: int, held: int) -> str | None:
        if unseen * 2 > held:
            return f"The source no longer lists {unseen} of its {max(held, unseen)} records, which is over half."
        if self._is_doubtful:
            return f"The list ended with noRecordsMatch in answer to a token, with {unseen} records not met."
        return None
