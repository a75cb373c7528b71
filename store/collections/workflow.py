"""Draft, submitted, final, published: the steps between them, and who may take each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mappings.markup import clean
from mappings.records.completion import Occasion, completed, with_system_values
from mappings.refusal import Refusal
from mappings.wording import Worded
from store.accounts.rights import Actor, Forbidden, Right
from store.collections.collections import Collection
from store.collections.history import note_events
from store.collections.records import Record, State, revise_records, set_state
from store.collections.releasing import publish_records, withdraw_records
from store.database import Writing


class Conflict(Refusal):
    """The record is not in a state that allows this, or its key is taken."""


@dataclass(frozen=True)
class Desk:
    """One person's work on one collection, in one transaction."""

    writing: Writing
    collection: Collection
    actor: Actor
    occasion: Occasion
    most_megabytes: int


@dataclass(frozen=True)
class Step:
    right: Right
    is_due: Callable[[Record], bool]
    take: Callable[[Desk, Sequence[Record]], Sequence[Record]]


def _becoming(state: State) -> Callable[[Desk, Sequence[Record]], Sequence[Record]]:
    def take(desk: Desk, records: Sequence[Record]) -> Sequence[Record]:
        set_state(desk.writing, records, state)
        return records

    return take


def _approve(desk: Desk, records: Sequence[Record]) -> Sequence[Record]:
    profile = desk.collection.profile
    signature = {"reviewed_by": desk.occasion.author, "reviewed_on": desk.occasion.day.isoformat()}
    trees = {each.id: with_system_values(each.tree, profile, signature, overwrite=True) for each in records}
    signed = [replace(each, tree=completed(trees[each.id], profile)) for each in records if trees[each.id] != each.tree]
    revised = {each.id: each for each in revise_records(desk.writing, signed, desk.actor.name)}
    return _becoming(State.FINAL)(desk, [revised.get(each.id, each) for each in records])


def _publish(desk: Desk, records: Sequence[Record]) -> Sequence[Record]:
    publish_records(desk.writing, desk.collection, records)
    return records


def _withdraw(desk: Desk, records: Sequence[Record]) -> Sequence[Record]:
    withdraw_records(desk.writing, desk.collection, records)
    return records


def _delete(desk: Desk, records: Sequence[Record]) -> Sequence[Record]:
    _withdraw(desk, [each for each in records if each.is_public])
    return _becoming(State.DELETED)(desk, records)


def _in(*states: State) -> Callable[[Record], bool]:
    return lambda record: record.state in states


STEPS = {
    "submit": Step(Right.EDIT, _in(State.DRAFT), _becoming(State.SUBMITTED)),
    "approve": Step(Right.REVIEW, _in(State.SUBMITTED), _approve),
    "return": Step(Right.REVIEW, _in(State.SUBMITTED, State.FINAL), _becoming(State.DRAFT)),
    "publish": Step(Right.PUBLISH, _in(State.FINAL, State.WITHDRAWN), _publish),
    "withdraw": Step(Right.PUBLISH, lambda record: record.is_public, _withdraw),
    "delete": Step(Right.DELETE, lambda record: record.state is not State.DELETED, _delete),
    "restore": Step(Right.DELETE, _in(State.DELETED), _becoming(State.DRAFT)),
}


def obstacle(actor: Actor, collection: Collection, record: Record, action: str) -> Refusal | None:
    """Why this person cannot take a step, or `edit`, on this record now."""
    right = STEPS[action].right if action in STEPS else Right.EDIT
    if not actor.may(right, collection.name):
        return Forbidden(Worded("Your roles do not allow this. Ask an administrator."))
    is_senior = actor.may(Right.ADMINISTER if right is Right.EDIT else Right.PUBLISH, collection.name)
    is_anothers = collection.profile.spec.edit_own_only and record.created_by != actor.name
    if right in (Right.EDIT, Right.DELETE) and is_anothers and not is_senior:
        return Forbidden(
            Worded("In this collection, only the cataloguer who created %(key)s may change it.", key=record.key)
        )
    if action == "delete" and record.is_public and not is_senior:
        return Forbidden(Worded("%(key)s is published, so only a supervisor may delete it.", key=record.key))
    if not (STEPS[action].is_due(record) if action in STEPS else record.state is not State.DELETED):
        state = STATE_NAMES[record.state]
        return Conflict(
            Worded("That cannot be done to %(key)s now: its state is %(state)s.", key=record.key, state=state)
        )
    if action == "publish" and not collection.profile.may_publish(record.tree):
        return Conflict(Worded("%(key)s is marked as not for the public. Edit it first.", key=record.key))
    return None


STATE_NAMES = {
    State.DRAFT: Worded("Draft"),
    State.SUBMITTED: Worded("Submitted"),
    State.FINAL: Worded("Final"),
    State.PUBLISHED: Worded("Published"),
    State.WITHDRAWN: Worded("Withdrawn"),
    State.DELETED: Worded("Deleted"),
}


def take_step(desk: Desk, records: Sequence[Record], action: str, note: str = "") -> list[Refusal]:
    """Take the step for each record that allows it, and say why not for each of the others."""
    records = list({each.id: each for each in records}.values())
    obstacles = [obstacle(desk.actor, desk.collection, each, action) for each in records]
    due = [record for record, found in zip(records, obstacles, strict=True) if found is None]
    if due:
        note_events(desk.writing, STEPS[action].take(desk, due), action, desk.actor.name, clean(note))
    return [each for each in obstacles if each is not None]
