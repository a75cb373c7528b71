"""The queue of changes that may alter records' links. A row commits with its change, so no crash can lose it."""

import json
from dataclasses import asdict, dataclass

from sqlalchemy import select

from store.database import ReadTransaction, WriteTransaction
from store.database.tables import relinkings
from store.vocabularies.revision import next_serial


@dataclass(frozen=True)
class Scope:
    """The records that a change can affect."""

    # Those that have one of these, or a concept that has it as a label.
    labels: tuple[str, ...] = ()
    values: tuple[str, ...] = ()
    concept_ids: tuple[str, ...] = ()
    record_ids: tuple[str, ...] = ()
    is_everything: bool = False


@dataclass(frozen=True)
class Relinking:
    id: int
    scope: Scope
    # It has been applied to an index that is being replaced, and waits for the replacement.
    is_applied: bool


def queue_relinking(writing: WriteTransaction, scope: Scope) -> None:
    row = {"id": next_serial(writing, "relinking"), "scope": json.dumps(asdict(scope)), "is_applied": False}
    writing.insert(relinkings, [row])


def list_relinkings(reading: ReadTransaction) -> list[Relinking]:
    found = []
    for row in reading.execute(select(relinkings).order_by("id")):
        fields = json.loads(row.scope)
        is_everything = fields.pop("is_everything")
        scope = Scope(**{name: tuple(texts) for name, texts in fields.items()}, is_everything=is_everything)
        found.append(Relinking(row.id, scope, row.is_applied))
    return found


def mark_applied(writing: WriteTransaction, relinking: Relinking) -> None:
    writing.update(relinkings, [{"id": relinking.id, "is_applied": True}])


def erase_relinking(writing: WriteTransaction, relinking: Relinking) -> None:
    writing.execute(relinkings.delete().filter_by(id=relinking.id))
