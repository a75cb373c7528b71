"""Collections, and the versions of their profiles."""

import time
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from sqlalchemy import ColumnElement, Row, Select, and_, select

from mappings.messages import Message
from mappings.refusal import Refusal
from store.collections.bulk_queue import collections_awaiting
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import collections, profiles, sources
from store.errors import NotFound
from store.names import check_not_reserved, is_well_formed

if TYPE_CHECKING:
    from mappings.profiles.profile import Profile


@dataclass(frozen=True)
class Collection:
    id: int
    name: str
    title: str
    profile_name: str
    profile_version: int
    # The current version of the profile, as JSON.
    document: str
    is_restricted: bool = False
    has_published: bool = field(default=False, compare=False)
    # While its records are being converted to its profile, the change that began that. Otherwise zero.
    converting_since: int = field(default=0, compare=False)

    def awaits_conversion(self, change_id: int) -> bool:
        """Whether a row with that last change is still in the earlier profile."""
        return change_id < self.converting_since

    @property
    def profile(self) -> "Profile":
        from mappings.profiles.profile import profile_from_json

        return profile_from_json(self.document)


def _select_collections() -> Select[Any]:
    is_current_profile = and_(
        profiles.c.collection_id == collections.c.id, profiles.c.version == collections.c.profile_version
    )
    return select(collections, profiles.c.document).join(profiles, is_current_profile)


def _collection_from_row(row: Row[Any]) -> Collection:
    return Collection(
        id=row.id,
        name=row.name,
        title=row.title,
        profile_name=row.profile_name,
        profile_version=row.profile_version,
        document=row.document,
        is_restricted=row.is_restricted,
        has_published=row.change_id > 0,
        converting_since=row.converting_since or 0,
    )


def all_collections(reading: ReadTransaction) -> list[Collection]:
    rows = reading.execute(_select_collections().where(~collections.c.is_removed).order_by(collections.c.name))
    return [_collection_from_row(row) for row in rows]


def find_collection(reading: ReadTransaction, name: str) -> Collection | None:
    row = reading.execute(_select_collections().where(collections.c.name == name, ~collections.c.is_removed)).first()
    if row is None:
        return None
    return _collection_from_row(row)


def get_collection(reading: ReadTransaction, name: str) -> Collection:
    collection = find_collection(reading, name)
    if collection is not None:
        return collection
    known = ", ".join(other.name for other in all_collections(reading))
    if known:
        message = Message(
            "collection.not_found", 'There is no collection "%(name)s". There are: %(known)s.', name=name, known=known
        )
    else:
        message = Message("collection.none_yet", 'There is no collection "%(name)s". Import a file first.', name=name)
    raise NotFound(message)


def get_collection_even_if_removed(reading: ReadTransaction, name: str) -> Collection:
    return _collection_from_row(reading.execute(_select_collections().where(collections.c.name == name)).one())


def check_collection_name(name: str) -> None:
    if not is_well_formed(name):
        message = Message(
            "collection.bad_name",
            '"%(name)s" cannot name a collection: the name goes into addresses and OAI-PMH sets. '
            "Use up to 64 English letters, digits, hyphens, dots and underscores, like bronzes-2024. "
            "A Chinese name goes in --title.",
            name=name,
        )
        raise Refusal(message)
    check_not_reserved(name)


def check_name_is_free(reading: ReadTransaction, name: str) -> None:
    if find_collection(reading, name):
        message = Message(
            "collection.name_taken", 'There is already a collection "%(name)s". Choose another name.', name=name
        )
        raise Refusal(message)
    if name in collections_awaiting(reading):
        message = Message(
            "collection.name_in_transit",
            'A collection "%(name)s" is being removed or restored. Wait until that has ended, or choose another name.',
            name=name,
        )
        raise Refusal(message)
    harvested_source = select(sources.c.id).where(sources.c.name == name, ~sources.c.is_own, ~sources.c.is_removed)
    if reading.scalar(harvested_source):
        message = Message(
            "collection.name_of_source",
            '"%(name)s" is the name of a harvested source. Choose another name for the collection.',
            name=name,
        )
        raise Refusal(message)


def add_collection(writing: WriteTransaction, name: str, profile: "Profile", title: str | None = None) -> Collection:
    """A collection that had this name and was removed gives its row, so that its tombstones are served as before."""
    check_collection_name(name)
    check_name_is_free(writing, name)
    title = title or profile.spec.label() or name
    row = {"name": name, "title": title, "is_removed": False, "is_restricted": False}
    removed = writing.execute(select(collections).where(collections.c.name == name)).first()
    if removed:
        collection_id = removed.id
        profile_version = removed.profile_version
        writing.update(collections, [{"id": collection_id, **row}])
    else:
        collection_id = writing.next_id(collections)
        profile_version = 0
        blanks = {"profile_name": "", "profile_version": 0, "serial": 0, "change_id": 0}
        writing.insert(collections, [{"id": collection_id, **row, **blanks}])
    without_profile = Collection(
        id=collection_id, name=name, title=title, profile_name="", profile_version=profile_version, document=""
    )
    return save_profile(writing, without_profile, profile)


def save_profile(writing: WriteTransaction, collection: Collection, profile: "Profile") -> Collection:
    """Store a new version. The records are not converted, indexed or rendered again here."""
    version = collection.profile_version + 1
    document = profile.to_json()
    name = profile.spec.name
    row = {"collection_id": collection.id, "version": version, "saved_at": int(time.time()), "document": document}
    writing.insert(profiles, [row])
    writing.update(collections, [{"id": collection.id, "profile_version": version, "profile_name": name}])
    return replace(collection, profile_name=name, profile_version=version, document=document)


def begin_conversion(writing: WriteTransaction, collection: Collection, profile: "Profile") -> Collection:
    """Store a new version, which every record is read in from now on."""
    from mappings.profile_changes.hints import to_json_with_hints

    row = {
        "id": collection.id,
        "converting_from": collection.profile_version,
        "converting_to": to_json_with_hints(profile),
        "converting_since": writing.change_id,
    }
    writing.update(collections, [row])
    save_profile(writing, collection, profile)
    return get_collection(writing, collection.name)


def end_conversion(writing: WriteTransaction, collection: Collection) -> None:
    row = {"id": collection.id, "converting_from": None, "converting_to": None, "converting_since": None}
    writing.update(collections, [row])


def set_collection_title(writing: WriteTransaction, collection: Collection, title: str) -> Collection:
    writing.update(collections, [{"id": collection.id, "title": title}])
    has_published = collections.c.change_id > 0
    mark_collections_changed(writing, and_(collections.c.id == collection.id, has_published))
    return replace(collection, title=title)


def mark_collections_changed(writing: WriteTransaction, condition: ColumnElement[bool]) -> None:
    """Mark collections as serving something new, so that the union catalogue harvests them again."""
    writing.execute(collections.update().where(condition).values(change_id=writing.change_id))


def last_serial(reading: ReadTransaction, name: str) -> int:
    """The last number that was given out for a generated value, also by a removed collection of that name."""
    return reading.number(select(collections.c.serial).filter_by(name=name))


def set_last_serial(writing: WriteTransaction, name: str, serial: int) -> None:
    writing.execute(collections.update().filter_by(name=name).values(serial=serial))


def set_restriction(writing: WriteTransaction, collection: Collection, is_restricted: bool) -> Collection:
    """What is published is not rendered again here."""
    writing.update(collections, [{"id": collection.id, "is_restricted": is_restricted}])
    return replace(collection, is_restricted=is_restricted)


def set_removed(writing: WriteTransaction, collection: Collection, is_removed: bool) -> None:
    writing.update(collections, [{"id": collection.id, "is_removed": is_removed}])
