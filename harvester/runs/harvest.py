"""Which lists a run walks, how far the watermarks move, and what may be removed."""

import time
from dataclasses import replace

from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError
from harvester.runs.audit import AuditResult, aftermath, still_lists
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import Discovery, survey
from harvester.runs.list_walker import ListWalker, WalkResult
from mappings.datestamps import DAY
from mappings.messages import Message, joined, message_of
from store.union import pages, sources


def _refusal_to_remove(reason: str, source: sources.Source) -> HarvestError:
    return HarvestError(
        Message(
            "harvest.removal_refused",
            '%(reason)s Nothing was removed. If that is right, run "lianmu harvest %(name)s --allow-removal".',
            reason=reason,
            name=source.name,
        ),
    )


class Harvest:
    def __init__(self, checkpointer: Checkpointer, client: Client, *, full: bool, allow_removal: bool) -> None:
        self._checkpointer, self._client = checkpointer, client
        self._wants_full, self._allows_removal = full, allow_removal
        self._home, self._run = checkpointer.home, checkpointer.run
        self._is_doubtful = False

    def go(self) -> None:
        source = self._checkpointer.source
        compares = self._wants_full or source.state.owes_pass
        found = survey(self._client, source, self._run.warnings, compares_formats=compares)
        if found.info != source.info:
            with self._home.database.writing() as writing:
                self._checkpointer.source = sources.save_repository_info(writing, source, found.info)
        specs = source.options.sets or [None]
        walkers = {
            spec: ListWalker(self._checkpointer, self._client, found.identity, found.prefix, spec) for spec in specs
        }
        self._plan(found, [walker.key for walker in walkers.values()])
        is_pieced_together = self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems and is_pieced_together and self._unseen():
            # What a pass in pieces did not meet may only have been skipped.
            self._checkpointer.commit(replace(self._checkpointer.state, passed={}))
            self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems:
            self._end_pass(list(walkers.values()))

    def _plan(self, found: Discovery, keys: list[str]) -> None:
        progress, now = self._checkpointer.state, found.identity.date
        with self._home.database.reading() as reading:
            may_be_stale = self._drops_silently(found) or pages.has_quarantine(reading, self._checkpointer.source)
            is_old = time.time() - progress.last_pass_at >= self._home.settings.full_harvest_days * DAY
            # A watermark from the source's future, after its clock was put back, would hide every change until then.
            marks = [progress.watermarks.get(key) for key in keys]
            is_lost = any(mark is None or (now is not None and mark > now + DAY) for mark in marks)
            self._run.is_full = self._wants_full or progress.owes_pass or is_lost or (may_be_stale and is_old)
            if not self._run.is_full:
                return
            # What a refused pass added must not count towards the half; what an interrupted first pass added must.
            is_filling = not progress.last_pass_at and progress.unfinished
            held = (not is_filling and progress.held_before) or pages.count_live(reading, self._checkpointer.source)
        passed = {} if self._wants_full else {key: walk for key, walk in progress.passed.items() if key in keys}
        self._checkpointer.commit(replace(progress, owes_pass=True, held_before=held, passed=passed))

    def _drops_silently(self, found: Discovery) -> bool:
        """Even a source that keeps its deletions reports none for a record that leaves a set."""
        return not found.identity.keeps_deletions or bool(self._checkpointer.source.options.sets)

    def _walk_all(self, walkers: dict[str | None, ListWalker], found: Discovery) -> bool:
        """Says whether any part of the pass was done by an earlier run."""
        is_pieced_together = bool(self._checkpointer.state.passed)
        for spec, walker in walkers.items():
            try:
                is_pieced_together |= self._walk(walker, found, is_listed=spec not in found.missing_sets)
            except HarvestError as fault:
                problem = (
                    Message("harvest.in_set", 'Set "%(spec)s": %(fault)s', spec=spec, fault=fault)
                    if spec
                    else message_of(fault)
                )
                self._run.problems.append(problem)
        return is_pieced_together

    def _walk(self, walker: ListWalker, found: Discovery, *, is_listed: bool) -> bool:
        if not is_listed:
            raise HarvestError(
                Message(
                    "harvest.no_such_set",
                    'The source has no such set. Check its ListSets, then run "lianmu source edit".',
                )
            )
        progress = self._checkpointer.state
        is_whole = self._run.is_full and walker.key not in progress.passed
        walked = walker.walk(since := None if is_whole else progress.watermarks[walker.key])
        after = self._aftermath(walker, walked, found)
        if after is AuditResult.GAPS:
            self._checkpointer.warn(
                Message(
                    "harvest.list_shifted", "The list had shifted since the last run stopped, so it was started again."
                )
            )
            walker.forget()
            walked = walker.walk(since)
        self._end_walk(walker, walked)
        if after is AuditResult.CHANGES:
            self._end_walk(walker, walker.walk(walked.walk.began))
        elif after is AuditResult.UNKNOWN:
            self._checkpointer.warn(
                Message(
                    "harvest.changes_deferred", "What changed at the source during the break is left for a later run."
                )
            )
        return walked.was_resumed

    def _aftermath(self, walker: ListWalker, walked: WalkResult, found: Discovery) -> AuditResult:
        walk = walked.walk
        if not walked.was_resumed:
            return AuditResult.NOTHING
        if walk.distinct < walk.expected and not self._checkpointer.source.options.ignore_list_size:
            return AuditResult.GAPS
        may_have_shrunk = self._drops_silently(found) and (self._wants_full or not walk.expected)
        return aftermath(self._checkpointer, self._client, walker, walk, may_have_shrunk=may_have_shrunk)

    def _end_walk(self, walker: ListWalker, walked: WalkResult) -> None:
        walk, progress = walked.walk, self._checkpointer.state
        try:
            self._check_readable(walked)
            self._check_length(walked)
        except HarvestError:
            walker.forget()
            raise
        self._is_doubtful |= walked.is_doubtful and not walk.expected
        passed = {**progress.passed, walker.key: walk.number} if walk.since is None else progress.passed
        watermarks = {**progress.watermarks, walker.key: walk.began or 0}
        unfinished = {key: each for key, each in progress.unfinished.items() if key != walker.key}
        self._checkpointer.commit(replace(progress, watermarks=watermarks, passed=passed, unfinished=unfinished))

    def _check_readable(self, walked: WalkResult) -> None:
        if count := walked.counts["unreadable"]:
            cure = Message(
                "harvest.see_quarantine",
                '"lianmu source quarantine %(name)s" shows why.',
                name=self._checkpointer.source.name,
            )
            if not (walked.counts["readable"] or walked.was_resumed) and (walked.walk.since is None or count >= 10):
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

    def _check_length(self, walked: WalkResult) -> None:
        walk, source = walked.walk, self._checkpointer.source
        if walk.distinct < walk.expected:
            shortfall = Message(
                "harvest.list_size_differs",
                "The list announced %(expected)s records (completeListSize), but %(distinct)s came.",
                expected=walk.expected,
                distinct=walk.distinct,
            )
        elif walked.is_doubtful and not walk.expected:
            shortfall = Message(
                "harvest.token_matched_nothing",
                "The source answered a token with noRecordsMatch, so its list may have been cut short.",
            )
        else:
            return
        if not (self._allows_removal or source.options.ignore_list_size):
            raise _refusal_to_remove(shortfall, source)
        self._checkpointer.warn(shortfall)

    def _unseen(self) -> int:
        with self._home.database.reading() as reading:
            return pages.count_live(
                reading, self._checkpointer.source, unseen_since=min(self._checkpointer.state.passed.values())
            )

    def _end_pass(self, walkers: list[ListWalker]) -> None:
        progress, source, unseen = self._checkpointer.state, self._checkpointer.source, self._unseen()
        if unseen and not self._allows_removal and (doubt := self._doubt(unseen, walkers)):
            self._checkpointer.commit(replace(progress, passed={}))
            raise _refusal_to_remove(doubt, source)
        ended = replace(progress, owes_pass=False, held_before=None, passed={}, last_pass_at=int(time.time()))
        with self._home.database.writing() as writing:
            removed = pages.remove_records(writing, source, unseen_since=min(progress.passed.values()))
            sources.save_harvest_state(writing, source, ended)
        self._run.deleted += removed

    def _doubt(self, unseen: int, walkers: list[ListWalker]) -> str | None:
        source, progress = self._checkpointer.source, self._checkpointer.state
        held, first = progress.held_before or 0, min(progress.passed.values())
        if unseen * 2 > held:
            return Message(
                "harvest.over_half_unlisted",
                "The source no longer lists %(unseen)s of its %(held)s records, which is over half.",
                unseen=unseen,
                held=max(held, unseen),
            )
        if self._is_doubtful:
            return Message(
                "harvest.list_ended_early",
                "The list ended with noRecordsMatch in answer to a token, with %(unseen)s records not met.",
                unseen=unseen,
            )
        with self._home.database.reading() as reading:
            if pages.count_nameless(reading, source, walk=first, first_met_since=progress.last_pass_at):
                return Message(
                    "harvest.nameless_record",
                    "A record came without an identifier, and may be one of the %(unseen)s that were not met.",
                    unseen=unseen,
                )
        # A list that is paged by offset skips a record whenever an earlier one goes during the run.
        if any(still_lists(self._checkpointer, self._client, each, first, held) for each in walkers):
            return Message(
                "harvest.headers_disagree",
                "ListRecords left out %(unseen)s records, but ListIdentifiers still has some of them.",
                unseen=unseen,
            )
        return None
