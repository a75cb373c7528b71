"""Records with no id are known by their contents. This finds them again in a file whose columns have changed."""

import json
from collections import defaultdict, deque
from collections.abc import Iterator, Set
from functools import cached_property

from sqlalchemy import ColumnElement, select

from mappings.profiles.profile import Profile
from mappings.records.public_view import public_view
from mappings.schema.tree import Tree, digest
from store.collections.collections import Collection
from store.collections.records import Record, with_keys
from store.database import BATCH, WriteTransaction
from store.database.tables import records
from store.operations.imports.shared_ids import part_of
from store.operations.imports.staged_rows import is_staged
from store.operations.record_saver import KEYLESS

_KEY_CHARACTERS = 12
_ANYTHING, _NOTHING = "*", ""


def key_from_contents(tree: Tree, profile: Profile) -> str:
    """Keys are public, so nothing private goes into one. Nor does the order of the columns."""
    shown = public_view("", "", tree, profile).tree
    return digest({"values": sorted(value for entries in shown.values() for value in entries)})[:_KEY_CHARACTERS]


class KeylessRecords:
    """Those that were stored before this import, and that no row of its file repeats exactly."""

    def __init__(self, writing: WriteTransaction, collection: Collection, earlier_fields: Set[str]) -> None:
        self._writing, self._collection, self._earlier = writing, collection, earlier_fields
        self._first_new_id = writing.next_id(records)
        self._indexes: dict[frozenset[str], dict[str, deque[str]]] = {}
        self._claimed: set[str] = set()

    def claim(self, row: Tree, fields: frozenset[str]) -> Record | None:
        """The record that this row is, once the columns that were added, dropped or renamed are allowed for."""
        if not self._earlier or fields == self._earlier:
            return None
        shared, rest = _split(row, fields & self._earlier)
        index = self._index(fields & self._earlier)
        for sign in (shared + rest, shared + (_NOTHING if rest else _ANYTHING)):
            while index.get(sign):
                if (key := index[sign].popleft()) not in self._claimed:
                    self._claimed.add(key)
                    return with_keys(self._writing, self._collection, [key])[key]
        return None

    def looks_withdrawn(self, row: Tree) -> bool:
        """The public could not tell this row from a withdrawn record, which may be the same row before an edit."""
        return bool(self._withdrawn) and key_from_contents(row, self._collection.profile) in self._withdrawn

    @cached_property
    def _withdrawn(self) -> set[str]:
        found = self._unmatched(records.c.is_withheld) if self._earlier else ()
        return {key_from_contents(tree, self._collection.profile) for _, tree in found}

    def _index(self, shared_fields: frozenset[str]) -> dict[str, deque[str]]:
        if shared_fields not in self._indexes:
            index = self._indexes[shared_fields] = defaultdict(deque)
            for key, tree in self._unmatched():
                shared, rest = _split(tree, shared_fields)
                index[shared + rest].append(key)
                index[shared + _ANYTHING].append(key)
        return self._indexes[shared_fields]

    def _unmatched(self, *conditions: ColumnElement[bool]) -> Iterator[tuple[str, Tree]]:
        query = select(records).filter_by(collection_id=self._collection.id).order_by(records.c.id).limit(BATCH)
        query = query.where(records.c.stem.startswith(KEYLESS), records.c.id < self._first_new_id, *conditions)
        after = 0
        while rows := self._writing.execute(query.where(records.c.id > after)).all():
            yield from ((row.key, json.loads(row.fields)) for row in rows if not is_staged(self._writing, row.stem))
            after = rows[-1].id


def _split(tree: Tree, shared_fields: Set[str]) -> tuple[str, str]:
    """Digests of the shared columns, and of the other values under whatever headings."""
    rest = sorted(value for name, entries in tree.items() if name not in shared_fields for value in entries)
    return digest(part_of(tree, shared_fields)), digest({"values": rest}) if rest else _NOTHING
