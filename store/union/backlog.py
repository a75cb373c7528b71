"""What own collections have taken back, and the union catalogue or its index may still hold.

It is worked out as the catalogue is read, with no write, so it holds while a harvest is failing or the disk is full.
In the queries, adding zero to a column keeps the database from using that column's index.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import Select, exists, select

from mappings.namespaces import CDWA_LITE
from store.database import ReadTransaction, batched
from store.database.tables import collections, publications, renderings, sets, union_records
from store.union.own_harvests import find_baseline, was_harvested
from store.union.public_ids import public_id
from store.union.sources import OwnHarvest, Source

OWN_PREFIX = CDWA_LITE.prefix


@dataclass(frozen=True)
class Backlog:
    """An own collection has changed since `baseline`, the last harvest that the catalogue or its index has whole."""

    source: Source
    collection_id: int
    baseline: OwnHarvest


def find_backlogs(
    reading: ReadTransaction, sources: Iterable[Source], indexed_change: int | None = None
) -> list[Backlog]:
    """Of the catalogue, or of an index that has got as far as `indexed_change`. Finding none costs one small query."""
    own_sources = {source.name: source for source in sources if source.is_own}
    if not own_sources:
        return []
    backlogs = []
    query = select(*collections.c["id", "name", "change_id"]).where(collections.c.name.in_(own_sources))
    for collection in reading.execute(query):
        source = own_sources[collection.name]
        baseline = find_baseline(source, indexed_change)
        if collection.change_id > baseline.change:
            backlogs.append(Backlog(source, collection.id, baseline))
    return backlogs


def stale_in_index(reading: ReadTransaction, backlog: Backlog, limit: int) -> list[int] | None:
    """The numbers of the records that have been taken back since the baseline, or None if they are over `limit`."""
    query = _select_unharvested(backlog).where(publications.c.taken_back_id > backlog.baseline.change)
    identifiers = reading.execute(query.limit(limit + 1)).scalars().all()
    if len(identifiers) > limit:
        return None
    numbers: list[int] = []
    for batch in batched(identifiers):
        ids = [public_id(backlog.source.name, identifier) for identifier in batch]
        numbers += reading.execute(select(union_records.c.id).where(union_records.c.public_id.in_(ids))).scalars()
    return numbers


def stale_among(reading: ReadTransaction, sources: Iterable[Source], oai_identifiers: Sequence[str]) -> set[int]:
    """The numbers of those of these records that were taken back, and have not been harvested since."""
    stale: set[int] = set()
    for backlog in find_backlogs(reading, sources):
        for batch in batched(oai_identifiers):
            stale.update(_stale_in_catalogue(reading, backlog, batch))
    return stale


def with_current_sets(reading: ReadTransaction, backlog: Backlog) -> Source:
    """The source with only those of its sets that are still public, by the names that they have now."""
    source = backlog.source
    harvested = source.info.set_names
    names = {spec: name for spec, name in reading.execute(select(sets.c.spec, sets.c.name)) if spec in harvested}
    title = reading.scalar(select(collections.c.title).filter_by(id=backlog.collection_id, is_restricted=False))
    if title is not None:
        names[source.name] = title
    return replace(source, info=replace(source.info, set_names=names))


def _select_unharvested(backlog: Backlog) -> Select[*tuple[Any, ...]]:
    """The publications of which the catalogue is still to get another form."""
    has_new_xml = exists().where(
        renderings.c.publication_id == publications.c.id,
        renderings.c.prefix == OWN_PREFIX,
        renderings.c.change_id + 0 > backlog.baseline.change,
    )
    in_collection = publications.c.collection_id + 0 == backlog.collection_id
    return select(publications.c.oai_identifier).where(in_collection, has_new_xml)


def _stale_in_catalogue(reading: ReadTransaction, backlog: Backlog, oai_identifiers: Sequence[str]) -> list[int]:
    xml_change = select(renderings.c.change_id).filter_by(publication_id=publications.c.id, prefix=OWN_PREFIX)
    query = _select_unharvested(backlog).add_columns(xml_change.scalar_subquery())
    query = query.where(
        publications.c.oai_identifier.in_(oai_identifiers), publications.c.taken_back_id + 0 > backlog.baseline.change
    )
    changes = {public_id(backlog.source.name, identifier): change for identifier, change in reading.execute(query)}
    if not changes:
        return []
    held = select(*union_records.c["id", "public_id", "walk"]).where(union_records.c.public_id.in_(changes))
    rows = reading.execute(held)
    return [row.id for row in rows if not was_harvested(backlog.source, row.walk, changes[row.public_id])]
