"""What an import must remember while it is planned, in a temporary file, so that memory does not grow with it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

from mappings.messages import Message
from store.collections import bulk_queue
from store.database import StoreUnavailable
from store.operations.bulk_changes.planned_rows import PlannedRow, batch_document

_MAX_BATCH_CHARACTERS = 250_000

_TABLES = """
    CREATE TABLE file_rows (position INTEGER PRIMARY KEY, stem TEXT, sheet INTEGER, number INTEGER, cells TEXT);
    CREATE INDEX file_rows_by_stem ON file_rows (stem);
    CREATE TABLE new_stems (key TEXT, stem TEXT);
    CREATE INDEX new_stems_by_stem ON new_stems (stem);
    CREATE TABLE planned_rows (position INTEGER PRIMARY KEY, key TEXT, document TEXT);
    CREATE INDEX planned_rows_by_key ON planned_rows (key);
"""


@dataclass(frozen=True, slots=True)
class StagedRow:
    stem: str
    # An index into the sheets that are imported.
    sheet: int
    number: int
    cells: list[str]


class Staging:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self.planned_count = 0
        self.planned_bytes = 0

    def add_rows(self, rows: Iterable[StagedRow]) -> None:
        values = ((row.stem, row.sheet, row.number, json.dumps(row.cells, ensure_ascii=False)) for row in rows)
        self._connection.executemany("INSERT INTO file_rows VALUES (NULL, ?, ?, ?, ?)", values)

    def has_stem(self, stem: str) -> bool:
        return self._finds("SELECT 1 FROM file_rows WHERE stem = ?", stem)

    def groups_by_stem(self) -> Iterator[list[StagedRow]]:
        """The rows that have one id, wherever they stand in the file. Groups are in the order of their first rows."""
        query = """
            SELECT stem, sheet, number, cells FROM file_rows
            ORDER BY min(position) OVER (PARTITION BY stem), position
        """
        for _, group in groupby(self._connection.execute(query), key=itemgetter(0)):
            yield [StagedRow(stem, sheet, number, json.loads(cells)) for stem, sheet, number, cells in group]

    def add_new_stems(self, stems_by_key: Iterable[tuple[str, str]]) -> None:
        """Of the stored records, where the import names another column as their id."""
        self._connection.executemany("INSERT INTO new_stems VALUES (?, ?)", stems_by_key)

    def keys_with_new_stem(self, stem: str) -> list[str]:
        return [key for (key,) in self._connection.execute("SELECT key FROM new_stems WHERE stem = ?", [stem])]

    def add_planned(self, row: PlannedRow) -> None:
        document = row.to_json()
        self._connection.execute("INSERT INTO planned_rows VALUES (NULL, ?, ?)", [row.key, document])
        self.planned_count += 1
        self.planned_bytes += len(document.encode())

    def is_planned(self, key: str) -> bool:
        return self._finds("SELECT 1 FROM planned_rows WHERE key = ?", key)

    def is_key_spoken_for(self, key: str) -> bool:
        """By a row that is planned, or by the id of one that is still to come."""
        return self.has_stem(key) or self.is_planned(key)

    def planned_batches(self) -> Iterator[str]:
        """Each is as much as one write turn saves."""
        batch: list[str] = []
        characters = 0
        for (document,) in self._connection.execute("SELECT document FROM planned_rows ORDER BY position"):
            batch.append(document)
            characters += len(document)
            if len(batch) == bulk_queue.RECORDS_IN_A_TURN or characters > _MAX_BATCH_CHARACTERS:
                yield batch_document(batch)
                batch = []
                characters = 0
        if batch:
            yield batch_document(batch)

    def _finds(self, query: str, value: str) -> bool:
        return self._connection.execute(query, [value]).fetchone() is not None


@contextmanager
def open_staging() -> Iterator[Staging]:
    try:
        # With no name, SQLite keeps it in memory while it is small, and leaves no file behind even when it is killed.
        with closing(sqlite3.connect("")) as connection:
            connection.executescript(_TABLES)
            yield Staging(connection)
    except sqlite3.OperationalError as error:
        message = Message(
            "import.no_temporary_space",
            "The import's temporary file could not be written: %(cause)s. Nothing was imported. "
            "Check the disk's free space, or name a folder with more in TMPDIR.",
            cause=str(error),
        )
        raise StoreUnavailable(message) from error
