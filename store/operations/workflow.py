"""Draft, submitted, final, published: the steps between them, and who may take each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mappings.markup import clean
from mappings.messages import Message
from mappings.records.completion import Authorship, completed, with_system_values
from mappings.refusal import Refusal
from store.accounts.rights import Actor, Forbidden, Right
from store.collections.collections import Collection
from store.collections.history import note_events
from store.collections.records import Record, RecordState, revise_records, set_state
from store.database import WriteTransaction
from store.operations.publication import publish_records, withdraw_records


class Conflict(Refusal):
    """The record is not in a state that allows this, or its key is taken."""


@dataclass(frozen=True)
class EditSession:
    """One person's work on one collection, in one transaction."""

    writing: WriteTransaction
    collection: Collection
    actor: Actor
    authorship: Authorship
    max_megabytes: int


@dataclass(frozen=True)
class Step:
    right: Right
    is_due: Callable[[Record], bool]
    take: Callable[[EditSession, Sequence[Record]], Sequence[Record]]


def _becoming(state: RecordState) -> Callable[[EditSession, Sequence[Record]], Sequence[Record]]:
    def take(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
        set_state(session.writing, records, state)
        return records

    return take


def _approve(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    profile = session.collection.profile
    signature = {"reviewed_by": session.authorship.author, "reviewed_on": session.authorship.day.isoformat()}
    trees = {each.id: with_system_values(each.tree, profile, signature, overwrite=True) for each in records}
    signed = [replace(each, tree=completed(trees[each.id], profile)) for each in records if trees[each.id] != each.tree]
    revised = {each.id: each for each in revise_records(session.writing, signed, session.actor.name)}
    return _becoming(RecordState.FINAL)(session, [revised.get(each.id, each) for each in records])


def _publish(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    publish_records(session.writing, session.collection, records)
    return records


def _withdraw(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    withdraw_records(session.writing, session.collection, records)
    return records


def _delete(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    _withdraw(session, [each for each in records if each.is_public])
    return _becoming(RecordState.DELETED)(session, records)


def _in(*states: RecordState) -> Callable[[Record], bool]:
    return lambda record: record.state in states


STEPS = {
    "submit": Step(Right.EDIT, _in(RecordState.DRAFT), _becoming(RecordState.SUBMITTED)),
    "approve": Step(Right.REVIEW, _in(RecordState.SUBMITTED), _approve),
    "return": Step(Right.REVIEW, _in(RecordState.SUBMITTED, RecordState.FINAL), _becoming(RecordState.DRAFT)),
    "publish": Step(Right.PUBLISH, _in(RecordState.FINAL, RecordState.WITHDRAWN), _publish),
    "withdraw": Step(Right.PUBLISH, lambda record: record.is_public, _withdraw),
    "delete": Step(Right.DELETE, lambda record: record.state is not RecordState.DELETED, _delete),
    "restore": Step(Right.DELETE, _in(RecordState.DELETED), _becoming(RecordState.DRAFT)),
}


def obstacle(actor: Actor, collection: Collection, record: Record, action: str) -> Refusal | None:
    """Why this person cannot take a step, or `edit`, on this record now."""
    right = STEPS[action].right if action in STEPS else Right.EDIT
    if not actor.may(right, collection.name):
        return Forbidden(Message("account.forbidden", "Your roles do not allow this. Ask an administrator."))
    is_senior = actor.may(Right.ADMINISTER if right is Right.EDIT else Right.PUBLISH, collection.name)
    is_anothers = collection.profile.spec.edit_own_only and record.created_by != actor.name
    if right in (Right.EDIT, Right.DELETE) and is_anothers and not is_senior:
        return Forbidden(
            Message(
                "workflow.not_creator",
                "In this collection, only the cataloguer who created %(key)s may change it.",
                key=record.key,
            )
        )
    if action == "delete" and record.is_public and not is_senior:
        return Forbidden(
            Message(
                "workflow.delete_published", "%(key)s is published, so only a supervisor may delete it.", key=record.key
            )
        )
    if not (STEPS[action].is_due(record) if action in STEPS else record.state is not RecordState.DELETED):
        state = STATE_NAMES[record.state]
        return Conflict(
            Message(
                "workflow.wrong_state",
                "That cannot be done to %(key)s now: its state is %(state)s.",
                key=record.key,
                state=state,
            )
        )
    if action == "publish" and not collection.profile.may_publish(record.tree):
        return Conflict(
            Message(
                "workflow.not_for_public", "%(key)s is marked as not for the public. Edit it first.", key=record.key
            )
        )
    return None


STATE_NAMES = {
    RecordState.DRAFT: Message("state.draft", "Draft"),
    RecordState.SUBMITTED: Message("state.submitted", "Submitted"),
    RecordState.FINAL: Message("state.final", "Final"),
    RecordState.PUBLISHED: Message("state.published", "Published"),
    RecordState.WITHDRAWN: Message("state.withdrawn", "Withdrawn"),
    RecordState.DELETED: Message("state.deleted", "Deleted"),
}


def take_step(session: EditSession, records: Sequence[Record], action: str, note: str = "") -> list[Refusal]:
    """Take the step for each record that allows it, and say why not for each of the others."""
    records = list({each.id: each for each in records}.values())
    obstacles = [obstacle(session.actor, session.collection, each, action) for each in records]
    due = [record for record, found in zip(records, obstacles, strict=True) if found is None]
    if due:
        note_events(session.writing, STEPS[action].take(session, due), action, session.actor.name, clean(note))
    return [each for each in obstacles if each is not None]
