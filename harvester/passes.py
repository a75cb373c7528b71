"""Which lists a run walks, how far the watermarks move, and what may be removed."""

import time
from dataclasses import replace

from harvester.auditing import Aftermath, aftermath, still_lists
from harvester.client import Client
from harvester.faults import Fault
from harvester.ledger import Ledger
from harvester.survey import Survey, survey
from harvester.walking import Walked, Walker
from mappings.datestamps import DAY
from mappings.wording import Worded, said_by, together
from store.union import pages, sources


def _refusal_to_remove(reason: str, source: sources.Source) -> Fault:
    return Fault(
        '%(reason)s Nothing was removed. If that is right, run "lianmu harvest %(name)s --allow-removal".',
        reason=reason,
        name=source.name,
    )


class Harvest:
    def __init__(self, ledger: Ledger, client: Client, *, full: bool, allow_removal: bool) -> None:
        self._ledger, self._client = ledger, client
        self._wants_full, self._allows_removal = full, allow_removal
        self._home, self._run = ledger.home, ledger.run
        self._is_doubtful = False

    def go(self) -> None:
        source = self._ledger.source
        compares = self._wants_full or source.progress.owes_pass
        found = survey(self._client, source, self._run.warnings, compares_formats=compares)
        if found.learnt != source.learnt:
            with self._home.database.writing() as writing:
                self._ledger.source = sources.save_learnt(writing, source, found.learnt)
        specs = source.options.sets or [None]
        walkers = {spec: Walker(self._ledger, self._client, found.identity, found.prefix, spec) for spec in specs}
        self._plan(found, [walker.key for walker in walkers.values()])
        is_pieced_together = self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems and is_pieced_together and self._unseen():
            # What a pass in pieces did not meet may only have been skipped.
            self._ledger.commit(replace(self._ledger.progress, passed={}))
            self._walk_all(walkers, found)
        if self._run.is_full and not self._run.problems:
            self._end_pass(list(walkers.values()))

    def _plan(self, found: Survey, keys: list[str]) -> None:
        progress, now = self._ledger.progress, found.identity.date
        with self._home.database.reading() as reading:
            may_be_stale = self._drops_silently(found) or pages.has_quarantine(reading, self._ledger.source)
            is_old = time.time() - progress.last_pass_at >= self._home.settings.full_harvest_days * DAY
            # A watermark from the source's future, after its clock was put back, would hide every change until then.
            marks = [progress.watermarks.get(key) for key in keys]
            is_lost = any(mark is None or (now is not None and mark > now + DAY) for mark in marks)
            self._run.is_full = self._wants_full or progress.owes_pass or is_lost or (may_be_stale and is_old)
            if not self._run.is_full:
                return
            # What a refused pass added must not count towards the half; what an interrupted first pass added must.
            is_filling = not progress.last_pass_at and progress.unfinished
            held = (not is_filling and progress.held_before) or pages.count_live(reading, self._ledger.source)
        passed = {} if self._wants_full else {key: walk for key, walk in progress.passed.items() if key in keys}
        self._ledger.commit(replace(progress, owes_pass=True, held_before=held, passed=passed))

    def _drops_silently(self, found: Survey) -> bool:
        """Even a source that keeps its deletions reports none for a record that leaves a set."""
        return not found.identity.keeps_deletions or bool(self._ledger.source.options.sets)

    def _walk_all(self, walkers: dict[str | None, Walker], found: Survey) -> bool:
        """Says whether any part of the pass was done by an earlier run."""
        is_pieced_together = bool(self._ledger.progress.passed)
        for spec, walker in walkers.items():
            try:
                is_pieced_together |= self._walk(walker, found, is_listed=spec not in found.missing_sets)
            except Fault as fault:
                problem = Worded('Set "%(spec)s": %(fault)s', spec=spec, fault=fault) if spec else said_by(fault)
                self._run.problems.append(problem)
        return is_pieced_together

    def _walk(self, walker: Walker, found: Survey, *, is_listed: bool) -> bool:
        if not is_listed:
            raise Fault('The source has no such set. Check its ListSets, then run "lianmu source edit".')
        progress = self._ledger.progress
        is_whole = self._run.is_full and walker.key not in progress.passed
        walked = walker.walk(since := None if is_whole else progress.watermarks[walker.key])
        after = self._aftermath(walker, walked, found)
        if after is Aftermath.GAPS:
            self._ledger.warn(Worded("The list had shifted since the last run stopped, so it was started again."))
            walker.forget()
            walked = walker.walk(since)
        self._end_walk(walker, walked)
        if after is Aftermath.CHANGES:
            self._end_walk(walker, walker.walk(walked.walk.began))
        elif after is Aftermath.UNKNOWN:
            self._ledger.warn(Worded("What changed at the source during the break is left for a later run."))
        return walked.was_resumed

    def _aftermath(self, walker: Walker, walked: Walked, found: Survey) -> Aftermath:
        walk = walked.walk
        if not walked.was_resumed:
            return Aftermath.NOTHING
        if walk.distinct < walk.expected and not self._ledger.source.options.ignore_list_size:
            return Aftermath.GAPS
        may_have_shrunk = self._drops_silently(found) and (self._wants_full or not walk.expected)
        return aftermath(self._ledger, self._client, walker, walk, may_have_shrunk=may_have_shrunk)

    def _end_walk(self, walker: Walker, walked: Walked) -> None:
        walk, progress = walked.walk, self._ledger.progress
        try:
            self._check_readable(walked)
            self._check_length(walked)
        except Fault:
            walker.forget()
            raise
        self._is_doubtful |= walked.is_doubtful and not walk.expected
        passed = {**progress.passed, walker.key: walk.number} if walk.since is None else progress.passed
        watermarks = {**progress.watermarks, walker.key: walk.began or 0}
        unfinished = {key: each for key, each in progress.unfinished.items() if key != walker.key}
        self._ledger.commit(replace(progress, watermarks=watermarks, passed=passed, unfinished=unfinished))

    def _check_readable(self, walked: Walked) -> None:
        if count := walked.counts["unreadable"]:
            cure = Worded('"lianmu source quarantine %(name)s" shows why.', name=self._ledger.source.name)
            if not (walked.counts["readable"] or walked.was_resumed) and (walked.walk.since is None or count >= 10):
                raise Fault("None of the %(count)s records could be read. %(cure)s", count=count, cure=cure)
            warning = Worded("Records that could not be read are in quarantine (%(count)s).", count=count)
            self._ledger.warn(together([warning, cure]))

    def _check_length(self, walked: Walked) -> None:
        walk, source = walked.walk, self._ledger.source
        if walk.distinct < walk.expected:
            shortfall = Worded(
                "The list announced %(expected)s records (completeListSize), but %(distinct)s came.",
                expected=walk.expected,
                distinct=walk.distinct,
            )
        elif walked.is_doubtful and not walk.expected:
            shortfall = Worded("The source answered a token with noRecordsMatch, so its list may have been cut short.")
        else:
            return
        if not (self._allows_removal or source.options.ignore_list_size):
            raise _refusal_to_remove(shortfall, source)
        self._ledger.warn(shortfall)

    def _unseen(self) -> int:
        with self._home.database.reading() as reading:
            return pages.count_live(
                reading, self._ledger.source, unseen_since=min(self._ledger.progress.passed.values())
            )

    def _end_pass(self, walkers: list[Walker]) -> None:
        progress, source, unseen = self._ledger.progress, self._ledger.source, self._unseen()
        if unseen and not self._allows_removal and (doubt := self._doubt(unseen, walkers)):
            self._ledger.commit(replace(progress, passed={}))
            raise _refusal_to_remove(doubt, source)
        ended = replace(progress, owes_pass=False, held_before=None, passed={}, last_pass_at=int(time.time()))
        with self._home.database.writing() as writing:
            removed = pages.remove_records(writing, source, unseen_since=min(progress.passed.values()))
            sources.save_progress(writing, source, ended)
        self._run.deleted += removed

    def _doubt(self, unseen: int, walkers: list[Walker]) -> str | None:
        source, progress = self._ledger.source, self._ledger.progress
        held, first = progress.held_before or 0, min(progress.passed.values())
        if unseen * 2 > held:
            return Worded(
                "The source no longer lists %(unseen)s of its %(held)s records, which is over half.",
                unseen=unseen,
                held=max(held, unseen),
            )
        if self._is_doubtful:
            return Worded(
                "The list ended with noRecordsMatch in answer to a token, with %(unseen)s records not met.",
                unseen=unseen,
            )
        with self._home.database.reading() as reading:
            if pages.count_nameless(reading, source, walk=first, first_met_since=progress.last_pass_at):
                return Worded(
                    "A record came without an identifier, and may be one of the %(unseen)s that were not met.",
                    unseen=unseen,
                )
        # A list that is paged by offset skips a record whenever an earlier one goes during the run.
        if any(still_lists(self._ledger, self._client, each, first, held) for each in walkers):
            return Worded(
                "ListRecords left out %(unseen)s records, but ListIdentifiers still has some of them.", unseen=unseen
            )
        return None
