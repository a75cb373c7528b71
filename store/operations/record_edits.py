"""One record at a time, from a form or the API."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mappings.messages import Message
from mappings.records.completion import Authorship, without_system_values
from mappings.records.validation import Problem
from mappings.refusal import Refusal
from mappings.schema.tree import Tree
from store.accounts.rights import Actor, Right
from store.collections.bulk_queue import collections_awaiting
from store.collections.collections import get_collection
from store.collections.records import Record, RecordState, find_record, find_records_by_stem
from store.collections.stems import KEYLESS_STEM_PREFIX
from store.errors import NotFound
from store.home import Home
from store.operations.record_saver import PreparedRecord, RecordSaver
from store.operations.workflow import Conflict, EditSession, find_refusal


class InvalidRecord(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(
            Message("record.not_saved", "The record was not saved. Correct what is marked, and save it again.")
        )
        self.problems = problems


class KeyTaken(Conflict):
    """Another record of the collection has this key or this id."""


class StaleRevision(Conflict):
    """Someone else saved the record after this edit began."""


@contextmanager
def edit_session(home: Home, collection: str, actor: Actor) -> Iterator[EditSession]:
    actor.require(Right.VIEW, collection)
    authorship = Authorship(actor.name, home.settings.now().date())
    with home.database.writing() as writing:
        yield EditSession(
            writing=writing,
            collection=get_collection(writing, collection),
            actor=actor,
            authorship=authorship,
            max_megabytes=home.settings.max_record_megabytes,
        )


def get_record_for_edit(session: EditSession, key: str, revision: int | None = None) -> Record:
    """With `revision`, only if the record is still as it was seen."""
    record = find_record(session.writing, session.collection, key)
    if record is None and session.collection.name in collections_awaiting(session.writing, "import"):
        message = Message(
            "record.not_imported_yet",
            'There is no record "%(key)s" yet, but an import under way may add it. Try again when it has ended.',
            key=key,
        )
        raise Conflict(message)
    if record is None:
        message = Message(
            "record.not_found", '%(collection)s has no record "%(key)s".', collection=session.collection.name, key=key
        )
        raise NotFound(message)
    if revision is not None and revision != record.revision:
        message = Message(
            "record.stale", "%(name)s has changed this record in the meantime. Look at it again.", name=record.saved_by
        )
        raise StaleRevision(message)
    return record


def create_record(session: EditSession, entered: Tree) -> PreparedRecord:
    session.actor.require(Right.EDIT, session.collection.name)
    profile = session.collection.profile
    saver = _new_saver(session)
    entered = without_system_values(entered, profile)
    key = None
    if profile.spec.inferred and not profile.key_of(entered):
        key = saver.generate_key()
    prepared = saver.prepare_new(entered, key)
    stored = find_record(session.writing, session.collection, prepared.record.key)
    if stored is not None and not _may_reuse_key(session, stored):
        raise _key_taken(stored)
    _check_id_is_free(session, prepared.record)
    if stored is not None:
        prepared = saver.prepare_revision(entered, stored)
    return _store(session, saver, prepared)


def _may_reuse_key(session: EditSession, stored: Record) -> bool:
    """The key of a deleted record can be used again by whoever may restore it, and that record's history goes on."""
    if stored.state is not RecordState.DELETED:
        return False
    return find_refusal(session.actor, session.collection, stored, "restore") is None


def check_may_edit(session: EditSession, record: Record) -> None:
    refusal = find_refusal(session.actor, session.collection, record, "edit")
    if refusal is not None:
        raise refusal


def update_record(session: EditSession, record: Record, entered: Tree) -> PreparedRecord:
    check_may_edit(session, record)
    saver = _new_saver(session)
    prepared = saver.prepare_revision(entered, record)
    if prepared.record.stem != record.stem:
        _check_id_is_free(session, prepared.record)
    return _store(session, saver, prepared)


def _check_id_is_free(session: EditSession, record: Record) -> None:
    """Under an inferred profile an id can be corrected while the key stays, so the ids are compared as well."""
    if not session.collection.profile.spec.inferred or record.stem.startswith(KEYLESS_STEM_PREFIX):
        return
    for other in find_records_by_stem(session.writing, session.collection, [record.stem]):
        if other.id != record.id and other.state is not RecordState.DELETED:
            raise _key_taken(other)


def _key_taken(holder: Record) -> KeyTaken:
    message = Message(
        "record.key_taken", "There is already a record %(key)s. Open that one, or change the key.", key=holder.key
    )
    return KeyTaken(message)


def _new_saver(session: EditSession) -> RecordSaver:
    return RecordSaver(session.writing, session.collection, session.authorship, session.max_megabytes)


def _store(session: EditSession, saver: RecordSaver, prepared: PreparedRecord) -> PreparedRecord:
    is_empty = not prepared.record.tree
    if is_empty and not prepared.problems:
        message = Message("record.empty", "the record is empty. Fill something in.")
        raise InvalidRecord([Problem(None, (), message)])
    if is_empty or not prepared.is_valid:
        raise InvalidRecord(prepared.problems)
    [stored] = saver.store(session.writing, [prepared])
    return replace(prepared, record=stored)
