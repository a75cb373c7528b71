"""Writes a backup while others go on writing."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from sqlalchemy import Table, select

from mappings.refusal import Refusal
from store.database import FILE_NAME, Database, ReadTransaction
from store.home import refuse_half_restored
from store.migrations.runner import stored_revision
from store.operations.backup.archive import (
    FILES,
    FORMAT,
    MANIFEST,
    TABLES,
    ArchiveWriter,
    Manifest,
    is_backup,
    manifest_bytes,
    packing,
)
from store.operations.backup.contents import ORIGINALS, BackupSummary, is_kept, kept_files
from store.operations.backup.rows import parts_of, tables_in
from store.settings import load_settings

OnProgress = Callable[[BackupSummary], None]


def back_up(folder: Path, path: Path, on_progress: OnProgress, *, allow_damaged: bool = False) -> BackupSummary:
    """The folder is not opened as a Home, which would create or upgrade it."""
    refuse_half_restored(folder)
    settings = load_settings(folder)
    if not (folder.is_dir() and (settings.database_url or (folder / FILE_NAME).exists())):
        raise _nothing_in(folder)
    _check_destination(folder, path := path.resolve())
    database = Database(folder.absolute(), settings.write_wait_seconds, settings.database_url)
    with closing(database), packing(path) as archive:
        with database.reading() as reading:
            if not (revision := stored_revision(reading)):
                raise _nothing_in(folder)
            tally, tables = BackupSummary(reading.fact("repository_id") or "", revision), tables_in(reading)
            manifest = Manifest(FORMAT, revision, tally.repository_id, database.clock.now())
            archive.add_bytes(MANIFEST, manifest_bytes(manifest))
            faults = _Faults(tally, allow_damaged)
            for missing in _missing_originals(folder, reading, tables.get("media_files")):
                faults.note(missing, "is missing")
            for table in tables.values():
                _add_table(archive, reading, table, tally, on_progress)
        # An original is stored before the row that names it, and is never removed: all of the snapshot's are there.
        for name, file in kept_files(folder):
            _add_file(archive, name, file, tally, faults)
            on_progress(tally)
    return tally


class _Faults:
    """Unless it is allowed to, a backup that lacks an image must not take the place of one that has it."""

    def __init__(self, tally: BackupSummary, are_allowed: bool) -> None:
        self._tally, self._are_allowed = tally, are_allowed

    def note(self, path: Path, fault: str) -> None:
        if not self._are_allowed:
            raise Refusal(
                f"The image {path} {fault}. No backup was written. Put it back from an earlier backup, "
                "or pass --allow-damaged to save all the rest."
            )
        self._tally.warnings.append(f"The image {path} {fault}.")


def _nothing_in(folder: Path) -> Refusal:
    return Refusal(f"{folder} holds no installation. No backup was written. Name the data folder with --home.")


def _check_destination(folder: Path, path: Path) -> None:
    if not path.parent.is_dir():
        raise Refusal(f"{path.parent} is not a folder. No backup was written. Create it, or name another file.")
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not a plain file. No backup was written. Name a file, like lianmu-backup.tar.gz.")
    if path.is_relative_to(folder.resolve()):
        name = path.relative_to(folder.resolve()).as_posix()
        if not is_kept(name) or (path.exists() and not is_backup(path)):
            raise Refusal(f"{path} belongs to the installation. No backup was written. Name a file outside {folder}.")


def _missing_originals(folder: Path, reading: ReadTransaction, files: Table | None) -> Iterator[Path]:
    if files is not None:
        for digest in reading.execute(select(files.c.digest).execution_options(yield_per=1000)).scalars():
            if not (path := folder / ORIGINALS / digest[:2] / digest).is_file():
                yield path


def _add_table(
    archive: ArchiveWriter, reading: ReadTransaction, table: Table, tally: BackupSummary, on_progress: OnProgress
) -> None:
    for number, (part, count) in enumerate(parts_of(reading, table), 1):
        archive.add_bytes(f"{TABLES}{table.name}/{number:06}.jsonl", part)
        tally.count_rows(str(table.name), count)
        on_progress(tally)


def _add_file(archive: ArchiveWriter, name: str, path: Path, tally: BackupSummary, faults: _Faults) -> None:
    is_original = name.startswith(ORIGINALS)
    # Backups that are kept in the data folder would otherwise each hold all the earlier ones.
    if not is_original and is_backup(path):
        return
    with path.open("rb") as file:
        digest = archive.add(FILES + name, file, os.fstat(file.fileno()).st_size)
    tally.count_file(name)
    if is_original and len(path.name) == len(digest) and path.name != digest:
        faults.note(path, "has changed since it was stored")
