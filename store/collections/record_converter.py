"""Converts stored records to another profile: the current version, the earlier ones and the approved copy."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sqlalchemy import Row, select

from mappings.profile_changes.conversion import Conversion, ConversionResult
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.remainders import Remainder
from mappings.profiles.profile import profile_from_json
from mappings.records.completion import complete_record, copy_as_new
from mappings.records.public_view import public_view, takes_back
from mappings.schema.tree import Tree, digest, dumps
from store.collections.collections import Collection
from store.collections.remainders import APPROVED_REVISION, Remainders, load_remainders, remainder_at, save_remainders
from store.collections.stems import KEYLESS_STEM_PREFIX, record_stem
from store.collections.unique_values import store_claims
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import publications, records, revisions

REVISION_BATCH_SIZE = 50


@dataclass(frozen=True)
class ConvertedCopy:
    """The version that the public has."""

    publication_id: int
    before: Tree
    after: ConversionResult


@dataclass(frozen=True)
class ConvertedRecord:
    id: int
    key: str
    revision: int
    is_deleted: bool
    before: Tree
    after: ConversionResult
    stem: str
    approved: ConvertedCopy | None
    remainders_before: Remainders


@lru_cache(maxsize=8)
def converter_between(old_document: str, new_document: str) -> "RecordConverter":
    return RecordConverter(FieldMap(profile_from_json(old_document), profile_from_json(new_document)))


class RecordConverter:
    def __init__(self, field_map: FieldMap) -> None:
        self._old = field_map.old
        self._new = field_map.new
        self._conversion = Conversion(field_map)

    def convert(self, reading: ReadTransaction, rows: Sequence[Row[Any]]) -> list[ConvertedRecord]:
        """A batch of rows of `records`. Nothing is written."""
        remainders = load_remainders(reading, [row.id for row in rows])
        query = select(publications).where(publications.c.key.in_([row.key for row in rows]))
        public = {(row.collection_id, row.key): row for row in reading.execute(query) if row.fields}
        return [self._convert_record(row, remainders[row.id], public.get((row.collection_id, row.key))) for row in rows]

    def convert_revision(self, record: ConvertedRecord, revision: int, tree: Tree) -> ConversionResult:
        return self._conversion.convert(tree, remainder_at(record.remainders_before, revision), record.key)

    def store(self, writing: WriteTransaction, collection: Collection, converted: Sequence[ConvertedRecord]) -> None:
        """Each row gets a new change even if it is the same: that marks it as converted, and the indexes take it."""
        change_id = writing.change_id
        record_rows = []
        publication_rows = []
        taken_back_rows = []
        remainders = {}
        for record in converted:
            fields = dumps(record.after.tree)
            record_rows.append({"id": record.id, "fields": fields, "stem": record.stem, "change_id": change_id})
            by_revision = self._store_earlier_revisions(writing, record)
            by_revision[record.revision] = record.after.remainder
            if record.approved:
                fields = dumps(record.approved.after.tree)
                publication_rows.append(
                    {"id": record.approved.publication_id, "fields": fields, "change_id": change_id}
                )
                by_revision[APPROVED_REVISION] = record.approved.after.remainder
                if self._takes_back(record.approved):
                    taken_back_rows.append({"id": record.approved.publication_id, "taken_back_id": change_id})
            remainders[record.id] = by_revision
        writing.update(records, record_rows)
        writing.update(publications, publication_rows)
        writing.update(publications, taken_back_rows)
        save_remainders(writing, collection, remainders)
        store_claims(writing, collection, {record.key: record.after.tree for record in converted})

    def _takes_back(self, copy: ConvertedCopy) -> bool:
        return takes_back(public_view("", "", copy.before, self._old), public_view("", "", copy.after.tree, self._new))

    def _convert_record(self, row: Row[Any], remainders: Remainders, publication: Row[Any] | None) -> ConvertedRecord:
        before = json.loads(row.fields)
        after = self._conversion.convert(before, remainder_at(remainders, row.revision), row.key)
        approved = None
        if publication is not None:
            if row.state == "published" and publication.fields == row.fields:
                approved = ConvertedCopy(publication.id, before, after)
            else:
                approved = self._convert_approved_copy(publication, remainders)
        return ConvertedRecord(
            id=row.id,
            key=row.key,
            revision=row.revision,
            is_deleted=row.state == "deleted",
            before=before,
            after=after,
            stem=self._new_stem(row.stem, before, after.tree),
            approved=approved,
            remainders_before=remainders,
        )

    def _convert_approved_copy(self, publication: Row[Any], remainders: Remainders) -> ConvertedCopy:
        before = json.loads(publication.fields)
        remainder = remainders.get(APPROVED_REVISION, Remainder())
        # What was set aside from a copy that has since been replaced does not belong to the new one.
        if remainder.digest != digest(before):
            remainder = Remainder()
        return ConvertedCopy(publication.id, before, self._conversion.convert(before, remainder, publication.key))

    def _store_earlier_revisions(self, writing: WriteTransaction, record: ConvertedRecord) -> dict[int, Remainder]:
        remainders = {}
        for numbers in batched(range(1, record.revision), REVISION_BATCH_SIZE):
            query = select(revisions).where(revisions.c.record_id == record.id, revisions.c.revision.in_(numbers))
            changed = []
            for row in writing.execute(query).all():
                result = self.convert_revision(record, row.revision, json.loads(row.fields))
                remainders[row.revision] = result.remainder
                fields = dumps(result.tree)
                if fields != row.fields:
                    changed.append({"record_id": record.id, "revision": row.revision, "fields": fields})
            writing.update(revisions, changed)
        return remainders

    def _new_stem(self, stem: str, before: Tree, after: Tree) -> str:
        """So that an import finds the record again, also by a row that leaves its key to be generated."""
        if after == before and self._old.spec.key == self._new.spec.key:
            return stem
        key_is_generated = any(key_field in self._new.generators for key_field in self._new.key_fields)
        if stem.startswith(KEYLESS_STEM_PREFIX) and key_is_generated:
            after = complete_record(copy_as_new(after, self._new), self._new)
        return record_stem(after, self._new)
