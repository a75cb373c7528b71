"""Maps a source's records again from their stored XML."""

from collections import Counter
from collections.abc import Callable

from sqlalchemy import select

from mappings.readers.payloads import UnreadablePayload
from mappings.union_record import UnionRecord
from store.database import BATCH, Database
from store.database.tables import union_records
from store.union.sources import Source


def remap(database: Database, source: Source, read: Callable[[bytes, str], UnionRecord]) -> Counter[str]:
    """Counts updated, unchanged and unreadable. Each batch commits by itself, so other writers get their turns."""
    counts, after = Counter[str](), 0
    query = select(union_records).filter_by(source_id=source.id, state="live").order_by("id").limit(BATCH)
    while True:
        with database.writing() as writing:
            rows, changed = writing.execute(query.where(union_records.c.id > after)).all(), []
            for row in rows:
                try:
                    record = read(row.xml, row.oai_identifier).to_json()
                except UnreadablePayload:
                    counts["unreadable"] += 1
                    continue
                counts["unchanged" if record == row.record else "updated"] += 1
                if record != row.record:
                    stamps = {"change_id": writing.change_id, "served_change_id": writing.change_id}
                    changed.append({"id": row.id, "record": record, **stamps})
            writing.update(union_records, changed)
        if not rows:
            return counts
        after = rows[-1].id
