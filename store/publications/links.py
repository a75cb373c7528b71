"""Links between published records. Each is stored once, by the key that it names, and followed from either end."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, select

from mappings.profiles.profile import Profile
from mappings.records.public_view import PublicView
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility
from mappings.schema.tree import values
from store.collections.collections import Collection, all_collections
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import links, publications


@dataclass(frozen=True)
class LinkEnd:
    """A record that is public now."""

    id: int
    collection: Collection
    key: str
    title: str


@dataclass(frozen=True)
class Link:
    start: LinkEnd
    field: Field
    target: LinkEnd


def link_fields(profile: Profile) -> list[Field]:
    return [leaf for leaf in profile.leaves if leaf.type.is_record_link and leaf.spec.visibility is Visibility.PUBLIC]


def store_links(writing: WriteTransaction, profile: Profile, views: Mapping[int, PublicView]) -> None:
    """The views are by the ids of their publications."""
    writing.execute(links.delete().where(links.c.publication_id.in_(list(views))))
    rows = []
    for field in link_fields(profile):
        role = field.spec.link.role
        for publication_id, view in views.items():
            for key in _target_keys(view, field):
                rows.append({"publication_id": publication_id, "field": field.path, "target_key": key, "role": role})
    writing.insert(links, rows)


def _target_keys(view: PublicView, field: Field) -> list[str]:
    """Each value itself, and the key in one that is written as 名稱：11-00017."""
    keys = []
    for value in values(view.tree, field):
        keys.append(value)
        after_last_colon = re.split(r"[:：]\s*", value)[-1]
        if after_last_colon:
            keys.append(after_last_colon)
    return list(dict.fromkeys(keys))


class LinkGraph:
    """A link to a record that is not public is no link: only its text is shown."""

    def __init__(self, reading: ReadTransaction, inside: Collection | None = None) -> None:
        """Records of a restricted collection are seen only from `inside` it."""
        self._reading = reading
        self._visible_collections: dict[int, Collection] = {}
        for collection in all_collections(reading):
            if not collection.is_restricted or collection == inside:
                self._visible_collections[collection.id] = collection

    def find_ends(self, keys: Iterable[str]) -> list[LinkEnd]:
        """The public records, of any collection, that have these keys."""
        return self._find_ends(publications.c.key, set(keys))

    def outgoing(self, start: LinkEnd) -> list[Link]:
        return self._find_links(links.c.publication_id == start.id)

    def incoming(self, target: LinkEnd) -> list[Link]:
        # A record of another collection can have the same key.
        naming_its_key = self._find_links(links.c.target_key == target.key)
        return [link for link in naming_its_key if link.target.id == target.id]

    def _find_ends(self, column: ColumnElement[Any], wanted: Iterable[object]) -> list[LinkEnd]:
        query = (
            select(publications.c.id, publications.c.collection_id, publications.c.key, publications.c.title)
            .where(publications.c.title != "")
            .order_by("id")
        )
        ends = []
        for batch in batched(wanted):
            for row in self._reading.execute(query.where(column.in_(batch))):
                collection = self._visible_collections.get(row.collection_id)
                if collection is not None:
                    ends.append(LinkEnd(id=row.id, collection=collection, key=row.key, title=row.title))
        return ends

    def _find_links(self, condition: ColumnElement[bool]) -> list[Link]:
        rows = self._reading.execute(select(links).where(condition).order_by("publication_id", "target_key")).all()
        start_ids = {row.publication_id for row in rows}
        starts = {end.id: end for end in self._find_ends(publications.c.id, start_ids)}
        candidates_by_key = defaultdict(list)
        for end in self.find_ends(row.target_key for row in rows):
            candidates_by_key[end.key].append(end)
        found = []
        for row in rows:
            start = starts.get(row.publication_id)
            if start is None:
                continue
            field = start.collection.profile.root.below(row.field)
            if field is None:
                continue
            target = _choose_target(start, field, candidates_by_key[row.target_key])
            if target is not None:
                found.append(Link(start, field, target))
        return found


def _choose_target(start: LinkEnd, field: Field, candidates: list[LinkEnd]) -> LinkEnd | None:
    """Of the records with the key: the one in the same collection, else the first of a profile that the link allows."""
    others = [candidate for candidate in candidates if candidate.id != start.id]
    for candidate in others:
        if candidate.collection.id == start.collection.id:
            return candidate
    for candidate in others:
        if candidate.collection.profile_name in field.spec.link.to:
            return candidate
    return None
