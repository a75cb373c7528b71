"""The default engine: tantivy, in a folder. Small files name the current index and its replacement."""

import json
import logging
import secrets
import shutil
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from threading import Lock

import tantivy

from store.files import write_atomically
from store.index.engine import (
    TEXT_FIELDS,
    Changes,
    Position,
    Replacement,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)
from store.index.tantivy import documents, queries
from store.index.tantivy.checksums import Checksums

# A fault that is not damage must not have every request read the whole index.
_SECONDS_BETWEEN_FULL_CHECKS = 60

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Pointer:
    """Names an index's folder, and says how far that index has got."""

    folder: str
    version: str
    change: int
    filled_through: int = 0

    @property
    def position(self) -> Position:
        return Position(self.version, self.change)


@dataclass(frozen=True)
class _OpenIndex:
    pointer: _Pointer
    index: tantivy.Index
    fields: frozenset[str]


class TantivyEngine:
    def __init__(self, folder: Path, facets: Sequence[str]) -> None:
        self._folder = folder
        self._facets = facets
        self._current_file = folder / "current.json"
        self._replacement_file = folder / "replacement.json"
        self._damaged_file = folder / "damaged.json"
        self._checksums = Checksums()
        self._next_full_check = 0.0
        self._opened: _OpenIndex | None = None
        self._opening = Lock()

    def position(self) -> Position | None:
        try:
            current = self._current()
        except SearchUnavailable:
            return None
        if not current.fields.issuperset(TEXT_FIELDS):
            return None
        return current.pointer.position

    def has_facets(self, names: Iterable[str]) -> bool:
        fields = self._current().fields
        return all(documents.facet_field(name) in fields for name in names)

    def update(self, changes: Changes, position: Position) -> None:
        current = self._current()
        with self._verifying_on_failure(), self._explaining_errors():
            documents.write(current.index, changes)
        _write_pointer(self._current_file, _Pointer(current.pointer.folder, position.version, position.change))

    def search(self, request: SearchRequest) -> SearchResponse:
        current = self._current()
        with self._verifying_on_failure(), self._explaining_errors():
            return queries.search(current.index, request)

    def verify(self) -> None:
        try:
            folder = _read_pointer(self._current_file).folder
        except (FileNotFoundError, ValueError):
            # It has no position as it is.
            return
        damaged = self._checksums.find_damaged_file(self._folder / folder)
        if damaged is None:
            return
        with suppress(FileNotFoundError, ValueError):
            # Another index may have taken its place meanwhile. Renaming tells every process, even on a full disk.
            if _read_pointer(self._current_file).folder == folder:
                self._current_file.replace(self._damaged_file)
                _log.error("%s is damaged. No record is lost, and the search index will be built again.", damaged)

    def is_damaged(self) -> bool:
        # In this order, an index that is adopted meanwhile is not taken for a damaged one.
        has_existed = self._current_file.exists() or self._damaged_file.exists()
        return has_existed and self.position() is None

    def replacement(self) -> Replacement | None:
        try:
            with self._explaining_errors():
                pointer = self._open(_read_pointer(self._replacement_file)).pointer
        except SearchUnavailable:
            return None
        return Replacement(pointer.position, pointer.filled_through)

    def begin_replacement(self, replacement: Replacement) -> None:
        self._replacement_file.unlink(missing_ok=True)
        self._remove_unused()
        folder = self._folder / secrets.token_hex(6)
        folder.mkdir(parents=True)
        with self._explaining_errors():
            tantivy.Index(documents.build_schema(self._facets), str(folder))
        self._note_replacement(folder.name, replacement)

    def update_replacement(self, changes: Changes, replacement: Replacement) -> None:
        with self._explaining_errors():
            opened = self._open(_read_pointer(self._replacement_file))
            documents.write(opened.index, changes)
        self._note_replacement(opened.pointer.folder, replacement)

    def adopt_replacement(self) -> None:
        self._replacement_file.replace(self._current_file)
        self._damaged_file.unlink(missing_ok=True)
        self._remove_unused()

    def _note_replacement(self, folder: str, replacement: Replacement) -> None:
        position = replacement.position
        pointer = _Pointer(folder, position.version, position.change, replacement.filled_through)
        _write_pointer(self._replacement_file, pointer)

    def _remove_unused(self) -> None:
        """Windows will not remove what a running server has open; the next rebuild tries again."""
        try:
            in_use = _read_pointer(self._current_file).folder
        except (FileNotFoundError, ValueError):
            in_use = None
        for path in self._folder.glob("*"):
            if path.is_dir() and path.name != in_use:
                shutil.rmtree(path, ignore_errors=True)

    def _current(self) -> _OpenIndex:
        """The index as last committed, by this process or by any other."""
        with self._opening, self._explaining_errors():
            pointer = _read_pointer(self._current_file)
            if self._opened is None or self._opened.pointer.folder != pointer.folder:
                self._opened = self._open(pointer)
            elif self._opened.pointer != pointer:
                self._opened.index.reload()
                self._opened = _OpenIndex(pointer, self._opened.index, self._opened.fields)
            return self._opened

    def _open(self, pointer: _Pointer) -> _OpenIndex:
        folder = self._folder / pointer.folder
        index = tantivy.Index.open(str(folder))
        index.config_reader("manual")
        # The Python binding cannot list a schema's fields.
        schema = json.loads((folder / "meta.json").read_bytes())["schema"]
        return _OpenIndex(pointer, index, frozenset(field["name"] for field in schema))

    @contextmanager
    def _verifying_on_failure(self) -> Iterator[None]:
        try:
            yield
        except SearchUnavailable:
            if time.monotonic() >= self._next_full_check:
                self._next_full_check = time.monotonic() + _SECONDS_BETWEEN_FULL_CHECKS
                self._checksums.forget()
            with suppress(OSError):
                self.verify()
            raise

    @contextmanager
    def _explaining_errors(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A damaged file makes tantivy panic, and the exception for that cannot be imported.
            is_panic = type(error).__name__ == "PanicException"
            if not (is_panic or isinstance(error, OSError | ValueError | KeyError)):
                raise
            cure = 'No record is lost. Check the disk\'s free space, then run "lianmu reindex".'
            raise SearchUnavailable(f"The search index in {self._folder} cannot be used: {error}. {cure}") from error


def _read_pointer(path: Path) -> _Pointer:
    stored = json.loads(path.read_bytes())
    try:
        return _Pointer(**stored)
    except TypeError:
        raise ValueError(f"{path.name} is damaged") from None


def _write_pointer(path: Path, pointer: _Pointer) -> None:
    write_atomically(path, json.dumps(asdict(pointer)))
