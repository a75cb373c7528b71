"""Values that a change of profile had no place for: keeping them, listing them and putting them back."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from sqlalchemy import ColumnElement, func, select

from mappings.messages import Message
from mappings.profile_changes.conversion import REASONS, put_back
from mappings.profile_changes.remainders import Remainder, SetAsideReason
from mappings.refusal import Refusal
from mappings.schema.tree import values
from store.collections.collections import Collection
from store.collections.records import Record
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import records, remainders, set_aside
from store.operations.record_edits import update
from store.operations.workflow import Conflict, EditSession

APPROVED = 0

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

    @property
    def why(self) -> str:
        return REASONS[self.reason]


def remainders_of(reading: ReadTransaction, ids: Sequence[int]) -> dict[int, dict[int, Remainder]]:
    found: dict[int, dict[int, Remainder]] = defaultdict(dict)
    for row in reading.execute(select(remainders).where(remainders.c.record_id.in_(ids))):
        found[row.record_id][row.revision] = Remainder.from_json(row.document)
    return found


def remainder_at(stored: Remainders, revision: int) -> Remainder:
    """What was set aside from one version is set aside from those that were edited from it."""
    latest = max((each for each in stored if APPROVED < each <= revision), default=None)
    return Remainder() if latest is None else stored[latest]


def keep_remainders(
    writing: WriteTransaction, collection: Collection, kept: Sequence[tuple[Record, Remainders]]
) -> None:
    for table in (remainders, set_aside):
        writing.execute(table.delete().where(table.c.record_id.in_([record.id for record, _ in kept])))
    documents = [
        {"record_id": record.id, "revision": revision, "document": remainder.to_json()}
        for record, versions in kept
        if any(versions.values())
        for revision, remainder in versions.items()
    ]
    writing.insert(remainders, documents)
    listed = [
        {"record_id": record.id, "path": each.path, "heading": each.heading, "value": each.text, "reason": each.reason}
        for record, versions in kept
        for each in versions[record.revision].aside
    ]
    numbered = enumerate(listed, writing.next_id(set_aside))
    writing.insert(set_aside, [row | {"id": id, "profile_version": collection.profile_version} for id, row in numbered])


def _listed(
    reading: ReadTransaction, condition: ColumnElement[bool], offset: int = 0, limit: int | None = None
) -> list[SetAsideValue]:
    query = select(set_aside, records.c.key).join(records).where(condition).order_by(records.c.id, set_aside.c.id)
    rows = reading.execute(query.offset(offset).limit(limit))
    return [
        SetAsideValue(row.id, row.key, row.path, row.heading, row.value, SetAsideReason(row.reason)) for row in rows
    ]


def set_aside_from(reading: ReadTransaction, record: Record) -> list[SetAsideValue]:
    return _listed(reading, set_aside.c.record_id == record.id)


def set_aside_in(
    reading: ReadTransaction, collection: Collection, offset: int, limit: int | None
) -> list[SetAsideValue]:
    return _listed(reading, records.c.collection_id == collection.id, offset, limit)


def count_set_aside(reading: ReadTransaction, collection: Collection) -> list[tuple[str, str, str, int]]:
    """Path, heading, reason and how many."""
    named = set_aside.c.path, set_aside.c.heading, set_aside.c.reason
    query = select(*named, func.count()).join(records).where(records.c.collection_id == collection.id)
    rows = reading.execute(query.group_by(*named).order_by(*named))
    return [(path, heading, REASONS[SetAsideReason(reason)], count) for path, heading, reason, count in rows]


def bring_back(session: EditSession, record: Record, id: int, path: str, profile_version: int) -> None:
    """As an edit like any other, so the public gets the value only when the record is published again."""
    profile, ids = session.collection.profile, [each.id for each in set_aside_from(session.writing, record)]
    target = profile.root.below(path)
    if id not in ids or profile_version != session.collection.profile_version:
        raise Conflict(Message("set_aside.stale", "What is set aside has changed in the meantime. Look at it again."))
    if target is None or target.children:
        raise Refusal(Message("set_aside.no_field", "Choose a field for the value."))
    stored = remainders_of(session.writing, [record.id])[record.id]
    result = put_back(record.tree, remainder_at(stored, record.revision), ids.index(id), target, profile)
    saved = update(session, record, result.tree).record if result else record
    # Saving drops what is typed into a field that the system writes, or a unit that has no number.
    if result is None or len(values(saved.tree, target)) <= len(values(record.tree, target)):
        raise Conflict(
            Message(
                "set_aside.no_room",
                "%(field)s has no room for it. Empty that field, or choose another.",
                field=target.heading(),
            )
        )
    keep_remainders(session.writing, session.collection, [(saved, stored | {saved.revision: result.remainder})])
