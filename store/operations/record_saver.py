"""The rules of saving a record, whether it comes from a spreadsheet, a form or the API."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from mappings.messages import Message
from mappings.records.completion import Authorship, complete_record, stamp_created, stamp_updated, with_generated_values
from mappings.records.validation import Problem, validate_key, validate_record
from mappings.schema.tree import Tree, dumps
from store.collections.collections import Collection, last_serial, set_last_serial
from store.collections.records import Record, RecordState, add_records, find_record, revise_records
from store.collections.stems import record_stem
from store.collections.unique_values import Claims, store_claims
from store.database import ReadTransaction, WriteTransaction
from store.operations.key_reuse import drop_inheritance
from store.settings import MEGABYTE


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
    """Prepares records one at a time, which writes nothing, and then stores a batch of them."""

    def __init__(
        self, reading: ReadTransaction, collection: Collection, authorship: Authorship, max_megabytes: int
    ) -> None:
        self._reading = reading
        self._collection = collection
        self._authorship = authorship
        self._profile = collection.profile
        self._max_megabytes = max_megabytes
        self._claims = Claims(collection, reading)
        # The last number that was given out for a generated value.
        self.serial = last_serial(reading, collection.name)
        # The keys of the valid records that have been prepared, and are not stored yet.
        self.pending_keys: set[str] = set()
        # An import sets this, so that no key is made up which another row of its file has.
        self.is_reserved: Callable[[str], bool] = lambda _: False

    def is_taken(self, key: str) -> bool:
        if key in self.pending_keys or self.is_reserved(key):
            return True
        return find_record(self._reading, self._collection, key) is not None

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

    def prepare_checked(self, record: Record, stored: Record | None) -> PreparedRecord:
        """For a record that was found valid earlier. Another may have taken one of its unique values since."""
        return self._claim_if_valid(PreparedRecord(record, stored, self._claims.find_clashes(record.key, record.tree)))

    def store(self, writing: WriteTransaction, batch: Sequence[PreparedRecord]) -> list[Record]:
        """Write these valid records in the transaction that prepared them, and return them all as they are stored."""
        new = []
        changed = []
        for prepared in batch:
            if prepared.stored is None:
                new.append(prepared.record)
            elif prepared.is_change:
                changed.append(prepared.record)
        written = add_records(writing, self._collection, new, self._authorship.author)
        written += revise_records(writing, changed, self._authorship.author)
        store_claims(writing, self._collection, {record.key: record.tree for record in written})
        set_last_serial(writing, self._collection.name, self.serial)
        self.pending_keys.clear()
        written_by_key = {record.key: record for record in written}
        reused = [written_by_key[prepared.record.key] for prepared in batch if prepared.reuses_key]
        drop_inheritance(writing, reused)
        return [written_by_key.get(prepared.record.key, prepared.record) for prepared in batch]

    def _next_serial(self) -> int:
        self.serial += 1
        return self.serial

    def _validate(self, record: Record, stored: Record | None) -> PreparedRecord:
        return self._claim_if_valid(PreparedRecord(record, stored, list(self._find_problems(record, stored))))

    def _claim_if_valid(self, prepared: PreparedRecord) -> PreparedRecord:
        """A valid record claims its key and its unique values at once, so that no later one has them."""
        if prepared.is_valid:
            self.pending_keys.add(prepared.record.key)
            self._claims.claim(prepared.record.key, prepared.record.tree)
        return prepared

    def _find_problems(self, record: Record, stored: Record | None) -> Iterator[Problem]:
        stored_tree = stored.tree if stored else None
        yield from validate_record(record.tree, self._profile, stored_tree)
        yield from self._key_problems(record, stored)
        yield from self._size_problems(record)
        yield from self._claims.find_clashes(record.key, record.tree)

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
            key_field = self._profile.key_fields[0]
            first_repeats = (0,) * len(key_field.lineage)
            yield Problem(key_field, first_repeats, message)

    def _size_problems(self, record: Record) -> Iterator[Problem]:
        size = len(dumps(record.tree).encode())
        if size > self._max_megabytes * MEGABYTE:
            message = Message(
                "record.too_large",
                "the record is over %(most)s MB. Shorten it, or raise max_record_megabytes.",
                most=self._max_megabytes,
            )
            yield Problem(None, (), message)
