"""Removes a collection, after writing out all that is needed to bring it back."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mappings.profiles.loader import profile_as_yaml
from store.collections.collections import get_collection
from store.collections.records import erase_records
from store.database.tables import collections, grants
from store.files import replacing, write_atomically
from store.home import Home
from store.media.images import every_image
from store.operations.export import ExportOptions, export_collection
from store.operations.profile_change.set_aside import set_aside_in
from store.publications import publisher
from store.publications.curated_sets import withdraw_curated_sets


def remove_collection(home: Home, name: str) -> Path:
    with home.database.writing() as writing:
        collection = get_collection(writing, name)
        saved = home.subfolder("removed") / f"{name}-{home.settings.now():%Y%m%d-%H%M%S-%f}.jsonl"
        write_atomically(saved.with_suffix(".yaml"), profile_as_yaml(collection.profile))
        with replacing(saved) as draft, draft.open("wb") as file:
            export_collection(writing, collection, file, ExportOptions("jsonl"))
        _save(saved.with_suffix(".images.json"), [each for each in every_image(writing) if each.collection == name])
        _save(saved.with_suffix(".set-aside.json"), set_aside_in(writing, collection, 0, None))
        for approved in publisher.approved_records(writing, collection):
            publisher.withdraw(writing, collection, approved)
        withdraw_curated_sets(writing, collection)
        erase_records(writing, collection)
        writing.execute(grants.delete().filter_by(collection=name))
        writing.update(collections, [{"id": collection.id, "is_removed": True}])
    return saved


def _save(path: Path, entries: Sequence[Any]) -> None:
    if entries:
        write_atomically(path, json.dumps(list(map(asdict, entries)), ensure_ascii=False, indent=1))
