"""How each source stands."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from sqlalchemy import select

from mappings.datestamps import datestamp
from mappings.messages import from_json
from store.database import ReadTransaction
from store.database.tables import collections, quarantine
from store.errors import NotFound
from store.union.backlog import find_backlogs, with_current_sets
from store.union.pages import count_live
from store.union.public_runs import public_run
from store.union.quarantine import count_quarantined
from store.union.runs import Run, latest_run, recent_runs
from store.union.sources import Source, all_sources, get_source

# How many of a source's runs its public report lists.
RUNS_SHOWN = 20


@dataclass(frozen=True)
class SourceStatus:
    source: Source
    records: int
    quarantined: int
    last_run: Run | None

    def summary(self) -> dict[str, Any]:
        source = self.source
        summary: dict[str, Any] = {
            "name": source.name,
            "title": source.title,
            "url": source.public_url,
            "is_own": source.is_own,
            "prefix": source.options.prefix or source.info.prefix,
            "schedule": source.options.schedule,
            "sets": source.options.sets,
            "records": self.records,
            "quarantined": self.quarantined,
            "last_status": None,
            "last_run_at": None,
            "last_run": None,
        }
        if self.last_run:
            summary["last_status"] = self.last_run.status
            summary["last_run_at"] = datestamp(self.last_run.started_at)
            summary["last_run"] = self.last_run.summary()
        return summary


class QuarantinedRecord(NamedTuple):
    oai_identifier: str
    reason: str
    xml: str


def source_status(reading: ReadTransaction, source: Source) -> SourceStatus:
    return SourceStatus(
        source=source,
        records=count_live(reading, source),
        quarantined=count_quarantined(reading, source),
        last_run=latest_run(reading, source),
    )


def source_statuses(reading: ReadTransaction) -> list[SourceStatus]:
    removed = removed_collection_names(reading)
    return [source_status(reading, source) for source in all_sources(reading) if source.name not in removed]


def public_statuses(reading: ReadTransaction) -> list[SourceStatus]:
    restricted = restricted_collection_names(reading)
    statuses = [status for status in source_statuses(reading) if status.source.name not in restricted]
    return [_for_the_public(reading, status) for status in statuses]


def public_status(reading: ReadTransaction, name: str) -> SourceStatus:
    source = get_source(reading, name)
    if name in restricted_collection_names(reading) | removed_collection_names(reading):
        raise NotFound(f'The collection "{name}" is restricted or removed, so it has no public report.')
    return _for_the_public(reading, source_status(reading, source))


def public_runs(reading: ReadTransaction, source: Source) -> list[Run]:
    return [public_run(run) for run in recent_runs(reading, source, RUNS_SHOWN)]


def _for_the_public(reading: ReadTransaction, status: SourceStatus) -> SourceStatus:
    for backlog in find_backlogs(reading, [status.source]):
        status = replace(status, source=with_current_sets(reading, backlog))
    if status.last_run is None:
        return status
    return replace(status, last_run=public_run(status.last_run))


def restricted_collection_names(reading: ReadTransaction) -> set[str]:
    query = select(collections.c.name).where(collections.c.is_restricted)
    return set(reading.execute(query).scalars())


def removed_collection_names(reading: ReadTransaction) -> set[str]:
    query = select(collections.c.name).where(collections.c.is_removed)
    return set(reading.execute(query).scalars())


def quarantined_records(
    reading: ReadTransaction, source: Source, limit: int | None = None
) -> Iterator[QuarantinedRecord]:
    query = select(quarantine).filter_by(source_id=source.id).order_by(quarantine.c.oai_identifier).limit(limit)
    for row in reading.execute(query):
        yield QuarantinedRecord(row.oai_identifier, from_json(row.reason), row.xml.decode(errors="replace"))
