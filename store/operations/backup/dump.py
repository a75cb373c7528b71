"""Writes a backup while others go on writing."""

import os
import time
from contextlib import closing
from pathlib import Path

from sqlalchemy import Table, select

from mappings.datestamps import datestamp
from mappings.refusal import Refusal
from store.database import FILE_NAME, Database, ReadTransaction
from store.home import refuse_half_restored
from store.migrations.runner import stored_revision
from store.operations.backup.archive import FILES, FORMAT, TABLES, ArchiveWriter, Manifest, is_backup, write_archive
from store.operations.backup.contents import ORIGINALS, BackupSummary, OnProgress, is_kept, kept_files
from store.operations.backup.rows import dump_parts, reflect_tables
from store.settings import load_settings


def back_up(folder: Path, path: Path, on_progress: OnProgress, *, allow_damaged: bool = False) -> BackupSummary:
    """The folder is not opened as a Home, which would create or upgrade it."""
    refuse_half_restored(folder)
    settings = load_settings(folder)
    has_database = bool(settings.database_url) or (folder / FILE_NAME).exists()
    if not folder.is_dir() or not has_database:
        raise _no_installation(folder)
    path = path.resolve()
    _check_destination(folder, path)
    database = Database(folder.absolute(), settings.write_wait_seconds, settings.database_url)
    with closing(database), write_archive(path) as archive:
        with database.reading() as reading:
            manifest = _build_manifest(folder, database, reading)
            archive.add_manifest(manifest)
            summary = BackupSummary(manifest.repository_id, manifest.revision, datestamp(manifest.made_at))
            writer = _BackupWriter(folder, archive, summary, on_progress, allow_damaged=allow_damaged)
            writer.add_tables(reading)
        # An original is stored before the row that names it, and is never removed: all of the snapshot's are there.
        writer.add_files()
    return summary


def _build_manifest(folder: Path, database: Database, reading: ReadTransaction) -> Manifest:
    revision = stored_revision(reading)
    if not revision:
        raise _no_installation(folder)
    repository_id = reading.fact("repository_id") or ""
    return Manifest(
        format=FORMAT,
        revision=revision,
        repository_id=repository_id,
        clock=database.clock.now(),
        made_at=int(time.time()),
    )


def _no_installation(folder: Path) -> Refusal:
    return Refusal(f"{folder} holds no installation. No backup was written. Name the data folder with --home.")


def _check_destination(folder: Path, path: Path) -> None:
    if not path.parent.is_dir():
        raise Refusal(f"{path.parent} is not a folder. No backup was written. Create it, or name another file.")
    if path.exists() and not path.is_file():
        raise Refusal(f"{path} is not a plain file. No backup was written. Name a file, like lianmu-backup.tar.gz.")
    if not path.is_relative_to(folder.resolve()):
        return
    name = path.relative_to(folder.resolve()).as_posix()
    would_replace_other_file = path.exists() and not is_backup(path)
    if not is_kept(name) or would_replace_other_file:
        raise Refusal(f"{path} belongs to the installation. No backup was written. Name a file outside {folder}.")


class _BackupWriter:
    """Adds an installation's tables and files to an archive, and counts them."""

    def __init__(
        self,
        folder: Path,
        archive: ArchiveWriter,
        summary: BackupSummary,
        on_progress: OnProgress,
        *,
        allow_damaged: bool,
    ) -> None:
        self._folder = folder
        self._archive = archive
        self._summary = summary
        self._on_progress = on_progress
        self._allow_damaged = allow_damaged

    def add_tables(self, reading: ReadTransaction) -> None:
        tables = reflect_tables(reading)
        # An older schema has no images.
        if "media_files" in tables:
            self._check_originals_exist(reading, tables["media_files"])
        for table in tables.values():
            self._add_table(reading, table)

    def add_files(self) -> None:
        for name, path in kept_files(self._folder):
            self._add_file(name, path)
            self._on_progress(self._summary)

    def _check_originals_exist(self, reading: ReadTransaction, media_files: Table) -> None:
        query = select(media_files.c.digest).execution_options(yield_per=1000)
        for digest in reading.execute(query).scalars():
            path = self._folder / ORIGINALS / digest[:2] / digest
            if not path.is_file():
                self._report_damage(path, "is missing")

    def _add_table(self, reading: ReadTransaction, table: Table) -> None:
        for number, (part, row_count) in enumerate(dump_parts(reading, table), 1):
            self._archive.add_bytes(f"{TABLES}{table.name}/{number:06}.jsonl", part)
            self._summary.count_rows(str(table.name), row_count)
            self._on_progress(self._summary)

    def _add_file(self, name: str, path: Path) -> None:
        is_original = name.startswith(ORIGINALS)
        # Backups that are kept in the data folder would otherwise each hold all the earlier ones.
        if not is_original and is_backup(path):
            return
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            digest = self._archive.add(FILES + name, file, size)
        self._summary.count_file(name)
        is_named_by_checksum = is_original and len(path.name) == len(digest)
        if is_named_by_checksum and path.name != digest:
            self._report_damage(path, "has changed since it was stored")

    def _report_damage(self, path: Path, fault: str) -> None:
        """Unless it is allowed to, a backup that lacks an image must not take the place of one that has it."""
        if not self._allow_damaged:
            raise Refusal(
                f"The image {path} {fault}. No backup was written. Put it back from an earlier backup, "
                "or pass --allow-damaged to save all the rest."
            )
        self._summary.warnings.append(f"The image {path} {fault}.")
