"""The history of harvests."""

import time
from collections import Counter
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from sqlalchemy import Row, select

from mappings.messages import Message, from_json, joined, to_json
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import runs
from store.union.repairs import repair_label
from store.union.sources import Source

COUNTS = ("added", "updated", "unchanged", "deleted", "quarantined")


class RunStatus(StrEnum):
    RUNNING = "running"
    COMPLETE = "complete"
    PARTIAL = "partial"
    FAILED = "failed"


@dataclass
class Run:
    """The names of its fields are stored, and shown by --json."""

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
    # By the keys of store.union.repairs.
    repairs: dict[str, int] = field(default_factory=dict)
    id: int = 0
    started_at: int = field(default_factory=lambda: int(time.time()))
    ended_at: int | None = None

    @property
    def message(self) -> str:
        sentences = [*self.problems, *self.warnings]
        if self.repairs:
            sentences.append(_describe_repairs(self.repairs))
        return joined(sentences)

    @property
    def was_cut_off(self) -> bool:
        """Also true of a run that is still going, which its source's lock tells apart."""
        return self.status is RunStatus.RUNNING or self.was_stopped

    def count_page(self, counts: Counter[str], echoes: int) -> None:
        self.pages += 1
        self.echoes += echoes
        for name in COUNTS:
            setattr(self, name, getattr(self, name) + counts[name])

    def mark_killed(self, problem: str) -> None:
        self.problems.append(problem)
        self.status = RunStatus.PARTIAL if self.pages else RunStatus.FAILED

    def summary(self) -> dict[str, Any]:
        return asdict(self) | {"message": self.message}


def _describe_repairs(repairs: dict[str, int]) -> Message:
    kinds = [
        Message("harvest.repair_count", "%(kind)s (%(count)s)", kind=repair_label(key), count=count)
        for key, count in repairs.items()
    ]
    return Message("harvest.repaired", "Repaired: %(kinds)s.", kinds=joined(kinds, ", "))


def start_run(writing: WriteTransaction, source: Source) -> Run:
    """The caller holds the source's lock, so a run that still says it is running was killed."""
    previous = latest_run(writing, source)
    if previous and previous.status is RunStatus.RUNNING:
        previous.mark_killed(
            Message("harvest.killed", "The run was stopped before its end. The next one went on from its last page.")
        )
        save_run(writing, previous)
    run = Run(source.name, id=writing.next_id(runs))
    writing.insert(runs, [_to_row(run) | {"source_id": source.id}])
    return run


def save_run(writing: WriteTransaction, run: Run) -> None:
    writing.update(runs, [_to_row(run)])


def recent_runs(reading: ReadTransaction, source: Source, limit: int) -> list[Run]:
    """The latest first."""
    query = select(runs).where(runs.c.source_id == source.id).order_by(runs.c.id.desc()).limit(limit)
    return [_from_row(row) for row in reading.execute(query)]


def latest_run(reading: ReadTransaction, source: Source) -> Run | None:
    found = recent_runs(reading, source, 1)
    if not found:
        return None
    return found[0]


def _to_row(run: Run) -> dict[str, Any]:
    return {
        "id": run.id,
        "status": run.status,
        "report": to_json(vars(run)),
        "started_at": run.started_at,
        "ended_at": run.ended_at,
    }


def _from_row(row: Row[Any]) -> Run:
    fields = from_json(row.report)
    fields["status"] = RunStatus(row.status)
    return Run(**fields)
