"""Changes to all of a source's records, a batch in each write turn. The caller holds the source's lock."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import select

from store.database import Database
from store.database.tables import quarantine, union_records
from store.union.pages import live_conditions, make_tombstones
from store.union.sources import Source, save_harvest_state

_RECORDS_IN_A_TURN = 1000


def remove_records(database: Database, source: Source, *, unseen_since: int | None = None) -> int:
    """Turn the source's records into tombstones: all of them, or those that no walk has met since that one."""
    removed = 0
    for numbers in _live_batches(database, source, unseen_since):
        with database.writing_batch() as writing:
            removed += make_tombstones(writing, union_records.c.id.in_(numbers))
    unreadable = select(quarantine.c.oai_identifier).filter_by(source_id=source.id)
    if unseen_since is not None:
        unreadable = unreadable.where(quarantine.c.walk < unseen_since)
    is_in_batch = quarantine.c.oai_identifier.in_(unreadable.limit(_RECORDS_IN_A_TURN).correlate(None))
    while True:
        with database.writing_batch() as writing:
            deletion = writing.execute(quarantine.delete().where(quarantine.c.source_id == source.id, is_in_batch))
        if deletion.rowcount < _RECORDS_IN_A_TURN:
            return removed


def reindex_if_owed(database: Database, source: Source) -> Source:
    """Have the index take the source's records again. If this is cut off, the next run does it."""
    if not source.state.owes_reindex:
        return source
    for numbers in _live_batches(database, source):
        with database.writing_batch() as writing:
            touch = union_records.update().where(union_records.c.id.in_(numbers))
            writing.execute(touch.values(change_id=writing.change_id))
    with database.writing() as writing:
        return save_harvest_state(writing, source, replace(source.state, owes_reindex=False))


def _live_batches(database: Database, source: Source, unseen_since: int | None = None) -> Iterator[list[int]]:
    live = select(union_records.c.id).where(*live_conditions(source, unseen_since))
    batch = live.order_by(union_records.c.id).limit(_RECORDS_IN_A_TURN)
    after = 0
    while True:
        with database.reading() as reading:
            numbers = list(reading.execute(batch.where(union_records.c.id > after)).scalars())
        if not numbers:
            return
        yield numbers
        after = numbers[-1]
