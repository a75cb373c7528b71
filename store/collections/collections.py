"""Collections, and the versions of their profiles."""

import time
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, Row, Select, select

from mappings.refusal import Refusal
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import collections, profiles, publications, records, sources
from store.errors import NotFound
from store.names import check_name

if TYPE_CHECKING:
    from mappings.profiles.profile import Profile


@dataclass(frozen=True)
class Collection:
    id: int
    name: str
    title: str
    profile_name: str
    profile_version: int
    document: str
    is_restricted: bool = False
    has_published: bool = field(default=False, compare=False)

    @property
    def profile(self) -> "Profile":
        from mappings.profiles.profile import profile_from_json

        return profile_from_json(self.document)


def _query() -> Select[Any]:
    current = (profiles.c.collection_id == collections.c.id) & (profiles.c.version == collections.c.profile_version)
    return select(collections, profiles.c.document).join(profiles, current).where(~collections.c.is_removed)


def _collection(row: Row[Any]) -> Collection:
    return Collection(
        row.id,
        row.name,
        row.title,
        row.profile_name,
        row.profile_version,
        row.document,
        row.is_restricted,
        row.change_id > 0,
    )


def all_collections(reading: ReadTransaction) -> list[Collection]:
    return [_collection(row) for row in reading.execute(_query().order_by(collections.c.name))]


def find_collection(reading: ReadTransaction, name: str) -> Collection | None:
    row = reading.execute(_query().where(collections.c.name == name)).first()
    return _collection(row) if row else None


def get_collection(reading: ReadTransaction, name: str) -> Collection:
    if found := find_collection(reading, name):
        return found
    known = ", ".join(each.name for each in all_collections(reading))
    raise NotFound(f'There is no collection "{name}". ' + (f"There are: {known}." if known else "Import a file first."))


def check_collection_name(name: str) -> None:
    check_name(name, "collection", " A Chinese name goes in --title.")


def add_collection(writing: WriteTransaction, name: str, profile: "Profile", title: str | None = None) -> Collection:
    check_collection_name(name)
    if find_collection(writing, name):
        raise Refusal(f'There is already a collection "{name}". Choose another name.')
    if writing.scalar(select(sources.c.id).where(sources.c.name == name, ~sources.c.is_own, ~sources.c.is_removed)):
        raise Refusal(f'"{name}" is the name of a harvested source. Choose another name for the collection.')
    removed = writing.execute(select(collections).where(collections.c.name == name)).first()
    title = title or profile.spec.label() or name
    id = removed.id if removed else writing.next_id(collections)
    row = {"id": id, "title": title, "is_removed": False, "is_restricted": False}
    if removed:
        writing.update(collections, [row])
    else:
        counters = {"profile_version": 0, "serial": 0, "change_id": 0}
        writing.insert(collections, [row | counters | {"name": name, "profile_name": ""}])
    empty = Collection(id, name, title, "", removed.profile_version if removed else 0, "")
    return save_profile(writing, empty, profile)


def save_profile(writing: WriteTransaction, collection: Collection, profile: "Profile") -> Collection:
    """Store a new version. What is published is not rendered again here."""
    version, document, name = collection.profile_version + 1, profile.to_json(), profile.spec.name
    row = {"collection_id": collection.id, "version": version, "saved_at": int(time.time()), "document": document}
    writing.insert(profiles, [row])
    writing.update(collections, [{"id": collection.id, "profile_version": version, "profile_name": name}])
    if collection.profile_version:
        for table in (records, publications):
            writing.execute(table.update().filter_by(collection_id=collection.id).values(change_id=writing.change_id))
    return replace(collection, profile_name=name, profile_version=version, document=document)


def retitle(writing: WriteTransaction, collection: Collection, title: str) -> Collection:
    writing.update(collections, [{"id": collection.id, "title": title}])
    note_change(writing, (collections.c.id == collection.id) & (collections.c.change_id > 0))
    return replace(collection, title=title)


def note_change(writing: WriteTransaction, which: ColumnElement[bool]) -> None:
    """Mark collections as serving something new, so that the union catalogue harvests them again."""
    writing.execute(collections.update().where(which).values(change_id=writing.change_id))


def next_serial(writing: WriteTransaction, collection: Collection) -> int:
    raising = collections.update().where(collections.c.id == collection.id).values(serial=collections.c.serial + 1)
    return int(writing.execute(raising.returning(collections.c.serial)).scalar_one())
