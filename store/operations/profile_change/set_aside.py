"""Puts back a value that a change of profile had no place for."""

from mappings.messages import Message
from mappings.profile_changes.conversion import put_back
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.tree import values
from store.collections.records import Record
from store.collections.remainders import load_remainders, remainder_at, save_remainders
from store.collections.set_aside import set_aside_from
from store.operations.record_edits import update_record
from store.operations.workflow import Conflict, EditSession


def bring_back(session: EditSession, record: Record, value_id: int, path: str, profile_version: int) -> None:
    """As an edit like any other, so the public gets the value only when the record is published again."""
    profile = session.collection.profile
    value_ids = [value.id for value in set_aside_from(session.writing, record)]
    if value_id not in value_ids or profile_version != session.collection.profile_version:
        raise Conflict(Message("set_aside.stale", "What is set aside has changed in the meantime. Look at it again."))
    target = profile.root.below(path)
    if target is None or target.children:
        raise Refusal(Message("set_aside.no_field", "Choose a field for the value."))

    stored = load_remainders(session.writing, [record.id])[record.id]
    remainder = remainder_at(stored, record.revision)
    result = put_back(record.tree, remainder, value_ids.index(value_id), target, profile)
    if result is None:
        raise _no_room_conflict(target)
    saved = update_record(session, record, result.tree).record
    # Saving drops what is typed into a field that the system writes, or a unit that has no number.
    if len(values(saved.tree, target)) <= len(values(record.tree, target)):
        raise _no_room_conflict(target)
    stored[saved.revision] = result.remainder
    save_remainders(session.writing, session.collection, {saved.id: stored})


def _no_room_conflict(target: Field) -> Conflict:
    message = Message(
        "set_aside.no_room",
        "%(field)s has no room for it. Empty that field, or choose another.",
        field=target.heading(),
    )
    return Conflict(message)
