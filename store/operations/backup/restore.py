"""Restores a backup into an empty folder and an empty database.

All is unpacked into a staging folder, whose presence keeps every other command out. The database's one transaction
is the turning point: a restore that ends before it is undone, and one that ends after it is finished by the next.
"""

import json
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO

import tomlkit
from alembic import command
from filelock import FileLock, Timeout
from sqlalchemy import inspect
from sqlalchemy.exc import DataError, IntegrityError

from mappings.datestamps import datestamp
from mappings.refusal import Refusal
from store.database import Database, WriteTransaction
from store.files import write_atomically
from store.home import STAGING
from store.migrations.runner import HEAD, alembic_config, stored_revision
from store.operations.backup.archive import FILES, TABLES, DamagedArchive, Manifest, read_members, sync_folder, verify
from store.operations.backup.contents import BackupSummary, OnProgress, is_kept
from store.operations.backup.notice import leave_notice, restore_notice
from store.operations.backup.rows import load_part, reflect_tables
from store.settings import FILE_NAME, Settings, load_settings

# With these, a copy would write into the original's database and indexes.
_UNRESTORED_SETTINGS = ("database_url", "elasticsearch_")
# A folder that holds only these counts as empty.
_ALLOWED_IN_EMPTY_FOLDER = (FILE_NAME, STAGING, "locks", "lost+found")


class _Staging:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self._settings = settings
        self.root = folder / STAGING
        # What will be the contents of the data folder.
        self.files = self.root / "files"
        # Which archive is being restored, and the identity that the database is given.
        self._plan = self.root / "plan.json"
        # Once this is there, the database has committed, and may have left the staging folder.
        self._loaded = self.root / "loaded"

    def open_database(self) -> Database:
        return Database(self.files, self._settings.write_wait_seconds, self._settings.database_url)

    def begin(self, checksum: str) -> str:
        """Gives the database a new identity, so that no index built for the original passes for this one's."""
        self.discard()
        self.root.mkdir(0o700)
        self.files.mkdir()
        database_id = secrets.token_hex(8)
        write_atomically(self._plan, json.dumps({"archive": checksum, "database_id": database_id}))
        return database_id

    def committed_archive(self) -> str | None:
        """The checksum of the archive whose rows the database has taken, if it has."""
        if not self._plan.exists():
            return None
        plan: dict[str, str] = json.loads(self._plan.read_bytes())
        if self._loaded.exists():
            return plan["archive"]
        with closing(self.open_database()) as database, database.reading() as reading:
            if stored_revision(reading) and reading.fact("database_id") == plan["database_id"]:
                return plan["archive"]
        return None

    def move_into_place(self, summary: BackupSummary, made_at: int) -> None:
        self._loaded.touch()
        folder = self.root.parent
        for path in sorted(self.files.iterdir()):
            if path.name == FILE_NAME:
                _merge_settings(path, folder / FILE_NAME, self.root / FILE_NAME, summary)
            elif path.name != "locks":
                path.replace(folder / path.name)
        leave_notice(folder, restore_notice(made_at, load_settings(folder)))
        sync_folder(folder)
        # Renamed first, so that a kill cannot leave half of it. Nothing in `locks` needs keeping.
        leftover = self.root.replace(folder / "locks" / f"restored-{secrets.token_hex(4)}")
        shutil.rmtree(leftover)

    def discard(self) -> None:
        self._plan.unlink(missing_ok=True)
        shutil.rmtree(self.root, ignore_errors=True)


def restore_backup(path: Path, folder: Path, on_progress: OnProgress) -> BackupSummary:
    """The indexes are left for the caller to build, and the notice in the folder for it to show."""
    folder = folder.absolute()
    staging = _Staging(folder, load_settings(folder))
    if not staging.root.exists():
        _refuse_unless_empty(folder, path)
    manifest, checksum = verify(path)
    summary = BackupSummary(manifest.repository_id, manifest.revision, datestamp(manifest.made_at))
    with _restore_lock(folder):
        committed = staging.committed_archive()
        if committed is None:
            _refuse_unless_empty(folder, path)
            _load_archive(path, manifest, checksum, staging, summary, on_progress)
        elif committed == checksum:
            summary.warnings.append("An interrupted restore of this backup had loaded everything, and is now finished.")
        else:
            raise Refusal(f"{folder} holds an interrupted restore of another backup. Restore that one to finish it.")
        staging.move_into_place(summary, manifest.made_at)
    return summary


def _refuse_unless_empty(folder: Path, archive: Path) -> None:
    if not folder.exists():
        return
    in_the_way = []
    for path in folder.iterdir():
        if path.name not in _ALLOWED_IN_EMPTY_FOLDER and path.resolve() != archive.resolve():
            in_the_way.append(path.name)
    if in_the_way:
        examples = ", ".join(sorted(in_the_way)[:3])
        raise Refusal(
            f"{folder} is in use: it holds {examples}. Nothing was changed. Name a new or empty folder with --home."
        )


@contextmanager
def _restore_lock(folder: Path) -> Iterator[None]:
    """Keeps other restores out. The folders that it needs are made, and are removed again if this one fails."""
    locks = folder / "locks"
    new_folders = [path for path in (locks, folder) if not path.exists()]
    folder.mkdir(0o700, parents=True, exist_ok=True)
    locks.mkdir(exist_ok=True)
    lock_path = locks / "restore.lock"
    try:
        held_lock = FileLock(lock_path).acquire(blocking=False)
    except Timeout:
        raise Refusal(f"Another restore into {folder} is under way. Wait for it to end.") from None
    try:
        with held_lock:
            _close_to_other_users(folder)
            yield
    except BaseException:
        with suppress(OSError):
            lock_path.unlink(missing_ok=True)
            for path in new_folders:
                path.rmdir()
        raise


def _close_to_other_users(folder: Path) -> None:
    """The folder will hold private fields and passwords. One that belongs to another user stays as it is."""
    with suppress(PermissionError):
        folder.chmod(folder.stat().st_mode & ~stat.S_IRWXO)


def _load_archive(
    path: Path, manifest: Manifest, checksum: str, staging: _Staging, summary: BackupSummary, on_progress: OnProgress
) -> None:
    is_committing = False
    try:
        database_id = staging.begin(checksum)
        with closing(staging.open_database()) as database, database.writing() as writing:
            _create_schema(writing, manifest.revision)
            _unpack(path, writing, staging.files, summary, on_progress)
            command.upgrade(alembic_config(writing), HEAD)
            writing.set_fact("database_id", database_id)
            writing.clock.advance(manifest.clock)
            is_committing = True
    except BaseException:
        # A commit that seems to have failed may have gone through, and then the next restore needs the files.
        has_committed = is_committing and staging.committed_archive() is not None
        if not has_committed:
            staging.discard()
        raise


def _create_schema(writing: WriteTransaction, revision: str) -> None:
    existing = inspect(writing.connection).get_table_names()
    if existing:
        raise Refusal(
            f'The database that database_url names is in use: it has the table "{min(existing)}". '
            "Nothing was changed. Create an empty database, and name that one."
        )
    command.upgrade(alembic_config(writing), revision)
    # Any rows that a migration adds are in the backup too.
    for table in reversed(reflect_tables(writing).values()):
        writing.execute(table.delete())


def _unpack(
    path: Path, writing: WriteTransaction, files: Path, summary: BackupSummary, on_progress: OnProgress
) -> None:
    tables = reflect_tables(writing)
    for name, content in read_members(path):
        if name.startswith(TABLES):
            with _explain_bad_rows(path, name):
                table_name = name.split("/")[1]
                row_count = load_part(writing, tables[table_name], content)
            summary.count_rows(table_name, row_count)
        elif name.startswith(FILES):
            file_name = name.removeprefix(FILES)
            if is_kept(file_name):
                _write_file(files / file_name, content)
                summary.count_file(file_name)
        on_progress(summary)


@contextmanager
def _explain_bad_rows(path: Path, member_name: str) -> Iterator[None]:
    try:
        yield
    except (KeyError, ValueError, TypeError) as error:
        raise DamagedArchive(path, f"{member_name} does not fit its table: {error}") from None
    except (DataError, IntegrityError) as error:
        # Later lines may quote the row, with its private fields.
        cause = str(error.orig).partition("\n")[0]
        raise Refusal(f"{path}: the database refused a row of {member_name}: {cause}. Nothing was restored.") from None


def _write_file(path: Path, content: IO[bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
        file.flush()
        os.fsync(file.fileno())


def _merge_settings(archived: Path, target: Path, draft: Path, summary: BackupSummary) -> None:
    """The target's own lines win. The result is written to `draft`, and then takes the target's place."""
    document = tomlkit.parse(archived.read_text("utf-8-sig"))
    own_settings = {}
    if target.exists():
        own_settings = tomlkit.parse(target.read_text("utf-8-sig")).unwrap()
    for name in list(document):
        if not name.startswith(_UNRESTORED_SETTINGS):
            continue
        value = document.pop(name)
        if value and name not in own_settings:
            summary.warnings.append(f"The original's {name} was left out, so that this copy cannot write into it.")
    document.update(own_settings)
    write_atomically(draft, tomlkit.dumps(document))
    draft.chmod(0o600)
    draft.replace(target)
