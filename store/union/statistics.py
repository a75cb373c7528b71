"""Each source in a few numbers, cheap enough for a monitor to ask every few seconds."""

import time
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Select, func, select

from store.database import ReadTransaction
from store.database.tables import quarantine, runs, sources, union_records
from store.union.pages import LIVE
from store.union.records import latest_change
from store.union.runs import RunStatus
from store.union.status import removed_collection_names, restricted_collection_names

# A count that is slower than this is not repeated until a multiple of its own duration has passed.
_SLOW_COUNT_SECONDS = 0.05
_PAUSE_FACTOR = 30


@dataclass(frozen=True)
class SourceStatistics:
    name: str
    is_restricted: bool
    records: int
    quarantined: int
    last_status: str | None
    last_run_at: int
    last_success_at: int


class StatisticsReader:
    def __init__(self) -> None:
        self._live_counts: dict[int, int] = {}
        self._counted_change = -1
        self._next_count_at = 0.0

    def read_all(self, reading: ReadTransaction) -> list[SourceStatistics]:
        self._refresh_live_counts(reading)
        restricted = restricted_collection_names(reading)
        removed = removed_collection_names(reading)
        statistics = []
        for row in reading.execute(_sources_query()):
            if row.is_own and row.name in removed:
                continue
            statistics.append(
                SourceStatistics(
                    name=row.name,
                    is_restricted=row.is_own and row.name in restricted,
                    records=self._live_counts.get(row.id, 0),
                    quarantined=row.quarantined,
                    last_status=row.last_status,
                    last_run_at=row.last_run_at or 0,
                    last_success_at=row.last_success_at or 0,
                )
            )
        return statistics

    def _refresh_live_counts(self, reading: ReadTransaction) -> None:
        change = latest_change(reading)
        began = time.monotonic()
        if change == self._counted_change or began < self._next_count_at:
            return
        source_id = union_records.c.source_id
        query = select(source_id, func.count()).where(union_records.c.state == LIVE).group_by(source_id)
        self._live_counts = dict(reading.execute(query).all())
        self._counted_change = change
        duration = time.monotonic() - began
        if duration > _SLOW_COUNT_SECONDS:
            self._next_count_at = time.monotonic() + _PAUSE_FACTOR * duration


def _sources_query() -> Select[Any]:
    quarantined = select(func.count()).where(quarantine.c.source_id == sources.c.id)
    last_run = select(runs).where(runs.c.source_id == sources.c.id).order_by(runs.c.id.desc()).limit(1)
    last_success = last_run.where(runs.c.status == RunStatus.COMPLETE.value)
    columns = [
        sources.c.id,
        sources.c.name,
        sources.c.is_own,
        quarantined.label("quarantined"),
        last_run.with_only_columns(runs.c.status).label("last_status"),
        last_run.with_only_columns(runs.c.started_at).label("last_run_at"),
        last_success.with_only_columns(runs.c.ended_at).label("last_success_at"),
    ]
    return select(*columns).where(~sources.c.is_removed)
