"""Who did what to a record and when, its earlier versions, and how two versions differ."""

import time
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import select

from mappings.profiles.profile import Profile
from mappings.records.columns import Column, column_at
from mappings.records.to_row import walk_values
from mappings.schema.fields import Field
from mappings.schema.tree import Tree
from store.collections.records import Record, RecordState
from store.collections.stored_trees import revision_tree
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import events, revisions

# After one of these, an earlier return has been answered.
_ANSWERS_TO_A_RETURN = ("submit", "delete", "publish")

# Where a value stands in a record: its field, and the repeat of each field on the way to it.
_Position = tuple[Field, tuple[int, ...]]


@dataclass(frozen=True)
class Event:
    """A step of the workflow; or, with the action `save`, a version."""

    action: str
    actor: str
    at: int
    revision: int
    note: str = ""


@dataclass(frozen=True)
class Difference:
    column: Column
    before: str
    after: str


def add_events(writing: WriteTransaction, records: Iterable[Record], action: str, actor: str, note: str = "") -> None:
    now = int(time.time())
    rows = []
    for event_id, record in enumerate(records, writing.next_id(events)):
        rows.append(
            {
                "id": event_id,
                "record_id": record.id,
                "revision": record.revision,
                "action": action,
                "actor": actor,
                "at": now,
                "note": note,
            }
        )
    writing.insert(events, rows)


def record_history(reading: ReadTransaction, record: Record) -> list[Event]:
    """The latest first."""
    history = []
    saves = select(revisions.c.saved_by, revisions.c.saved_at, revisions.c.revision).filter_by(record_id=record.id)
    for save in reading.execute(saves):
        history.append(Event(action="save", actor=save.saved_by, at=save.saved_at, revision=save.revision))
    history.append(Event(action="save", actor=record.saved_by, at=record.saved_at, revision=record.revision))
    for step in reading.execute(select(events).filter_by(record_id=record.id).order_by(events.c.id)):
        history.append(Event(action=step.action, actor=step.actor, at=step.at, revision=step.revision, note=step.note))
    # The sort is stable, so a version's steps stay after its saving, in the order that they were taken.
    history.sort(key=lambda event: event.revision)
    history.reverse()
    return history


def find_unanswered_return(history: list[Event], record: Record) -> Event | None:
    """The reviewer's return, for as long as the cataloguer has yet to answer it."""
    if record.state is not RecordState.DRAFT:
        return None
    for event in history:
        if event.action == "return":
            return event
        if event.action in _ANSWERS_TO_A_RETURN:
            return None
    return None


def find_revision(reading: ReadTransaction, record: Record, revision: int) -> Tree | None:
    if revision == record.revision:
        return record.tree
    stored = reading.scalar(select(revisions.c.fields).filter_by(record_id=record.id, revision=revision))
    if not stored:
        return None
    return revision_tree(reading, record.id, revision, stored)


def compare_versions(before: Tree, after: Tree, profile: Profile) -> list[Difference]:
    """In the order of the profile's fields."""
    old_values = _values_by_position(before, profile)
    new_values = _values_by_position(after, profile)
    field_order = {field: index for index, field in enumerate(profile.fields)}

    def sort_key(position: _Position) -> list[tuple[int, int]]:
        field, place = position
        return [(field_order[step], repeat) for step, repeat in zip(field.lineage, place, strict=True)]

    found = []
    for position in sorted(old_values.keys() | new_values.keys(), key=sort_key):
        old = old_values.get(position)
        new = new_values.get(position)
        if old != new:
            found.append(Difference(column=column_at(*position), before=old or "", after=new or ""))
    return found


def _values_by_position(tree: Tree, profile: Profile) -> dict[_Position, str]:
    return {(field, place): text for field, place, text in walk_values(tree, profile.root)}
