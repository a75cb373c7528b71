"""Brings a removed collection back as it was. It stays out of sight until all its records are there."""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from sqlalchemy import Table, select

from mappings.profiles.profile import profile_from_json
from mappings.schema.tree import Tree
from store.collections.collections import Collection, save_profile, set_removed
from store.collections.records import find_records_by_key
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import (
    accounts,
    collections,
    grants,
    media,
    metadata,
    profile_drafts,
    profiles,
    publications,
    records,
)
from store.names import PARENT_SET
from store.operations.bulk_changes.change import BulkChange
from store.operations.bulk_changes.removal.saved_rows import SavedBatch
from store.operations.bulk_changes.removal.undo_files import read_undo_file
from store.operations.publication import republish, take_down
from store.publications.curated_sets import update_curated_sets
from store.publications.publisher import find_approved
from store.publications.sets import is_defined, update_members

# These come last in the file, and need the collection to be back.
_PUBLIC_TABLES = ("publications", "set_members")

_Rows = list[dict[str, Any]]


@dataclass(kw_only=True)
class UndoStep(BulkChange):
    """Goes through the undo file, a line in each turn."""

    file_name: str
    line: int = 0
    _batch: SavedBatch | None = field(default=None, init=False)

    def _peek(self) -> SavedBatch | None:
        """None at the end of the file."""
        if self._batch is None:
            self._batch = next(self._batches, None)
        return self._batch

    def _move_on(self) -> None:
        self._batch = None
        self.line += 1

    @cached_property
    def _batches(self) -> Iterator[SavedBatch]:
        return read_undo_file(self.data_folder, self.file_name, self.line)


@dataclass(kw_only=True)
class LoadRecords(UndoStep):
    kind = "restore records"
    stage = "Restoring"

    saved_profile_version: int = 0
    # Of those that have their roles in it again.
    account_names: set[str] = field(default_factory=set, init=False)

    def prepare_batch(self, reading: ReadTransaction, collection: Collection) -> None:
        self._peek()

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        batch = self._peek()
        if batch is None or batch[0] in _PUBLIC_TABLES:
            set_removed(writing, collection, False)
            self.is_done = True
            return
        table_name, rows = batch
        if table_name == "collections":
            self._load_settings(writing, collection, rows[0])
        elif table_name == "profile_drafts":
            self._load_draft(writing, collection, rows[0])
        elif table_name == "grants":
            self._load_grants(writing, rows)
        else:
            _insert_renumbered(writing, collection, metadata.tables[table_name], rows)
        self.done_count += len(rows)
        self._move_on()

    def _load_settings(self, writing: WriteTransaction, collection: Collection, saved: dict[str, Any]) -> None:
        """Another collection of the same name may have had the row meanwhile, and have added profiles of its own."""
        settings = {name: saved[name] for name in ("id", "title", "is_restricted")}
        serial = writing.number(select(collections.c.serial).filter_by(id=collection.id))
        writing.update(collections, [settings | {"serial": max(serial, saved["serial"])}])
        self.saved_profile_version = saved["profile_version"]
        if collection.profile_version != self.saved_profile_version:
            query = select(profiles.c.document).filter_by(collection_id=collection.id, version=saved["profile_version"])
            save_profile(writing, collection, profile_from_json(writing.execute(query).scalar_one()))

    def _load_draft(self, writing: WriteTransaction, collection: Collection, draft: dict[str, Any]) -> None:
        if draft["profile_version"] == self.saved_profile_version:
            draft["profile_version"] = collection.profile_version
        writing.insert(profile_drafts, [draft])

    def _load_grants(self, writing: WriteTransaction, rows: _Rows) -> None:
        for grant in rows:
            writing.execute(grants.delete().filter_by(**grant))
        writing.insert(grants, rows)
        names = select(accounts.c.name).where(accounts.c.id.in_([grant["account_id"] for grant in rows]))
        self.account_names.update(writing.execute(names).scalars())


@dataclass(kw_only=True)
class PublishAgain(UndoStep):
    """Each key's tombstone is still there, and has its identifier."""

    kind = "restore publications"
    stage = "Publishing"

    def trees_to_publish(self, reading: ReadTransaction, collection: Collection) -> Mapping[str, Tree]:
        batch = self._peek_public()
        if batch is None or batch[0] != "publications":
            return {}
        return _still_due(reading, collection, batch[1])

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        # Publishing does it too, but all the records may be withdrawn.
        if collection.has_published:
            update_curated_sets(writing, collection, {})
        batch = self._peek_public()
        if batch is None:
            self.is_done = True
            return
        table_name, rows = batch
        if table_name == "set_members":
            _rejoin_sets(writing, rows)
        else:
            due = _still_due(writing, collection, rows)
            take_down(writing, collection, self.unrendered & due.keys())
            approved = {key: tree for key, tree in due.items() if key not in self.unrendered}
            republish(writing, collection, approved, self._rendered)
            self.done_count += len(rows)
        self._move_on()

    def _peek_public(self) -> SavedBatch | None:
        while (batch := self._peek()) and batch[0] not in _PUBLIC_TABLES:
            self._move_on()
        return batch


def _insert_renumbered(writing: WriteTransaction, collection: Collection, table: Table, rows: _Rows) -> None:
    """Other rows may have been given the saved numbers."""
    if "id" in table.c:
        for id, row in enumerate(rows, writing.next_id(table)):
            row["id"] = id
    if "change_id" in table.c:
        for row in rows:
            row["change_id"] = writing.change_id
    if "record_id" in table.c:
        keys = {row["record_key"] for row in rows}
        query = select(records.c.key, records.c.id).filter_by(collection_id=collection.id)
        record_ids = {found.key: found.id for found in writing.execute(query.where(records.c.key.in_(keys)))}
        for row in rows:
            row["record_id"] = record_ids[row.pop("record_key")]
    if "media_id" in table.c:
        public_ids = {row["media_public_id"] for row in rows}
        query = select(media.c.public_id, media.c.id).where(media.c.public_id.in_(public_ids))
        media_ids = {found.public_id: found.id for found in writing.execute(query)}
        for row in rows:
            row["media_id"] = media_ids[row.pop("media_public_id")]
    writing.insert(table, rows)


def _still_due(reading: ReadTransaction, collection: Collection, rows: _Rows) -> dict[str, Tree]:
    """Less those that staff have withdrawn or published anew since the collection came back."""
    keys = [row["key"] for row in rows]
    stored = find_records_by_key(reading, collection, keys)
    published_anew = find_approved(reading, collection, keys)
    due = {}
    for row in rows:
        if stored[row["key"]].is_public and row["key"] not in published_anew:
            due[row["key"]] = json.loads(row["fields"])
    return due


def _rejoin_sets(writing: WriteTransaction, rows: _Rows) -> None:
    # A member from another collection may have been published again, and has then found its own sets.
    ids = [row["publication_id"] for row in rows]
    query = select(publications.c.id).where(publications.c.id.in_(ids), publications.c.fields.is_(None))
    tombstones = set(writing.execute(query).scalars())
    members_by_set = defaultdict(list)
    for row in rows:
        if row["publication_id"] in tombstones:
            members_by_set[row["spec"].removeprefix(f"{PARENT_SET}:")].append(row["publication_id"])
    for set_name, members in members_by_set.items():
        if is_defined(writing, set_name):
            update_members(writing, set_name, dict.fromkeys(members, True))
