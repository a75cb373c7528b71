"""Maps the union records again from their raw XML, with no harvest."""

import hashlib
import logging
from dataclasses import replace
from typing import Any

from mappings.republication import public_payload, write_dublin_core
from mappings.union_record import UnionRecord
from store.database import Database
from store.database.tables import union_records
from store.derived_data import UNION_RECORDS, RefreshState
from store.union.remap import RemappedRecord, remap_batch, store_remapped

_WRITER_FACT = "union dublin core"
# Release 0.1.0 stored no such fact.
_WRITER_OF_FIRST_RELEASE = "60b376e4cbef4dfd"

_log = logging.getLogger(__name__)


def refresh_union_records(database: Database, wait_seconds: int | None) -> RefreshState:
    """The next batch, which commits together with its checkpoint."""
    with database.reading() as reading:
        state = UNION_RECORDS.state(reading)
        batch = remap_batch(reading, state.done_through, union_records.c.id <= state.last_id)
        is_writer_new = (reading.fact(_WRITER_FACT) or _WRITER_OF_FIRST_RELEASE) != writer_digest()

    served_anew = []
    only_searched_anew = []
    failed = 0
    for remapped in batch:
        if remapped.after is None:
            failed += 1
            _log.error(
                "%s of %s could not be mapped again, and stays as it was.",
                remapped.oai_identifier,
                remapped.source.name,
            )
        if _is_served_anew(remapped, is_writer_new):
            served_anew.append(remapped)
        elif remapped.is_changed:
            only_searched_anew.append(remapped)

    through = batch[-1].number if batch else state.last_id
    state = replace(state, done_through=through, failed=state.failed + failed)
    with database.writing(wait_seconds) as writing:
        store_remapped(writing, served_anew, moves_datestamp=True)
        store_remapped(writing, only_searched_anew, moves_datestamp=False)
        UNION_RECORDS.save(writing, state)
        if state.is_done:
            writing.set_fact(_WRITER_FACT, writer_digest())
    return state


def _is_served_anew(remapped: RemappedRecord, is_writer_new: bool) -> bool:
    """Whether /union/oai now gives other bytes for it, in any format."""
    if not (remapped.is_changed or is_writer_new):
        return False
    if remapped.is_served_as_mapped and (is_writer_new or remapped.changes_dublin_core):
        return True
    # Its own format is passed on less its private parts. A record that has such parts, and is now read otherwise,
    # may have lost more of them.
    return remapped.is_changed and public_payload(remapped.xml) != remapped.xml


def writer_digest() -> str:
    """Tells whether union records are now written otherwise as oai_dc.

    That XML is written for each request and never stored, so there are no old bytes to compare with. A record that
    has every field stands in for them all.
    """
    sample: dict[str, Any] = {"year_from": 1736, "year_to": 1795, "url": "page", "thumbnail": "thumbnail"}
    for name, default in UnionRecord._field_defaults.items():
        if default == ():
            sample[name] = (f"first {name}", f"second {name}")
    return hashlib.sha256(write_dublin_core(UnionRecord(**sample))).hexdigest()[:16]
