"""The values that a change of profile had no place for, as staff see them listed."""

from dataclasses import dataclass

from sqlalchemy import ColumnElement, func, select

from mappings.profile_changes.loose_values import SetAsideReason
from store.collections.collections import Collection
from store.collections.records import Record
from store.database import ReadTransaction
from store.database.tables import records, set_aside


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
