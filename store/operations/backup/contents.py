"""Which files of a data folder a backup holds: all that cannot be made again."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from store import database
from store.home import STAGING

ORIGINALS = "media/originals/"
_LEFT_OUT = re.compile(
    rf"(index|locks|jobs|media/pyramids|lost\+found|{re.escape(STAGING)})(/.*)?"
    rf"|clock(\.lock)?|{re.escape(database.FILE_NAME)}(-wal|-shm|-journal)?"
    # Files that are still being written.
    r"|(.*/)?\.(arriving-|lianmu-backup-|[0-9a-f]{8}-)[^/]*",
    re.DOTALL,
)


@dataclass
class BackupSummary:
    repository_id: str
    revision: str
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


def is_kept(name: str) -> bool:
    return not _LEFT_OUT.fullmatch(name)


def kept_files(folder: Path, prefix: str = "", above: frozenset[Path] = frozenset()) -> Iterator[tuple[str, Path]]:
    """Links are followed, since images are often on a disk of their own."""
    above |= {folder.resolve()}
    for path in sorted(folder.iterdir()):
        if not is_kept(name := prefix + path.name):
            continue
        if path.is_file():
            yield name, path
        elif path.is_dir() and path.resolve() not in above:
            yield from kept_files(path, f"{name}/", above)
