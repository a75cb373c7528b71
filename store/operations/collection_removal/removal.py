"""Removes a collection, after writing out all that is needed to bring it back."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

from mappings.profiles.loader import profile_as_yaml
from store.collections.collections import Collection, get_collection
from store.collections.records import erase_records
from store.database import ReadTransaction
from store.database.tables import collections, grants, profile_drafts
from store.files import atomic_replace, write_atomically
from store.home import Home
from store.media.images import all_images
from store.operations.backup.archive import sync_folder
from store.operations.collection_removal.saved_rows import saved_rows
from store.operations.collection_removal.undo_files import FOLDER, SUFFIX, add_undo_file, write_undo_file
from store.operations.export import ExportOptions, export_collection
from store.operations.profile_change.set_aside import SetAsideValue, set_aside_in
from store.publications import publisher
from store.publications.curated_sets import withdraw_curated_sets

_VALUES_AT_A_TIME = 10_000


def remove_collection(home: Home, name: str) -> Path:
    """Gives the file that its records were exported to. The other saved files are beside it."""
    with home.database.writing() as writing:
        collection = get_collection(writing, name)
        path = home.subfolder(FOLDER) / f"{name}-{home.settings.now():%Y%m%d-%H%M%S-%f}.jsonl"
        _export(writing, collection, path)
        undo_file = write_undo_file(path.with_suffix(SUFFIX), saved_rows(writing, collection))
        # Otherwise a power cut could keep the commit, and lose the files' names.
        sync_folder(path.parent)
        sync_folder(home.folder)

        add_undo_file(writing, name, undo_file)
        for approved in publisher.approved_records(writing, collection):
            publisher.withdraw(writing, collection, approved)
        withdraw_curated_sets(writing, collection)
        erase_records(writing, collection)
        writing.execute(profile_drafts.delete().filter_by(collection_id=collection.id))
        writing.execute(grants.delete().filter_by(collection=name))
        writing.update(collections, [{"id": collection.id, "is_removed": True}])
    return path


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
