"""The rules of saving a record, whether it comes from a spreadsheet, a form or the API."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from sqlalchemy import select

from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.records.completion import Authorship, complete_record, stamp_created, stamp_updated, with_generated_values
from mappings.records.validation import Problem, validate_key, validate_record
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, digest, dumps, values
from store.collections.collections import Collection, next_serial
from store.collections.records import Record, RecordState, add_records, find_record, revise_records
from store.database import WriteTransaction
from store.database.tables import unique_values
from store.operations.key_reuse import drop_inheritance
from store.settings import MEGABYTE

# No key has a line break, so a stem that starts with one is never taken for an id.
KEYLESS_STEM_PREFIX = "\n"


def record_stem(tree: Tree, profile: Profile) -> str:
    key = profile.key_of(tree)
    if key and not validate_key(key):
        return key
    return KEYLESS_STEM_PREFIX + digest(tree)


@dataclass(frozen=True)
class PreparedRecord:
    """A record as it would be stored, and the stored one that it would replace."""

    record: Record
    stored: Record | None
    problems: list[Problem] = field(default_factory=list)

    @property
    def is_valid(self) -> bool:
        return not any(problem.is_error for problem in self.problems)

    @property
    def reuses_key(self) -> bool:
        return self.stored is not None and self.stored.state is RecordState.DELETED

    @property
    def is_change(self) -> bool:
        if self.stored is None or self.reuses_key:
            return True
        return self.stored.tree != self.record.tree


class RecordSaver:
    """Prepares records one at a time, with `creation` or `revision`, and then stores a batch of them."""

    def __init__(
        self, writing: WriteTransaction, collection: Collection, authorship: Authorship, max_megabytes: int
    ) -> None:
        self._writing = writing
        self._collection = collection
        self._authorship = authorship
        self._profile = collection.profile
        self._max_megabytes = max_megabytes
        self._unique_fields = unique_fields(self._profile)
        # The keys of the valid records that have been prepared, and are not stored yet.
        self._pending_keys: set[str] = set()
        # An import sets this, so that no key is made up which a later row of its file has.
        self.is_reserved: Callable[[str], bool] = lambda _: False

    def is_taken(self, key: str) -> bool:
        if key in self._pending_keys or self.is_reserved(key):
            return True
        return find_record(self._writing, self._collection, key) is not None

    def generate_key(self) -> str:
        """For a record of an inferred profile that has no id."""
        while True:
            key = f"r{self._next_serial()}"
            if not self.is_taken(key):
                return key

    def prepare_new(self, entered: Tree, key: str | None = None) -> PreparedRecord:
        """Only an inferred profile needs to be given the key."""
        tree = complete_record(entered, self._profile)
        stem = record_stem(tree, self._profile)
        tree = with_generated_values(tree, self._profile, self._authorship, self._next_serial, self.is_taken)
        tree = stamp_created(tree, self._profile, self._authorship, self._next_serial)
        # A system value can open a repeat, which then has defaults of its own.
        tree = complete_record(tree, self._profile)
        if not key:
            key = self._profile.key_of(tree) or ""
        return self._validate(Record(key=key, stem=stem, tree=tree), None)

    def prepare_revision(self, entered: Tree, stored: Record) -> PreparedRecord:
        tree = complete_record(entered, self._profile, stored.tree)
        if tree == stored.tree and stored.state is not RecordState.DELETED:
            return PreparedRecord(stored, stored)
        stem = stored.stem
        if self._profile.spec.inferred:
            stem = record_stem(tree, self._profile)
        tree = stamp_updated(tree, self._profile, self._authorship)
        tree = complete_record(tree, self._profile)
        return self._validate(replace(stored, stem=stem, state=RecordState.DRAFT, tree=tree), stored)

    def store(self, batch: Sequence[PreparedRecord]) -> list[Record]:
        """Write these records, which are valid, and return them all as they are now stored."""
        new = []
        changed = []
        for prepared in batch:
            if prepared.stored is None:
                new.append(prepared.record)
            elif prepared.is_change:
                changed.append(prepared.record)
        written = add_records(self._writing, self._collection, new, self._authorship.author)
        written += revise_records(self._writing, changed, self._authorship.author)
        self._pending_keys.clear()
        written_by_key = {record.key: record for record in written}
        reused = [written_by_key[prepared.record.key] for prepared in batch if prepared.reuses_key]
        drop_inheritance(self._writing, reused)
        return [written_by_key.get(prepared.record.key, prepared.record) for prepared in batch]

    def _next_serial(self) -> int:
        return next_serial(self._writing, self._collection)

    def _validate(self, record: Record, stored: Record | None) -> PreparedRecord:
        """A valid record claims its key and its unique values at once, so that no later one of its batch has them."""
        prepared = PreparedRecord(record, stored, list(self._find_problems(record, stored)))
        if prepared.is_valid:
            self._pending_keys.add(record.key)
            self._claim_unique_values(record)
        return prepared

    def _find_problems(self, record: Record, stored: Record | None) -> Iterator[Problem]:
        stored_tree = stored.tree if stored else None
        yield from validate_record(record.tree, self._profile, stored_tree)
        yield from self._key_problems(record, stored)
        yield from self._size_problems(record)
        for unique_field in self._unique_fields:
            yield from self._uniqueness_problems(record, unique_field)

    def _key_problems(self, record: Record, stored: Record | None) -> Iterator[Problem]:
        if record.key:
            problem = validate_key(record.key)
            if problem:
                yield problem
        if stored is None or self._profile.spec.inferred:
            return
        old_key = self._profile.key_of(stored.tree)
        new_key = self._profile.key_of(record.tree)
        if new_key not in (None, old_key, stored.key):
            message = Message(
                "record.key_fixed",
                'the key stays "%(key)s". For another key, copy the record and delete this one.',
                key=stored.key,
            )
            yield _problem_at_first_value(self._profile.key_fields[0], message)

    def _size_problems(self, record: Record) -> Iterator[Problem]:
        size = len(dumps(record.tree).encode())
        if size > self._max_megabytes * MEGABYTE:
            message = Message(
                "record.too_large",
                "the record is over %(most)s MB. Shorten it, or raise max_record_megabytes.",
                most=self._max_megabytes,
            )
            yield Problem(None, (), message)

    def _uniqueness_problems(self, record: Record, unique_field: Field) -> Iterator[Problem]:
        claims_of_others = select(unique_values).where(
            unique_values.c.collection_id == self._collection.id,
            unique_values.c.field == unique_field.path,
            unique_values.c.value.in_(values(record.tree, unique_field)),
            unique_values.c.key != record.key,
        )
        for claim in self._writing.execute(claims_of_others).all():
            message = Message(
                "record.value_taken",
                '"%(value)s" belongs to record %(key)s, and no two may share it. Change one.',
                value=claim.value,
                key=claim.key,
            )
            yield _problem_at_first_value(unique_field, message)

    def _claim_unique_values(self, record: Record) -> None:
        if not self._unique_fields:
            return
        owner = {"collection_id": self._collection.id, "key": record.key}
        self._writing.execute(unique_values.delete().filter_by(**owner))
        rows = []
        for unique_field in self._unique_fields:
            for value in set(values(record.tree, unique_field)):
                rows.append({**owner, "field": unique_field.path, "value": value})
        self._writing.insert(unique_values, rows)


def _problem_at_first_value(field: Field, message: Message) -> Problem:
    first_repeats = (0,) * len(field.lineage)
    return Problem(field, first_repeats, message)


def unique_fields(profile: Profile) -> list[Field]:
    """Without a field that is the whole key, which is unique anyway."""
    fields = [leaf for leaf in profile.leaves if leaf.spec.unique]
    if len(profile.key_fields) == 1:
        return [leaf for leaf in fields if leaf not in profile.key_fields]
    return fields
