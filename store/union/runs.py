"""The history of harvests."""

import time
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from sqlalchemy import Row, select

from mappings.messages import Message, from_json, joined, to_json
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import runs
from store.union.sources import Source

COUNTS = ("added", "updated", "unchanged", "deleted", "quarantined")


class RunStatus(StrEnum):
    RUNNING = "running"
    COMPLETE = "complete"
    PARTIAL = "partial"
    FAILED = "failed"


@dataclass
class Run:
    source: str
    status: RunStatus = RunStatus.RUNNING
    added: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    quarantined: int = 0
    pages: int = 0
    # Records that came by way of another catalogue and are here already.
    echoes: int = 0
    is_full: bool = False
    was_stopped: bool = False
    was_notified: bool = False
    # Why the run is not complete.
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    repairs: dict[str, int] = field(default_factory=dict)
    id: int = 0
    started_at: int = field(default_factory=lambda: int(time.time()))
    ended_at: int | None = None

    @property
    def message(self) -> str:
        kinds = [
            Message("harvest.repair_count", "%(kind)s (%(count)s)", kind=Message("", kind), count=count)
            for kind, count in self.repairs.items()
        ]
        repaired = [Message("harvest.repaired", "Repaired: %(kinds)s.", kinds=joined(kinds, ", "))] if kinds else []
        return joined([*self.problems, *self.warnings, *repaired])

    @property
    def was_cut_off(self) -> bool:
        """Also true of a run that is still going, which its source's lock tells apart."""
        return self.status is RunStatus.RUNNING or self.was_stopped

    def summary(self) -> dict[str, Any]:
        return asdict(self) | {"message": self.message}


def _run(row: Row[Any]) -> Run:
    return Run(**from_json(row.report) | {"status": RunStatus(row.status)})


def start_run(writing: WriteTransaction, source: Source) -> Run:
    """The caller holds the source's lock, so a run that still says it is running was killed."""
    for killed in recent_runs(writing, source, 1):
        if killed.status is RunStatus.RUNNING:
            killed.problems.append(
                Message(
                    "harvest.killed", "The run was stopped before its end. The next one went on from its last page."
                )
            )
            killed.status = RunStatus.PARTIAL if killed.pages else RunStatus.FAILED
            save_run(writing, killed)
    run = Run(source.name, id=writing.next_id(runs))
    writing.insert(runs, [_row(run) | {"source_id": source.id}])
    return run


def save_run(writing: WriteTransaction, run: Run) -> None:
    writing.update(runs, [_row(run)])


def recent_runs(reading: ReadTransaction, source: Source, limit: int) -> list[Run]:
    query = select(runs).where(runs.c.source_id == source.id).order_by(runs.c.id.desc()).limit(limit)
    return [_run(row) for row in reading.execute(query)]


def _row(run: Run) -> dict[str, Any]:
    times = {"started_at": run.started_at, "ended_at": run.ended_at}
    return {"id": run.id, "status": run.status, "report": to_json(vars(run)), **times}
