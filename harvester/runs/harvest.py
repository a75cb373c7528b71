"""Which lists a run walks, and how far their watermarks move.

A walk goes through one list. A full pass walks every list of the source whole, in one run or over several. Only when it
has ended are the records that it did not see removed.
"""

import time
from dataclasses import replace

from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError
from harvester.runs.audit import Auditor, AuditResult
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import Discovery, discover
from harvester.runs.list_walker import ListWalker, WalkResult
from harvester.runs.removal import count_unseen, end_pass, find_removal_objection, removal_error
from mappings.datestamps import DAY
from mappings.messages import Message, joined, message_of
from store.union import pages, sources
from store.union.bulk_changes import reindex_if_owed
from store.union.quarantine import has_quarantine

# A walk of recent changes may bring only a few records, and it is no sign of a broken source if none can be read.
_MIN_UNREADABLE_TO_FAIL = 10


class Harvest:
    def __init__(self, checkpointer: Checkpointer, client: Client, *, full: bool, allow_removal: bool) -> None:
        self._checkpointer = checkpointer
        self._client = client
        self._home = checkpointer.home
        self._run = checkpointer.run
        self._options = checkpointer.source.options
        self._wants_full = full
        self._allows_removal = allow_removal
        self._may_be_truncated = False

    def perform(self) -> None:
        discovery = self._discover()
        walkers = [
            ListWalker(self._checkpointer, self._client, discovery.identity, discovery.prefix, spec)
            for spec in self._options.sets or [None]
        ]
        self._run.is_full = self._needs_full_pass(discovery, walkers)
        if self._run.is_full:
            self._begin_pass(walkers)
        spans_runs = self._walk_all(walkers, discovery)
        if not self._run.is_full or self._run.problems:
            return
        if spans_runs and count_unseen(self._checkpointer):
            # What a pass over several runs did not see may only have been skipped.
            self._forget_pass()
            self._walk_all(walkers, discovery)
        if not self._run.problems:
            self._end_pass(walkers)

    def _discover(self) -> Discovery:
        source = self._checkpointer.source
        compare_formats = self._wants_full or source.state.owes_pass
        discovery = discover(self._client, source, self._run.warnings, compare_formats=compare_formats)
        if discovery.info != source.info:
            with self._home.database.writing() as writing:
                self._checkpointer.source = sources.save_repository_info(writing, source, discovery.info)
        self._checkpointer.source = reindex_if_owed(self._home.database, self._checkpointer.source)
        return discovery

    def _needs_full_pass(self, discovery: Discovery, walkers: list[ListWalker]) -> bool:
        state = self._checkpointer.state
        if self._wants_full or state.owes_pass:
            return True
        source_time = discovery.identity.date
        for walker in walkers:
            watermark = state.watermarks.get(walker.key)
            if watermark is None:
                return True
            # A watermark from the source's future, after its clock was put back, would hide every change until then.
            if source_time is not None and watermark > source_time + DAY:
                return True
        if time.time() - state.last_pass_at < self._home.settings.full_harvest_days * DAY:
            return False
        with self._home.database.reading() as reading:
            return self._drops_silently(discovery) or has_quarantine(reading, self._checkpointer.source)

    def _drops_silently(self, discovery: Discovery) -> bool:
        """Even a source that keeps its deletions reports none for a record that leaves a set."""
        return not discovery.identity.keeps_deletions or bool(self._options.sets)

    def _begin_pass(self, walkers: list[ListWalker]) -> None:
        state = self._checkpointer.state
        # Removing over half of the records that were held is refused. What a refused pass added must not count as
        # held; what an interrupted first pass added must.
        held = state.held_before
        is_resuming_first_pass = not state.last_pass_at and state.unfinished
        if not held or is_resuming_first_pass:
            with self._home.database.reading() as reading:
                held = pages.count_live(reading, self._checkpointer.source)
        passed = {}
        if not self._wants_full:
            keys = [walker.key for walker in walkers]
            passed = {key: number for key, number in state.passed.items() if key in keys}
        self._checkpointer.commit(replace(state, owes_pass=True, held_before=held, passed=passed))

    def _forget_pass(self) -> None:
        self._checkpointer.commit(replace(self._checkpointer.state, passed={}))

    def _end_pass(self, walkers: list[ListWalker]) -> None:
        if not self._allows_removal:
            objection = find_removal_objection(
                self._checkpointer, self._client, walkers, may_be_truncated=self._may_be_truncated
            )
            if objection:
                self._forget_pass()
                raise removal_error(objection, self._checkpointer.source)
        self._run.deleted += end_pass(self._checkpointer)

    def _walk_all(self, walkers: list[ListWalker], discovery: Discovery) -> bool:
        """Says whether any part of the pass was done by an earlier run."""
        spans_runs = bool(self._checkpointer.state.passed)
        for walker in walkers:
            try:
                result = self._walk(walker, discovery)
            except HarvestError as error:
                self._run.problems.append(_list_problem(error, walker.set_spec))
                continue
            if result.was_resumed:
                spans_runs = True
        return spans_runs

    def _walk(self, walker: ListWalker, discovery: Discovery) -> WalkResult:
        if walker.set_spec in discovery.missing_sets:
            raise HarvestError(
                Message(
                    "harvest.no_such_set",
                    'The source has no such set. Check its ListSets, then run "lianmu source edit".',
                )
            )
        state = self._checkpointer.state
        since = None
        if not self._run.is_full or walker.key in state.passed:
            since = state.watermarks[walker.key]
        result = walker.walk(since)
        audit = self._audit(walker, result, discovery)
        if audit is AuditResult.GAPS:
            self._checkpointer.warn(
                Message(
                    "harvest.list_shifted", "The list had shifted since the last run stopped, so it was started again."
                )
            )
            walker.forget_checkpoint()
            result = walker.walk(since)
        self._end_walk(walker, result)
        if audit is AuditResult.CHANGES:
            changes = walker.walk(since=result.walk.began)
            self._end_walk(walker, changes)
        elif audit is AuditResult.UNKNOWN:
            self._checkpointer.warn(
                Message(
                    "harvest.changes_deferred", "What changed at the source during the break is left for a later run."
                )
            )
        return result

    def _audit(self, walker: ListWalker, result: WalkResult, discovery: Discovery) -> AuditResult:
        walk = result.walk
        if not result.was_resumed:
            return AuditResult.NOTHING
        if walk.distinct < walk.expected and not self._options.ignore_list_size:
            return AuditResult.GAPS
        may_have_shrunk = self._drops_silently(discovery) and (self._wants_full or not walk.expected)
        auditor = Auditor(self._checkpointer, self._client, walker)
        audit = auditor.audit_resumed_walk(walk, may_have_shrunk=may_have_shrunk)
        if audit is AuditResult.UNKNOWN and self._checkpointer.source.is_own:
            # A complete run of an own collection is taken to have every withdrawal, so none is left for a later one.
            return AuditResult.CHANGES
        return audit

    def _end_walk(self, walker: ListWalker, result: WalkResult) -> None:
        try:
            self._check_readable(result)
            self._check_length(result)
        except HarvestError:
            walker.forget_checkpoint()
            raise
        if result.may_be_truncated:
            self._may_be_truncated = True
        walker.commit_watermark(result.walk)

    def _check_readable(self, result: WalkResult) -> None:
        count = result.counts["unreadable"]
        if not count:
            return
        name = self._checkpointer.source.name
        cure = Message("harvest.see_quarantine", '"lianmu source quarantine %(name)s" shows why.', name=name)
        is_all_unreadable = not result.counts["readable"] and not result.was_resumed
        is_whole_list = result.walk.since is None
        # An own collection is never a broken source, and its publisher is told of each such record.
        is_own = self._checkpointer.source.is_own
        if is_all_unreadable and not is_own and (is_whole_list or count >= _MIN_UNREADABLE_TO_FAIL):
            raise HarvestError(
                Message(
                    "harvest.none_readable",
                    "None of the %(count)s records could be read. %(cure)s",
                    count=count,
                    cure=cure,
                )
            )
        warning = Message(
            "harvest.some_quarantined", "Records that could not be read are in quarantine (%(count)s).", count=count
        )
        self._checkpointer.warn(joined([warning, cure]))

    def _check_length(self, result: WalkResult) -> None:
        shortfall = _find_shortfall(result)
        if shortfall is None:
            return
        if not self._allows_removal and not self._options.ignore_list_size:
            raise removal_error(shortfall, self._checkpointer.source)
        self._checkpointer.warn(shortfall)


def _find_shortfall(result: WalkResult) -> Message | None:
    walk = result.walk
    if walk.distinct < walk.expected:
        return Message(
            "harvest.list_size_differs",
            "The list announced %(expected)s records (completeListSize), but %(distinct)s came.",
            expected=walk.expected,
            distinct=walk.distinct,
        )
    if result.may_be_truncated:
        return Message(
            "harvest.token_matched_nothing",
            "The source answered a token with noRecordsMatch, so its list may have been cut short.",
        )
    return None


def _list_problem(error: HarvestError, set_spec: str | None) -> str:
    if set_spec:
        return Message("harvest.in_set", 'Set "%(spec)s": %(fault)s', spec=set_spec, fault=error)
    return message_of(error)
