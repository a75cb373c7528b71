"""Maps union records again from their stored XML: outside the write turn, and then stored in a short one."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Row, select

from mappings import republication
from mappings.mapper import Mapper, build_mapper
from mappings.markup import parse
from mappings.readers.payloads import UnreadablePayload
from mappings.union_record import UnionRecord
from store.database import BATCH_SIZE, Database, ReadTransaction, WriteTransaction
from store.database.tables import union_records
from store.union.sources import Source, sources_by_id

# Of the oai_dc that release 0.1.0 wrote for the sample in `_writes_as_first_release`.
_SAMPLE_DIGEST_OF_FIRST_RELEASE = "60b376e4cbef4dfd"


@dataclass(frozen=True)
class RemappedRecord:
    # As it was stored when it was read.
    row: Row[Any]
    source: Source
    # One whose payload can no longer be read keeps its earlier record.
    is_readable: bool
    record_json: str
    served_digest: str
    is_served_otherwise: bool

    @property
    def is_changed(self) -> bool:
        return bool(self.record_json != self.row.record)

    @property
    def must_be_stored(self) -> bool:
        return self.is_changed or self.served_digest != self.row.served_digest


def remap_batch(reading: ReadTransaction, after: int, *conditions: ColumnElement[bool]) -> list[RemappedRecord]:
    """The next live records by number. Nothing is stored."""
    query = select(union_records).where(union_records.c.id > after, union_records.c.state == "live", *conditions)
    rows = reading.execute(query.order_by(union_records.c.id).limit(BATCH_SIZE)).all()
    sources = sources_by_id(reading, {row.source_id for row in rows})
    mappers = {id: build_mapper(source.options.rules) for id, source in sources.items()}
    return [_remap(row, sources[row.source_id], mappers[row.source_id]) for row in rows]


def store_remapped(writing: WriteTransaction, batch: Sequence[RemappedRecord]) -> None:
    """A datestamp moves only if what is served does, and the index follows only a record that has changed."""
    batch = [remapped for remapped in batch if remapped.must_be_stored]
    columns = union_records.c["id", "digest", "record", "change_id", "served_change_id"]
    query = select(*columns).where(union_records.c.id.in_([remapped.row.id for remapped in batch]))
    rows_now = {row.id: row for row in writing.execute(query)}
    sources_now = sources_by_id(writing, {remapped.source.id for remapped in batch})
    updates = []
    for remapped in batch:
        row = rows_now[remapped.row.id]
        # It has been harvested, removed or given other rules since it was read, so what is stored is the newer.
        if row.digest != remapped.row.digest or row.record != remapped.row.record:
            continue
        if sources_now[remapped.source.id].options.rules != remapped.source.options.rules:
            continue
        update = row._asdict() | {"record": remapped.record_json, "served_digest": remapped.served_digest}
        if remapped.is_changed or remapped.is_served_otherwise:
            update["change_id"] = writing.change_id
        if remapped.is_served_otherwise:
            update["served_change_id"] = writing.change_id
        updates.append(update)
    writing.update(union_records, updates)


def remap_source(database: Database, source: Source) -> Counter[str]:
    """After its rules were changed. Counts updated, unchanged and unreadable."""
    counts = Counter[str]()
    after = 0
    while True:
        with database.reading() as reading:
            batch = remap_batch(reading, after, union_records.c.source_id == source.id)
        if not batch:
            return counts
        with database.writing_batch() as writing:
            store_remapped(writing, batch)
        for remapped in batch:
            if not remapped.is_readable:
                counts["unreadable"] += 1
            elif remapped.is_changed:
                counts["updated"] += 1
            else:
                counts["unchanged"] += 1
        after = batch[-1].row.id


def _remap(row: Row[Any], source: Source, mapper: Mapper) -> RemappedRecord:
    earlier = UnionRecord.from_json(row.record)
    payload = parse(row.xml, huge=True)
    try:
        record = mapper(payload, row.oai_identifier)
        is_readable = True
    except UnreadablePayload:
        record = earlier
        is_readable = False
    digest = republication.served_digest(payload, row.xml, record, has_rules=bool(source.options.rules))
    if row.served_digest is None:
        is_served_otherwise = _differs_from_first_release(row.xml, earlier, record, digest)
    else:
        is_served_otherwise = digest != row.served_digest
    return RemappedRecord(row, source, is_readable, record.to_json(), digest, is_served_otherwise)


def _differs_from_first_release(xml: bytes, earlier: UnionRecord, record: UnionRecord, digest: str) -> bool:
    """Release 0.1.0 stored no digest, so what it served can only be worked out with today's code."""
    if not digest:
        # It is passed on as it came.
        return False
    if not _writes_as_first_release():
        return True
    if record.to_json() == earlier.to_json():
        return False
    may_have_lost_private_parts = republication.public_payload(xml) != xml
    if may_have_lost_private_parts:
        return True
    return republication.write_dublin_core(record) != republication.write_dublin_core(earlier)


@cache
def _writes_as_first_release() -> bool:
    """Judged by a record that has every field."""
    sample: dict[str, Any] = {"year_from": 1736, "year_to": 1795, "url": "page", "thumbnail": "thumbnail"}
    for name, default in UnionRecord._field_defaults.items():
        if default == ():
            sample[name] = (f"first {name}", f"second {name}")
    xml = republication.write_dublin_core(UnionRecord(**sample))
    return hashlib.sha256(xml).hexdigest()[:16] == _SAMPLE_DIGEST_OF_FIRST_RELEASE
