"""Accepts bulk changes and carries them out, its own and those that another process left unfinished."""

import json
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from filelock import Timeout
from sqlalchemy import select

from mappings.messages import Message, message_of
from mappings.refusal import Refusal
from store.collections.bulk_queue import collections_awaiting, queue_change
from store.collections.collections import get_collection_even_if_removed
from store.database import StoreUnavailable, WriteTransaction
from store.database.tables import bulk_changes
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.change import BulkChange
from store.operations.bulk_changes.conversion import ConvertRecords, IndexAgain, RenderAgain
from store.operations.bulk_changes.imported_rows import SavePlannedRows
from store.operations.bulk_changes.planned_rows import discard_batches
from store.operations.bulk_changes.removal.removal import EraseRecords, SaveRemoved, WithdrawRemoved
from store.operations.bulk_changes.removal.undo import LoadRecords, PublishAgain
from store.operations.bulk_changes.set_members import FillSet
from store.operations.bulk_changes.steps import PublishRecords, WithdrawRecords
from store.operations.bulk_changes.unfinished import collection_lock

KINDS: dict[str, type[BulkChange]] = {
    change.kind: change
    for change in (
        SavePlannedRows,
        PublishRecords,
        WithdrawRecords,
        ConvertRecords,
        IndexAgain,
        RenderAgain,
        FillSet,
        SaveRemoved,
        WithdrawRemoved,
        EraseRecords,
        LoadRecords,
        PublishAgain,
    )
}

_MAX_KEYS_NAMED = 10

_log = logging.getLogger(__name__)


class ChangeIncomplete(Refusal):
    """A bulk change was accepted, and some of it has been made."""


def no_progress(_stage: str, _done: int, _total: int | None) -> None:
    pass


@contextmanager
def sole_bulk_writer(home: Home, name: str, progress: Progress = no_progress) -> Iterator[None]:
    """In the block, no other bulk change to the collection is under way or unfinished. Single saves go on."""
    seconds = home.settings.write_wait_seconds
    with ExitStack() as stack:
        try:
            stack.enter_context(collection_lock(home, name).acquire(timeout=seconds))
        except Timeout:
            message = Message(
                "bulk_change.busy",
                'Another change to many records of "%(name)s" has been running for over %(seconds)s seconds. '
                "Nothing was changed. Try again when it has ended.",
                name=name,
                seconds=seconds,
            )
            raise StoreUnavailable(message) from None
        finish_queue(home, name, progress)
        yield


def accept(home: Home, writing: WriteTransaction, name: str, changes: Sequence[BulkChange], *, is_large: bool) -> None:
    """Once this transaction commits, the changes will be made, in this order. `carry_out` must follow."""
    for change in changes:
        change.data_folder = home.folder
        change.accepted_change = writing.change_id
        if is_large:
            change.id = queue_change(writing, name, change.kind, change.checkpoint())
            continue
        while not change.is_done:
            change.apply_batch(writing, get_collection_even_if_removed(writing, name))


def carry_out(home: Home, name: str, changes: Sequence[BulkChange], progress: Progress = no_progress) -> None:
    """For the sole bulk writer."""
    with _explaining_interruption(name):
        for change in changes:
            while not change.is_done:
                progress(change.stage, change.done_count, change.total_count)
                _take_turn(home, name, change)
    unrendered = sorted(key for change in changes for key in change.unrendered)
    if unrendered:
        message = Message(
            "bulk_change.unrendered",
            "Records that could not be written as XML, and so were not published (%(count)s): %(keys)s. "
            "All the rest was done. The log has the cause; please report it.",
            count=len(unrendered),
            keys=", ".join(unrendered[:_MAX_KEYS_NAMED]),
        )
        raise ChangeIncomplete(message)


def finish_accepted(home: Home, name: str, progress: Progress = no_progress) -> None:
    """For a change that was accepted without waiting for the collection's other bulk changes."""
    with _explaining_interruption(name), collection_lock(home, name):
        finish_queue(home, name, progress)


def finish_filling_sets(home: Home) -> None:
    """After an edit of a curated set or of an authority entry, which may have queued that."""
    with home.database.reading() as reading:
        names = collections_awaiting(reading, FillSet.kind)
    for name in names:
        finish_accepted(home, name)


def finish_abandoned(home: Home, name: str, progress: Progress = no_progress) -> None:
    """Leaves alone what another process is seeing to."""
    try:
        with collection_lock(home, name).acquire(blocking=False):
            finish_queue(home, name, progress)
    except Timeout:
        pass


def finish_queue(home: Home, name: str, progress: Progress) -> None:
    """For the sole bulk writer."""
    with home.database.reading() as reading:
        rows = reading.execute(select(bulk_changes).filter_by(collection=name).order_by("id")).all()
    changes = []
    for row in rows:
        change = KINDS[row.kind](**json.loads(row.checkpoint))
        change.id = row.id
        change.data_folder = home.folder
        changes.append(change)
    try:
        carry_out(home, name, changes, progress)
    finally:
        for change in changes:
            for remark in change.remarks():
                _log.warning("%s: %s", name, remark)
    discard_batches(home.database, name)


def _take_turn(home: Home, name: str, change: BulkChange) -> None:
    with home.database.reading() as reading:
        change.prepare_batch(reading, get_collection_even_if_removed(reading, name))
    with home.database.writing_batch() as writing:
        change.apply_batch(writing, get_collection_even_if_removed(writing, name))
        if change.is_done:
            writing.execute(bulk_changes.delete().filter_by(id=change.id))
        else:
            writing.update(bulk_changes, [{"id": change.id, "checkpoint": change.checkpoint()}])


@contextmanager
def _explaining_interruption(name: str) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise _interrupted(name, Message("bulk_change.stopped", "Stopped.")) from None
    except StoreUnavailable as refusal:
        raise _interrupted(name, message_of(refusal)) from refusal
    except OSError as error:
        cause = Message(
            "bulk_change.file_failed",
            "%(path)s: %(cause)s. Check the path, its permissions and the disk's free space.",
            path=error.filename or name,
            cause=error.strerror,
        )
        raise _interrupted(name, cause) from error


def _interrupted(name: str, cause: str) -> ChangeIncomplete:
    message = Message(
        "bulk_change.interrupted",
        '%(cause)s The change to "%(name)s" was accepted, and is not finished. '
        "The server finishes it by itself, and so does the next command.",
        cause=cause,
        name=name,
    )
    return ChangeIncomplete(message)
