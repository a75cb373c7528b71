"""Harvested records as researchers meet them: each with its source."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import chain
from typing import Any

from sqlalchemy import ColumnElement, Row, func, select

from mappings.dates import Years
from mappings.datestamps import datestamp
from mappings.enrichment.enricher import Enricher
from mappings.enrichment.findings import Enrichment
from mappings.union_record import UnionRecord
from mappings.vocabulary.concepts import Concept
from store.database import ReadTransaction
from store.database.tables import union_records
from store.union.backlog import find_backlogs, stale_among, with_current_sets
from store.union.sources import Source, all_sources, own_sources, sources_by_id
from store.vocabularies.current import current_enricher

# The address under which the installation harvests itself. It cannot exist, and is swapped for the real one on show.
OWN_SITE = "http://lianmu.invalid"

_SITEMAP_SIZE = 40_000
_COLUMNS = union_records.c[
    "id", "public_id", "source_id", "oai_identifier", "datestamp", "sets", "harvested_at", "record"
]


@dataclass
class HarvestedRecord:
    # Its row, and its document in the index.
    number: int
    # As in /records/<id>.
    id: str
    source: Source
    oai_identifier: str
    datestamp: str
    sets: tuple[str, ...]
    harvested_at: int
    record: UnionRecord
    enricher: Enricher

    @cached_property
    def enrichment(self) -> Enrichment:
        """It is stored nowhere but in the index, so it cannot enter what is republished."""
        return self.enricher.enrich(self.record, self.id)

    @cached_property
    def concepts(self) -> tuple[Concept, ...]:
        """Those that it is linked to, and all that are broader."""
        lineage = self.enricher.vocabulary.lineage
        lineages = [lineage(link.concept) for link in self.enrichment.links if not link.is_mention]
        return tuple(dict.fromkeys(chain.from_iterable(lineages)))

    @property
    def years(self) -> Years | None:
        """The holder's, or else those that were inferred."""
        if self.record.year_from is not None and self.record.year_to is not None:
            return Years(self.record.year_from, self.record.year_to)
        if self.enrichment.years:
            return self.enrichment.years.years
        return None

    @property
    def holder(self) -> str:
        if self.record.holders:
            return self.record.holders[0]
        return self.source.title

    @property
    def collections(self) -> list[str]:
        names = [self.source.info.set_names.get(spec, spec) for spec in self.sets]
        return list(dict.fromkeys(names))

    def at_site(self, site: str) -> "HarvestedRecord":
        """With the links of an own record pointing at this address."""
        if not self.source.is_own:
            return self
        record = self.record._replace(images=tuple(_at_site(image, site) for image in self.record.images))
        if record.url:
            record = record._replace(url=_at_site(record.url, site))
        if record.thumbnail:
            record = record._replace(thumbnail=_at_site(record.thumbnail, site))
        return replace(self, record=record)


def _at_site(link: str, site: str) -> str:
    if link.startswith(OWN_SITE):
        return site + link.removeprefix(OWN_SITE)
    return link


def _from_row(row: Row[*tuple[Any, ...]], sources: Mapping[int, Source], enricher: Enricher) -> HarvestedRecord:
    number, id, source_id, oai_identifier, source_datestamp, sets, harvested_at, record = row
    return HarvestedRecord(
        number=number,
        id=id,
        source=sources[source_id],
        oai_identifier=oai_identifier,
        datestamp=source_datestamp,
        sets=tuple(spec for spec in sets.split("\n") if spec),
        harvested_at=harvested_at,
        record=UnionRecord.from_json(record),
        enricher=enricher,
    )


def _live_records(reading: ReadTransaction, condition: ColumnElement[bool]) -> list[HarvestedRecord]:
    """Less what an own collection has taken back since it was harvested."""
    rows = [row for row in reading.execute(select(*_COLUMNS).where(condition)) if row.record]
    if not rows:
        return []
    sources = sources_by_id(reading, {row.source_id for row in rows})
    enricher = current_enricher(reading)
    found = [_from_row(row, sources, enricher) for row in rows]
    backlogs = find_backlogs(reading, sources.values())
    if not backlogs:
        return found
    stale = stale_among(reading, sources.values(), [harvested.oai_identifier for harvested in found])
    behind = {backlog.source.id: with_current_sets(reading, backlog) for backlog in backlogs}
    current = []
    for harvested in found:
        if harvested.source.id in behind:
            harvested = _in_current_sets(harvested, behind[harvested.source.id])
        if harvested.number not in stale:
            current.append(harvested)
    return current


def _in_current_sets(harvested: HarvestedRecord, source: Source) -> HarvestedRecord:
    sets = tuple(spec for spec in harvested.sets if spec in source.info.set_names)
    return replace(harvested, source=source, sets=sets)


def find_record(reading: ReadTransaction, id: str) -> HarvestedRecord | None:
    found = _live_records(reading, union_records.c.public_id == id)
    return found[0] if found else None


def records_by_number(reading: ReadTransaction, numbers: Sequence[int]) -> list[HarvestedRecord]:
    """In the order given, less any that were removed since the index saw them."""
    found = {harvested.number: harvested for harvested in _live_records(reading, union_records.c.id.in_(numbers))}
    return [found[number] for number in numbers if number in found]


def latest_change(reading: ReadTransaction) -> int:
    return reading.number(select(func.max(union_records.c.change_id)))


def records_where(
    reading: ReadTransaction, condition: ColumnElement[bool]
) -> Iterator[tuple[int, HarvestedRecord | None]]:
    """Each by its number, with None for one that is gone."""
    sources = {source.id: source for source in all_sources(reading, with_removed=True)}
    # A withdrawal needs no vocabulary, which takes a moment to load.
    enricher = cache(partial(current_enricher, reading))
    for row in reading.execute(select(*_COLUMNS).where(condition).execution_options(yield_per=1000)):
        if row.record:
            yield row.id, _from_row(row, sources, enricher())
        else:
            yield row.id, None


def changed_records(reading: ReadTransaction, after: int) -> Iterator[tuple[int, HarvestedRecord | None]]:
    return records_where(reading, union_records.c.change_id > after)


def sitemap_pages(reading: ReadTransaction) -> int:
    return reading.number(select(func.max(union_records.c.id))) // _SITEMAP_SIZE + 1


def sitemap_entries(reading: ReadTransaction, page: int) -> list[tuple[str, str]]:
    """The id and the time of the last change of each record on that page."""
    on_page = union_records.c.id.between((page - 1) * _SITEMAP_SIZE, page * _SITEMAP_SIZE - 1)
    columns = union_records.c["id", "public_id", "oai_identifier", "harvested_at"]
    rows = reading.execute(select(*columns).filter_by(state="live").where(on_page)).all()
    stale = stale_among(reading, own_sources(reading), [row.oai_identifier for row in rows])
    return [(row.public_id, datestamp(row.harvested_at)) for row in rows if row.id not in stale]
