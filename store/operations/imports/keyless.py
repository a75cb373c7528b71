"""Records with no id are known by their contents. This finds them again in a file whose columns have changed."""

from collections import defaultdict, deque
from collections.abc import Set
from functools import cached_property

from mappings.profiles.profile import Profile
from mappings.records.public_view import public_view
from mappings.schema.tree import Tree, digest
from store.collections.records import Record
from store.operations.imports.shared_ids import select_fields
from store.operations.imports.stored_records import StoredRecords

_KEY_LENGTH = 12
# These stand in for the digest of a record's values outside the shared columns.
_ANY_VALUES = "*"
_NO_VALUES = ""

# A digest of the shared columns, and one of the other values under whatever headings.
_Fingerprint = tuple[str, str]


def key_from_contents(tree: Tree, profile: Profile) -> str:
    """Keys are public, so nothing private goes into one. Nor does the order of the columns."""
    public_tree = public_view("", "", tree, profile).tree
    return _digest_values(public_tree)[:_KEY_LENGTH]


class KeylessRecords:
    """Those that were stored before this import, and that no row of its file repeats exactly."""

    def __init__(self, stored: StoredRecords, profile: Profile, earlier_fields: Set[str]) -> None:
        self._stored = stored
        self._profile = profile
        self._earlier_fields = earlier_fields
        self._indexes: dict[frozenset[str], dict[_Fingerprint, deque[str]]] = {}
        self._claimed_keys: set[str] = set()

    def claim(self, row: Tree, fields: frozenset[str]) -> Record | None:
        """The record that this row is, once the columns that were added, dropped or renamed are allowed for."""
        if not self._earlier_fields or fields == self._earlier_fields:
            return None
        shared_fields = fields & self._earlier_fields
        if shared_fields not in self._indexes:
            self._indexes[shared_fields] = self._build_index(shared_fields)
        index = self._indexes[shared_fields]

        shared, other = _fingerprint(row, shared_fields)
        # The same values under other headings mean renamed columns. Failing that, columns were added or dropped.
        fallback = _NO_VALUES
        if other == _NO_VALUES:
            fallback = _ANY_VALUES
        for fingerprint in ((shared, other), (shared, fallback)):
            keys = index.get(fingerprint)
            while keys:
                key = keys.popleft()
                if key not in self._claimed_keys:
                    self._claimed_keys.add(key)
                    return self._stored.by_key([key])[key]
        return None

    def looks_withdrawn(self, row: Tree) -> bool:
        """The public could not tell this row from a withdrawn record, which may be the same row before an edit."""
        if not self._withdrawn_contents:
            return False
        return key_from_contents(row, self._profile) in self._withdrawn_contents

    @cached_property
    def _withdrawn_contents(self) -> set[str]:
        if not self._earlier_fields:
            return set()
        withdrawn = self._stored.unmatched_keyless(only_withheld=True)
        return {key_from_contents(record.tree, self._profile) for record in withdrawn}

    def _build_index(self, shared_fields: frozenset[str]) -> dict[_Fingerprint, deque[str]]:
        index: dict[_Fingerprint, deque[str]] = defaultdict(deque)
        for record in self._stored.unmatched_keyless():
            shared, other = _fingerprint(record.tree, shared_fields)
            index[shared, other].append(record.key)
            index[shared, _ANY_VALUES].append(record.key)
        return index


def _fingerprint(tree: Tree, shared_fields: Set[str]) -> _Fingerprint:
    shared = digest(select_fields(tree, shared_fields))
    other_values = select_fields(tree, tree.keys() - shared_fields)
    if not any(other_values.values()):
        return shared, _NO_VALUES
    return shared, _digest_values(other_values)


def _digest_values(tree: Tree) -> str:
    """Of the values alone, whatever their fields and their order."""
    values = []
    for entries in tree.values():
        values.extend(entries)
    return digest({"values": sorted(values)})
