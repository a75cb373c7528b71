"""Values that a change of profile had no place for: keeping them, listing them and putting them back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, func, select

from mappings.messages import Message
from mappings.profile_changes.conversion import put_back
from mappings.profile_changes.loose_values import SetAsideReason
from mappings.profile_changes.remainders import Remainder
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.tree import values
from store.collections.collections import Collection
from store.collections.records import Record
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import records, remainders, set_aside
from store.operations.record_edits import update_record
from store.operations.workflow import Conflict, EditSession

# The number under which the remainder of a record's approved copy is stored. Revisions count from 1.
APPROVED_REVISION = 0

# By revision.
Remainders = Mapping[int, Remainder]


@dataclass(frozen=True)
class SetAsideValue:
    id: int
    key: str
    path: str
    heading: str
    value: str
    reason: SetAsideReason


@dataclass(frozen=True)
class SetAsideCount:
    path: str
    heading: str
    reason: SetAsideReason
    count: int


def load_remainders(reading: ReadTransaction, record_ids: Sequence[int]) -> dict[int, dict[int, Remainder]]:
    """By record and by revision. A record that has none gives an empty mapping."""
    by_record: dict[int, dict[int, Remainder]] = defaultdict(dict)
    for row in reading.execute(select(remainders).where(remainders.c.record_id.in_(record_ids))):
        by_record[row.record_id][row.revision] = Remainder.from_json(row.document)
    return by_record


def remainder_at(stored: Remainders, revision: int) -> Remainder:
    """What was set aside from one version is set aside from those that were edited from it."""
    earlier = [number for number in stored if APPROVED_REVISION < number <= revision]
    if not earlier:
        return Remainder()
    return stored[max(earlier)]


def save_remainders(
    writing: WriteTransaction, collection: Collection, by_record: Sequence[tuple[Record, Remainders]]
) -> None:
    record_ids = [record.id for record, _ in by_record]
    writing.execute(remainders.delete().where(remainders.c.record_id.in_(record_ids)))
    writing.execute(set_aside.delete().where(set_aside.c.record_id.in_(record_ids)))
    _insert_remainders(writing, by_record)
    _insert_set_aside(writing, collection, by_record)


def _insert_remainders(writing: WriteTransaction, by_record: Sequence[tuple[Record, Remainders]]) -> None:
    rows = []
    for record, by_revision in by_record:
        if not any(by_revision.values()):
            continue
        # The empty ones too, or `remainder_at` would give their revisions an earlier remainder.
        for revision, remainder in by_revision.items():
            rows.append({"record_id": record.id, "revision": revision, "document": remainder.to_json()})
    writing.insert(remainders, rows)


def _insert_set_aside(
    writing: WriteTransaction, collection: Collection, by_record: Sequence[tuple[Record, Remainders]]
) -> None:
    """The values that are set aside from each record's current version have rows of their own, to be listed."""
    next_id = writing.next_id(set_aside)
    rows = []
    for record, by_revision in by_record:
        for value in by_revision[record.revision].aside:
            row = {
                "id": next_id,
                "record_id": record.id,
                "profile_version": collection.profile_version,
                "path": value.path,
                "heading": value.heading,
                "value": value.text,
                "reason": value.reason,
            }
            rows.append(row)
            next_id += 1
    writing.insert(set_aside, rows)


def set_aside_from(reading: ReadTransaction, record: Record) -> list[SetAsideValue]:
    return _select_values(reading, set_aside.c.record_id == record.id)


def set_aside_in(
    reading: ReadTransaction, collection: Collection, offset: int, limit: int | None
) -> list[SetAsideValue]:
    return _select_values(reading, records.c.collection_id == collection.id, offset, limit)


def _select_values(
    reading: ReadTransaction, condition: ColumnElement[bool], offset: int = 0, limit: int | None = None
) -> list[SetAsideValue]:
    query = select(set_aside, records.c.key).join(records).where(condition).order_by(records.c.id, set_aside.c.id)
    return [
        SetAsideValue(
            id=row.id,
            key=row.key,
            path=row.path,
            heading=row.heading,
            value=row.value,
            reason=SetAsideReason(row.reason),
        )
        for row in reading.execute(query.offset(offset).limit(limit))
    ]


def count_set_aside(reading: ReadTransaction, collection: Collection) -> list[SetAsideCount]:
    columns = (set_aside.c.path, set_aside.c.heading, set_aside.c.reason)
    query = select(*columns, func.count()).join(records).where(records.c.collection_id == collection.id)
    rows = reading.execute(query.group_by(*columns).order_by(*columns))
    return [SetAsideCount(path, heading, SetAsideReason(reason), count) for path, heading, reason, count in rows]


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
    save_remainders(session.writing, session.collection, [(saved, stored)])


def _no_room_conflict(target: Field) -> Conflict:
    message = Message(
        "set_aside.no_room",
        "%(field)s has no room for it. Empty that field, or choose another.",
        field=target.heading(),
    )
    return Conflict(message)
