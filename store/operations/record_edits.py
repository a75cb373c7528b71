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
from store.collections.collections import get_collection
from store.collections.records import Record, RecordState, with_keys, with_stems
from store.errors import NotFound
from store.home import Home
from store.operations.record_saver import KEYLESS, PreparedRecord, RecordSaver
from store.operations.workflow import Conflict, EditSession, obstacle


class InvalidRecord(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(
            Message("record.not_saved", "The record was not saved. Correct what is marked, and save it again.")
        )
        self.problems = problems


class KeyTaken(Conflict):
    pass


class StaleRevision(Conflict):
    """Someone else saved the record after this edit began."""


@contextmanager
def edit_session(home: Home, collection: str, actor: Actor) -> Iterator[EditSession]:
    actor.must(Right.VIEW, collection)
    authorship = Authorship(actor.name, home.settings.now().date())
    with home.database.writing() as writing:
        yield EditSession(
            writing, get_collection(writing, collection), actor, authorship, home.settings.max_record_megabytes
        )


def record_in_session(session: EditSession, key: str, revision: int | None = None) -> Record:
    """With `revision`, only if the record is still as it was seen."""
    record = with_keys(session.writing, session.collection, [key]).get(key)
    if record is None:
        raise NotFound(f'{session.collection.name} has no record "{key}".')
    if revision not in (None, record.revision):
        raise StaleRevision(
            Message(
                "record.stale",
                "%(name)s has changed this record in the meantime. Look at it again.",
                name=record.saved_by,
            )
        )
    return record


def create(session: EditSession, entered: Tree) -> PreparedRecord:
    session.actor.must(Right.EDIT, session.collection.name)
    profile, saver = session.collection.profile, _saver(session)
    entered = without_system_values(entered, profile)
    prepared = saver.creation(
        entered, None if profile.key_of(entered) or not profile.spec.inferred else saver.spare_key()
    )
    stored = with_keys(session.writing, session.collection, [prepared.record.key]).get(prepared.record.key)
    if stored and (
        stored.state is not RecordState.DELETED or obstacle(session.actor, session.collection, stored, "restore")
    ):
        raise _taken(stored)
    _check_id_is_free(session, prepared.record)
    # The key of a deleted record can be used again, and that record's history goes on.
    return _store(saver, saver.revision(entered, stored) if stored else prepared)


def check_may_edit(session: EditSession, record: Record) -> None:
    if found := obstacle(session.actor, session.collection, record, "edit"):
        raise found


def update(session: EditSession, record: Record, entered: Tree) -> PreparedRecord:
    check_may_edit(session, record)
    saver = _saver(session)
    prepared = saver.revision(entered, record)
    if prepared.record.stem != record.stem:
        _check_id_is_free(session, prepared.record)
    return _store(saver, prepared)


def _check_id_is_free(session: EditSession, record: Record) -> None:
    """Under an inferred profile an id can be corrected while the key stays, so the ids are compared as well."""
    alike = [] if record.stem.startswith(KEYLESS) else with_stems(session.writing, session.collection, [record.stem])
    for other in alike if session.collection.profile.spec.inferred else ():
        if other.id != record.id and other.state is not RecordState.DELETED:
            raise _taken(other)


def _taken(by: Record) -> KeyTaken:
    return KeyTaken(
        Message("record.key_taken", "There is already a record %(key)s. Open that one, or change the key.", key=by.key)
    )


def _saver(session: EditSession) -> RecordSaver:
    return RecordSaver(session.writing, session.collection, session.authorship, session.max_megabytes)


def _store(saver: RecordSaver, prepared: PreparedRecord) -> PreparedRecord:
    if not prepared.record.tree:
        raise InvalidRecord(
            [*prepared.problems]
            or [Problem(None, (), Message("record.empty", "the record is empty. Fill something in."))]
        )
    if not prepared.is_valid:
        raise InvalidRecord(prepared.problems)
    return replace(prepared, record=saver.store([prepared])[0])
