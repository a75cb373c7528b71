"""Each source in a few numbers, cheap enough for a monitor to ask every few seconds."""

import time
from dataclasses import dataclass

from sqlalchemy import func, select

from store.database import ReadTransaction
from store.database.tables import collections, quarantine, runs, sources, union_records
from store.union.pages import LIVE
from store.union.records import latest_change
from store.union.runs import RunStatus

# A count that takes longer than this is not repeated until thirty times its own duration has passed.
_SECONDS_THAT_DO_NOT_MATTER, _REST = 0.05, 30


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
        self._live: dict[int, int] = {}
        self._counted_change, self._rest_until = -1, 0.0

    def of_all(self, reading: ReadTransaction) -> list[SourceStatistics]:
        self._count_live(reading)
        hidden = set(reading.execute(select(collections.c.name).where(collections.c.is_restricted)).scalars())
        removed = set(reading.execute(select(collections.c.name).where(collections.c.is_removed)).scalars())
        last = select(runs).where(runs.c.source_id == sources.c.id).order_by(runs.c.id.desc()).limit(1)
        query = select(
            sources.c.id,
            sources.c.name,
            sources.c.is_own,
            select(func.count()).where(quarantine.c.source_id == sources.c.id).scalar_subquery(),
            last.with_only_columns(runs.c.status).scalar_subquery(),
            last.with_only_columns(runs.c.started_at).scalar_subquery(),
            last.with_only_columns(runs.c.ended_at).where(runs.c.status == RunStatus.COMPLETE.value).scalar_subquery(),
        )
        return [
            SourceStatistics(
                name, own and name in hidden, self._live.get(id, 0), held, status, began or 0, succeeded or 0
            )
            for id, name, own, held, status, began, succeeded in reading.execute(query.where(~sources.c.is_removed))
            if not (own and name in removed)
        ]

    def _count_live(self, reading: ReadTransaction) -> None:
        change, began = latest_change(reading), time.monotonic()
        if change == self._counted_change or began < self._rest_until:
            return
        source = union_records.c.source_id
        query = select(source, func.count()).where(union_records.c.state == LIVE).group_by(source)
        self._live, self._counted_change = dict(reading.execute(query).all()), change
        if (took := time.monotonic() - began) > _SECONDS_THAT_DO_NOT_MATTER:
            self._rest_until = time.monotonic() + _REST * took
