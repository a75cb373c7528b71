"""The file from which a removal is undone: gzipped JSON Lines, a batch of rows to a line.

The database lists the removals that can be undone, each with its file's checksum. So the file of a removal that never
committed, or that was undone already, is never taken for one.
"""

import gzip
import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from itertools import islice
from pathlib import Path

from sqlalchemy import select

from mappings.refusal import Refusal
from store.collections.collections import find_collection
from store.database import ReadTransaction, WriteTransaction
from store.database.tables import collections
from store.errors import NotFound
from store.files import atomic_replace
from store.migrations.runner import HEAD
from store.operations.bulk_changes.removal.saved_rows import SavedBatch

FOLDER = "removed"
SUFFIX = ".undo.gz"


@dataclass(frozen=True)
class UndoFile:
    name: str
    checksum: str
    # Of the tables that its rows came from, for a later version whose tables differ.
    revision: str
    # Too large to be brought back in one write turn.
    is_large: bool


def write_undo_file(path: Path, batches: Iterable[SavedBatch], *, is_large: bool) -> UndoFile:
    with atomic_replace(path) as draft, gzip.open(draft, "wt", compresslevel=1, encoding="utf-8") as file:
        for batch in batches:
            file.write(json.dumps(batch, ensure_ascii=False) + "\n")
    return UndoFile(path.name, _checksum_of(path), HEAD, is_large)


def check_undo_file(data_folder: Path, undo_file: UndoFile) -> None:
    path = data_folder / FOLDER / undo_file.name
    if not path.exists():
        raise Refusal(
            f"{path} is missing. Nothing was restored. "
            "Copy it from a backup, or from the machine on which the collection was removed."
        )
    if _checksum_of(path) != undo_file.checksum:
        raise Refusal(f"{path} has changed since it was written. Nothing was restored. Copy it from a backup.")


def read_undo_file(data_folder: Path, file_name: str, first_line: int) -> Iterator[SavedBatch]:
    with gzip.open(data_folder / FOLDER / file_name) as file:
        for line in islice(file, first_line, None):
            table_name, rows = json.loads(line)
            yield table_name, rows


def _checksum_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def list_undo_files(reading: ReadTransaction, collection_name: str) -> list[UndoFile]:
    """The latest last. There are several where the name was used again, and removed again."""
    stored = reading.fact(_fact_name(collection_name)) or "[]"
    return [UndoFile(**entry) for entry in json.loads(stored)]


def add_undo_file(writing: WriteTransaction, collection_name: str, undo_file: UndoFile) -> None:
    _store_list(writing, collection_name, [*list_undo_files(writing, collection_name), undo_file])


def forget_undo_file(writing: WriteTransaction, collection_name: str, undo_file: UndoFile) -> None:
    """The file itself stays, since a backup that is being written may still list it."""
    others = [other for other in list_undo_files(writing, collection_name) if other != undo_file]
    _store_list(writing, collection_name, others)


def _store_list(writing: WriteTransaction, collection_name: str, undo_files: list[UndoFile]) -> None:
    writing.set_fact(_fact_name(collection_name), json.dumps([asdict(undo_file) for undo_file in undo_files]))


def _fact_name(collection_name: str) -> str:
    return f"removals of {collection_name}"


def choose_undo_file(reading: ReadTransaction, data_folder: Path, name: str, file_name: str | None) -> UndoFile:
    undo_files = list_undo_files(reading, name)
    if find_collection(reading, name):
        raise _name_in_use(name, undo_files)
    if not undo_files:
        raise _nothing_to_undo(reading, data_folder, name)
    if file_name is None:
        return undo_files[-1]
    for undo_file in undo_files:
        if undo_file.name == file_name:
            return undo_file
    known = ", ".join(undo_file.name for undo_file in undo_files)
    raise Refusal(
        f'{file_name} is not of a removal of "{name}" that can still be undone. Nothing was restored. '
        f"Give one of these: {known}."
    )


def _name_in_use(name: str, undo_files: list[UndoFile]) -> Refusal:
    if not undo_files:
        return Refusal(f'The collection "{name}" is not removed. Nothing was restored.')
    return Refusal(
        f'The name "{name}" has been used again since that collection was removed. Nothing was restored. '
        f'To have the earlier one in its place, run "lianmu collection remove {name}", '
        f'and then "lianmu collection restore {name} --from {undo_files[-1].name}".'
    )


def _nothing_to_undo(reading: ReadTransaction, data_folder: Path, name: str) -> Refusal:
    removed = list(reading.execute(select(collections.c.name).filter_by(is_removed=True).order_by("name")).scalars())
    if name not in removed:
        known = ", ".join(removed) or "none"
        return NotFound(f'There is no removed collection "{name}". Those that were removed are: {known}.')
    export = _latest_export(data_folder, name)
    return Refusal(
        f'"{name}" was removed by Lianmu 0.1.0, which saved neither the states of its records nor their history, '
        "so the removal cannot be undone. Restore a backup from before it; or import "
        f"{export} with --profile {export.with_suffix('.yaml')} and without --publish. "
        "That file also holds drafts, unapproved corrections and withdrawn records, "
        "so publish only what you have checked."
    )


def _latest_export(data_folder: Path, name: str) -> Path:
    """Or the form of its name, if it is gone."""
    pattern = re.compile(re.escape(name) + r"-\d{8}-\d{6}-\d{6}\.jsonl")
    exports = [path for path in (data_folder / FOLDER).glob("*.jsonl") if pattern.fullmatch(path.name)]
    return max(exports, default=data_folder / FOLDER / f"{name}-DATE.jsonl")
