"""Who did what to a record and when, its earlier versions, and how two versions differ."""

import json
import time
from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import select

from mappings.profiles.profile import Profile
from mappings.records.columns import Column, column_at
from mappings.records.to_row import placed_values
from mappings.schema.tree import Tree
from store.collections.records import Record, RecordState
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import events, revisions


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


def note_events(writing: WriteTransaction, records: Iterable[Record], action: str, actor: str, note: str = "") -> None:
    common = {"action": action, "actor": actor, "at": int(time.time()), "note": note}
    numbered = enumerate(records, writing.next_id(events))
    writing.insert(
        events, [{"id": id, "record_id": each.id, "revision": each.revision, **common} for id, each in numbered]
    )


def history_of(reading: ReadTransaction, record: Record) -> list[Event]:
    """The latest first."""
    earlier = select(revisions.c.saved_by, revisions.c.saved_at, revisions.c.revision).filter_by(record_id=record.id)
    saves = [Event("save", *row) for row in reading.execute(earlier)]
    saves.append(Event("save", record.saved_by, record.saved_at, record.revision))
    steps = reading.execute(select(events).filter_by(record_id=record.id).order_by(events.c.id))
    taken = [Event(row.action, row.actor, row.at, row.revision, row.note) for row in steps]
    return sorted([*saves, *taken], key=lambda event: event.revision)[::-1]


def standing_return(history: list[Event], record: Record) -> Event | None:
    """The reviewer's return, for as long as the cataloguer has yet to answer it."""
    last = next((each for each in history if each.action in ("submit", "return", "delete", "publish")), None)
    return last if last and last.action == "return" and record.state is RecordState.DRAFT else None


def version_of(reading: ReadTransaction, record: Record, revision: int) -> Tree | None:
    if revision == record.revision:
        return record.tree
    stored = reading.scalar(select(revisions.c.fields).filter_by(record_id=record.id, revision=revision))
    return json.loads(stored) if stored else None


def differences(before: Tree, after: Tree, profile: Profile) -> list[Difference]:
    old, new = (
        {(field, place): text for field, place, text in placed_values(each, profile.root)} for each in (before, after)
    )
    order = {field: at for at, field in enumerate(profile.fields)}
    places = sorted(
        {*old, *new}, key=lambda each: list(zip(map(order.__getitem__, each[0].lineage), each[1], strict=True))
    )
    return [Difference(column_at(*at), old.get(at, ""), new.get(at, "")) for at in places if old.get(at) != new.get(at)]
