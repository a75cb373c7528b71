"""Goes through one list, page by page, from its start or from a checkpoint."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from harvester.mapper import mapper_for
from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError, OaiErrorResponse, SourceBusy, SourceUnreachable
from harvester.protocol.responses import arrivals
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import Identity
from mappings.datestamps import DAY, datestamp
from mappings.messages import Message, message_of
from store.union.pages import ListedItem
from store.union.sources import Walk

_MAX_RESTARTS = 3
# Some servers hand out one token for every page, and some send a few empty pages, so neither alone is a loop.
_MAX_IDLE_PAGES = 30
_MAX_IDLE_PAGES_WITH_ONE_TOKEN = 4


@dataclass(frozen=True)
class ListPage:
    found: list[ListedItem]
    token: str | None
    size: int | None
    date: int | None
    is_no_match: bool = False
    follows_a_loss: bool = False


@dataclass(frozen=True)
class WalkResult:
    walk: Walk
    was_resumed: bool
    # It ended with noRecordsMatch in answer to a token, which may be a true end or a lost list.
    is_doubtful: bool = False
    counts: Counter[str] = field(default_factory=Counter)


class ListInterrupted(HarvestError):
    """The list cannot be followed from here, only started again."""


class ListWalker:
    def __init__(
        self, checkpointer: Checkpointer, client: Client, identity: Identity, prefix: str, set_spec: str | None
    ) -> None:
        self._checkpointer, self._client, self._identity = checkpointer, client, identity
        self._prefix, self._set_spec = prefix, set_spec
        self._read = mapper_for(checkpointer.source)
        self._takes_seconds = identity.takes_seconds
        self.key = f"{prefix} {set_spec or ''}".strip()

    def walk(self, since: int | None) -> WalkResult:
        """All records, or those changed since a watermark; from the last checkpoint, where there is one."""
        saved = self._checkpointer.state.unfinished.get(self.key)
        if saved and saved.since == since and (resumed := self._resume(saved)):
            return resumed
        for _ in range(_MAX_RESTARTS):
            try:
                return self._start(since)
            except ListInterrupted as lost:
                self._checkpointer.warn(
                    Message("harvest.list_restarted", "The list was started again. %(lost)s", lost=lost)
                )
        return self._start(since)

    def selection(self, since: int | None) -> dict[str, str]:
        arguments = {"metadataPrefix": self._prefix} | ({"set": self._set_spec} if self._set_spec else {})
        return arguments | ({} if since is None else {"from": self._from(since)})

    def forget(self) -> None:
        progress = self._checkpointer.state
        self._checkpointer.commit(
            replace(progress, unfinished={k: v for k, v in progress.unfinished.items() if k != self.key})
        )

    def _resume(self, saved: Walk) -> WalkResult | None:
        if saved.token is None:
            return WalkResult(saved, was_resumed=True)
        try:
            first = self._page(saved)
        except HarvestError as fault:
            # An old token is refused in many ways. An outage is worth waiting out, unless the token may be its cause.
            if isinstance(fault, SourceUnreachable | SourceBusy) and not self._checkpointer.has_failed_twice():
                raise
            first = None
        with suppress(ListInterrupted):
            if first and not first.is_no_match:
                return self._follow(saved, replace(first, follows_a_loss=True), was_resumed=True)
        self._checkpointer.warn(
            Message(
                "harvest.token_expired", "The token of the last run no longer worked, so the list was started again."
            )
        )
        return None

    def _start(self, since: int | None) -> WalkResult:
        walk = Walk(self._checkpointer.state.walks + 1, since)
        try:
            first = self._page(walk)
        except OaiErrorResponse as refused:
            if not (refused.code == "badArgument" and since is not None and self._takes_seconds):
                raise
            self._takes_seconds = False
            self._checkpointer.warn(
                Message("harvest.days_only", "The source refused a time of day, so it was asked by whole days.")
            )
            first = self._page(walk)
        return self._follow(replace(walk, began=self._beginning(first)), first, was_resumed=False)

    def _follow(self, walk: Walk, page: ListPage, *, was_resumed: bool) -> WalkResult:
        idle, totals, has_one_token = Counter[str](), Counter[str](), False
        while True:
            # A server that hands out one token for every page keeps the place itself, and does not send a page twice.
            has_one_token |= page.token is not None and page.token == walk.token
            if has_one_token and page.follows_a_loss:
                raise ListInterrupted(
                    Message("harvest.page_lost", "A page went astray, and the source's token cannot ask for it again.")
                )
            is_doubtful = page.is_no_match and walk.token is not None
            walk = replace(walk, token=page.token, expected=max(walk.expected, page.size or 0))
            walk, counts = self._checkpointer.commit_page(self.key, walk, page.found)
            totals.update(counts)
            if page.token is None:
                return WalkResult(walk, was_resumed, is_doubtful, totals)
            idle = Counter() if counts["new"] else idle + Counter([page.token])
            if idle.total() >= _MAX_IDLE_PAGES or idle[page.token] >= _MAX_IDLE_PAGES_WITH_ONE_TOKEN:
                self.forget()
                raise HarvestError(
                    Message(
                        "harvest.endless_list",
                        "The list does not end: %(count)s pages in a row brought nothing new. Tell its owner.",
                        count=idle.total(),
                    ),
                )
            del page
            page = self._page(walk)

    def _page(self, walk: Walk) -> ListPage:
        response = self._client.ask(self._arguments(walk))
        error, follows_a_loss = response.error, response.follows_a_loss
        if error and error.code == "noRecordsMatch":
            return ListPage([], None, None, response.date, is_no_match=True, follows_a_loss=follows_a_loss)
        if error and error.code == "badResumptionToken" and walk.token:
            raise ListInterrupted(message_of(error))
        body = response.body("ListRecords", "GetRecord")
        found = arrivals(response, body, self._checkpointer.home.settings, self._set_spec, self._read)
        return ListPage(found, *response.continuation(body), response.date, follows_a_loss=follows_a_loss)

    def _arguments(self, walk: Walk) -> dict[str, str]:
        selects = walk.token is None or self._checkpointer.source.options.repeat_arguments
        arguments = {"verb": "ListRecords"} | (self.selection(walk.since) if selects else {})
        return arguments | ({"resumptionToken": walk.token} if walk.token else {})

    def _from(self, watermark: int) -> str:
        # Many servers make a change visible a little after its datestamp, and some count their days in local time.
        if not self._takes_seconds:
            return datestamp(max(0, watermark - DAY))[:10]
        overlap = 0 if self._identity.has_exact_datestamps else self._checkpointer.home.settings.harvest_overlap_seconds
        return datestamp(max(0, watermark - overlap))

    def _beginning(self, first: ListPage) -> int:
        """The source's own time when the walk began. A server may date its answer after it has read its records."""
        earlier, date = self._identity.date, first.date
        if earlier is not None and (date is None or 0 <= date - earlier <= 3600):
            return earlier
        return int(time.time()) - DAY if date is None else date
