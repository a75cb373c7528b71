"""One record at a time, from a form or the API."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from mappings.records.completion import Occasion, without_system_values
from mappings.records.tree import Tree
from mappings.records.validation import Problem
from mappings.refusal import Refusal
from mappings.wording import Worded
from store.accounts.rights import Actor, Right
from store.collections.collections import NotFound, get_collection
from store.collections.records import Record, State, with_keys, with_stems
from store.collections.saving import KEYLESS, Prepared, Saver
from store.collections.workflow import Conflict, Desk, obstacle
from store.home import Home


class Invalid(Refusal):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(Worded("The record was not saved. Correct what is marked, and save it again."))
        self.problems = problems


class KeyTaken(Conflict):
    pass


class Overtaken(Conflict):
    """Someone else saved the record after this edit began."""


@contextmanager
def desk_at(home: Home, collection: str, actor: Actor) -> Iterator[Desk]:
    actor.must(Right.VIEW, collection)
    occasion = Occasion(actor.name, home.settings.now().date())
    with home.database.writing() as writing:
        yield Desk(writing, get_collection(writing, collection), actor, occasion, home.settings.max_record_megabytes)


def record_at(desk: Desk, key: str, revision: int | None = None) -> Record:
    """With `revision`, only if the record is still as it was seen."""
    record = with_keys(desk.writing, desk.collection, [key]).get(key)
    if record is None:
        raise NotFound(f'{desk.collection.name} has no record "{key}".')
    if revision not in (None, record.revision):
        raise Overtaken(
            Worded("%(name)s has changed this record in the meantime. Look at it again.", name=record.saved_by)
        )
    return record


def create(desk: Desk, entered: Tree) -> Prepared:
    desk.actor.must(Right.EDIT, desk.collection.name)
    profile, saver = desk.collection.profile, _saver(desk)
    entered = without_system_values(entered, profile)
    prepared = saver.creation(
        entered, None if profile.key_of(entered) or not profile.spec.inferred else saver.spare_key()
    )
    stored = with_keys(desk.writing, desk.collection, [prepared.record.key]).get(prepared.record.key)
    if stored and (stored.state is not State.DELETED or obstacle(desk.actor, desk.collection, stored, "restore")):
        raise _taken(stored)
    _check_id_is_free(desk, prepared.record)
    # The key of a deleted record can be used again, and that record's history goes on.
    return _store(saver, saver.revision(entered, stored) if stored else prepared)


def check_may_edit(desk: Desk, record: Record) -> None:
    if found := obstacle(desk.actor, desk.collection, record, "edit"):
        raise found


def update(desk: Desk, record: Record, entered: Tree) -> Prepared:
    check_may_edit(desk, record)
    saver = _saver(desk)
    prepared = saver.revision(entered, record)
    if prepared.record.stem != record.stem:
        _check_id_is_free(desk, prepared.record)
    return _store(saver, prepared)


def _check_id_is_free(desk: Desk, record: Record) -> None:
    """Under an inferred profile an id can be corrected while the key stays, so the ids are compared as well."""
    alike = [] if record.stem.startswith(KEYLESS) else with_stems(desk.writing, desk.collection, [record.stem])
    for other in alike if desk.collection.profile.spec.inferred else ():
        if other.id != record.id and other.state is not State.DELETED:
            raise _taken(other)


def _taken(by: Record) -> KeyTaken:
    return KeyTaken(Worded("There is already a record %(key)s. Open that one, or change the key.", key=by.key))


def _saver(desk: Desk) -> Saver:
    return Saver(desk.writing, desk.collection, desk.occasion, desk.most_megabytes)


def _store(saver: Saver, prepared: Prepared) -> Prepared:
    if not prepared.record.tree:
        raise Invalid([*prepared.problems] or [Problem(None, (), Worded("the record is empty. Fill something in."))])
    if not prepared.is_valid:
        raise Invalid(prepared.problems)
    return replace(prepared, record=saver.store([prepared])[0])
