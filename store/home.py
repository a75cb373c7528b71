"""A data folder, opened."""

import secrets
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import Timeout
from sqlalchemy import select

from mappings.refusal import Refusal
from store import database as database_module
from store.database import Database, ReadTransaction
from store.database.backend import Lock
from store.database.tables import publications
from store.derived_data import note_versions_of_empty
from store.migrations.runner import stored_revision, upgrade
from store.settings import FILE_NAME, Settings, load_settings, save_settings

if TYPE_CHECKING:
    from store.media.file_store import FileStore
    from store.search.collection_index import CollectionIndex
    from store.search.union_index import UnionIndex

# The folder that a restore unpacks into. While it is there, the data folder is not whole.
STAGING = ".restoring"


class Home:
    """Opening a folder creates it where it is missing, and upgrades it where it is old."""

    def __init__(self, folder: Path, *, is_scratch: bool = False) -> None:
        refuse_half_restored(folder)
        self.folder = folder.absolute()
        self.settings: Settings = load_settings(folder)
        if is_scratch:
            # The environment may name servers, on which a folder that is thrown away must leave no mark.
            self.settings = replace(self.settings, database_url="", elasticsearch_url="")
        try:
            # It will hold private fields and passwords.
            self.folder.mkdir(0o700, parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(f"{folder} cannot be the data folder: {error.strerror}. Name another with --home.") from None
        self.database = Database(self.folder, self.settings.write_wait_seconds, self.settings.database_url)
        with self.lock("opening"):
            upgrade(self.database)
            self.repository_id = self._fix_repository_id()
            if not (self.folder / FILE_NAME).exists():
                save_settings(self.folder, {})

    @staticmethod
    def exists(folder: Path) -> bool:
        if (folder / database_module.FILE_NAME).exists() or (folder / FILE_NAME).exists():
            return True
        url = load_settings(folder).database_url
        if not url:
            return False
        with closing(Database(folder, url=url)) as database, database.reading() as reading:
            return stored_revision(reading) is not None

    @cached_property
    def index(self) -> "UnionIndex":
        from store.search.union_documents import UNION_FEED
        from store.search.union_index import UnionIndex

        return UnionIndex(self.database, self.settings, self.folder, UNION_FEED)

    @cached_property
    def public_index(self) -> "CollectionIndex":
        from store.search.collection_index import CollectionIndex
        from store.search.public_feed import PUBLIC_FEED

        return CollectionIndex(self.database, self.settings, self.folder, PUBLIC_FEED)

    @cached_property
    def staff_index(self) -> "CollectionIndex":
        from store.search.collection_index import CollectionIndex
        from store.search.staff_feed import STAFF_FEED

        return CollectionIndex(self.database, self.settings, self.folder, STAFF_FEED)

    @cached_property
    def files(self) -> "FileStore":
        from store.media.file_store import FileStore

        return FileStore(self.folder, self.settings)

    @property
    def collection_indexes(self) -> "list[CollectionIndex]":
        """The indexes of the collections' own pages. Only a server needs them, so commands leave them to it."""
        return [self.public_index, self.staff_index]

    def subfolder(self, name: str) -> Path:
        (self.folder / name).mkdir(exist_ok=True)
        return self.folder / name

    def lock(self, name: str) -> Lock:
        """A lock among all the installation's processes, which is released when its holder dies."""
        return self.database.lock(name)

    def close(self) -> None:
        self.database.close()

    def check_repository_id(self, wanted: str) -> None:
        with self.database.reading() as reading:
            _refuse_change(reading, wanted)

    def _fix_repository_id(self) -> str:
        wanted = self.settings.repository_id
        with self.database.reading() as reading:
            stored = reading.fact("repository_id")
            if stored and wanted in ("", stored):
                return stored
            _refuse_change(reading, wanted)
        # Two installations that were never given a name must still not mint the same identifiers.
        repository_id = wanted or f"site-{secrets.token_hex(4)}.lianmu.local"
        with self.database.writing() as writing:
            writing.set_fact("repository_id", repository_id)
            # What an index remembers, to tell that it was built from this database and not another.
            writing.set_fact("database_id", secrets.token_hex(8))
            note_versions_of_empty(writing)
        return repository_id


def refuse_half_restored(folder: Path) -> None:
    if (folder / STAGING).exists():
        raise Refusal(
            f'A restore into {folder} is under way or was interrupted. Wait for it, or run "lianmu restore" again.'
        )


def _refuse_change(reading: ReadTransaction, wanted: str) -> None:
    stored = reading.fact("repository_id")
    if stored != wanted and reading.scalar(select(publications.c.id).limit(1)):
        raise Refusal(
            f'The repository id cannot change to "{wanted}": records were published under "{stored}", and harvesters '
            f'know them by it. Leave repository_id as "{stored}", or start a new data folder.'
        )


def is_held(lock: Lock) -> bool:
    try:
        with lock.acquire(blocking=False):
            return False
    except Timeout:
        return True
