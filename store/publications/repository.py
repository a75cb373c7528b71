"""The installation's own publications, as a repository: all of them, or one collection's."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from sqlalchemy import ColumnElement, Select, exists, false, func, null, select

from mappings.namespaces import FORMATS, UNIVERSAL, Format
from store.database import ReadTransaction
from store.database.tables import changes, collections, publications, renderings, set_members, sets
from store.names import SETS
from store.repository import Item, ListQuery, SetEntry, first_stamp, span_of_changes

_FIRST_REACH = 100
# Item._make, without a call into Python for each row.
_as_item: Callable[[Sequence[Any]], Item] = partial(tuple.__new__, Item)


def collection_id(reading: ReadTransaction, name: str) -> int | None:
    """Removed collections included, as their tombstones are served for good."""
    return reading.number(select(collections.c.id).where(collections.c.name == name)) or None


def latest_changes(reading: ReadTransaction) -> dict[str, int]:
    """For each collection that has ever published, a number that differs whenever what it serves has changed."""
    return {row.name: row.change_id for row in reading.execute(select(collections)) if row.change_id}


def count_public(reading: ReadTransaction, collection: int) -> int:
    return reading.number(
        select(func.count()).where(publications.c.collection_id == collection, publications.c.title != "")
    )


class Publications:
    def __init__(self, reading: ReadTransaction, collection: int | None = None) -> None:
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
        own = select(collections.c.name, collections.c.title).where(collections.c.change_id > 0).order_by("name")
        others = select(sets).order_by(sets.c.spec)
        if self._collection is not None:
            own = own.where(collections.c.id == self._collection)
            here = select(set_members.c.spec).join(publications).where(publications.c.collection_id == self._collection)
            others = others.where(here.where(set_members.c.spec == sets.c.spec).exists())
        entries = [SetEntry(*row) for row in self._reading.execute(others)]
        parent = [SetEntry(SETS, "合集與專題 Aggregates and selections")] if entries else []
        return [*(SetEntry(*row) for row in self._reading.execute(own)), *parent, *entries]

    def item(self, identifier: str, prefix: str) -> Item | None:
        found = publications.c.oai_identifier == identifier, renderings.c.prefix == prefix
        row = self._reading.execute(_items(with_xml=True).where(*found)).first()
        return Item(*row) if row and self.formats_of(identifier) else None

    def count(self, selection: ListQuery) -> int:
        return _count(self._reading, self._matches(selection).all())

    def items(self, selection: ListQuery, after: int, limit: int, *, with_xml: bool) -> Sequence[Item]:
        page = self._matches(selection).page(after, limit)
        query = _items(with_xml).where(renderings.c.prefix == selection.prefix, renderings.c.publication_id.in_(page))
        found = self._reading.execute(query.order_by(renderings.c.publication_id))
        # No column needs converting, so the driver's own rows are taken, by the route that still translates its errors.
        return list(map(_as_item, found.cursor_strategy.fetchall(found, found.cursor)))

    def _matches(self, selection: ListQuery) -> "_Matches":
        owner = collection_id(self._reading, selection.set) if selection.set else None
        owners = [each for each in {owner, self._collection} if each is not None]
        return _Matches(self._reading, selection, owners, spec=selection.set if owner is None else None)


class _Matches:
    """The ids of a selection. Adding zero to a column steers the planner off its index.

    A list goes by id, which no edit moves. Where it has dates, its ids can be met on a walk by id, or be taken from the
    index of changes and sorted. Either way can be the far longer one, so both are tried a little further each time.
    """

    def __init__(self, reading: ReadTransaction, selection: ListQuery, owners: Sequence[int], spec: str | None) -> None:
        self._reading, self._owners, self._spec = reading, owners, spec
        self._table = table = renderings.alias()
        self._in_format = table.c.prefix == selection.prefix
        self._span = span_of_changes(reading, selection) if selection.is_dated else None
        self._id = table.c.publication_id if spec is None else set_members.c.publication_id

    def all(self) -> Select[Any]:
        is_only_dated = self._span is not None and not self._owners and self._spec is None
        return self._by_date(0) if is_only_dated or self._is_nearer_by_date(0, None) else self._by_id(0)

    def page(self, after: int, limit: int) -> Select[Any]:
        ids = self._by_date(after) if self._is_nearer_by_date(after, limit) else self._by_id(after)
        return ids.order_by(*ids.selected_columns).limit(limit)

    def _is_nearer_by_date(self, after: int, limit: int | None) -> bool:
        reach = 2 * (limit or _FIRST_REACH)
        while self._span is not None:
            edge = self._reading.scalar(self._walk(after).order_by(self._id).offset(reach).limit(1))
            if edge is None or (limit and self._fills_page(after, edge, limit)):
                break
            if self._reading.scalar(self._changed().offset(reach).limit(1)) is None:
                return True
            reach *= 4
        return False

    def _fills_page(self, after: int, edge: int, limit: int) -> bool:
        return _count(self._reading, self._by_id(after).where(self._id <= edge).limit(limit)) == limit

    def _walk(self, after: int) -> Select[Any]:
        """All that a walk by id passes: one range of one index."""
        ids = select(self._id).where(self._id > after)
        if self._spec is not None:
            return ids.where(set_members.c.spec == self._spec)
        return ids.where(self._in_format, *self._owned(self._table.c.collection_id))

    def _by_id(self, after: int) -> Select[Any]:
        table = self._table
        dated = [] if self._span is None else [(table.c.change_id + 0).between(*self._span)]
        if self._spec is None:
            return self._walk(after).where(*dated)
        rendered = table.c.publication_id == self._id, self._in_format, *self._owned(table.c.collection_id + 0)
        return self._walk(after).where(exists().where(*rendered, *dated))

    def _changed(self) -> Select[Any]:
        """All that changed within the dates, in any set: one range of one index."""
        first, last = self._span or (0, 0)
        return select(self._table.c.publication_id + 0).where(
            self._in_format, self._table.c.change_id.between(first, last)
        )

    def _by_date(self, after: int) -> Select[Any]:
        table = self._table
        ids = self._changed().where(table.c.publication_id + 0 > after, *self._owned(table.c.collection_id + 0))
        if self._spec is None:
            return ids
        return ids.where(exists().where(set_members.c.spec == self._spec, self._id == table.c.publication_id))

    def _owned(self, collection: ColumnElement[int]) -> list[ColumnElement[bool]]:
        # One collection's set, asked of another collection's endpoint, is empty.
        return [false()] if len(self._owners) > 1 else [collection == each for each in self._owners]


def _count(reading: ReadTransaction, query: Select[Any]) -> int:
    return reading.number(select(func.count()).select_from(query.subquery()))


def _items(with_xml: bool) -> Select[*tuple[Any, ...]]:
    header = (publications.c.id, publications.c.oai_identifier, changes.c.stamp, publications.c.sets)
    columns = (*header, renderings.c.xml.is_(None), renderings.c.xml if with_xml else null(), null().label("about"))
    return select(*columns).select_from(renderings.join(publications).join(changes))
