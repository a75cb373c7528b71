"""Which code made the renderings and the union records, and how far making them again has got.

An index keeps its own version, since it may be on another machine, or lost.
"""

import json
from dataclasses import asdict, dataclass

from sqlalchemy import Table, func, select

from store.database import ReadTransaction, WriteTransaction
from store.database.tables import publications, union_records
from store.versions import code_version


@dataclass(frozen=True)
class RefreshState:
    """Of the rows up to `last_id`, those after `done_through` are still by older code than `version`."""

    version: str
    last_id: int
    done_through: int = 0
    # Rows that this version could not make again. They stay as they were.
    failed: int = 0

    @property
    def is_done(self) -> bool:
        return self.done_through >= self.last_id


@dataclass(frozen=True)
class DerivedData:
    name: str
    table: Table
    # The modules and packages whose code decides what it is.
    modules: tuple[str, ...]

    def state(self, reading: ReadTransaction) -> RefreshState:
        stored = reading.fact(self._fact)
        if stored:
            state = RefreshState(**json.loads(stored))
            if state.version == code_version(*self.modules):
                return state
        return self.nothing_done(reading)

    def nothing_done(self, reading: ReadTransaction) -> RefreshState:
        return RefreshState(code_version(*self.modules), last_id=reading.number(select(func.max(self.table.c.id))))

    def save(self, writing: WriteTransaction, state: RefreshState) -> None:
        writing.set_fact(self._fact, json.dumps(asdict(state)))

    @property
    def _fact(self) -> str:
        return f"version of {self.name}"


RENDERINGS = DerivedData("renderings", publications, modules=("mappings.formats", "store.publications.publisher"))
UNION_RECORDS = DerivedData(
    "union records", union_records, modules=("mappings.readers", "mappings.mapper", "mappings.republication")
)


def note_versions_of_empty(writing: WriteTransaction) -> None:
    """All that an empty table comes to hold is made by this code, and need not be made again."""
    for derived in (RENDERINGS, UNION_RECORDS):
        state = derived.nothing_done(writing)
        if state.is_done:
            derived.save(writing, state)
