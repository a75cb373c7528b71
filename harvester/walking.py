"""Goes through one list, committing each page together with the token that follows it."""

import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from harvester.client import Client
from harvester.faults import Fault, Refused, Unreachable
from harvester.mapping import mapper_for
from harvester.provenance import without_echoes
from harvester.responses import arrivals
from harvester.survey import Identity
from mappings.datestamps import DAY, datestamp
from store.home import Home
from store.union.pages import Arrival, store_page
from store.union.runs import COUNTS, Run, save_run
from store.union.sources import Progress, Source, Walk, save_progress

_MOST_RESTARTS = 3
_MOST_FORMATS = 3
# Some servers hand out one token for every page, and some send a few empty pages, so neither alone is a loop.
_MOST_IDLE_PAGES = 30
_MOST_IDLE_PAGES_WITH_ONE_TOKEN = 4


@dataclass
class Ledger:
    """A run and its source's progress, as they were last committed."""

    home: Home
    source: Source
    run: Run
    on_page: Callable[[Run], None]

    @property
    def progress(self) -> Progress:
        return self.source.progress

    def commit(self, progress: Progress) -> None:
        with self.home.database.writing() as writing:
            source = save_progress(writing, self.source, progress)
        self.source = source

    def commit_page(self, key: str, walk: Walk, found: list[Arrival]) -> tuple[Walk, Counter[str]]:
        with self.home.database.writing() as writing:
            found, echoes = without_echoes(writing, self.source, found)
            counts = store_page(writing, self.source, walk.number, found)
            walk = replace(walk, distinct=walk.distinct + counts["new"])
            unfinished = {**self.progress.unfinished, key: walk}
            progress = replace(self.progress, unfinished=unfinished, walks=max(self.progress.walks, walk.number))
            is_room = len(progress.formats) < 10 * _MOST_FORMATS
            formats = {**_formats_of(found if is_room else [], key.partition(" ")[0]), **progress.formats}
            progress = replace(progress, formats=formats, relays=progress.relays or echoes is not None)
            source = save_progress(writing, self.source, progress)
            totals: dict[str, Any] = {name: getattr(self.run, name) + counts[name] for name in COUNTS}
            totals |= {"pages": self.run.pages + 1, "echoes": self.run.echoes + (echoes or 0)}
            save_run(writing, replace(self.run, **totals))
        self.source = source
        vars(self.run).update(totals)
        self.on_page(self.run)
        return walk, counts


def _formats_of(found: list[Arrival], prefix: str) -> dict[str, Sequence[str]]:
    """The first few namespaces of a page, each with the address of its schema where the payload gives one."""
    formats: dict[str, Sequence[str]] = {}
    for each in found:
        if each.namespace and each.namespace not in formats and len(formats) < _MOST_FORMATS:
            located = re.search(
                rb'schemaLocation="[^"]*?%s\s+([^\s"&]+)' % re.escape(each.namespace.encode()), each.xml
            )
            formats[each.namespace] = prefix, located[1].decode() if located else each.namespace
    return formats


@dataclass(frozen=True)
class Page:
    found: list[Arrival]
    token: str | None
    size: int | None
    date: int | None
    is_no_match: bool = False


@dataclass(frozen=True)
class Walked:
    walk: Walk
    was_resumed: bool
    # It ended with noRecordsMatch in answer to a token, which may be a true end or a lost list.
    is_doubtful: bool


class Walker:
    def __init__(self, ledger: Ledger, client: Client, identity: Identity, prefix: str, set_spec: str | None) -> None:
        self._ledger, self._client, self._identity = ledger, client, identity
        self._prefix, self._set_spec = prefix, set_spec
        self._read = mapper_for(ledger.source)
        self._takes_seconds = identity.takes_seconds
        self.key = f"{prefix} {set_spec or ''}".strip()

    def walk(self, since: int | None) -> Walked:
        """All records, or those changed since a watermark; from the last checkpoint, where there is one."""
        saved = self._ledger.progress.unfinished.get(self.key)
        if saved and saved.token and saved.since == since and (resumed := self._resume(saved)):
            return resumed
        for _ in range(_MOST_RESTARTS):
            try:
                return self._start(since)
            except Refused as refused:
                if refused.code != "badResumptionToken":
                    raise
                self._warn("A token had expired, so the list was started again.")
        return self._start(since)

    def forget(self) -> None:
        progress = self._ledger.progress
        self._ledger.commit(
            replace(progress, unfinished={k: v for k, v in progress.unfinished.items() if k != self.key})
        )

    def _resume(self, saved: Walk) -> Walked | None:
        try:
            first = self._page(saved)
        except Unreachable:
            raise
        except Fault:
            # An old token is refused in many ways, HTTP 500 among them.
            first = None
        try:
            if first and not first.is_no_match:
                return self._follow(saved, first, was_resumed=True)
        except Refused as refused:
            if refused.code != "badResumptionToken":
                raise
        self._warn("The token of the last run no longer worked, so the list was started again.")
        return None

    def _start(self, since: int | None) -> Walked:
        walk = Walk(self._ledger.progress.walks + 1, since)
        try:
            first = self._page(walk)
        except Refused as refused:
            if not (refused.code == "badArgument" and since is not None and self._takes_seconds):
                raise
            self._takes_seconds = False
            self._warn("The source refused a time of day, so it was asked by whole days.")
            first = self._page(walk)
        return self._follow(replace(walk, began=self._beginning(first)), first, was_resumed=False)

    def _follow(self, walk: Walk, page: Page, *, was_resumed: bool) -> Walked:
        idle: Counter[str] = Counter()
        while True:
            is_doubtful = page.is_no_match and walk.token is not None
            walk = replace(walk, token=page.token, expected=max(walk.expected, page.size or 0))
            walk, counts = self._ledger.commit_page(self.key, walk, page.found)
            if page.token is None:
                return Walked(walk, was_resumed, is_doubtful)
            idle = Counter() if counts["new"] else idle + Counter([page.token])
            if idle.total() >= _MOST_IDLE_PAGES or idle[page.token] >= _MOST_IDLE_PAGES_WITH_ONE_TOKEN:
                self.forget()
                raise Fault(
                    f"The list does not end: {idle.total()} pages in a row brought nothing new. Tell its owner."
                )
            del page
            page = self._page(walk)

    def _page(self, walk: Walk) -> Page:
        response = self._client.ask(self._arguments(walk))
        if (error := response.error) and error.code == "noRecordsMatch":
            return Page([], None, None, response.date, is_no_match=True)
        body = response.body("ListRecords", "GetRecord")
        found = arrivals(response, body, self._ledger.home.settings, self._set_spec, self._read)
        return Page(found, *response.continuation(body), response.date)

    def _arguments(self, walk: Walk) -> dict[str, str]:
        arguments = {"verb": "ListRecords"}
        if walk.token is None or self._ledger.source.options.repeat_arguments:
            arguments["metadataPrefix"] = self._prefix
            arguments |= {"set": self._set_spec} if self._set_spec else {}
            arguments |= {} if walk.since is None else {"from": self._from(walk.since)}
        return arguments | ({"resumptionToken": walk.token} if walk.token else {})

    def _from(self, watermark: int) -> str:
        # Many servers make a change visible a little after its datestamp, and some count their days in local time.
        if not self._takes_seconds:
            return datestamp(max(0, watermark - DAY))[:10]
        overlap = 0 if self._identity.has_exact_datestamps else self._ledger.home.settings.harvest_overlap_seconds
        return datestamp(max(0, watermark - overlap))

    def _beginning(self, first: Page) -> int:
        """The source's own time when the walk began. A server may date its answer after it has read its records."""
        earlier, date = self._identity.date, first.date
        if earlier is not None and (date is None or 0 <= date - earlier <= 3600):
            return earlier
        return int(time.time()) - DAY if date is None else date

    def _warn(self, warning: str) -> None:
        if warning not in self._ledger.run.warnings:
            self._ledger.run.warnings.append(warning)
