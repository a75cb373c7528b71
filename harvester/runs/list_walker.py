"""Goes through one list, page by page, from its start or from a checkpoint."""

import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from harvester.protocol.client import Client
from harvester.protocol.errors import HarvestError, OaiErrorResponse, SourceBusy, SourceUnreachable
from harvester.protocol.records import parse_records
from harvester.runs.checkpoints import Checkpointer
from harvester.runs.discovery import Identity
from mappings.datestamps import DAY, datestamp
from mappings.mapper import build_mapper
from mappings.messages import Message, message_of
from store.union.listed_items import ListedItem
from store.union.sources import Walk

_MAX_RESTARTS = 3
# Some servers hand out one token for every page, and some send a few empty pages, so neither alone is a loop.
_MAX_IDLE_PAGES = 30
_MAX_IDLE_PAGES_WITH_ONE_TOKEN = 4
_MAX_SECONDS_SINCE_IDENTIFY = 3600


@dataclass(frozen=True)
class ListPage:
    items: list[ListedItem]
    date: int | None
    follows_lost_reply: bool
    token: str | None = None
    list_size: int | None = None
    is_no_match: bool = False


@dataclass(frozen=True)
class WalkResult:
    walk: Walk
    was_resumed: bool
    # It ended with noRecordsMatch in answer to a token, and no announced size tells a true end from a lost list.
    may_be_truncated: bool = False
    counts: Counter[str] = field(default_factory=Counter)


class ListInterrupted(HarvestError):
    """The list cannot be followed from here, only started again."""


class ListWalker:
    def __init__(
        self, checkpointer: Checkpointer, client: Client, identity: Identity, prefix: str, set_spec: str | None
    ) -> None:
        self._checkpointer = checkpointer
        self._settings = checkpointer.home.settings
        self._client = client
        self._identity = identity
        self._prefix = prefix
        self._mapper = build_mapper(checkpointer.source.options.rules)
        self._takes_seconds = identity.takes_seconds
        self.set_spec = set_spec
        # The list's name in the source's harvest state.
        self.key = f"{prefix} {set_spec or ''}".strip()

    def walk(self, since: int | None) -> WalkResult:
        """All records, or those changed since a watermark; from the last checkpoint, where there is one."""
        saved = self._checkpointer.state.unfinished.get(self.key)
        if saved and saved.since == since:
            resumed = self._resume(saved)
            if resumed:
                return resumed
        for _ in range(_MAX_RESTARTS):
            try:
                return self._start(since)
            except ListInterrupted as error:
                self._checkpointer.warn(
                    Message("harvest.list_restarted", "The list was started again. %(lost)s", lost=error)
                )
        return self._start(since)

    def selection(self, since: int | None) -> dict[str, str]:
        """The arguments that select this list."""
        arguments = {"metadataPrefix": self._prefix}
        if self.set_spec:
            arguments["set"] = self.set_spec
        if since is not None:
            arguments["from"] = self._from_argument(since)
        return arguments

    def forget_checkpoint(self) -> None:
        self._checkpointer.commit(replace(self._checkpointer.state, unfinished=self._other_checkpoints()))

    def commit_watermark(self, walk: Walk) -> None:
        """Accepts a walk that has reached its end. One through the whole list counts towards the full pass."""
        state = self._checkpointer.state
        watermarks = {**state.watermarks, self.key: walk.began or 0}
        passed = dict(state.passed)
        if walk.since is None:
            passed[self.key] = walk.number
        unfinished = self._other_checkpoints()
        self._checkpointer.commit(replace(state, watermarks=watermarks, passed=passed, unfinished=unfinished))

    def _other_checkpoints(self) -> dict[str, Walk]:
        return {key: walk for key, walk in self._checkpointer.state.unfinished.items() if key != self.key}

    def _resume(self, saved: Walk) -> WalkResult | None:
        if saved.token is None:
            return WalkResult(saved, was_resumed=True)
        first_page = self._try_saved_token(saved)
        if first_page and not first_page.is_no_match:
            # The last run may have been sent this page, and have ended before it was committed.
            first_page = replace(first_page, follows_lost_reply=True)
            with suppress(ListInterrupted):
                return self._follow(saved, first_page, was_resumed=True)
        self._checkpointer.warn(
            Message(
                "harvest.token_expired", "The token of the last run no longer worked, so the list was started again."
            )
        )
        return None

    def _try_saved_token(self, saved: Walk) -> ListPage | None:
        try:
            return self._fetch_page(saved)
        except (SourceUnreachable, SourceBusy):
            # An outage is worth waiting out, unless the token may be its cause.
            if self._checkpointer.has_failed_twice():
                return None
            raise
        except HarvestError:
            # An old token is refused in many ways.
            return None

    def _start(self, since: int | None) -> WalkResult:
        walk = Walk(number=self._checkpointer.state.walks + 1, since=since)
        try:
            first_page = self._fetch_page(walk)
        except OaiErrorResponse as error:
            has_sent_seconds = since is not None and self._takes_seconds
            if error.code != "badArgument" or not has_sent_seconds:
                raise
            self._takes_seconds = False
            self._checkpointer.warn(
                Message("harvest.days_only", "The source refused a time of day, so it was asked by whole days.")
            )
            first_page = self._fetch_page(walk)
        walk = replace(walk, began=self._start_time(first_page))
        return self._follow(walk, first_page, was_resumed=False)

    def _follow(self, walk: Walk, page: ListPage, *, was_resumed: bool) -> WalkResult:
        totals: Counter[str] = Counter()
        # The tokens of the latest pages that brought nothing new.
        idle_tokens: list[str] = []
        has_one_token = False
        while True:
            sent_token = walk.token
            if page.token is not None and page.token == sent_token:
                has_one_token = True
            # A server that hands out one token for every page keeps the place itself, and does not send a page twice.
            if has_one_token and page.follows_lost_reply:
                raise ListInterrupted(
                    Message("harvest.page_lost", "A page went astray, and the source's token cannot ask for it again.")
                )
            walk = replace(walk, token=page.token, expected=max(walk.expected, page.list_size or 0))
            walk, counts = self._checkpointer.commit_page(self.key, walk, page.items)
            totals.update(counts)
            if page.token is None:
                may_be_truncated = page.is_no_match and sent_token is not None and not walk.expected
                return WalkResult(walk, was_resumed, may_be_truncated, totals)
            if counts["new"]:
                idle_tokens.clear()
            else:
                idle_tokens.append(page.token)
                self._check_for_loop(idle_tokens)
            # A page holds its whole parsed tree, which should be freed before the next is read.
            del page
            page = self._fetch_page(walk)

    def _check_for_loop(self, idle_tokens: list[str]) -> None:
        repeats = idle_tokens.count(idle_tokens[-1])
        if len(idle_tokens) >= _MAX_IDLE_PAGES or repeats >= _MAX_IDLE_PAGES_WITH_ONE_TOKEN:
            self.forget_checkpoint()
            raise HarvestError(
                Message(
                    "harvest.endless_list",
                    "The list does not end: %(count)s pages in a row brought nothing new. Tell its owner.",
                    count=len(idle_tokens),
                )
            )

    def _fetch_page(self, walk: Walk) -> ListPage:
        response = self._client.request(self._arguments(walk))
        error = response.error
        if error and error.code == "noRecordsMatch":
            return ListPage([], response.date, response.follows_lost_reply, is_no_match=True)
        if error and error.code == "badResumptionToken" and walk.token:
            raise ListInterrupted(message_of(error))
        body = response.body("ListRecords", "GetRecord")
        items = parse_records(response, body, self._settings, self.set_spec, self._mapper)
        token, list_size = response.continuation(body)
        return ListPage(items, response.date, response.follows_lost_reply, token=token, list_size=list_size)

    def _arguments(self, walk: Walk) -> dict[str, str]:
        arguments = {"verb": "ListRecords"}
        if walk.token is None or self._checkpointer.source.options.repeat_arguments:
            arguments.update(self.selection(walk.since))
        if walk.token:
            arguments["resumptionToken"] = walk.token
        return arguments

    def _from_argument(self, watermark: int) -> str:
        # Many servers make a change visible a little after its datestamp, and some count their days in local time.
        if not self._takes_seconds:
            day_before = datestamp(max(0, watermark - DAY))
            return day_before[: len("YYYY-MM-DD")]
        if not self._identity.has_exact_datestamps:
            watermark -= self._settings.harvest_overlap_seconds
        return datestamp(max(0, watermark))

    def _start_time(self, first_page: ListPage) -> int:
        """The source's own time when the walk began."""
        identified_at = self._identity.date
        if first_page.date is None:
            if identified_at is None:
                return int(time.time()) - DAY
            return identified_at
        # A server may date a page after it has read its records, so the date of a recent Identify is the safer one.
        if identified_at is not None and 0 <= first_page.date - identified_at <= _MAX_SECONDS_SINCE_IDENTIFY:
            return identified_at
        return first_page.date
