"""The union catalogue as a repository, with a set for each source."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from sqlalchemy import ColumnElement, Row, false, func, select

from mappings.datestamps import datestamp
from mappings.markup import SITE
from mappings.namespaces import OAI_DC, USUAL_NAMES, Format
from mappings.republication import Origin, as_dublin_core, is_plain_dublin_core, passed_on, provenance
from mappings.union_record import UnionRecord
from store.database import ReadTransaction
from store.database.tables import changes, union_records
from store.repository import Item, ListQuery, SetEntry, first_stamp, span_of_changes
from store.union.records import OWN_SITE
from store.union.sources import Source, all_sources

_PREFIX = re.compile(r"[A-Za-z0-9\-_.!~*'()]+")
# A dated list of up to this many changed records is found by their changes and sorted; a longer one is walked by id.
_FEW = 5000
_HEADER = [union_records.c[name] for name in ("id", "public_id", "source_id", "state", "namespace")]


class UnionRepository:
    def __init__(self, reading: ReadTransaction) -> None:
        self._reading = reading
        self._sources = {each.id: each for each in all_sources(reading, with_removed=True)}
        # No collection's name can start with a tilde, so these never meet the identifiers of /oai.
        self._stem = f"oai:{reading.fact('repository_id')}:~union/"

    @cached_property
    def _formats(self) -> dict[str, Format]:
        """By prefix. A format keeps its usual prefix, or else the one that its first source gave it."""
        formats = {OAI_DC.prefix: OAI_DC}
        for source in sorted(self._sources.values(), key=lambda each: each.id):
            for namespace, (prefix, schema) in source.state.formats.items():
                usual = USUAL_NAMES.get(namespace, Format(prefix, namespace, schema))
                is_new = all(each.namespace != namespace for each in formats.values())
                is_reserved = namespace not in USUAL_NAMES and any(
                    prefix == each.prefix for each in USUAL_NAMES.values()
                )
                if is_new and not is_reserved and _PREFIX.fullmatch(usual.prefix):
                    formats.setdefault(usual.prefix, usual)
        return formats

    def earliest_stamp(self) -> int | None:
        return first_stamp(self._reading)

    def formats(self) -> Sequence[Format]:
        return list(self._formats.values())

    def formats_of(self, identifier: str) -> Sequence[Format] | None:
        row = self._row(identifier)
        return [each for each in self.formats() if each is OAI_DC or each.namespace == row.namespace] if row else None

    def sets(self) -> Sequence[SetEntry]:
        return sorted((SetEntry(each.name, each.title) for each in self._sources.values()), key=lambda each: each.spec)

    def item(self, identifier: str, prefix: str) -> Item | None:
        row = self._row(identifier)
        is_offered = row is not None and row.source_id in self._offering(prefix)
        return self._item(row, prefix, with_xml=True) if row and is_offered else None

    def count(self, selection: ListQuery) -> int:
        return self._reading.number(select(func.count()).where(*self._matching(selection)))

    def items(self, selection: ListQuery, after: int, limit: int, *, with_xml: bool) -> Sequence[Item]:
        id: ColumnElement[int] = union_records.c.id + 0 if self._is_few(selection) else union_records.c.id
        page = select(id).where(id > after, *self._matching(selection)).order_by(id).limit(limit)
        query = self._select(with_xml).where(union_records.c.id.in_(page)).order_by(union_records.c.id)
        return [self._item(row, selection.prefix, with_xml=with_xml) for row in self._reading.execute(query)]

    def _offering(self, prefix: str) -> set[int]:
        wanted = self._formats.get(prefix)
        return {
            id
            for id, each in self._sources.items()
            if wanted and (wanted is OAI_DC or wanted.namespace in each.state.formats)
        }

    def _is_few(self, selection: ListQuery) -> bool:
        if selection.since is None:
            return False
        changed = select(union_records.c.id).where(
            union_records.c.change_id >= span_of_changes(self._reading, selection)[0]
        )
        return self._reading.scalar(changed.offset(_FEW).limit(1)) is None

    def _matching(self, selection: ListQuery) -> list[ColumnElement[bool]]:
        """Adding zero to a column steers the planner off its index."""
        first, last = span_of_changes(self._reading, selection)
        ids = [id for id in self._offering(selection.prefix) if selection.set in (None, self._sources[id].name)]
        conditions = [union_records.c.served_change_id.between(first, last) if ids else false()]
        if self._is_few(selection):
            return [*conditions, union_records.c.change_id >= first, (union_records.c.source_id + 0).in_(ids)]
        return [
            *conditions,
            union_records.c.source_id == ids[0] if len(ids) == 1 else (union_records.c.source_id + 0).in_(ids),
        ]

    def _select(self, with_xml: bool) -> Any:
        stamped = union_records.join(changes, changes.c.id == union_records.c.served_change_id)
        return select(*(union_records.c if with_xml else _HEADER), changes.c.stamp).select_from(stamped)

    def _row(self, identifier: str) -> Row[Any] | None:
        found = union_records.c.public_id == identifier.removeprefix(self._stem)
        return (
            self._reading.execute(self._select(True).where(found)).first()
            if identifier.startswith(self._stem)
            else None
        )

    def _item(self, row: Row[Any], prefix: str, *, with_xml: bool) -> Item:
        source, format = self._sources[row.source_id], self._formats[prefix]
        is_gone = row.state != "live" or (format is not OAI_DC and format.namespace != row.namespace)
        header = Item(row.id, self._stem + row.public_id, row.stamp, source.name, is_gone)
        if is_gone or not with_xml:
            return header
        is_altered = format is OAI_DC and (bool(source.options.rules) or not is_plain_dublin_core(row.xml))
        xml = as_dublin_core(UnionRecord.from_json(row.record)) if is_altered else passed_on(row.xml)
        is_altered = is_altered or xml != row.xml
        origin = Origin(
            _base_url(source), row.oai_identifier, row.datestamp, row.namespace, datestamp(row.harvested_at), is_altered
        )
        xml = xml.replace(OWN_SITE.encode(), SITE.encode()) if source.is_own else xml
        return header._replace(xml=xml, about=provenance(origin, row.about))


def _base_url(source: Source) -> str:
    return SITE + source.url if source.is_own else source.public_url
