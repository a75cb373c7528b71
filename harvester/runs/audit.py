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
from store.union.pages import count_held_unmet, count_unmet
from store.union.sources import Walk

_MAX_PAGES_FOR_A_CHANGE = 20
# No honest list has many more pages than it had records a moment ago.
_SPARE_PAGES = 100


class AuditResult(Enum):
    """What a break did to a list that was resumed."""

    NOTHING = auto()
    # Records changed during the break, perhaps behind the checkpoint.
    CHANGES = auto()
    # What was met is not what is listed: paging by offset skips a record when an earlier one goes.
    GAPS = auto()
    UNKNOWN = auto()


def aftermath(
    checkpointer: Checkpointer, client: Client, walker: ListWalker, walk: Walk, *, may_have_shrunk: bool
) -> AuditResult:
    try:
        recent = _headers(client, walker.selection(walk.began), _MAX_PAGES_FOR_A_CHANGE)
        has_changed = any(_is_recent(header, walk) for page in recent for header in page)
        if (has_changed or may_have_shrunk) and _has_gaps(checkpointer, client, walker, walk):
            return AuditResult.GAPS
    except HarvestError:
        return AuditResult.UNKNOWN
    return AuditResult.CHANGES if has_changed else AuditResult.NOTHING


def _has_gaps(checkpointer: Checkpointer, client: Client, walker: ListWalker, walk: Walk) -> bool:
    still_listed = 0
    for page in _headers(client, walker.selection(walk.since), walk.distinct + _SPARE_PAGES):
        listed = {child_text(header, "identifier"): _is_recent(header, walk) for header in page}
        old = [identifier for identifier, is_recent in listed.items() if identifier and not is_recent]
        with checkpointer.home.database.reading() as reading:
            if count_unmet(reading, checkpointer.source, old, walk.number):
                return True
            still_listed += len(listed) - count_unmet(reading, checkpointer.source, listed, walk.number)
    return still_listed < walk.distinct


def still_lists(checkpointer: Checkpointer, client: Client, walker: ListWalker, first_walk: int, held: int) -> bool:
    """Whether the headers name a record that is about to be removed. A source that has none to show says nothing."""
    with suppress(HarvestError):
        for page in _headers(client, walker.selection(None), held + _SPARE_PAGES):
            live = (child_text(header, "identifier") for header in page if not is_deleted(header))
            with checkpointer.home.database.reading() as reading:
                if count_held_unmet(reading, checkpointer.source, live, first_walk):
                    return True
    return False


def _is_recent(header: Element, walk: Walk) -> bool:
    stamp = child_text(header, "datestamp")[:19]
    return stamp >= datestamp(walk.began or 0)[: len(stamp)]


def _headers(client: Client, selection: dict[str, str], most: int) -> Iterator[list[Element]]:
    has_begun = False
    try:
        for body, _, is_last in client.pages("ListIdentifiers", selection, most):
            has_begun = True
            yield list(children(body, "header"))
            if is_last:
                return
    except OaiErrorResponse as refused:
        if refused.code == "noRecordsMatch" and not has_begun:
            return
    raise HarvestError(Message("harvest.headers_unreadable", "The list of headers could not be read to its end."))
