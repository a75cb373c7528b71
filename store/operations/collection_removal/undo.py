"""Brings a removed collection back as it was, in one transaction."""

import json
import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import Table, select

from mappings.profiles.profile import profile_from_json
from mappings.refusal import Refusal
from store.collections.collections import find_collection, get_collection, save_profile
from store.collections.records import count_records
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import accounts, collections, grants, metadata, profile_drafts, profiles, publications
from store.errors import NotFound
from store.home import Home
from store.names import PARENT_SET
from store.operations.collection_removal.saved_rows import ROWS_AT_A_TIME
from store.operations.collection_removal.undo_files import (
    FOLDER,
    UndoFile,
    check_undo_file,
    forget_undo_file,
    list_undo_files,
    read_undo_file,
)
from store.operations.publication import republish
from store.publications.curated_sets import update_curated_sets
from store.publications.repository import count_public
from store.publications.sets import is_defined, update_members

# The columns that hold a number from another table, which that table's rows lose on their return.
_RENUMBERED_REFERENCES = {"record_id": "records", "media_id": "media"}

_Rows = list[dict[str, Any]]


@dataclass
class RestoredCollection:
    records: int = 0
    published: int = 0
    is_restricted: bool = False
    # The names of the accounts that have their roles in it again.
    accounts: list[str] = field(default_factory=list)


def restore_collection(home: Home, name: str, file_name: str | None = None) -> RestoredCollection:
    """Undoes the name's latest removal, or the one that wrote that file."""
    with home.database.writing() as writing:
        undo_file = _choose_undo_file(writing, home.folder, name, file_name)
        check_undo_file(home.folder, undo_file)
        loader = _Loader(writing, name)
        for table_name, saved in groupby(read_undo_file(home.folder, undo_file), key=itemgetter(0)):
            for rows in batched((row for _, row in saved), ROWS_AT_A_TIME):
                loader.load(metadata.tables[table_name], rows)
        forget_undo_file(writing, name, undo_file)
        return loader.finish()


def _choose_undo_file(reading: ReadTransaction, data_folder: Path, name: str, file_name: str | None) -> UndoFile:
    undo_files = list_undo_files(reading, name)
    if find_collection(reading, name):
        raise _name_in_use(name, undo_files)
    if not undo_files:
        raise _nothing_to_undo(reading, data_folder, name)
    if file_name is None:
        return undo_files[-1]
    for undo_file in undo_files:
        if undo_file.name == file_name:
            return undo_file
    known = ", ".join(undo_file.name for undo_file in undo_files)
    raise Refusal(
        f'{file_name} is not of a removal of "{name}" that can still be undone. Nothing was restored. '
        f"Give one of these: {known}."
    )


def _name_in_use(name: str, undo_files: list[UndoFile]) -> Refusal:
    if not undo_files:
        return Refusal(f'The collection "{name}" is not removed. Nothing was restored.')
    return Refusal(
        f'The name "{name}" has been used again since that collection was removed. Nothing was restored. '
        f'To have the earlier one in its place, run "lianmu collection remove {name}", '
        f'and then "lianmu collection restore {name} --from {undo_files[-1].name}".'
    )


def _nothing_to_undo(reading: ReadTransaction, data_folder: Path, name: str) -> Refusal:
    removed = list(reading.execute(select(collections.c.name).filter_by(is_removed=True).order_by("name")).scalars())
    if name not in removed:
        known = ", ".join(removed) or "none"
        return NotFound(f'There is no removed collection "{name}". Those that were removed are: {known}.')
    export = _latest_export(data_folder, name)
    return Refusal(
        f'"{name}" was removed by Lianmu 0.1.0, which saved neither the states of its records nor their history, '
        "so the removal cannot be undone. Restore a backup from before it; or import "
        f"{export} with --profile {export.with_suffix('.yaml')} and without --publish. "
        "That file also holds drafts, unapproved corrections and withdrawn records, "
        "so publish only what you have checked."
    )


def _latest_export(data_folder: Path, name: str) -> Path:
    """Or the form of its name, if it is gone."""
    pattern = re.compile(re.escape(name) + r"-\d{8}-\d{6}-\d{6}\.jsonl")
    exports = [path for path in (data_folder / FOLDER).glob("*.jsonl") if pattern.fullmatch(path.name)]
    return max(exports, default=data_folder / FOLDER / f"{name}-DATE.jsonl")


class _Loader:
    """Takes the saved rows, table after table."""

    def __init__(self, writing: WriteTransaction, name: str) -> None:
        self._writing = writing
        self._name = name
        self._saved_profile_version = 0
        self._account_names: set[str] = set()
        # By table, what is added to its saved numbers, since other rows may have been given them.
        self._offsets: dict[str, int] = {}

    def load(self, table: Table, rows: _Rows) -> None:
        special_loaders: dict[str, Callable[[_Rows], None]] = {
            "collections": self._reopen,
            "profile_drafts": self._load_draft,
            "grants": self._load_grants,
            "publications": self._publish,
            "set_members": self._rejoin_sets,
        }
        if table.name in special_loaders:
            special_loaders[table.name](rows)
        else:
            self._insert_renumbered(table, rows)

    def finish(self) -> RestoredCollection:
        self._define_curated_sets()
        collection = get_collection(self._writing, self._name)
        return RestoredCollection(
            records=count_records(self._writing, collection),
            published=count_public(self._writing, collection.id),
            is_restricted=collection.is_restricted,
            accounts=sorted(self._account_names),
        )

    def _reopen(self, rows: _Rows) -> None:
        """Another collection of the same name may have had the row meanwhile, and have added profiles of its own."""
        [saved] = rows
        settings = {name: saved[name] for name in ("id", "title", "is_restricted", "is_removed")}
        serial = self._writing.number(select(collections.c.serial).filter_by(id=saved["id"]))
        self._writing.update(collections, [settings | {"serial": max(serial, saved["serial"])}])
        self._saved_profile_version = saved["profile_version"]
        collection = get_collection(self._writing, self._name)
        if collection.profile_version != self._saved_profile_version:
            query = select(profiles.c.document).filter_by(collection_id=collection.id, version=saved["profile_version"])
            document = self._writing.execute(query).scalar_one()
            save_profile(self._writing, collection, profile_from_json(document))

    def _load_draft(self, rows: _Rows) -> None:
        [draft] = rows
        if draft["profile_version"] == self._saved_profile_version:
            draft["profile_version"] = get_collection(self._writing, self._name).profile_version
        self._writing.insert(profile_drafts, [draft])

    def _load_grants(self, rows: _Rows) -> None:
        for grant in rows:
            self._writing.execute(grants.delete().filter_by(**grant))
        self._writing.insert(grants, rows)
        names = select(accounts.c.name).where(accounts.c.id.in_([grant["account_id"] for grant in rows]))
        self._account_names.update(self._writing.execute(names).scalars())

    def _insert_renumbered(self, table: Table, rows: _Rows) -> None:
        if "id" in table.c and table.name not in self._offsets:
            lowest_id = rows[0]["id"]
            self._offsets[table.name] = self._writing.next_id(table) - lowest_id
        for row in rows:
            if "id" in row:
                row["id"] += self._offsets[table.name]
            for column, owner in _RENUMBERED_REFERENCES.items():
                if column in row:
                    row[column] += self._offsets[owner]
            if "change_id" in row:
                row["change_id"] = self._writing.change_id
        self._writing.insert(table, rows)

    def _publish(self, rows: _Rows) -> None:
        """Each key's tombstone is still there, and has its identifier."""
        approved = {row["key"]: json.loads(row["fields"]) for row in rows}
        republish(self._writing, get_collection(self._writing, self._name), approved)

    def _define_curated_sets(self) -> None:
        """Publishing does it too, but all the records may be withdrawn."""
        collection = get_collection(self._writing, self._name)
        if collection.has_published:
            update_curated_sets(self._writing, collection, {})

    def _rejoin_sets(self, rows: _Rows) -> None:
        self._define_curated_sets()
        # A member from another collection may have been published again, and has then found its own sets.
        ids = [row["publication_id"] for row in rows]
        query = select(publications.c.id).where(publications.c.id.in_(ids), publications.c.fields.is_(None))
        tombstones = set(self._writing.execute(query).scalars())
        members_by_set = defaultdict(list)
        for row in rows:
            if row["publication_id"] in tombstones:
                members_by_set[row["spec"].removeprefix(f"{PARENT_SET}:")].append(row["publication_id"])
        for set_name, members in members_by_set.items():
            if is_defined(self._writing, set_name):
                update_members(self._writing, set_name, dict.fromkeys(members, True))
