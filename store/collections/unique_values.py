"""The values of `unique` fields. Each belongs to the record that claimed it first."""

from collections.abc import Iterator, Mapping

from sqlalchemy import select

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profiles.profile import Profile
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, values
from store.collections.collections import Collection
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import unique_values


def unique_fields(profile: Profile) -> list[Field]:
    """Without a field that is the whole key, which is unique anyway."""
    fields = [leaf for leaf in profile.leaves if leaf.spec.unique]
    if len(profile.key_fields) == 1:
        return [leaf for leaf in fields if leaf not in profile.key_fields]
    return fields


class Claims:
    """The claims of records that are not stored yet. With `reading`, they are made on top of the stored ones."""

    def __init__(self, collection: Collection, reading: ReadTransaction | None) -> None:
        self._collection = collection
        self._reading = reading
        self._fields = unique_fields(collection.profile)
        self._owners: dict[tuple[Field, str], str] = {}
        # The keys whose stored claims no longer count.
        self._claimants: set[str] = set()

    def find_clashes(self, key: str, tree: Tree) -> list[Problem]:
        clashes = []
        for field, value in _unique_values(tree, self._fields):
            owner = self._find_owner(field, value)
            if owner not in (None, key):
                clashes.append(_value_taken(field, value, owner))
        return clashes

    def claim(self, key: str, tree: Tree) -> None:
        if not self._fields:
            return
        self._claimants.add(key)
        for field, value in _unique_values(tree, self._fields):
            self._owners.setdefault((field, value), key)

    def _find_owner(self, field: Field, value: str) -> str | None:
        if (field, value) in self._owners:
            return self._owners[field, value]
        if self._reading is None:
            return None
        owner = _find_stored_owner(self._reading, self._collection, field, value)
        if owner in self._claimants:
            return None
        return owner


def store_claims(writing: WriteTransaction, collection: Collection, trees: Mapping[str, Tree]) -> None:
    """The trees are by key. A value that another record has stays that record's."""
    fields = unique_fields(collection.profile)
    if not fields:
        return
    in_collection = unique_values.c.collection_id == collection.id
    for keys in batched(trees):
        writing.execute(unique_values.delete().where(in_collection, unique_values.c.key.in_(keys)))
    for key, tree in trees.items():
        for field, value in _unique_values(tree, fields):
            if _find_stored_owner(writing, collection, field, value) is None:
                row = {"collection_id": collection.id, "field": field.path, "value": value, "key": key}
                writing.insert(unique_values, [row])


def drop_outdated_claims(writing: WriteTransaction, collection: Collection, field_map: FieldMap) -> None:
    """Those of a field that stays unique where it is go on holding while the records are converted."""
    kept_paths = []
    for field in unique_fields(field_map.new):
        source = field_map.source_of(field)
        if source and source.path == field.path:
            kept_paths.append(field.path)
    outdated = unique_values.delete().filter_by(collection_id=collection.id)
    writing.execute(outdated.where(unique_values.c.field.not_in(kept_paths)))


def _unique_values(tree: Tree, fields: list[Field]) -> Iterator[tuple[Field, str]]:
    for field in fields:
        for value in dict.fromkeys(values(tree, field)):
            yield field, value


def _find_stored_owner(reading: ReadTransaction, collection: Collection, field: Field, value: str) -> str | None:
    query = select(unique_values.c.key).filter_by(collection_id=collection.id, field=field.path, value=value)
    return reading.execute(query).scalar_one_or_none()


def _value_taken(field: Field, value: str, owner: str | None) -> Problem:
    message = Message(
        "record.value_taken",
        '"%(value)s" belongs to record %(key)s, and no two may share it. Change one.',
        value=value,
        key=owner,
    )
    first_repeats = (0,) * len(field.lineage)
    return Problem(field, first_repeats, message)
