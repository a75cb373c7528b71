"""Commits each page together with the token that follows it, and with its run's counts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from harvester.runs.provenance import mark_echoes
from store.home import Home
from store.union.listed_items import ListedItem, read_changed
from store.union.pages import store_page
from store.union.runs import Run, RunStatus, recent_runs, save_run
from store.union.sources import HarvestState, Source, Walk, save_harvest_state

_MAX_FORMATS_OF_A_PAGE = 3
_MAX_FORMATS_OF_A_SOURCE = 30


class Checkpointer:
    """A run and its source's harvest state, as they were last committed."""

    def __init__(self, home: Home, source: Source, run: Run, on_page: Callable[[Run], None]) -> None:
        self.home = home
        self.source = source
        self.run = run
        self._on_page = on_page
        self._first_walk = source.state.walks + 1

    @property
    def state(self) -> HarvestState:
        return self.source.state

    def commit(self, state: HarvestState) -> None:
        with self.home.database.writing() as writing:
            source = save_harvest_state(writing, self.source, state)
        self.source = source

    def warn(self, warning: str) -> None:
        if warning not in self.run.warnings:
            self.run.warnings.append(warning)

    def has_failed_twice(self) -> bool:
        """Whether both of the two runs before this one failed."""
        with self.home.database.reading() as reading:
            earlier = recent_runs(reading, self.source, 3)[1:]
        return [run.status for run in earlier] == [RunStatus.FAILED, RunStatus.FAILED]

    def commit_page(self, key: str, walk: Walk, items: list[ListedItem]) -> tuple[Walk, Counter[str]]:
        """`key` names the list. Returns the walk as it now stands, and what became of the page's records."""
        read_changed(self.home.database, self.source, items)
        with self.home.database.writing_batch() as writing:
            page = mark_echoes(writing, self.source, items)
            counts = store_page(writing, self.source, walk.number, page.items, first_walk=self._first_walk)
            walk = replace(walk, distinct=walk.distinct + counts["new"])
            state = replace(
                self.state,
                unfinished={**self.state.unfinished, key: walk},
                walks=max(self.state.walks, walk.number),
                formats=self._formats_with(page.items, prefix=key.partition(" ")[0]),
                relays=self.state.relays or page.is_relayed,
            )
            source = save_harvest_state(writing, self.source, state)
            # The run itself counts the page only once that is committed.
            saved_run = replace(self.run)
            saved_run.count_page(counts, page.echoes)
            save_run(writing, saved_run)
        self.source = source
        self.run.count_page(counts, page.echoes)
        self._on_page(self.run)
        return walk, counts

    def _formats_with(self, items: list[ListedItem], prefix: str) -> dict[str, Sequence[str]]:
        """The source's formats so far, and the first few of a page."""
        formats: dict[str, Sequence[str]] = {}
        if len(self.state.formats) < _MAX_FORMATS_OF_A_SOURCE:
            for item in items:
                if item.namespace and item.namespace not in formats and len(formats) < _MAX_FORMATS_OF_A_PAGE:
                    formats[item.namespace] = (prefix, _schema_address(item))
        formats.update(self.state.formats)
        return formats


def _schema_address(item: ListedItem) -> str:
    """As the payload's schemaLocation gives it. Failing that, the namespace stands in."""
    namespace = re.escape(item.namespace.encode())
    location = re.search(rb'schemaLocation="[^"]*?%s\s+([^\s"&]+)' % namespace, item.xml)
    if location is None:
        return item.namespace
    return location[1].decode()
