"""Which files of a data folder a backup holds: all that cannot be made again."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from store import database
from store.home import STAGING
from store.operations.backup.notice import NOTICE_FILE

ORIGINALS = "media/originals/"

_EXCLUDED_FOLDERS = ("index", "locks", "jobs", "media/pyramids", "lost+found", STAGING)
_EXCLUDED_FILES = (
    "clock",
    "clock.lock",
    NOTICE_FILE,
    database.FILE_NAME,
    f"{database.FILE_NAME}-wal",
    f"{database.FILE_NAME}-shm",
    f"{database.FILE_NAME}-journal",
)
# How the name starts of a file that is still being written: an upload, a backup, or the draft of any other.
_UNFINISHED_FILE = re.compile(r"\.(arriving|lianmu-backup|[0-9a-f]{8})-")


@dataclass
class BackupSummary:
    repository_id: str
    revision: str
    # When the backup was made, in UTC.
    backup_date: str
    rows: dict[str, int] = field(default_factory=dict)
    images: int = 0
    other_files: int = 0
    warnings: list[str] = field(default_factory=list)

    def count_rows(self, table: str, count: int) -> None:
        self.rows[table] = self.rows.get(table, 0) + count

    def count_file(self, name: str) -> None:
        if name.startswith(ORIGINALS):
            self.images += 1
        else:
            self.other_files += 1


OnProgress = Callable[[BackupSummary], None]


def is_kept(name: str) -> bool:
    """The name is a path from the data folder, with slashes."""
    if name in _EXCLUDED_FILES:
        return False
    for folder in _EXCLUDED_FOLDERS:
        if name == folder or name.startswith(f"{folder}/"):
            return False
    base_name = name.rpartition("/")[2]
    return not _UNFINISHED_FILE.match(base_name)


def kept_files(folder: Path, prefix: str = "", ancestors: frozenset[Path] = frozenset()) -> Iterator[tuple[str, Path]]:
    """Links are followed, since images are often on a disk of their own; but not one that leads back up."""
    ancestors |= {folder.resolve()}
    for path in sorted(folder.iterdir()):
        name = prefix + path.name
        if not is_kept(name):
            continue
        if path.is_file():
            yield name, path
        elif path.is_dir() and path.resolve() not in ancestors:
            yield from kept_files(path, f"{name}/", ancestors)
