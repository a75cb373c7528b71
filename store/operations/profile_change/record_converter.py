"""Converts stored records to another profile: the current version, the earlier ones and the approved copy."""

import json
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import select

from mappings.messages import Message
from mappings.profile_changes.conversion import Conversion, ConversionResult
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profile_changes.remainders import Remainder
from mappings.profiles.profile import Profile
from mappings.records.completion import complete_record, copy_as_new
from mappings.records.validation import Problem, validate_record
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, digest, dumps, values
from store.collections.collections import Collection
from store.collections.records import Record, RecordState
from store.database import WriteTransaction, batched
from store.database.tables import publications, records, revisions, unique_values
from store.operations.profile_change.set_aside import (
    APPROVED_REVISION,
    Remainders,
    load_remainders,
    remainder_at,
    save_remainders,
)
from store.operations.record_saver import KEYLESS_STEM_PREFIX, record_stem, unique_fields

REVISION_BATCH_SIZE = 50


@dataclass(frozen=True)
class _ApprovedCopy:
    publication_id: int
    tree: Tree


@dataclass
class _BatchUpdates:
    """What a batch has to write, gathered so that each table takes one statement."""

    records: list[dict[str, Any]] = field(default_factory=list)
    publications: list[dict[str, Any]] = field(default_factory=list)
    remainders: list[tuple[Record, Remainders]] = field(default_factory=list)


class RecordConverter:
    """Notes in `impact` what it does."""

    def __init__(self, writing: WriteTransaction, collection: Collection, field_map: FieldMap, impact: Impact) -> None:
        self._writing = writing
        self._collection = collection
        self._impact = impact
        self._old = field_map.old
        self._new = field_map.new
        self._conversion = Conversion(field_map)
        self._unique_fields = unique_fields(self._new)

    def convert_batch(self, batch: list[Record]) -> None:
        stored = load_remainders(self._writing, [record.id for record in batch])
        approved = self._load_approved_copies(batch)
        updates = _BatchUpdates()
        for record in batch:
            self._convert_record(record, stored[record.id], approved.get(record.key), updates)
        self._writing.update(records, updates.records)
        self._writing.update(publications, updates.publications)
        save_remainders(self._writing, self._collection, updates.remainders)

    def _load_approved_copies(self, batch: list[Record]) -> dict[str, _ApprovedCopy]:
        keys = [record.key for record in batch]
        copies = {}
        for row in self._writing.execute(select(publications).where(publications.c.key.in_(keys))):
            if row.collection_id == self._collection.id and row.fields:
                copies[row.key] = _ApprovedCopy(row.id, json.loads(row.fields))
        return copies

    def _convert_record(
        self, record: Record, stored: Remainders, approved: _ApprovedCopy | None, updates: _BatchUpdates
    ) -> None:
        current = self._conversion.convert(record.tree, remainder_at(stored, record.revision), record.key)
        self._impact.note_values(record.key, current)
        self._check_record(record, current.tree)
        stem = self._new_stem(record, current.tree)
        if current.tree != record.tree or stem != record.stem:
            updates.records.append({"id": record.id, "fields": dumps(current.tree), "stem": stem})

        remainders = {record.revision: current.remainder}
        remainders.update(self._convert_earlier_revisions(record, stored))

        if approved:
            copy = self._convert_approved_copy(record, approved.tree, stored, current)
            self._impact.note_approved(approved.tree, copy.tree)
            remainders[APPROVED_REVISION] = copy.remainder
            if copy.tree != approved.tree:
                updates.publications.append({"id": approved.publication_id, "fields": dumps(copy.tree)})
        updates.remainders.append((record, remainders))

    def _convert_earlier_revisions(self, record: Record, stored: Remainders) -> Remainders:
        remainders = {}
        for numbers in batched(range(1, record.revision), REVISION_BATCH_SIZE):
            query = select(revisions).where(revisions.c.record_id == record.id, revisions.c.revision.in_(numbers))
            changed = []
            for row in self._writing.execute(query).all():
                tree = json.loads(row.fields)
                result = self._conversion.convert(tree, remainder_at(stored, row.revision), record.key)
                remainders[row.revision] = result.remainder
                fields = dumps(result.tree)
                if fields != row.fields:
                    changed.append({"record_id": record.id, "revision": row.revision, "fields": fields})
            self._writing.update(revisions, changed)
        return remainders

    def _convert_approved_copy(
        self, record: Record, tree: Tree, stored: Remainders, current: ConversionResult
    ) -> ConversionResult:
        if record.state is RecordState.PUBLISHED and tree == record.tree:
            return current
        remainder = stored.get(APPROVED_REVISION, Remainder())
        # What was set aside from a copy that has since been replaced does not belong to the new one.
        if remainder.digest != digest(tree):
            remainder = Remainder()
        return self._conversion.convert(tree, remainder, record.key)

    def _new_stem(self, record: Record, tree: Tree) -> str:
        """So that an import finds the record again, also by a row that leaves its key to be generated."""
        if tree == record.tree and self._old.spec.key == self._new.spec.key:
            return record.stem
        key_is_generated = any(key_field in self._new.generators for key_field in self._new.key_fields)
        if record.stem.startswith(KEYLESS_STEM_PREFIX) and key_is_generated:
            tree = complete_record(copy_as_new(tree, self._new), self._new)
        return record_stem(tree, self._new)

    def _check_record(self, record: Record, tree: Tree) -> None:
        """A record counts as failing only if the change has made it worse."""
        clashes = self._claim_unique_values(record, tree)
        self._check_key(record, tree)
        if record.state is RecordState.DELETED:
            return
        errors = _find_errors(tree, self._new) + clashes
        if not errors:
            return
        old_errors = _find_errors(record.tree, self._old)
        old_messages = {error.message for error in old_errors}
        new_errors = [error for error in errors if error.message not in old_messages]
        if new_errors:
            self._impact.note_failure(record.key, new_errors[0])
        elif len(errors) > len(old_errors):
            self._impact.note_failure(record.key, errors[0])

    def _check_key(self, record: Record, tree: Tree) -> None:
        new_key = self._new.key_of(tree)
        if new_key is None or new_key == record.key or self._new.spec.inferred:
            return
        if self._old.spec.inferred:
            self._impact.other_keys += 1
        elif new_key != self._old.key_of(record.tree):
            message = Message(
                "profile_change.key_would_change",
                "Record %(key)s would get the key %(other)s, and a key never changes. Nothing was changed. "
                "Leave the key's fields and their codes as they are.",
                key=record.key,
                other=new_key,
            )
            raise Refusal(message)

    def _claim_unique_values(self, record: Record, tree: Tree) -> list[Problem]:
        """Where records share a value that is now unique, the first has it, and the others fail their checks."""
        clashes = []
        for unique_field in self._unique_fields:
            for value in dict.fromkeys(values(tree, unique_field)):
                claim = {"collection_id": self._collection.id, "field": unique_field.path, "value": value}
                owner_key = self._writing.scalar(select(unique_values.c.key).filter_by(**claim))
                if owner_key:
                    clashes.append(_value_taken_problem(unique_field, value, owner_key))
                else:
                    self._writing.insert(unique_values, [claim | {"key": record.key}])
        return clashes


def _value_taken_problem(unique_field: Field, value: str, owner_key: str) -> Problem:
    message = Message(
        "record.value_taken",
        '"%(value)s" belongs to record %(key)s, and no two may share it. Change one.',
        value=value,
        key=owner_key,
    )
    first_place = (0,) * len(unique_field.lineage)
    return Problem(unique_field, first_place, message)


def _find_errors(tree: Tree, profile: Profile) -> list[Problem]:
    problems = validate_record(complete_record(tree, profile, tree), profile, tree)
    return [problem for problem in problems if problem.is_error]
