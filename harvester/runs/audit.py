"""Checks a walk against the source's headers, which is cheaper than fetching its pages again."""

from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto

from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError, OaiErrorResponse
from harvester.protocol.responses import child_text, children, is_deleted
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.list_walker import ListWalker
from mappings.datestamps import datestamp
from mappings.markup import Element
from mappings.messages import Message
from store.union.pages import count_live_unseen, count_unseen
from store.union.sources import Walk

_MAX_PAGES_OF_CHANGES = 20
# No honest list has many more pages than it had records a moment ago.
_SPARE_PAGES = 100


class AuditResult(Enum):
    """What an interruption did to a list that was resumed."""

    NOTHING = auto()
    # Records changed during the interruption, perhaps behind the checkpoint.
    CHANGES = auto()
    # What was harvested is not what is listed: paging by offset skips a record when an earlier one goes.
    GAPS = auto()
    UNKNOWN = auto()


class Auditor:
    def __init__(self, checkpointer: Checkpointer, client: Client, walker: ListWalker) -> None:
        self._database = checkpointer.home.database
        self._source = checkpointer.source
        self._client = client
        self._walker = walker

    def audit_resumed_walk(self, walk: Walk, *, may_have_shrunk: bool) -> AuditResult:
        try:
            has_changes = self._has_changes(walk)
            if (has_changes or may_have_shrunk) and self._has_gaps(walk):
                return AuditResult.GAPS
        except HarvestError:
            return AuditResult.UNKNOWN
        if has_changes:
            return AuditResult.CHANGES
        return AuditResult.NOTHING

    def lists_unseen_record(self, first_walk: int, held: int) -> bool:
        """Whether the headers name a record that is about to be removed. Headers that cannot be had prove nothing."""
        with suppress(HarvestError):
            for headers in self._header_pages(since=None, max_pages=held + _SPARE_PAGES):
                live = [child_text(header, "identifier") for header in headers if not is_deleted(header)]
                with self._database.reading() as reading:
                    if count_live_unseen(reading, self._source, live, first_walk):
                        return True
        return False

    def _has_changes(self, walk: Walk) -> bool:
        for headers in self._header_pages(since=walk.began, max_pages=_MAX_PAGES_OF_CHANGES):
            if any(_changed_during(header, walk) for header in headers):
                return True
        return False

    def _has_gaps(self, walk: Walk) -> bool:
        """Whether the walk missed a record that has not changed, or saw one that is no longer listed."""
        still_listed = 0
        for headers in self._header_pages(since=walk.since, max_pages=walk.distinct + _SPARE_PAGES):
            listed = {child_text(header, "identifier"): header for header in headers}
            unchanged = []
            for identifier, header in listed.items():
                if identifier and not _changed_during(header, walk):
                    unchanged.append(identifier)
            with self._database.reading() as reading:
                if count_unseen(reading, self._source, unchanged, walk.number):
                    return True
                still_listed += len(listed) - count_unseen(reading, self._source, listed, walk.number)
        return still_listed < walk.distinct

    def _header_pages(self, since: int | None, max_pages: int) -> Iterator[list[Element]]:
        has_begun = False
        try:
            for page in self._client.pages("ListIdentifiers", self._walker.selection(since), max_pages):
                has_begun = True
                yield list(children(page.body, "header"))
                if page.is_last:
                    return
        except OaiErrorResponse as error:
            if error.code == "noRecordsMatch" and not has_begun:
                return
        raise HarvestError(Message("harvest.headers_unreadable", "The list of headers could not be read to its end."))


def _changed_during(header: Element, walk: Walk) -> bool:
    """Datestamps are compared as text, at the header's own granularity."""
    stamp = child_text(header, "datestamp")[: len("YYYY-MM-DDThh:mm:ss")]
    began = datestamp(walk.began or 0)
    return stamp >= began[: len(stamp)]
