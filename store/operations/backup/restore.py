"""Restores a backup into an empty folder and an empty database.

All is unpacked into a staging folder, whose presence keeps every other command out. The database's one transaction
is the turning point: a restore that ends before it is undone, and one that ends after it is finished by the next.
"""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO

import tomlkit
from alembic import command
from filelock import FileLock, Timeout
from sqlalchemy import inspect
from sqlalchemy.exc import DataError, IntegrityError

from mappings.refusal import Refusal
from store.database import Database, WriteTransaction
from store.files import write_atomically
from store.home import STAGING
from store.migrations.runner import HEAD, alembic_config, stored_revision
from store.operations.backup.archive import FILES, TABLES, DamagedArchive, Manifest, members, sync_folder, verify
from store.operations.backup.contents import BackupSummary, is_kept
from store.operations.backup.dump import OnProgress
from store.operations.backup.rows import load_part, tables_in
from store.settings import FILE_NAME, Settings, load_settings

# With these, a copy would write into the original's database and indexes.
_NEVER_RESTORED = ("database_url", "elasticsearch_")
_MAY_BE_THERE = (FILE_NAME, STAGING, "locks", "lost+found")


class _Staging:
    def __init__(self, folder: Path, settings: Settings) -> None:
        self.root, self._settings = folder / STAGING, settings
        self.files, self._plan, self._loaded = self.root / "files", self.root / "plan.json", self.root / "loaded"

    def database(self) -> Database:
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
        with closing(self.database()) as database, database.reading() as reading:
            is_ours = stored_revision(reading) and reading.fact("database_id") == plan["database_id"]
        return plan["archive"] if is_ours else None

    def move_into_place(self, tally: BackupSummary) -> None:
        self._loaded.touch()
        folder = self.root.parent
        for path in sorted(self.files.iterdir()):
            if path.name == FILE_NAME:
                _merge_settings(path, folder / FILE_NAME, tally)
            elif path.name != "locks":
                path.replace(folder / path.name)
        sync_folder(folder)
        # Renamed first, so that a kill cannot leave half of it. Nothing in `locks` needs keeping.
        shutil.rmtree(self.root.replace(folder / "locks" / f"restored-{secrets.token_hex(4)}"))

    def discard(self) -> None:
        self._plan.unlink(missing_ok=True)
        shutil.rmtree(self.root, ignore_errors=True)


def restore_backup(path: Path, folder: Path, on_progress: OnProgress) -> BackupSummary:
    """The indexes are left for the caller to build."""
    staging = _Staging(folder := folder.absolute(), load_settings(folder))
    if not staging.root.exists():
        _refuse_unless_empty(folder, path)
    manifest, checksum = verify(path)
    tally = BackupSummary(manifest.repository_id, manifest.revision)
    with _alone_in(folder):
        if (committed := staging.committed_archive()) is None:
            _refuse_unless_empty(folder, path)
            _stage(path, manifest, checksum, staging, tally, on_progress)
        elif committed == checksum:
            tally.warnings.append("An interrupted restore of this backup had loaded everything, and is now finished.")
        else:
            raise Refusal(f"{folder} holds an interrupted restore of another backup. Restore that one to finish it.")
        staging.move_into_place(tally)
    return tally


def _refuse_unless_empty(folder: Path, archive: Path) -> None:
    present = folder.iterdir() if folder.exists() else ()
    if others := sorted(each.name for each in present if each.name not in _MAY_BE_THERE and not _is(each, archive)):
        raise Refusal(
            f"{folder} is in use: it holds {', '.join(others[:3])}. Nothing was changed. "
            "Name a new or empty folder with --home."
        )


def _is(one: Path, other: Path) -> bool:
    return one.resolve() == other.resolve()


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    made = [each for each in (folder / "locks", folder) if not each.exists()]
    folder.mkdir(0o700, parents=True, exist_ok=True)
    (folder / "locks").mkdir(exist_ok=True)
    try:
        turn = FileLock(lock := folder / "locks" / "restore.lock").acquire(blocking=False)
    except Timeout:
        raise Refusal(f"Another restore into {folder} is under way. Wait for it to end.") from None
    try:
        with turn:
            # The folder will hold private fields and passwords. One that belongs to another user stays as it is.
            with suppress(PermissionError):
                folder.chmod(folder.stat().st_mode & ~0o007)
            yield
    except BaseException:
        with suppress(OSError):
            lock.unlink(missing_ok=True)
            for each in made:
                each.rmdir()
        raise


def _stage(
    path: Path, manifest: Manifest, checksum: str, staging: _Staging, tally: BackupSummary, on_progress: OnProgress
) -> None:
    is_committing = False
    try:
        database_id = staging.begin(checksum)
        with closing(staging.database()) as database, database.writing() as writing:
            _make_schema(writing, manifest.revision)
            _unpack(path, writing, staging.files, tally, on_progress)
            command.upgrade(alembic_config(writing), HEAD)
            writing.set_fact("database_id", database_id)
            writing.clock.advance(manifest.clock)
            is_committing = True
    except BaseException:
        if not (is_committing and staging.committed_archive()):
            staging.discard()
        raise


def _make_schema(writing: WriteTransaction, revision: str) -> None:
    if present := inspect(writing.connection).get_table_names():
        raise Refusal(
            f'The database that database_url names is in use: it has the table "{min(present)}". Nothing was changed. '
            "Create an empty database, and name that one."
        )
    command.upgrade(alembic_config(writing), revision)
    # Any rows that a migration adds are in the backup too.
    for table in reversed(tables_in(writing).values()):
        writing.execute(table.delete())


def _unpack(path: Path, writing: WriteTransaction, files: Path, tally: BackupSummary, on_progress: OnProgress) -> None:
    tables = tables_in(writing)
    for name, content in members(path):
        if name.startswith(TABLES):
            try:
                table = name.split("/")[1]
                tally.count_rows(table, load_part(writing, tables[table], content))
            except (KeyError, ValueError, TypeError) as error:
                raise DamagedArchive(path, f"{name} does not fit its table: {error}") from None
            except (DataError, IntegrityError) as error:
                cause = str(error.orig).partition("\n")[0]
                raise Refusal(f"{path}: the database refused a row of {name}: {cause}. Nothing was restored.") from None
        elif name.startswith(FILES) and is_kept(name := name.removeprefix(FILES)):
            _write_file(files / name, content)
            tally.count_file(name)
        on_progress(tally)


def _write_file(path: Path, content: IO[bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        shutil.copyfileobj(content, file)
        file.flush()
        os.fsync(file.fileno())


def _merge_settings(archived: Path, own: Path, tally: BackupSummary) -> None:
    """The target's own lines win."""
    document = tomlkit.parse(archived.read_text("utf-8-sig"))
    chosen = tomlkit.parse(own.read_text("utf-8-sig") if own.exists() else "")
    for name in [each for each in document if each.startswith(_NEVER_RESTORED)]:
        if document.pop(name) and name not in chosen:
            tally.warnings.append(f"The original's {name} was left out, so that this copy cannot write into it.")
    document.update(chosen.unwrap())
    write_atomically(merged := archived.parent.parent / FILE_NAME, tomlkit.dumps(document))
    merged.chmod(0o600)
    merged.replace(own)
