"""The site's address is inside the records that are served, so a new address is a change to those that hold it."""

from collections import defaultdict

from sqlalchemy import func, select

from mappings.markup import SITE
from store.database import Database, WriteTransaction
from store.database.tables import publications, renderings, sources, union_records

_SERVED_BASE_URL = "served_base_url"
# Few enough that moving them keeps no other writer waiting.
_RECORDS_IN_A_TURN = 2000


def update_served_base_url(database: Database, base_url: str) -> None:
    """Before anything is served. The address is noted last, so the next start makes up for one that was cut off."""
    with database.reading() as reading:
        previous = reading.fact(_SERVED_BASE_URL)
    if previous == base_url:
        return
    if previous is not None:
        _move_datestamps(database)
    with database.writing() as writing:
        writing.set_fact(_SERVED_BASE_URL, base_url)


def _move_datestamps(database: Database) -> None:
    for table, move in ((publications, _move_renderings), (union_records, _move_union_records)):
        with database.reading() as reading:
            last_id = reading.number(select(func.max(table.c.id)))
        for first_id in range(1, last_id + 1, _RECORDS_IN_A_TURN):
            with database.writing_batch() as writing:
                move(writing, first_id, first_id + _RECORDS_IN_A_TURN - 1)


def _move_renderings(writing: WriteTransaction, first_id: int, last_id: int) -> None:
    """A format or a crosswalk may have no place for a link."""
    site_mark = SITE.encode()
    live = select(renderings).where(
        renderings.c.publication_id.between(first_id, last_id), renderings.c.xml.is_not(None)
    )
    ids_by_prefix = defaultdict(list)
    for row in writing.execute(live.execution_options(yield_per=100)):
        if site_mark in row.xml:
            ids_by_prefix[row.prefix].append(row.publication_id)
    for prefix, ids in ids_by_prefix.items():
        with_address = renderings.update().filter_by(prefix=prefix).where(renderings.c.publication_id.in_(ids))
        writing.execute(with_address.values(change_id=writing.change_id))


def _move_union_records(writing: WriteTransaction, first_id: int, last_id: int) -> None:
    """Each record of an own collection has the address in its provenance. No other source's record has it at all."""
    own_sources = select(sources.c.id).where(sources.c.is_own)
    is_live_and_own = (
        union_records.c.id.between(first_id, last_id),
        union_records.c.state == "live",
        # Adding zero keeps the database from reading the whole source by its index.
        (union_records.c.source_id + 0).in_(own_sources),
    )
    if writing.scalar(select(union_records.c.id).where(*is_live_and_own).limit(1)) is None:
        return
    # A list of recent changes is found by `change_id`, so that must never be the earlier of the two.
    stamps = {"served_change_id": writing.change_id, "change_id": writing.change_id}
    writing.execute(union_records.update().where(*is_live_and_own).values(stamps))
