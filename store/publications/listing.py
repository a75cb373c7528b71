"""The installation's own publications, as a repository: all of them, or one collection's."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, exists, func, null, select

from mappings.formats.catalogue import FORMATS, UNIVERSAL, Format
from store.database import Reading
from store.names import SETS
from store.repository import FEW, Item, Selection, SetEntry, first_stamp, within_dates
from store.tables import changes, collections, publications, renderings, set_members, sets


def collection_id(reading: Reading, name: str) -> int | None:
    """Removed collections included, as their tombstones are served for good."""
    return reading.number(select(collections.c.id).where(collections.c.name == name)) or None


def latest_changes(reading: Reading) -> dict[str, int]:
    """For each collection that has ever published, a number that differs whenever what it serves has changed."""
    return {row.name: row.change_id for row in reading.execute(select(collections)) if row.change_id}


def count_public(reading: Reading, collection: int) -> int:
    return reading.number(
        select(func.count()).where(publications.c.collection_id == collection, publications.c.title != "")
    )


class Publications:
    def __init__(self, reading: Reading, collection: int | None = None) -> None:
        self._reading = reading
        self._collection = collection
        self._scope = [] if collection is None else [renderings.c.collection_id == collection]

    def earliest_stamp(self) -> int | None:
        return first_stamp(self._reading)

    def formats(self) -> Sequence[Format]:
        def is_used(prefix: str) -> bool:
            return bool(self._reading.scalar(select(exists().where(renderings.c.prefix == prefix, *self._scope))))

        return [each for each in FORMATS.values() if each in UNIVERSAL or is_used(each.prefix)]

    def formats_of(self, identifier: str) -> Sequence[Format] | None:
        query = select(renderings.c.prefix, renderings.c.xml.is_not(None), renderings.c.collection_id).join(
            publications
        )
        rows = self._reading.execute(query.where(publications.c.oai_identifier == identifier))
        found = {prefix: is_live for prefix, is_live, owner in rows if self._collection in (None, owner)}
        offered = [prefix for prefix, is_live in found.items() if is_live] or found
        return [each for each in FORMATS.values() if each.prefix in offered] or None

    def sets(self) -> Sequence[SetEntry]:
        is_listed = collections.c.change_id > 0 if self._collection is None else collections.c.id == self._collection
        own = select(collections.c.name, collections.c.title).where(is_listed).order_by(collections.c.name)
        others = select(sets).order_by(sets.c.spec)
        if self._collection is not None:
            here = select(set_members.c.spec).join(publications).where(publications.c.collection_id == self._collection)
            others = others.where(here.where(set_members.c.spec == sets.c.spec).exists())
        entries = [SetEntry(*row) for row in self._reading.execute(others)]
        parent = [SetEntry(SETS, "合集與專題 Aggregates and selections")] if entries else []
        return [*(SetEntry(*row) for row in self._reading.execute(own)), *parent, *entries]

    def item(self, identifier: str, prefix: str) -> Item | None:
        found = publications.c.oai_identifier == identifier, renderings.c.prefix == prefix
        row = self._reading.execute(_items(with_xml=True).where(*found)).first()
        return Item(*row) if row and self.formats_of(identifier) else None

    def count(self, selection: Selection) -> int:
        matching = self._matching(selection, 0, by_date=selection.is_dated)
        return self._reading.number(select(func.count()).select_from(matching.subquery()))

    def items(self, selection: Selection, after: int, limit: int, size: int, *, with_xml: bool) -> Sequence[Item]:
        matching = self._matching(selection, after, by_date=selection.is_dated and size <= FEW)
        page = matching.order_by(*matching.selected_columns).limit(limit)
        query = _items(with_xml).where(renderings.c.prefix == selection.prefix, renderings.c.publication_id.in_(page))
        return [Item(*row) for row in self._reading.execute(query.order_by(renderings.c.publication_id))]

    def _matching(self, selection: Selection, after: int, *, by_date: bool) -> Select[Any]:
        """The ids that match, found in an index alone. Adding zero to a column steers the planner off its index."""
        table = renderings.alias()
        owner = collection_id(self._reading, selection.set) if selection.set else None
        in_set = selection.set is not None and owner is None
        id: ColumnElement[int] = set_members.c.publication_id if in_set else table.c.publication_id
        id = id + 0 if by_date else id
        query = select(id).where(table.c.prefix == selection.prefix, id > after)
        if in_set:
            query = query.where(set_members.c.spec == selection.set)
            query = query.where(set_members.c.publication_id == table.c.publication_id)
        for each in {owner, self._collection} - {None}:
            query = query.where((table.c.collection_id + 0 if by_date or in_set else table.c.collection_id) == each)
        change_id = table.c.change_id if by_date else table.c.change_id + 0
        return query.where(*within_dates(self._reading, change_id, selection))


def _items(with_xml: bool) -> Select[*tuple[Any, ...]]:
    header = (publications.c.id, publications.c.oai_identifier, changes.c.stamp, publications.c.sets)
    columns = (*header, renderings.c.xml.is_(None), renderings.c.xml if with_xml else null())
    return select(*columns).select_from(renderings.join(publications).join(changes))
