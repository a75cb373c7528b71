"""The union catalogue as a repository, with a set for each source."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, Row, Select, false, func, select

from mappings.datestamps import datestamp
from mappings.markup import SITE, parse
from mappings.namespaces import OAI_DC, Format
from mappings.readers.registry import READERS
from mappings.republication import Origin, is_plain_dublin_core, public_payload, write_dublin_core, write_provenance
from mappings.union_record import UnionRecord
from store.database import ReadTransaction
from store.database.tables import changes, union_records
from store.repository import Item, ListQuery, SetEntry, change_id_range, first_stamp
from store.union.backlog import stale_among
from store.union.records import OWN_SITE
from store.union.sources import Source, all_sources
from store.union.status import restricted_collection_names

_METADATA_PREFIX = re.compile(r"[A-Za-z0-9\-_.!~*'()]+")
# A dated list of up to this many changed records is found by their changes and sorted; a longer one is scanned by id.
_MAX_SORTED = 5000
_HEADER_COLUMNS = list(union_records.c["id", "public_id", "source_id", "oai_identifier", "state", "namespace"])


class UnionRepository:
    """Every record is offered in oai_dc, and in the format that it was harvested in.

    In the queries, adding zero to a column keeps the database from using that column's index.
    """

    def __init__(self, reading: ReadTransaction) -> None:
        self._reading = reading
        self._sources = {source.id: source for source in all_sources(reading, with_removed=True)}
        # No collection's name can start with a tilde, so these never meet the identifiers of /oai.
        self._identifier_stem = f"oai:{reading.fact('repository_id')}:~union/"

    def earliest_stamp(self) -> int | None:
        return first_stamp(self._reading)

    def formats(self) -> Sequence[Format]:
        return list(self._formats.values())

    def formats_of(self, identifier: str) -> Sequence[Format] | None:
        row = self._find_row(identifier)
        if row is None:
            return None
        return [format for format in self.formats() if _is_in_format(row, format)]

    def sets(self) -> Sequence[SetEntry]:
        restricted = restricted_collection_names(self._reading)
        sources = [source for source in self._sources.values() if source.name not in restricted]
        entries = [SetEntry(source.name, source.title) for source in sources]
        return sorted(entries, key=lambda entry: entry.spec)

    def item(self, identifier: str, prefix: str) -> Item | None:
        row = self._find_row(identifier)
        if row is None:
            return None
        source_ids = [source.id for source in self._sources_with_format(prefix)]
        if row.source_id not in source_ids:
            return None
        return self._build_items([row], prefix, with_xml=True)[0]

    def count(self, query: ListQuery) -> int:
        conditions = self._conditions(query, by_change=self._has_few_changes(query))
        return self._reading.number(select(func.count()).where(*conditions))

    def items(self, query: ListQuery, after: int, limit: int, *, with_xml: bool) -> Sequence[Item]:
        by_change = self._has_few_changes(query)
        record_id: ColumnElement[int] = union_records.c.id
        if by_change:
            record_id = union_records.c.id + 0
        conditions = self._conditions(query, by_change=by_change)
        page_ids = select(record_id).where(record_id > after, *conditions).order_by(record_id).limit(limit)
        statement = _select_rows(with_xml=with_xml).where(union_records.c.id.in_(page_ids)).order_by(union_records.c.id)
        return self._build_items(self._reading.execute(statement).all(), query.prefix, with_xml=with_xml)

    @cached_property
    def _formats(self) -> dict[str, Format]:
        """By prefix. Where sources differ over a format's prefix, or share one, the oldest source has its way."""
        formats = {OAI_DC.prefix: OAI_DC}
        for source in sorted(self._sources.values(), key=lambda source: source.id):
            for namespace, (prefix, schema) in source.state.formats.items():
                if any(known.namespace == namespace for known in formats.values()):
                    continue
                if format := _offered_as(Format(prefix, namespace, schema)):
                    formats.setdefault(format.prefix, format)
        return formats

    def _sources_with_format(self, prefix: str) -> list[Source]:
        format = self._formats.get(prefix)
        if format is None:
            return []
        if format is OAI_DC:
            return list(self._sources.values())
        return [source for source in self._sources.values() if format.namespace in source.state.formats]

    def _has_few_changes(self, query: ListQuery) -> bool:
        if query.since is None:
            return False
        first_change, _ = change_id_range(self._reading, query)
        changed = select(union_records.c.id).where(union_records.c.change_id >= first_change)
        return self._reading.scalar(changed.offset(_MAX_SORTED).limit(1)) is None

    def _conditions(self, query: ListQuery, *, by_change: bool) -> list[ColumnElement[bool]]:
        sources = self._sources_with_format(query.prefix)
        if query.set is not None:
            sources = [source for source in sources if source.name == query.set]
        source_ids = [source.id for source in sources]
        from_sources = (union_records.c.source_id + 0).in_(source_ids)
        if not sources:
            # The second condition names the table, for a count.
            return [false(), from_sources]

        first_change, last_change = change_id_range(self._reading, query)
        within_dates = union_records.c.served_change_id.between(first_change, last_change)
        if by_change:
            return [within_dates, union_records.c.change_id >= first_change, from_sources]
        if len(sources) == 1:
            return [within_dates, union_records.c.source_id == source_ids[0]]
        return [within_dates, from_sources]

    def _find_row(self, identifier: str) -> Row[*tuple[Any, ...]] | None:
        if not identifier.startswith(self._identifier_stem):
            return None
        public_id = identifier.removeprefix(self._identifier_stem)
        statement = _select_rows(with_xml=True).where(union_records.c.public_id == public_id)
        return self._reading.execute(statement).first()

    def _build_items(self, rows: Sequence[Row[*tuple[Any, ...]]], prefix: str, *, with_xml: bool) -> list[Item]:
        """A stale record is served as deleted. Its harvest will move its datestamp, whatever that finds."""
        own_rows = [row for row in rows if self._sources[row.source_id].is_own]
        sources = [self._sources[row.source_id] for row in own_rows]
        stale = stale_among(self._reading, sources, [row.oai_identifier for row in own_rows])
        return [self._build_item(row, prefix, with_xml=with_xml, is_stale=row.id in stale) for row in rows]

    def _build_item(self, row: Row[*tuple[Any, ...]], prefix: str, *, with_xml: bool, is_stale: bool) -> Item:
        source = self._sources[row.source_id]
        format = self._formats[prefix]
        header = Item(
            id=row.id,
            identifier=self._identifier_stem + row.public_id,
            stamp=row.stamp,
            sets=source.name,
            is_deleted=is_stale or row.state != "live" or not _is_in_format(row, format),
        )
        if header.is_deleted or not with_xml:
            return header

        is_rewritten = format is OAI_DC and not _is_passed_on_as_dublin_core(row.xml, source)
        xml = write_dublin_core(UnionRecord.from_json(row.record)) if is_rewritten else public_payload(row.xml)
        origin = Origin(
            base_url=_base_url(source),
            identifier=row.oai_identifier,
            datestamp=row.datestamp,
            namespace=row.namespace,
            harvest_date=datestamp(row.harvested_at),
            is_altered=is_rewritten or xml != row.xml,
        )
        if source.is_own:
            xml = xml.replace(OWN_SITE.encode(), SITE.encode())
        return header._replace(xml=xml, about=write_provenance(origin, row.about))


def _offered_as(harvested: Format) -> Format | None:
    """As the format's reader declares, or else as the source has it; None where the source's prefix will not do."""
    if harvested.namespace in READERS.union_formats:
        return READERS.union_formats[harvested.namespace]
    reserved_prefixes = [format.prefix for format in READERS.union_formats.values()]
    if harvested.prefix in reserved_prefixes or not _METADATA_PREFIX.fullmatch(harvested.prefix):
        return None
    return harvested


def _is_in_format(row: Row[*tuple[Any, ...]], format: Format) -> bool:
    return format is OAI_DC or format.namespace == row.namespace


def _select_rows(*, with_xml: bool) -> Select[*tuple[Any, ...]]:
    columns = list(union_records.c) if with_xml else _HEADER_COLUMNS
    with_stamps = union_records.join(changes, changes.c.id == union_records.c.served_change_id)
    return select(*columns, changes.c.stamp).select_from(with_stamps)


def _is_passed_on_as_dublin_core(xml: bytes, source: Source) -> bool:
    return not source.options.rules and is_plain_dublin_core(parse(xml, huge=True))


def _base_url(source: Source) -> str:
    if source.is_own:
        return SITE + source.url
    return source.public_url
