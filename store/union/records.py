"""Harvested records as researchers meet them: each with its source."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Row, func, select

from mappings.datestamps import datestamp
from mappings.union_record import UnionRecord
from store.database import ReadTransaction
from store.database.tables import union_records
from store.union.sources import Source, all_sources, sources_by_id

# The address under which the installation harvests itself. It cannot exist, and is swapped for the real one on show.
OWN_SITE = "http://lianmu.invalid"

_SITEMAP_SIZE = 40_000
_NAMES = ("id", "public_id", "source_id", "oai_identifier", "datestamp", "sets", "harvested_at", "record")
_COLUMNS = [union_records.c[name] for name in _NAMES]


class HarvestedRecord(NamedTuple):
    number: int
    id: str
    source: Source
    oai_identifier: str
    datestamp: str
    sets: tuple[str, ...]
    harvested_at: int
    record: UnionRecord

    @property
    def holder(self) -> str:
        return self.record.holders[0] if self.record.holders else self.source.title

    @property
    def collections(self) -> list[str]:
        return list(dict.fromkeys(self.source.info.set_names.get(spec, spec) for spec in self.sets))

    def at_site(self, site: str) -> "HarvestedRecord":
        """With the links of an own record pointing at this address."""
        if not self.source.is_own:
            return self

        def moved(link: str) -> str:
            return site + link.removeprefix(OWN_SITE) if link.startswith(OWN_SITE) else link

        record = self.record
        url, thumbnail = (link and moved(link) for link in (record.url, record.thumbnail))
        images = tuple(map(moved, record.images))
        return self._replace(record=record._replace(url=url, thumbnail=thumbnail, images=images))


def _entry(row: Row[*tuple[Any, ...]], sources: Mapping[int, Source]) -> HarvestedRecord:
    # Unpacked, since asking a row for a column by name is slow.
    number, id, source_id, identifier, stamp, sets, harvested_at, record = row
    specs = tuple(filter(None, sets.split("\n")))
    return HarvestedRecord(
        number, id, sources[source_id], identifier, stamp, specs, harvested_at, UnionRecord.from_json(record)
    )


def _live_entries(reading: ReadTransaction, condition: ColumnElement[bool]) -> list[HarvestedRecord]:
    rows = [row for row in reading.execute(select(*_COLUMNS).where(condition)) if row.record]
    sources = sources_by_id(reading, {row.source_id for row in rows})
    return [_entry(row, sources) for row in rows]


def find_record(reading: ReadTransaction, id: str) -> HarvestedRecord | None:
    return next(iter(_live_entries(reading, union_records.c.public_id == id)), None)


def records_by_number(reading: ReadTransaction, numbers: Sequence[int]) -> list[HarvestedRecord]:
    """In the order given, less any that were removed since the index saw them."""
    found = {each.number: each for each in _live_entries(reading, union_records.c.id.in_(numbers))}
    return [found[number] for number in numbers if number in found]


def latest_change(reading: ReadTransaction) -> int:
    return reading.number(select(func.max(union_records.c.change_id)))


def changed_records(reading: ReadTransaction, after: int) -> Iterator[tuple[int, HarvestedRecord | None]]:
    """Each record that a later change touched, by number, with None for one that is gone."""
    sources = {each.id: each for each in all_sources(reading, with_removed=True)}
    query = select(*_COLUMNS).where(union_records.c.change_id > after).execution_options(yield_per=1000)
    for rows in reading.execute(query).partitions():
        yield from [(row[0], _entry(row, sources) if row[-1] else None) for row in rows]


def sitemap_pages(reading: ReadTransaction) -> int:
    return reading.number(select(func.max(union_records.c.id))) // _SITEMAP_SIZE + 1


def sitemap_entries(reading: ReadTransaction, page: int) -> list[tuple[str, str]]:
    """The id and the time of the last change of each record on that page."""
    on_page = union_records.c.id.between((page - 1) * _SITEMAP_SIZE, page * _SITEMAP_SIZE - 1)
    query = select(union_records.c.public_id, union_records.c.harvested_at).filter_by(state="live").where(on_page)
    return [(id, datestamp(moment)) for id, moment in reading.execute(query)]
