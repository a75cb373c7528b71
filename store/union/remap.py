"""Maps union records again from their stored XML: outside the write turn, and then stored in a short one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, select

from mappings.mapper import build_mapper
from mappings.markup import parse
from mappings.readers.payloads import UnreadablePayload
from mappings.republication import is_plain_dublin_core, write_dublin_core
from mappings.union_record import UnionRecord
from store.database import BATCH_SIZE, Database, ReadTransaction, WriteTransaction
from store.database.tables import union_records
from store.union.sources import Source, sources_by_id


@dataclass(frozen=True)
class RemappedRecord:
    number: int
    source: Source
    oai_identifier: str
    xml: bytes
    # Of the XML, by which a later harvest of the record is noticed.
    digest: str
    before: UnionRecord
    # None where the payload can no longer be read. The record then stays as it was.
    after: UnionRecord | None

    @property
    def is_changed(self) -> bool:
        return self.after is not None and self.after.to_json() != self.before.to_json()

    @property
    def is_served_as_mapped(self) -> bool:
        """Whether /union/oai writes its oai_dc from the union record, rather than passing its payload on."""
        return bool(self.source.options.rules) or not is_plain_dublin_core(self.xml)

    @property
    def changes_dublin_core(self) -> bool:
        return self.after is not None and write_dublin_core(self.after) != write_dublin_core(self.before)


def remap_batch(reading: ReadTransaction, after: int, *conditions: ColumnElement[bool]) -> list[RemappedRecord]:
    """The next live records by number. Nothing is stored."""
    query = select(union_records).where(union_records.c.id > after, union_records.c.state == "live", *conditions)
    rows = reading.execute(query.order_by(union_records.c.id).limit(BATCH_SIZE)).all()
    sources = sources_by_id(reading, {row.source_id for row in rows})
    mappers = {id: build_mapper(source.options.rules) for id, source in sources.items()}
    batch = []
    for row in rows:
        try:
            record = mappers[row.source_id](parse(row.xml, huge=True), row.oai_identifier)
        except UnreadablePayload:
            record = None
        remapped = RemappedRecord(
            number=row.id,
            source=sources[row.source_id],
            oai_identifier=row.oai_identifier,
            xml=row.xml,
            digest=row.digest,
            before=UnionRecord.from_json(row.record),
            after=record,
        )
        batch.append(remapped)
    return batch


def store_remapped(writing: WriteTransaction, batch: Sequence[RemappedRecord], *, moves_datestamp: bool) -> None:
    """A record that was harvested, removed or mapped again since it was read is newer, and is left alone."""
    columns = union_records.c["id", "digest", "record"]
    query = select(*columns).where(union_records.c.id.in_([remapped.number for remapped in batch]))
    stored = {row.id: row for row in writing.execute(query)}
    sources = sources_by_id(writing, {remapped.source.id for remapped in batch})
    rows = []
    for remapped in batch:
        now = stored[remapped.number]
        if sources[remapped.source.id].options.rules != remapped.source.options.rules:
            continue
        if now.digest != remapped.digest or UnionRecord.from_json(now.record) != remapped.before:
            continue
        record = remapped.after or remapped.before
        row = {"id": remapped.number, "record": record.to_json(), "change_id": writing.change_id}
        if moves_datestamp:
            row["served_change_id"] = writing.change_id
        rows.append(row)
    writing.update(union_records, rows)


def remap_source(database: Database, source: Source) -> Counter[str]:
    """After its rules were changed. Counts updated, unchanged and unreadable."""
    counts = Counter[str]()
    after = 0
    while True:
        with database.reading() as reading:
            batch = remap_batch(reading, after, union_records.c.source_id == source.id)
        if not batch:
            return counts
        changed = []
        for remapped in batch:
            if remapped.after is None:
                counts["unreadable"] += 1
            elif remapped.is_changed:
                counts["updated"] += 1
                changed.append(remapped)
            else:
                counts["unchanged"] += 1
        if changed:
            with database.writing() as writing:
                # What was served under the earlier rules is not known, so any change may be one to that.
                store_remapped(writing, changed, moves_datestamp=True)
        after = batch[-1].number
