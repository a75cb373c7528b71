"""The records that the collection had when the import began."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from sqlalchemy import ColumnElement

from store.collections.collections import Collection
from store.collections.records import Record, all_records, find_records_by_key, find_records_by_stem
from store.collections.stems import KEYLESS_STEM_PREFIX, record_stem
from store.database import ReadTransaction
from store.database.tables import records
from store.operations.imports.staging import Staging


class StoredRecords:
    """`collection` has the profile as the import will leave it. Where that has a new key, so have the stems here."""

    def __init__(
        self, reading: ReadTransaction, collection: Collection, staging: Staging, *, has_new_key: bool
    ) -> None:
        self._reading = reading
        self._collection = collection
        self._staging = staging
        self._has_new_key = has_new_key
        if has_new_key:
            staging.add_new_stems((record.key, record.stem) for record in self._all())

    def by_key(self, keys: Iterable[str]) -> dict[str, Record]:
        found = find_records_by_key(self._reading, self._collection, keys)
        return {key: self._with_new_stem(record) for key, record in found.items()}

    def by_stem(self, stems: Iterable[str]) -> list[Record]:
        if not self._has_new_key:
            return find_records_by_stem(self._reading, self._collection, stems)
        keys = [key for stem in stems for key in self._staging.keys_with_new_stem(stem)]
        return sorted(self.by_key(keys).values(), key=lambda record: record.id)

    def unmatched_keyless(self, *, only_withheld: bool = False) -> Iterator[Record]:
        """Those with no id that no row of the file repeats exactly."""
        conditions: list[ColumnElement[bool]] = []
        if only_withheld:
            conditions.append(records.c.is_withheld)
        if not self._has_new_key:
            conditions.append(records.c.stem.startswith(KEYLESS_STEM_PREFIX))
        for record in self._all(*conditions):
            if record.stem.startswith(KEYLESS_STEM_PREFIX) and not self._staging.has_stem(record.stem):
                yield record

    def _all(self, *conditions: ColumnElement[bool]) -> Iterator[Record]:
        for record in all_records(self._reading, self._collection, *conditions, with_deleted=True):
            yield self._with_new_stem(record)

    def _with_new_stem(self, record: Record) -> Record:
        if not self._has_new_key:
            return record
        return replace(record, stem=record_stem(record.tree, self._collection.profile))
