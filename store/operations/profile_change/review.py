"""Tries a new profile on every record, and writes nothing."""

from collections.abc import Iterator
from dataclasses import replace

from sqlalchemy import ColumnElement, select

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profiles.profile import Profile
from mappings.records.completion import complete_record
from mappings.records.validation import Problem, validate_record
from mappings.refusal import Refusal
from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.collections.record_converter import ConvertedRecord, RecordConverter
from store.collections.unique_values import Claims
from store.database import BATCH_SIZE, ReadTransaction, batched
from store.database.tables import records
from store.jobs import Progress
from store.publications.publisher import preview_publishing


class ProfileReview:
    """Notes in `impact` what the change would do."""

    def __init__(self, collection: Collection, field_map: FieldMap) -> None:
        self.field_map = field_map
        self.impact = Impact(field_map)
        self._changed_collection = replace(collection, document=field_map.new.to_json())
        self._converter = RecordConverter(field_map)
        self._claims = Claims(self._changed_collection, reading=None)

    def check_all(self, reading: ReadTransaction, progress: Progress, *, with_outputs: bool) -> None:
        """`with_outputs` also renders what is published, to count how much of it would change."""
        for batch in self._convert_where(reading, records.c.collection_id == self._changed_collection.id):
            for record in batch:
                self._check_record(record)
            if with_outputs:
                self._count_outputs(reading, batch)
            progress("Checking", self.impact.records, None)

    def check_keys_changed_after(self, reading: ReadTransaction, change_id: int) -> None:
        """For the records that were saved while the others were checked."""
        # Adding zero keeps the database from going through the whole collection by its index.
        in_collection = records.c.collection_id + 0 == self._changed_collection.id
        for batch in self._convert_where(reading, in_collection & (records.c.change_id > change_id), is_ordered=False):
            for record in batch:
                self._check_key(record)

    def _convert_where(
        self, reading: ReadTransaction, condition: ColumnElement[bool], *, is_ordered: bool = True
    ) -> Iterator[list[ConvertedRecord]]:
        query = select(records).where(condition).execution_options(yield_per=BATCH_SIZE)
        if is_ordered:
            query = query.order_by(records.c.id)
        for rows in batched(reading.execute(query)):
            yield self._converter.convert(reading, rows)

    def _count_outputs(self, reading: ReadTransaction, batch: list[ConvertedRecord]) -> None:
        approved = {record.key: record.approved.after.tree for record in batch if record.approved}
        result = preview_publishing(reading, self._changed_collection, approved)
        self.impact.withdrawn += len(result.held_back)
        self.impact.outputs_changed += len(result.changed) + len(result.held_back)

    def _check_record(self, record: ConvertedRecord) -> None:
        self.impact.note_values(record.key, record.after)
        if record.approved:
            self.impact.note_approved(record.approved.before, record.approved.after.tree)
        self._check_key(record)
        if self._gets_other_key(record) and self.field_map.old.spec.inferred:
            self.impact.other_keys += 1
        if not record.is_deleted:
            self._check_validity(record)

    def _check_validity(self, record: ConvertedRecord) -> None:
        """A record counts as failing only if the change has made it worse."""
        tree = record.after.tree
        # Where records share a value that is now unique, the first has it.
        errors = _find_errors(tree, self.field_map.new) + self._claims.find_clashes(record.key, tree)
        self._claims.claim(record.key, tree)
        if not errors:
            return
        old_errors = _find_errors(record.before, self.field_map.old)
        old_messages = {error.message for error in old_errors}
        new_errors = [error for error in errors if error.message not in old_messages]
        if new_errors:
            self.impact.note_failure(record.key, new_errors[0])
        elif len(errors) > len(old_errors):
            self.impact.note_failure(record.key, errors[0])

    def _gets_other_key(self, record: ConvertedRecord) -> bool:
        new = self.field_map.new
        return not new.spec.inferred and new.key_of(record.after.tree) not in (None, record.key)

    def _check_key(self, record: ConvertedRecord) -> None:
        old = self.field_map.old
        if old.spec.inferred or not self._gets_other_key(record):
            return
        new_key = self.field_map.new.key_of(record.after.tree)
        if new_key != old.key_of(record.before):
            message = Message(
                "profile_change.key_would_change",
                "Record %(key)s would get the key %(other)s, and a key never changes. Nothing was changed. "
                "Leave the key's fields and their codes as they are.",
                key=record.key,
                other=new_key,
            )
            raise Refusal(message)


def _find_errors(tree: Tree, profile: Profile) -> list[Problem]:
    problems = validate_record(complete_record(tree, profile, tree), profile, tree)
    return [problem for problem in problems if problem.is_error]
