"""The file from which a removal is undone: gzipped JSON Lines, a row to a line.

The database lists the removals that can be undone, each with its file's checksum. So the file of a removal that never
committed, or that was undone already, is never taken for one.
"""

import gzip
import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path

from mappings.refusal import Refusal
from store.database import ReadTransaction, WriteTransaction
from store.files import atomic_replace
from store.migrations.runner import HEAD
from store.operations.collection_removal.saved_rows import SavedRow

FOLDER = "removed"
SUFFIX = ".undo.gz"


@dataclass(frozen=True)
class UndoFile:
    name: str
    checksum: str
    # Of the tables that its rows came from, for a later version whose tables differ.
    revision: str


def write_undo_file(path: Path, rows: Iterable[SavedRow]) -> UndoFile:
    with atomic_replace(path) as draft, gzip.open(draft, "wt", compresslevel=1, encoding="utf-8") as file:
        for row in rows:
            file.write(json.dumps(row, ensure_ascii=False) + "\n")
    return UndoFile(path.name, _checksum_of(path), HEAD)


def check_undo_file(data_folder: Path, undo_file: UndoFile) -> None:
    path = data_folder / FOLDER / undo_file.name
    if not path.exists():
        raise Refusal(
            f"{path} is missing. Nothing was restored. "
            "Copy it from a backup, or from the machine on which the collection was removed."
        )
    if _checksum_of(path) != undo_file.checksum:
        raise Refusal(f"{path} has changed since it was written. Nothing was restored. Copy it from a backup.")


def read_undo_file(data_folder: Path, undo_file: UndoFile) -> Iterator[SavedRow]:
    with gzip.open(data_folder / FOLDER / undo_file.name) as file:
        for line in file:
            table_name, row = json.loads(line)
            yield table_name, row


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
