"""Removing a collection, and bringing it back."""

from dataclasses import dataclass
from pathlib import Path

from store.collections.bulk_queue import is_large_collection
from store.collections.collections import get_collection, set_removed
from store.collections.records import count_records
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.conversion import IndexAgain
from store.operations.bulk_changes.removal.removal import EraseRecords, SaveRemoved, WithdrawRemoved
from store.operations.bulk_changes.removal.undo import LoadRecords, PublishAgain
from store.operations.bulk_changes.removal.undo_files import (
    FOLDER,
    check_undo_file,
    choose_undo_file,
    forget_undo_file,
)
from store.operations.bulk_changes.runner import accept, carry_out, finish_queue, sole_bulk_writer
from store.publications.repository import count_public


@dataclass(frozen=True)
class RestoredCollection:
    records: int
    published: int
    is_restricted: bool
    # The names of the accounts that have their roles in it again.
    accounts: list[str]


def remove_collection(home: Home, name: str, progress: Progress) -> Path:
    """Gives the file that its records were exported to. The other saved files are beside it."""
    file_name = f"{name}-{home.settings.now():%Y%m%d-%H%M%S-%f}.jsonl"
    changes = [SaveRemoved(file_name=file_name), WithdrawRemoved(), EraseRecords()]
    with sole_bulk_writer(home, name, progress):
        with home.database.writing() as writing:
            collection = get_collection(writing, name)
            # From here on nobody can change it, so what is saved is all that there is.
            set_removed(writing, collection, True)
            accept(home, writing, name, changes, is_large=is_large_collection(writing, collection.id))
        carry_out(home, name, changes, progress)
        finish_queue(home, name, progress)
    return home.folder / FOLDER / file_name


def restore_collection(home: Home, name: str, file_name: str | None, progress: Progress) -> RestoredCollection:
    """Undoes the name's latest removal, or the one that wrote that file."""
    with sole_bulk_writer(home, name, progress):
        with home.database.reading() as reading:
            undo_file = choose_undo_file(reading, home.folder, name, file_name)
        check_undo_file(home.folder, undo_file)
        loading = LoadRecords(file_name=undo_file.name)
        changes = [loading, IndexAgain(), PublishAgain(file_name=undo_file.name)]
        with home.database.writing() as writing:
            # Again, since a collection may have been given the name while the file was checked.
            choose_undo_file(writing, home.folder, name, undo_file.name)
            forget_undo_file(writing, name, undo_file)
            accept(home, writing, name, changes, is_large=undo_file.is_large)
        carry_out(home, name, changes, progress)
    with home.database.reading() as reading:
        collection = get_collection(reading, name)
        return RestoredCollection(
            records=count_records(reading, collection),
            published=count_public(reading, collection.id),
            is_restricted=collection.is_restricted,
            accounts=sorted(loading.account_names),
        )
