"""The rules of saving a record, whether it comes from a spreadsheet, a form or the API."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from sqlalchemy import select

from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.records.completion import Authorship, as_created, as_updated, completed, with_generated_values
from mappings.records.validation import Problem, key_problem, problems_in
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, digest, dumps, values
from store.collections.collections import Collection, next_serial
from store.collections.records import Record, RecordState, add_records, revise_records, with_keys
from store.database import WriteTransaction
from store.database.tables import unique_values
from store.settings import MEGABYTE

# No key has a line break, so a stem that starts with one is never taken for an id.
KEYLESS = "\n"


def stem_of(tree: Tree, profile: Profile) -> str:
    key = profile.key_of(tree)
    return key if key and not key_problem(key) else KEYLESS + digest(tree)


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
    def is_change(self) -> bool:
        return self.stored is None or self.stored.tree != self.record.tree or self.stored.state is RecordState.DELETED


class RecordSaver:
    def __init__(
        self, writing: WriteTransaction, collection: Collection, authorship: Authorship, max_megabytes: int
    ) -> None:
        self._writing, self._collection, self._authorship = writing, collection, authorship
        self._profile = collection.profile
        self._max_megabytes = max_megabytes
        self._next_serial = partial(next_serial, writing, collection)
        self._unique = unique_fields(self._profile)
        self._promised: set[str] = set()
        # An import sets this, so that no key is made up which a later row of its file has.
        self.is_reserved: Callable[[str], bool] = lambda _: False

    def is_taken(self, key: str) -> bool:
        return key in self._promised or self.is_reserved(key) or bool(with_keys(self._writing, self._collection, [key]))

    def spare_key(self) -> str:
        """For a record of an inferred profile that has no id."""
        return next(key for key in iter(lambda: f"r{self._next_serial()}", None) if not self.is_taken(key))

    def creation(self, entered: Tree, key: str | None = None) -> PreparedRecord:
        """Only an inferred profile needs to be given the key."""
        tree = completed(entered, self._profile)
        stem = stem_of(tree, self._profile)
        tree = with_generated_values(tree, self._profile, self._authorship, self._next_serial, self.is_taken)
        # A system value can open a repeat, which then has defaults of its own.
        tree = completed(as_created(tree, self._profile, self._authorship, self._next_serial), self._profile)
        return self._checked(Record(key or self._profile.key_of(tree) or "", stem, tree), None)

    def revision(self, entered: Tree, stored: Record) -> PreparedRecord:
        tree = completed(entered, self._profile, stored.tree)
        if tree == stored.tree and stored.state is not RecordState.DELETED:
            return PreparedRecord(stored, stored)
        stem = stem_of(tree, self._profile) if self._profile.spec.inferred else stored.stem
        tree = completed(as_updated(tree, self._profile, self._authorship), self._profile)
        return self._checked(replace(stored, stem=stem, state=RecordState.DRAFT, tree=tree), stored)

    def store(self, prepared: Sequence[PreparedRecord]) -> list[Record]:
        """Write the valid records, and return them all as they are now stored."""
        new = [each.record for each in prepared if each.stored is None]
        changed = [each.record for each in prepared if each.stored and each.is_change]
        written = add_records(self._writing, self._collection, new, self._authorship.author)
        written += revise_records(self._writing, changed, self._authorship.author)
        self._promised.clear()
        by_key = {record.key: record for record in written}
        return [by_key.get(each.record.key, each.record) for each in prepared]

    def _checked(self, record: Record, stored: Record | None) -> PreparedRecord:
        prepared = PreparedRecord(record, stored, list(self._problems(record, stored)))
        if prepared.is_valid:
            self._promised.add(record.key)
            claim_values(self._writing, self._collection, record, self._unique)
        return prepared

    def _problems(self, record: Record, stored: Record | None) -> Iterator[Problem]:
        yield from problems_in(record.tree, self._profile, stored.tree if stored else None)
        if record.key and (problem := key_problem(record.key)):
            yield problem
        if stored and not self._profile.spec.inferred:
            before, after = self._profile.key_of(stored.tree), self._profile.key_of(record.tree)
            if after not in (None, before, stored.key):
                field = self._profile.key_fields[0]
                message = Message(
                    "record.key_fixed",
                    'the key stays "%(key)s". For another key, copy the record and delete this one.',
                    key=stored.key,
                )
                yield Problem(field, (0,) * len(field.lineage), message)
        if len(dumps(record.tree).encode()) > self._max_megabytes * MEGABYTE:
            most = self._max_megabytes
            yield Problem(
                None,
                (),
                Message(
                    "record.too_large",
                    "the record is over %(most)s MB. Shorten it, or raise max_record_megabytes.",
                    most=most,
                ),
            )
        for unique in self._unique:
            yield from self._clashes(record, unique)

    def _clashes(self, record: Record, unique: Field) -> Iterator[Problem]:
        others = select(unique_values).filter_by(collection_id=self._collection.id, field=unique.path)
        others = others.where(unique_values.c.value.in_(values(record.tree, unique)), unique_values.c.key != record.key)
        for other in self._writing.execute(others).all():
            message = Message(
                "record.value_taken",
                '"%(value)s" belongs to record %(key)s, and no two may share it. Change one.',
                value=other.value,
                key=other.key,
            )
            yield Problem(unique, (0,) * len(unique.lineage), message)


def unique_fields(profile: Profile) -> list[Field]:
    whole_key = profile.key_fields if len(profile.key_fields) == 1 else []
    return [each for each in profile.leaves if each.spec.unique and each not in whole_key]


def claim_values(writing: WriteTransaction, collection: Collection, record: Record, fields: Sequence[Field]) -> None:
    if fields:
        owner = {"collection_id": collection.id, "key": record.key}
        writing.execute(unique_values.delete().filter_by(**owner))
        claims = {(each.path, value) for each in fields for value in values(record.tree, each)}
        writing.insert(unique_values, [owner | {"field": path, "value": value} for path, value in claims])
