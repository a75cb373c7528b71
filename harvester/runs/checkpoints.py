"""Commits each page together with the token that follows it, and with its run's counts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from harvester.runs.provenance import without_echoes
from store.home import Home
from store.union.pages import ListedItem, store_page
from store.union.runs import COUNTS, Run, RunStatus, recent_runs, save_run
from store.union.sources import HarvestState, Source, Walk, save_harvest_state

_MAX_FORMATS = 3


@dataclass
class Checkpointer:
    """A run and its source's progress, as they were last committed."""

    home: Home
    source: Source
    run: Run
    on_page: Callable[[Run], None]
    first_walk: int = field(init=False)

    def __post_init__(self) -> None:
        self.first_walk = self.state.walks + 1

    @property
    def state(self) -> HarvestState:
        return self.source.state

    def commit(self, progress: HarvestState) -> None:
        with self.home.database.writing() as writing:
            source = save_harvest_state(writing, self.source, progress)
        self.source = source

    def warn(self, warning: str) -> None:
        if warning not in self.run.warnings:
            self.run.warnings.append(warning)

    def has_failed_twice(self) -> bool:
        with self.home.database.reading() as reading:
            return [each.status for each in recent_runs(reading, self.source, 3)[1:]] == [RunStatus.FAILED] * 2

    def commit_page(self, key: str, walk: Walk, found: list[ListedItem]) -> tuple[Walk, Counter[str]]:
        with self.home.database.writing() as writing:
            found, echoes = without_echoes(writing, self.source, found)
            counts = store_page(writing, self.source, walk.number, found, first_walk=self.first_walk)
            walk = replace(walk, distinct=walk.distinct + counts["new"])
            unfinished = {**self.state.unfinished, key: walk}
            progress = replace(self.state, unfinished=unfinished, walks=max(self.state.walks, walk.number))
            is_room = len(progress.formats) < 10 * _MAX_FORMATS
            formats = {**_formats_of(found if is_room else [], key.partition(" ")[0]), **progress.formats}
            progress = replace(progress, formats=formats, relays=progress.relays or echoes is not None)
            source = save_harvest_state(writing, self.source, progress)
            totals: dict[str, Any] = {name: getattr(self.run, name) + counts[name] for name in COUNTS}
            totals |= {"pages": self.run.pages + 1, "echoes": self.run.echoes + (echoes or 0)}
            save_run(writing, replace(self.run, **totals))
        self.source = source
        vars(self.run).update(totals)
        self.on_page(self.run)
        return walk, counts


def _formats_of(found: list[ListedItem], prefix: str) -> dict[str, Sequence[str]]:
    """The first few namespaces of a page, each with the address of its schema where the payload gives one."""
    formats: dict[str, Sequence[str]] = {}
    for each in found:
        if each.namespace and each.namespace not in formats and len(formats) < _MAX_FORMATS:
            located = re.search(
                rb'schemaLocation="[^"]*?%s\s+([^\s"&]+)' % re.escape(each.namespace.encode()), each.xml
            )
            formats[each.namespace] = prefix, located[1].decode() if located else each.namespace
    return formats
