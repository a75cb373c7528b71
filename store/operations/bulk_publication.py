"""`lianmu publish` and `lianmu withdraw`, for named records or for all."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext

from store.collections import bulk_queue
from store.collections.collections import get_collection
from store.collections.records import find_records_by_key, get_records, last_record_change
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.imported_rows import SavePlannedRows
from store.operations.bulk_changes.runner import accept, carry_out, sole_bulk_writer
from store.operations.bulk_changes.steps import BulkStep, PublishRecords, WithdrawRecords
from store.operations.publication import PublicationReport


def publish_or_withdraw(
    home: Home, action: str, name: str, keys: Sequence[str], author: str, progress: Progress
) -> PublicationReport:
    """With no keys, for every record that was not withdrawn."""
    has_few_keys = 0 < len(keys) <= bulk_queue.MAX_RECORDS_AT_ONCE
    # The withdrawal of a few records waits for an import only if that has yet to store one of them.
    waiting: AbstractContextManager[None] = nullcontext()
    if not has_few_keys or _may_await_import(home, name, keys):
        waiting = sole_bulk_writer(home, name, progress)
    with waiting:
        record_ids = _find_record_ids(home, name, keys)
        with home.database.writing() as writing:
            step: BulkStep = WithdrawRecords(author=author, record_ids=record_ids)
            if action == "publish":
                step = PublishRecords(author=author, record_ids=record_ids, as_of_change=last_record_change(writing))
            collection = get_collection(writing, name)
            is_large = not has_few_keys and bulk_queue.is_large_collection(writing, collection.id)
            accept(home, writing, name, [step], is_large=is_large)
        carry_out(home, name, [step], progress)
    return step.report


def _may_await_import(home: Home, name: str, keys: Sequence[str]) -> bool:
    with home.database.reading() as reading:
        if name not in bulk_queue.collections_awaiting(reading, SavePlannedRows.kind):
            return False
        return len(find_records_by_key(reading, get_collection(reading, name), keys)) < len(set(keys))


def _find_record_ids(home: Home, name: str, keys: Sequence[str]) -> list[int] | None:
    if not keys:
        return None
    with home.database.reading() as reading:
        return sorted(record.id for record in get_records(reading, get_collection(reading, name), keys))
