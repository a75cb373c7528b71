"""Renders what is published again, from each record's approved version. A draft is never read."""

import logging
from collections import defaultdict
from dataclasses import replace

from sqlalchemy import select

from store.collections.collections import Collection, all_collections
from store.database import Database, ReadTransaction
from store.database.tables import publications
from store.derived_data import RENDERINGS, RefreshState
from store.operations.publication import republish
from store.publications.publisher import RenderedRecord, find_approved, public_views, render_record

# Few enough that storing them keeps no other writer waiting.
_BATCH_SIZE = 200

_log = logging.getLogger(__name__)


def refresh_renderings(database: Database, wait_seconds: int | None) -> RefreshState:
    """The next batch, which commits together with its checkpoint."""
    with database.reading() as reading:
        state = RENDERINGS.state(reading)
        through = min(state.done_through + _BATCH_SIZE, state.last_id)
        keys = _public_keys(reading, state.done_through, through)
        prepared = {}
        failed = 0
        for collection in all_collections(reading):
            if collection.id in keys:
                prepared[collection.id] = _render(reading, collection, keys[collection.id])
                failed += len(keys[collection.id]) - len(prepared[collection.id])

    with database.writing_batch(wait_seconds) as writing:
        # All is read again: a record may have been withdrawn or approved anew meanwhile, or its profile changed.
        for collection in all_collections(writing):
            rendered = prepared.get(collection.id)
            if rendered:
                approved = find_approved(writing, collection, [record.view.key for record in rendered])
                republish(writing, collection, approved, rendered)
        state = replace(state, done_through=through, failed=state.failed + failed)
        RENDERINGS.save(writing, state)
    return state


def _public_keys(reading: ReadTransaction, after: int, through: int) -> dict[int, list[str]]:
    """By collection."""
    query = select(publications.c.collection_id, publications.c.key).where(
        publications.c.id.between(after + 1, through), publications.c.fields.is_not(None)
    )
    keys = defaultdict(list)
    for collection_id, key in reading.execute(query):
        keys[collection_id].append(key)
    return dict(keys)


def _render(reading: ReadTransaction, collection: Collection, keys: list[str]) -> list[RenderedRecord]:
    rendered = []
    for view in public_views(reading, collection, find_approved(reading, collection, keys)):
        try:
            rendered.append(render_record(collection, view))
        except Exception as error:
            # A writer's fault on one odd record must not keep all later ones as they were.
            _log.error(
                "%s %s could not be rendered again, and is served as it was: %r", collection.name, view.key, error
            )
    return rendered
