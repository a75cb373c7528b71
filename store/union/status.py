"""How each source stands."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from sqlalchemy import select

from mappings.datestamps import datestamp
from mappings.messages import from_json
from store.database import ReadTransaction
from store.database.tables import collections, quarantine
from store.union.pages import count_live, count_quarantined
from store.union.runs import Run, recent_runs
from store.union.sources import Source, all_sources

# How many of a source's runs its public report lists.
RUNS_SHOWN = 20


@dataclass(frozen=True)
class SourceStatus:
    source: Source
    records: int
    quarantined: int
    last_run: Run | None

    def summary(self) -> dict[str, Any]:
        source, run = self.source, self.last_run
        return {
            "name": source.name,
            "title": source.title,
            "url": source.public_url,
            "is_own": source.is_own,
            "prefix": source.options.prefix or source.info.prefix,
            "schedule": source.options.schedule,
            "sets": source.options.sets,
            "records": self.records,
            "quarantined": self.quarantined,
            "last_status": run and run.status,
            "last_run_at": run and datestamp(run.started_at),
            "last_run": run and run.summary(),
        }


class QuarantinedRecord(NamedTuple):
    oai_identifier: str
    reason: str
    xml: str


def status_of(reading: ReadTransaction, source: Source) -> SourceStatus:
    last_run = next(iter(recent_runs(reading, source, 1)), None)
    return SourceStatus(source, count_live(reading, source), count_quarantined(reading, source), last_run)


def source_statuses(reading: ReadTransaction) -> list[SourceStatus]:
    removed = set(reading.execute(select(collections.c.name).where(collections.c.is_removed)).scalars())
    return [status_of(reading, each) for each in all_sources(reading) if each.name not in removed]


def quarantined(reading: ReadTransaction, source: Source, limit: int | None = None) -> Iterator[QuarantinedRecord]:
    query = select(quarantine).filter_by(source_id=source.id).order_by(quarantine.c.oai_identifier).limit(limit)
    for row in reading.execute(query):
        yield QuarantinedRecord(row.oai_identifier, from_json(row.reason), row.xml.decode(errors="replace"))
