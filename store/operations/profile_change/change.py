"""Gives a collection another profile, and takes every version of every record along."""

import json
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from sqlalchemy import func, select

from mappings.messages import Message
from mappings.profile_changes.conversion import Conversion
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profile_changes.remainders import Remainder
from mappings.profile_editor.adoption import adopted
from mappings.profiles.profile import Profile, profile_from_json
from mappings.records.completion import as_copy, completed
from mappings.records.validation import Problem, problems_in
from mappings.refusal import Refusal
from mappings.schema.tree import Tree, digest, dumps, values
from store.collections.collections import Collection, save_profile
from store.collections.records import Record, RecordState, all_records
from store.database import ReadTransaction, WriteTransaction, batched
from store.database.tables import profiles, publications, records, renderings, revisions, unique_values
from store.operations.profile_change.set_aside import (
    APPROVED,
    Remainders,
    count_set_aside,
    keep_remainders,
    remainder_at,
    remainders_of,
)
from store.operations.profile_change.stored_paths import relink
from store.operations.publication import render_again
from store.operations.record_saver import KEYLESS, stem_of, unique_fields

Progress = Callable[[str, int, int | None], None]

_REVISIONS_AT_ONCE = 50


def apply_profile(
    writing: WriteTransaction, collection: Collection, profile: Profile, progress: Progress = lambda *_: None
) -> Impact:
    """To see the consequences without having them, abandon the transaction."""
    profile = as_applied(writing, collection, profile)
    matching = FieldMap(collection.profile, profile)
    if profile.to_json() == collection.profile.to_json():
        return Impact(FieldMap(collection.profile, collection.profile))
    matching.check_claims([path for path, *_ in count_set_aside(writing, collection)])
    changed, consequences = save_profile(writing, collection, profile), Impact(matching)
    writing.execute(unique_values.delete().filter_by(collection_id=collection.id))
    reshaping = _Reshaping(writing, changed, matching, consequences)
    # The living come first, so that a unique value is theirs before it is a deleted record's.
    deleted = (
        each for each in all_records(writing, collection, with_deleted=True) if each.state is RecordState.DELETED
    )
    for batch in batched(chain(all_records(writing, collection), deleted)):
        reshaping.take(batch)
        progress("Converting", consequences.records, None)
    relink(writing, changed, matching)
    progress("Publishing", 0, consequences.published)
    consequences.withdrawn = len(render_again(writing, changed).held_back)
    restamped = select(func.count(renderings.c.publication_id.distinct()))
    consequences.outputs_changed = writing.number(
        restamped.filter_by(collection_id=changed.id, change_id=writing.change_id)
    )
    return consequences


def as_applied(reading: ReadTransaction, collection: Collection, profile: Profile) -> Profile:
    versions = select(profiles.c.document).filter_by(collection_id=collection.id).order_by(profiles.c.version.desc())
    document = reading.scalar(versions.where(profiles.c.document.contains('"inferred":true')).limit(1))
    return adopted(profile, profile_from_json(document) if document else None, collection.name)


class _Reshaping:
    def __init__(
        self, writing: WriteTransaction, collection: Collection, matching: FieldMap, consequences: Impact
    ) -> None:
        self._writing, self._collection, self._consequences = writing, collection, consequences
        self._old, self._new, self._conversion = matching.old, matching.new, Conversion(matching)
        self._unique = unique_fields(self._new)

    def take(self, batch: list[Record]) -> None:
        writing = self._writing
        stored = remainders_of(writing, [each.id for each in batch])
        found = writing.execute(select(publications).where(publications.c.key.in_([each.key for each in batch])))
        approved = {row.key: row for row in found if row.collection_id == self._collection.id and row.fields}
        rows, copies, kept = [], [], []
        for record in batch:
            result = self._conversion.of(record.tree, remainder_at(stored[record.id], record.revision), record.key)
            self._consequences.note_values(record.key, result)
            self._check(record, result.tree)
            versions = {record.revision: result.remainder, **dict(self._earlier(record, stored[record.id]))}
            if row := approved.get(record.key):
                before = json.loads(row.fields)
                is_current = record.state is RecordState.PUBLISHED and before == record.tree
                copy = (
                    result
                    if is_current
                    else self._conversion.of(before, _of_copy(stored[record.id], before), record.key)
                )
                self._consequences.note_approved(before, copy.tree)
                versions[APPROVED] = copy.remainder
                copies += [{"id": row.id, "fields": dumps(copy.tree)}] if copy.tree != before else []
            stem = self._stem(record, result.tree)
            if (result.tree, stem) != (record.tree, record.stem):
                rows.append({"id": record.id, "fields": dumps(result.tree), "stem": stem})
            kept.append((record, versions))
        writing.update(records, rows)
        writing.update(publications, copies)
        keep_remainders(writing, self._collection, kept)

    def _earlier(self, record: Record, stored: Remainders) -> Iterator[tuple[int, Remainder]]:
        for numbers in batched(range(1, record.revision), _REVISIONS_AT_ONCE):
            query = select(revisions).where(revisions.c.record_id == record.id, revisions.c.revision.in_(numbers))
            changed: list[dict[str, Any]] = []
            for row in self._writing.execute(query).all():
                result = self._conversion.of(json.loads(row.fields), remainder_at(stored, row.revision), record.key)
                if (fields := dumps(result.tree)) != row.fields:
                    changed.append({"record_id": record.id, "revision": row.revision, "fields": fields})
                yield row.revision, result.remainder
            self._writing.update(revisions, changed)

    def _stem(self, record: Record, tree: Tree) -> str:
        """So that an import finds the record again, also by a row that leaves its key to be generated."""
        if tree == record.tree and self._old.spec.key == self._new.spec.key:
            return record.stem
        if record.stem.startswith(KEYLESS) and any(each in self._new.generators for each in self._new.key_fields):
            return stem_of(completed(as_copy(tree, self._new), self._new), self._new)
        return stem_of(tree, self._new)

    def _check(self, record: Record, tree: Tree) -> None:
        clashes = list(self._claim(record, tree))
        self._check_key(record, tree)
        if record.state is not RecordState.DELETED and (errors := _errors(tree, self._new) + clashes):
            earlier = {each.message for each in _errors(record.tree, self._old)}
            new = [each for each in errors if each.message not in earlier]
            if new or len(errors) > len(_errors(record.tree, self._old)):
                self._consequences.note_failure(record.key, (new or errors)[0])

    def _check_key(self, record: Record, tree: Tree) -> None:
        before, after = self._old.key_of(record.tree), self._new.key_of(tree)
        if after in (None, record.key) or self._new.spec.inferred:
            return
        if self._old.spec.inferred:
            self._consequences.other_keys += 1
        elif after != before:
            raise Refusal(
                Message(
                    "profile_change.key_would_change",
                    "Record %(key)s would get the key %(other)s, and a key never changes. Nothing was changed. "
                    "Leave the key's fields and their codes as they are.",
                    key=record.key,
                    other=after,
                )
            )

    def _claim(self, record: Record, tree: Tree) -> Iterator[Problem]:
        """Where records share a value that is now unique, the first has it, and the others fail their checks."""
        for field in self._unique:
            for value in dict.fromkeys(values(tree, field)):
                claim = {"collection_id": self._collection.id, "field": field.path, "value": value}
                if owner := self._writing.scalar(select(unique_values.c.key).filter_by(**claim)):
                    message = Message(
                        "record.value_taken",
                        '"%(value)s" belongs to record %(key)s, and no two may share it. Change one.',
                        value=value,
                        key=owner,
                    )
                    yield Problem(field, (0,) * len(field.lineage), message)
                else:
                    self._writing.insert(unique_values, [claim | {"key": record.key}])


def _of_copy(stored: Remainders, approved: Tree) -> Remainder:
    """What was set aside from a copy that has since been replaced does not belong to the new one."""
    remainder = stored.get(APPROVED, Remainder())
    return remainder if remainder.digest == digest(approved) else Remainder()


def _errors(tree: Tree, profile: Profile) -> list[Problem]:
    return [each for each in problems_in(completed(tree, profile, tree), profile, tree) if each.is_error]
