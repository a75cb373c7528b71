"""Removes a collection, after writing out all that is needed to bring it back."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mappings.profiles.loader import profile_as_yaml
from store.collections.collections import Collection, get_collection
from store.collections.records import erase_records
from store.database import ReadTransaction
from store.database.tables import collections, grants
from store.files import atomic_replace, write_atomically
from store.home import Home
from store.media.images import all_images
from store.operations.export import ExportOptions, export_collection
from store.operations.profile_change.set_aside import set_aside_in
from store.publications import publisher
from store.publications.curated_sets import withdraw_curated_sets


def remove_collection(home: Home, name: str) -> Path:
    """Gives the file that its records were saved to. The other saved files are beside it."""
    with home.database.writing() as writing:
        collection = get_collection(writing, name)
        path = home.subfolder("removed") / f"{name}-{home.settings.now():%Y%m%d-%H%M%S-%f}.jsonl"
        _save_collection(writing, collection, path)
        for approved in publisher.approved_records(writing, collection):
            publisher.withdraw(writing, collection, approved)
        withdraw_curated_sets(writing, collection)
        erase_records(writing, collection)
        writing.execute(grants.delete().filter_by(collection=name))
        writing.update(collections, [{"id": collection.id, "is_removed": True}])
    return path


def _save_collection(reading: ReadTransaction, collection: Collection, path: Path) -> None:
    write_atomically(path.with_suffix(".yaml"), profile_as_yaml(collection.profile))
    with atomic_replace(path) as draft, draft.open("wb") as file:
        export_collection(reading, collection, file, ExportOptions("jsonl"))
    images = [image for image in all_images(reading) if image.collection == collection.name]
    _save_json(path.with_suffix(".images.json"), images)
    _save_json(path.with_suffix(".set-aside.json"), set_aside_in(reading, collection, 0, None))


def _save_json(path: Path, entries: Sequence[Any]) -> None:
    """The entries are dataclasses. With none, no file is written."""
    if entries:
        document = [asdict(entry) for entry in entries]
        write_atomically(path, json.dumps(document, ensure_ascii=False, indent=1))
