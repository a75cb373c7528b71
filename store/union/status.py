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
from store.union.runs import Run, latest_run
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


def removed_collection_names(reading: ReadTransaction) -> set[str]:
    query = select(collections.c.name).where(collections.c.is_removed)
    return set(reading.execute(query).scalars())


def quarantined_records(
    reading: ReadTransaction, source: Source, limit: int | None = None
) -> Iterator[QuarantinedRecord]:
    query = select(quarantine).filter_by(source_id=source.id).order_by(quarantine.c.oai_identifier).limit(limit)
    for row in reading.execute(query):
        yield QuarantinedRecord(row.oai_identifier, from_json(row.reason), row.xml.decode(errors="replace"))
