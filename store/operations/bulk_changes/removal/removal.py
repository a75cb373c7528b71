"""Removes a collection, after writing out all that is needed to bring it back."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from mappings.profiles.loader import profile_as_yaml
from store.collections import bulk_queue
from store.collections.collections import Collection
from store.collections.records import erase_next_records
from store.collections.set_aside import SetAsideValue, set_aside_in
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import grants, profile_drafts
from store.files import atomic_replace, write_atomically
from store.media.images import all_images
from store.operations.backup.archive import sync_folder
from store.operations.bulk_changes.change import BulkChange
from store.operations.bulk_changes.removal.saved_rows import saved_batches
from store.operations.bulk_changes.removal.undo_files import FOLDER, SUFFIX, UndoFile, add_undo_file, write_undo_file
from store.operations.export import ExportOptions, export_collection
from store.publications import publisher
from store.publications.curated_sets import withdraw_curated_sets

_VALUES_AT_A_TIME = 10_000


@dataclass(kw_only=True)
class SaveRemoved(BulkChange):
    """Nothing is erased until its files are on the disk."""

    kind = "save removed"
    stage = "Saving"

    # Of the export, under removed/. The other files are named after it.
    file_name: str
    _undo_file: UndoFile | None = field(default=None, init=False)

    def prepare_batch(self, reading: ReadTransaction, collection: Collection) -> None:
        self._undo_file = self._write_files(reading, collection)

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        add_undo_file(writing, collection.name, self._undo_file or self._write_files(writing, collection))
        withdraw_curated_sets(writing, collection)
        writing.execute(profile_drafts.delete().filter_by(collection_id=collection.id))
        writing.execute(grants.delete().filter_by(collection=collection.name))
        self.is_done = True

    def _write_files(self, reading: ReadTransaction, collection: Collection) -> UndoFile:
        path = self.data_folder / FOLDER / self.file_name
        path.parent.mkdir(exist_ok=True)
        _export(reading, collection, path)
        is_large = bulk_queue.is_large_collection(reading, collection.id)
        undo_file = write_undo_file(path.with_suffix(SUFFIX), saved_batches(reading, collection), is_large=is_large)
        # Otherwise a power cut could keep the commit, and lose the files' names.
        sync_folder(path.parent)
        sync_folder(self.data_folder)
        return undo_file


@dataclass(kw_only=True)
class WithdrawRemoved(BulkChange):
    kind = "withdraw removed"
    stage = "Withdrawing"

    last_publication_id: int = 0

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        batch = publisher.approved_after(writing, collection, self.last_publication_id, bulk_queue.RECORDS_IN_A_TURN)
        if batch.last_id is None:
            self.is_done = True
            return
        publisher.withdraw(writing, collection, batch.trees)
        self.last_publication_id = batch.last_id
        self.done_count += len(batch.trees)


@dataclass(kw_only=True)
class EraseRecords(BulkChange):
    kind = "erase"
    stage = "Removing"

    def apply_batch(self, writing: WriteTransaction, collection: Collection) -> None:
        erased_count = erase_next_records(writing, collection, bulk_queue.RECORDS_IN_A_TURN)
        self.done_count += erased_count
        if not erased_count:
            # Their ids will be used again, so the staff's index must start afresh.
            writing.set_fact("generation staff", str(writing.change_id))
            self.is_done = True


def _export(reading: ReadTransaction, collection: Collection, path: Path) -> None:
    """The files for people and for other programs. An undo reads none of them."""
    write_atomically(path.with_suffix(".yaml"), profile_as_yaml(collection.profile))
    with atomic_replace(path) as draft, draft.open("wb") as file:
        export_collection(reading, collection, file, ExportOptions("jsonl"))
    images = (image for image in all_images(reading) if image.collection == collection.name)
    _save_json(path.with_suffix(".images.json"), images)
    _save_json(path.with_suffix(".set-aside.json"), _all_set_aside(reading, collection))


def _all_set_aside(reading: ReadTransaction, collection: Collection) -> Iterator[SetAsideValue]:
    for offset in count(step=_VALUES_AT_A_TIME):
        values = set_aside_in(reading, collection, offset, _VALUES_AT_A_TIME)
        if not values:
            return
        yield from values


def _save_json(path: Path, entries: Iterable[Any]) -> None:
    """The entries are dataclasses, and are written one by one as an array. With none, no file is written."""
    documents = (json.dumps(asdict(entry), ensure_ascii=False, indent=1) for entry in entries)
    first = next(documents, None)
    if first is None:
        return
    with atomic_replace(path) as draft, draft.open("w", encoding="utf-8") as file:
        file.write(f"[\n{first}")
        for document in documents:
            file.write(f",\n{document}")
        file.write("\n]")
