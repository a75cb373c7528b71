"""For each version of a record, what a change of profile could not keep in its tree."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sqlalchemy import select

from mappings.profile_changes.remainders import Remainder
from store.collections.collections import Collection
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import remainders, set_aside

# The number under which the remainder of a record's approved copy is stored. Revisions count from 1.
APPROVED_REVISION = 0

# By revision.
Remainders = Mapping[int, Remainder]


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


def save_remainders(writing: WriteTransaction, collection: Collection, by_record: Mapping[int, Remainders]) -> None:
    """They are by the records' ids, and the latest of each is its current version's."""
    writing.execute(remainders.delete().where(remainders.c.record_id.in_(list(by_record))))
    writing.execute(set_aside.delete().where(set_aside.c.record_id.in_(list(by_record))))
    _insert_remainders(writing, by_record)
    _insert_set_aside(writing, collection, by_record)


def _insert_remainders(writing: WriteTransaction, by_record: Mapping[int, Remainders]) -> None:
    rows = []
    for record_id, by_revision in by_record.items():
        if not any(by_revision.values()):
            continue
        # The empty ones too, or `remainder_at` would give their revisions an earlier remainder.
        for revision, remainder in by_revision.items():
            rows.append({"record_id": record_id, "revision": revision, "document": remainder.to_json()})
    writing.insert(remainders, rows)


def _insert_set_aside(writing: WriteTransaction, collection: Collection, by_record: Mapping[int, Remainders]) -> None:
    """The values that are set aside from each record's current version have rows of their own, to be listed."""
    next_id = writing.next_id(set_aside)
    rows = []
    for record_id, by_revision in by_record.items():
        current = by_revision[max(by_revision)]
        for value in current.aside:
            row = {
                "id": next_id,
                "record_id": record_id,
                "profile_version": collection.profile_version,
                "path": value.path,
                "heading": value.heading,
                "value": value.text,
                "reason": value.reason,
            }
            rows.append(row)
            next_id += 1
    writing.insert(set_aside, rows)
