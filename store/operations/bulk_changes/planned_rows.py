"""The rows of an import, checked against a snapshot of the collection and waiting to be saved."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sqlalchemy import select

from mappings.schema.tree import Tree
from store.database import Database, ReadTransaction, WriteTransaction
from store.database.tables import planned_batches


@dataclass(frozen=True)
class PlannedRow:
    """It is stored as JSON, so a later version must still take these fields."""

    sheet: str | None
    number: int
    key: str
    stem: str
    # None where the record stays as it is, and is only to be published.
    tree: Tree | None
    # Of the stored record that the row was checked against. Zero where there was none.
    revision: int
    was_deleted: bool
    is_withheld: bool

    @property
    def is_new(self) -> bool:
        """Whether it found its key free."""
        return self.revision == 0 or self.was_deleted

    def to_json(self) -> str:
        return json.dumps(vars(self), ensure_ascii=False, separators=(",", ":"))


def batch_document(rows: Sequence[str]) -> str:
    """Of rows that are JSON already."""
    return f"[{','.join(rows)}]"


def store_batch(writing: WriteTransaction, collection: str, position: int, document: str) -> None:
    writing.insert(planned_batches, [{"collection": collection, "position": position, "document": document}])


def store_batches(database: Database, collection: str, documents: Iterable[str]) -> None:
    """A turn for each."""
    for position, document in enumerate(documents):
        with database.writing_batch() as writing:
            store_batch(writing, collection, position, document)


def load_batch(reading: ReadTransaction, collection: str, position: int) -> list[PlannedRow]:
    """Empty after the last."""
    document = reading.scalar(select(planned_batches.c.document).filter_by(collection=collection, position=position))
    return [PlannedRow(**row) for row in json.loads(document or "[]")]


def remove_batch(writing: WriteTransaction, collection: str, position: int) -> None:
    writing.execute(planned_batches.delete().filter_by(collection=collection, position=position))


def discard_batches(database: Database, collection: str) -> None:
    """Those of an import that ended before it was accepted."""
    with database.reading() as reading:
        positions = reading.execute(select(planned_batches.c.position).filter_by(collection=collection)).scalars().all()
    for position in positions:
        with database.writing_batch() as writing:
            remove_batch(writing, collection, position)
