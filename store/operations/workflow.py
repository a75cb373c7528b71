"""Draft, submitted, final, published: the steps between them, and who may take each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mappings.markup import clean
from mappings.messages import Message
from mappings.records.completion import Authorship, complete_record, with_system_values
from mappings.refusal import Refusal
from store.accounts.rights import Actor, Forbidden, Right
from store.collections.collections import Collection
from store.collections.history import add_events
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


STATE_NAMES = {
    RecordState.DRAFT: Message("state.draft", "Draft"),
    RecordState.SUBMITTED: Message("state.submitted", "Submitted"),
    RecordState.FINAL: Message("state.final", "Final"),
    RecordState.PUBLISHED: Message("state.published", "Published"),
    RecordState.WITHDRAWN: Message("state.withdrawn", "Withdrawn"),
    RecordState.DELETED: Message("state.deleted", "Deleted"),
}


@dataclass(frozen=True)
class Step:
    right: Right
    # Whether a record is in a state that the step can be taken from.
    is_due: Callable[[Record], bool]
    # Gives the records, each with the revision that it then has.
    take: Callable[[EditSession, Sequence[Record]], Sequence[Record]]


def _submit(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    set_state(session.writing, records, RecordState.SUBMITTED)
    return records


def _approve(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    signed = _sign(session, records)
    set_state(session.writing, signed, RecordState.FINAL)
    return signed


def _sign(session: EditSession, records: Sequence[Record]) -> list[Record]:
    """Where the profile has fields for the reviewer and the day, filling them makes a new version."""
    profile = session.collection.profile
    signature = {"reviewed_by": session.authorship.author, "reviewed_on": session.authorship.day.isoformat()}
    changed = []
    for record in records:
        tree = with_system_values(record.tree, profile, signature, overwrite=True)
        if tree != record.tree:
            changed.append(replace(record, tree=complete_record(tree, profile)))
    revised = {record.id: record for record in revise_records(session.writing, changed, session.actor.name)}
    return [revised.get(record.id, record) for record in records]


def _make_draft(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    set_state(session.writing, records, RecordState.DRAFT)
    return records


def _publish(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    publish_records(session.writing, session.collection, records)
    return records


def _withdraw(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    withdraw_records(session.writing, session.collection, records)
    return records


def _delete(session: EditSession, records: Sequence[Record]) -> Sequence[Record]:
    _withdraw(session, [record for record in records if record.is_public])
    set_state(session.writing, records, RecordState.DELETED)
    return records


def _in_state(*states: RecordState) -> Callable[[Record], bool]:
    return lambda record: record.state in states


def _is_public(record: Record) -> bool:
    return record.is_public


def _is_not_deleted(record: Record) -> bool:
    return record.state is not RecordState.DELETED


STEPS = {
    "submit": Step(Right.EDIT, _in_state(RecordState.DRAFT), _submit),
    "approve": Step(Right.REVIEW, _in_state(RecordState.SUBMITTED), _approve),
    "return": Step(Right.REVIEW, _in_state(RecordState.SUBMITTED, RecordState.FINAL), _make_draft),
    "publish": Step(Right.PUBLISH, _in_state(RecordState.FINAL, RecordState.WITHDRAWN), _publish),
    "withdraw": Step(Right.PUBLISH, _is_public, _withdraw),
    "delete": Step(Right.DELETE, _is_not_deleted, _delete),
    "restore": Step(Right.DELETE, _in_state(RecordState.DELETED), _make_draft),
}
# Editing and deleting can be limited to one's own records, and deleting to those that are not public. For each of the
# two rights, the one that lifts its limits.
_OVERRIDING_RIGHTS = {Right.EDIT: Right.ADMINISTER, Right.DELETE: Right.PUBLISH}


def find_refusal(actor: Actor, collection: Collection, record: Record, action: str) -> Refusal | None:
    """Why this person cannot take a step, or `edit`, on this record now."""
    forbidden = _why_forbidden(actor, collection, record, action)
    if forbidden is not None:
        return Forbidden(forbidden)
    conflict = _why_not_now(collection, record, action)
    if conflict is not None:
        return Conflict(conflict)
    return None


def _why_forbidden(actor: Actor, collection: Collection, record: Record, action: str) -> Message | None:
    right = Right.EDIT
    if action in STEPS:
        right = STEPS[action].right
    if not actor.may(right, collection.name):
        return Message("account.forbidden", "Your roles do not allow this. Ask an administrator.")
    if right in _OVERRIDING_RIGHTS and not actor.may(_OVERRIDING_RIGHTS[right], collection.name):
        if collection.profile.spec.edit_own_only and record.created_by != actor.name:
            return Message(
                "workflow.not_creator",
                "In this collection, only the cataloguer who created %(key)s may change it.",
                key=record.key,
            )
        if action == "delete" and record.is_public:
            return Message(
                "workflow.delete_published", "%(key)s is published, so only a supervisor may delete it.", key=record.key
            )
    return None


def _why_not_now(collection: Collection, record: Record, action: str) -> Message | None:
    if not _is_due(record, action):
        return Message(
            "workflow.wrong_state",
            "That cannot be done to %(key)s now: its state is %(state)s.",
            key=record.key,
            state=STATE_NAMES[record.state],
        )
    if action == "publish" and not collection.profile.may_publish(record.tree):
        return Message(
            "workflow.not_for_public", "%(key)s is marked as not for the public. Edit it first.", key=record.key
        )
    return None


def _is_due(record: Record, action: str) -> bool:
    if action in STEPS:
        return STEPS[action].is_due(record)
    return _is_not_deleted(record)


def take_step(session: EditSession, records: Sequence[Record], action: str, note: str = "") -> list[Refusal]:
    """Take the step for each record that allows it, and say why not for each of the others."""
    distinct = {record.id: record for record in records}
    allowed = []
    refusals = []
    for record in distinct.values():
        refusal = find_refusal(session.actor, session.collection, record, action)
        if refusal is None:
            allowed.append(record)
        else:
            refusals.append(refusal)
    if allowed:
        changed = STEPS[action].take(session, allowed)
        add_events(session.writing, changed, action, session.actor.name, clean(note))
    return refusals
