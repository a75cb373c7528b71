"""Links between published records. Each is stored once, by the key that it names, and followed from either end."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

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
    return [each for each in profile.leaves if each.spec.type == "link" and each.spec.visibility is Visibility.PUBLIC]


def keys_in(value: str) -> list[str]:
    """The value itself, and the key in one that is written as 名稱：11-00017."""
    return [value, re.split(r"[:：]\s*", value)[-1] or value]


def store_links(writing: WriteTransaction, profile: Profile, views: Mapping[int, PublicView]) -> None:
    writing.execute(links.delete().where(links.c.publication_id.in_(list(views))))
    rows = [
        {"publication_id": id, "field": field.path, "target_key": key, "role": field.spec.link.role}
        for field in link_fields(profile)
        for id, view in views.items()
        for key in dict.fromkeys(key for value in values(view.tree, field) for key in keys_in(value))
    ]
    writing.insert(links, rows)


class Links:
    """A link to a record that is not public is no link: only its text is shown."""

    def __init__(self, reading: ReadTransaction, inside: Collection | None = None) -> None:
        """Records of a restricted collection are seen only from `inside` it."""
        self._reading = reading
        self._collections = {
            each.id: each for each in all_collections(reading) if not each.is_restricted or each == inside
        }

    def ends(self, keys: Iterable[str]) -> list[LinkEnd]:
        return [end for some in batched(set(keys)) for end in self._ends(publications.c.key.in_(some))]

    def leaving(self, start: LinkEnd) -> list[Link]:
        return self._links(links.c.publication_id == start.id)

    def arriving(self, target: LinkEnd) -> list[Link]:
        return [link for link in self._links(links.c.target_key == target.key) if link.target.id == target.id]

    def _ends(self, condition: ColumnElement[bool]) -> list[LinkEnd]:
        columns = publications.c.id, publications.c.collection_id, publications.c.key, publications.c.title
        rows = self._reading.execute(select(*columns).where(condition, publications.c.title != "").order_by("id"))
        return [
            LinkEnd(row.id, self._collections[row.collection_id], row.key, row.title)
            for row in rows
            if row.collection_id in self._collections
        ]

    def _links(self, condition: ColumnElement[bool]) -> list[Link]:
        rows = self._reading.execute(select(links).where(condition).order_by("publication_id", "target_key")).all()
        ids = {row.publication_id for row in rows}
        starts = {end.id: end for some in batched(ids) for end in self._ends(publications.c.id.in_(some))}
        by_key = defaultdict(list)
        for end in self.ends(row.target_key for row in rows):
            by_key[end.key].append(end)
        found = []
        for row in rows:
            start = starts.get(row.publication_id)
            field = start.collection.profile.root.below(row.field) if start else None
            if start and field and (target := _meant(start, field, by_key[row.target_key])):
                found.append(Link(start, field, target))
        return found


def _meant(start: LinkEnd, field: Field, candidates: list[LinkEnd]) -> LinkEnd | None:
    """Of the records with the key: the one in the same collection, else the first of a profile that the link allows."""
    same = [each for each in candidates if each.collection.id == start.collection.id and each.id != start.id]
    allowed = [
        each for each in candidates if each.collection.profile_name in field.spec.link.to and each.id != start.id
    ]
    return next(iter(same or allowed), None)
