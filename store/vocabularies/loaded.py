"""The vocabularies that have been loaded. Their entries are stored in short turns, and all count from one last turn."""

import time
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, select

from store.authorities.entries import STAFF
from store.authorities.models import Authority, row_from_authority
from store.database import Database, ReadTransaction, WriteTransaction, batched
from store.database.tables import authorities, vocabularies
from store.vocabularies.revision import Part, next_serial, note_revision

_ENTRIES_IN_A_TURN = 1000


@dataclass(frozen=True)
class LoadedVocabulary:
    id: int
    name: str
    file_name: str
    terms: int
    loaded_at: int


def list_vocabularies(reading: ReadTransaction) -> list[LoadedVocabulary]:
    """By name, in an order that does not depend on the database."""
    found = [LoadedVocabulary(**row) for row in reading.execute(select(vocabularies)).mappings()]
    return sorted(found, key=lambda loaded: loaded.name)


def find_vocabulary(reading: ReadTransaction, name: str) -> LoadedVocabulary | None:
    return next((loaded for loaded in list_vocabularies(reading) if loaded.name == name), None)


def stage_entries(database: Database, entries: Sequence[Authority]) -> int:
    """Gives the id under which they wait for `adopt_entries`. The caller holds the lock on loading."""
    with database.writing() as writing:
        vocabulary_id = next_serial(writing, "vocabulary")
        lowest_id = min(writing.number(select(func.min(authorities.c.id))), 0)
    # Below zero, so that the ids in the addresses of the staff's entries stay short.
    ids = range(lowest_id - len(entries), lowest_id)
    rows = (row_from_authority(entry, vocabulary_id) | {"id": id} for id, entry in zip(ids, entries, strict=True))
    for batch in batched(rows, _ENTRIES_IN_A_TURN):
        with database.writing_batch() as writing:
            writing.insert(authorities, batch)
    return vocabulary_id


def adopt_entries(writing: WriteTransaction, vocabulary_id: int, name: str, file_name: str, terms: int) -> None:
    drop_vocabulary(writing, name)
    row = {"id": vocabulary_id, "name": name, "file_name": file_name, "terms": terms, "loaded_at": int(time.time())}
    writing.insert(vocabularies, [row])


def drop_vocabulary(writing: WriteTransaction, name: str) -> None:
    writing.execute(vocabularies.delete().filter_by(name=name))
    note_revision(writing, Part.LOADED)


def erase_unused_entries(database: Database) -> None:
    """Those of a vocabulary that was replaced or removed, or whose load was cut off. The caller holds the lock."""
    owner = authorities.c.vocabulary_id
    unused = select(authorities.c.id).where(owner > STAFF, owner.not_in(select(vocabularies.c.id)))
    with database.reading() as reading:
        ids = reading.execute(unused).scalars().all()
    for batch in batched(ids, _ENTRIES_IN_A_TURN):
        with database.writing_batch() as writing:
            writing.execute(authorities.delete().where(authorities.c.id.in_(batch)))
