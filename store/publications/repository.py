"""The installation's own publications, as a repository: all of them, or one collection's."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import ColumnElement, Select, case, exists, false, func, null, select

from mappings.formats.registry import output_formats
from mappings.namespaces import Format
from store.database import ReadTransaction
from store.database.tables import changes, collections, publications, renderings, set_members, sets
from store.names import PARENT_SET
from store.repository import Item, ListQuery, SetEntry, change_id_range, first_stamp

# In choosing how to count a list, how many index entries each way is first tried for.
_FIRST_COUNT_PROBE = 200


def find_collection_id(reading: ReadTransaction, name: str) -> int | None:
    """Removed collections included, as their tombstones are served for good."""
    return reading.number(select(collections.c.id).where(collections.c.name == name)) or None


def latest_changes(reading: ReadTransaction) -> dict[str, int]:
    """For each collection that has ever published, a number that differs whenever what it serves has changed."""
    return {row.name: row.change_id for row in reading.execute(select(collections)) if row.change_id}


def count_public(reading: ReadTransaction, collection: int) -> int:
    return reading.number(
        select(func.count()).where(publications.c.collection_id == collection, publications.c.title != "")
    )


class PublicationRepository:
    def __init__(self, reading: ReadTransaction, collection_id: int | None = None) -> None:
        self._reading = reading
        self._collection_id = collection_id

    def earliest_stamp(self) -> int | None:
        return first_stamp(self._reading)

    def formats(self) -> Sequence[Format]:
        """A format that needs its own crosswalk is offered once a record has been published in it."""
        formats = []
        for output in output_formats():
            if output.required_crosswalk is None or self._has_renderings(output.format.prefix):
                formats.append(output.format)
        return formats

    def formats_of(self, identifier: str) -> Sequence[Format] | None:
        """The formats in which the item is live; for a deleted item, all that it ever had."""
        statement = (
            select(renderings.c.prefix, renderings.c.xml.is_not(None).label("is_live"), renderings.c.collection_id)
            .join(publications)
            .where(publications.c.oai_identifier == identifier)
        )
        rows = self._reading.execute(statement).all()
        if self._collection_id is not None:
            rows = [row for row in rows if row.collection_id == self._collection_id]
        live_rows = [row for row in rows if row.is_live]
        prefixes = {row.prefix for row in live_rows or rows}
        formats = [output.format for output in output_formats() if output.format.prefix in prefixes]
        return formats or None

    def sets(self) -> Sequence[SetEntry]:
        entries = self._collection_sets()
        if other_sets := self._other_sets():
            entries.append(SetEntry(PARENT_SET, "合集與專題 Aggregates and selections"))
            entries += other_sets
        return entries

    def item(self, identifier: str, prefix: str) -> Item | None:
        statement = _select_items(prefix, with_xml=True).where(publications.c.oai_identifier == identifier)
        row = self._reading.execute(statement).first()
        # The second test leaves out an item of another collection.
        if row is None or self.formats_of(identifier) is None:
            return None
        return Item(*row)

    def count(self, query: ListQuery) -> int:
        return _count(self._reading, self._planner(query).all_ids())

    def items(self, query: ListQuery, after: int, limit: int, *, with_xml: bool) -> Sequence[Item]:
        page_ids = self._planner(query).page_ids(after, limit)
        statement = (
            _select_items(query.prefix, with_xml=with_xml)
            .where(renderings.c.publication_id.in_(page_ids))
            .order_by(renderings.c.publication_id)
        )
        return [Item._make(row) for row in self._reading.execute(statement).all()]

    def _has_renderings(self, prefix: str) -> bool:
        rendering = exists().where(renderings.c.prefix == prefix)
        if self._collection_id is not None:
            rendering = rendering.where(renderings.c.collection_id == self._collection_id)
        return bool(self._reading.scalar(select(rendering)))

    def _collection_sets(self) -> list[SetEntry]:
        """Each collection that has ever published is a set: unlisted while restricted, untitled once removed."""
        is_listed = (collections.c.change_id > 0) & ~collections.c.is_restricted
        title = case((collections.c.is_removed, collections.c.name), else_=collections.c.title)
        statement = select(collections.c.name, title.label("title")).where(is_listed).order_by("name")
        if self._collection_id is not None:
            statement = statement.where(collections.c.id == self._collection_id)
        return [SetEntry(*row) for row in self._reading.execute(statement)]

    def _other_sets(self) -> list[SetEntry]:
        """Aggregates and selections; at a collection's endpoint, those with a member from it."""
        statement = select(sets).order_by(sets.c.spec)
        if self._collection_id is not None:
            members = (
                select(set_members.c.spec)
                .join(publications)
                .where(publications.c.collection_id == self._collection_id, set_members.c.spec == sets.c.spec)
            )
            statement = statement.where(members.exists())
        return [SetEntry(*row) for row in self._reading.execute(statement)]

    def _planner(self, query: ListQuery) -> "_ListPlanner":
        collection_ids = set()
        if self._collection_id is not None:
            collection_ids.add(self._collection_id)
        set_spec = None
        if query.set:
            # A collection's own set has no rows of members.
            if collection_id := find_collection_id(self._reading, query.set):
                collection_ids.add(collection_id)
            else:
                set_spec = query.set
        return _ListPlanner(self._reading, query, collection_ids, set_spec)


class _ListPlanner:
    """Builds the statement that selects a list's publication ids.

    A list goes by id, which no edit moves. Where it has dates, its ids can be met on a scan by id, or be taken from the
    index of changes and sorted. Either way can be the far longer one, so both are tried a little further each time.

    Adding zero to a column keeps the database from using that column's index.
    """

    def __init__(
        self, reading: ReadTransaction, query: ListQuery, collection_ids: set[int], set_spec: str | None
    ) -> None:
        self._reading = reading
        self._collection_ids = collection_ids
        self._set_spec = set_spec
        self._renderings = renderings.alias()
        self._in_format = self._renderings.c.prefix == query.prefix
        self._change_ids: tuple[int, int] | None = None
        if query.is_dated:
            self._change_ids = change_id_range(reading, query)
        self._id = self._renderings.c.publication_id
        if set_spec is not None:
            self._id = set_members.c.publication_id

    def all_ids(self) -> Select[Any]:
        has_only_dates = self._change_ids is not None and not self._collection_ids and self._set_spec is None
        if has_only_dates or self._is_shorter_by_change(after=0, limit=None):
            return self._ids_by_change(after=0)
        return self._ids_by_scan(after=0)

    def page_ids(self, after: int, limit: int) -> Select[Any]:
        ids = self._ids_by_change(after) if self._is_shorter_by_change(after, limit) else self._ids_by_scan(after)
        return ids.order_by(*ids.selected_columns).limit(limit)

    def _is_shorter_by_change(self, after: int, limit: int | None) -> bool:
        """With no limit, for the whole list."""
        if self._change_ids is None:
            return False
        probe = 2 * limit if limit else _FIRST_COUNT_PROBE
        while True:
            last_scanned = self._reading.scalar(self._scan(after).order_by(self._id).offset(probe).limit(1))
            if last_scanned is None:
                return False
            if limit and self._scan_fills_page(after, last_scanned, limit):
                return False
            has_more_changes = self._reading.scalar(self._changed().offset(probe).limit(1)) is not None
            if not has_more_changes:
                return True
            probe *= 4

    def _scan_fills_page(self, after: int, last_scanned: int, limit: int) -> bool:
        ids = self._ids_by_scan(after).where(self._id <= last_scanned).limit(limit)
        return _count(self._reading, ids) == limit

    def _scan(self, after: int) -> Select[Any]:
        """All that a scan by id passes: one range of one index."""
        ids = select(self._id).where(self._id > after)
        if self._set_spec is not None:
            return ids.where(set_members.c.spec == self._set_spec)
        return ids.where(self._in_format, *self._in_collection(self._renderings.c.collection_id))

    def _ids_by_scan(self, after: int) -> Select[Any]:
        columns = self._renderings.c
        within_dates = []
        if self._change_ids is not None:
            within_dates.append((columns.change_id + 0).between(*self._change_ids))
        if self._set_spec is None:
            return self._scan(after).where(*within_dates)
        rendering = exists().where(
            columns.publication_id == self._id,
            self._in_format,
            *self._in_collection(columns.collection_id + 0),
            *within_dates,
        )
        return self._scan(after).where(rendering)

    def _changed(self) -> Select[Any]:
        """All that changed within the dates, in any set: one range of one index."""
        assert self._change_ids is not None
        columns = self._renderings.c
        return select(columns.publication_id + 0).where(self._in_format, columns.change_id.between(*self._change_ids))

    def _ids_by_change(self, after: int) -> Select[Any]:
        columns = self._renderings.c
        ids = self._changed().where(columns.publication_id + 0 > after, *self._in_collection(columns.collection_id + 0))
        if self._set_spec is None:
            return ids
        membership = exists().where(set_members.c.spec == self._set_spec, self._id == columns.publication_id)
        return ids.where(membership)

    def _in_collection(self, column: ColumnElement[int]) -> list[ColumnElement[bool]]:
        # One collection's set, asked of another collection's endpoint, is empty.
        if len(self._collection_ids) > 1:
            return [false()]
        return [column == collection_id for collection_id in self._collection_ids]


def _count(reading: ReadTransaction, statement: Select[Any]) -> int:
    return reading.number(select(func.count()).select_from(statement.subquery()))


def _select_items(prefix: str, *, with_xml: bool) -> Select[*tuple[Any, ...]]:
    """The columns are the fields of `Item`."""
    xml = renderings.c.xml if with_xml else null()
    columns: list[ColumnElement[Any]] = [
        publications.c.id,
        publications.c.oai_identifier,
        changes.c.stamp,
        publications.c.sets,
        renderings.c.xml.is_(None).label("is_deleted"),
        xml,
        null().label("about"),
    ]
    tables = renderings.join(publications).join(changes)
    return select(*columns).select_from(tables).where(renderings.c.prefix == prefix)
