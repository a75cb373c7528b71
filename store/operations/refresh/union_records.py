"""Maps the union records again from their raw XML, with no harvest."""

import logging
from dataclasses import replace

from store.database import Database
from store.database.tables import union_records
from store.derived_data import UNION_RECORDS, RefreshState
from store.union.remap import remap_batch, store_remapped

_log = logging.getLogger(__name__)


def refresh_union_records(database: Database, wait_seconds: int | None) -> RefreshState:
    """The next batch, which commits together with its checkpoint."""
    with database.reading() as reading:
        state = UNION_RECORDS.state(reading)
        batch = remap_batch(reading, state.done_through, union_records.c.id <= state.last_id)

    unreadable = [remapped for remapped in batch if not remapped.is_readable]
    for remapped in unreadable:
        identifier = remapped.row.oai_identifier
        _log.error("%s of %s could not be mapped again, and stays as it was.", identifier, remapped.source.name)

    through = batch[-1].row.id if batch else state.last_id
    state = replace(state, done_through=through, failed=state.failed + len(unreadable))
    with database.writing_batch(wait_seconds) as writing:
        store_remapped(writing, batch)
        UNION_RECORDS.save(writing, state)
    return state
