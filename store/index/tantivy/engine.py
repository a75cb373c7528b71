"""The default engine: tantivy, in a folder. A small file names the current index and how far it has got."""

import json
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from threading import Lock
from typing import Any

import orjson
import tantivy

from store.database import batched
from store.files import write_atomically
from store.index.engine import (
    FILTERS,
    TEXT_FIELDS,
    Changes,
    Document,
    Position,
    SearchRequest,
    SearchResponse,
    SearchUnavailable,
)
from store.index.tantivy import queries

# This bounds a new segment, and so the merges of eight that follow, which take more memory than anything else.
_WRITER_BYTES = 28_000_000


def _schema() -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_integer_field("number", indexed=True, fast=True)
    for name in ("year_from", "year_to", "title_order"):
        builder.add_integer_field(name, fast=True)
    for field in TEXT_FIELDS:
        option = "basic" if field == "typed_characters" else "position"
        builder.add_text_field(field, tokenizer_name="whitespace", index_option=option)
    for facet in FILTERS:
        builder.add_text_field(f"facet_{facet}", fast=True, tokenizer_name="raw", index_option="basic")
    builder.add_text_field("labels", tokenizer_name="raw", index_option="basic")
    return builder.build()


def _as_json(document: Document) -> str:
    fields: dict[str, Any] = {"number": document.number, "title_order": document.title_order}
    fields.update(document.texts.items())
    if document.year_from is not None:
        fields["year_from"], fields["year_to"] = document.year_from, document.year_to
    labels = fields["labels"] = []
    for facet, values in document.facets.items():
        fields[f"facet_{facet}"] = list(values)
        for key, label in values.items():
            if label != key:
                labels.append(queries.label_prefix(facet, key) + label)
    return orjson.dumps(fields).decode()


def _add(writer: tantivy.IndexWriter, batch: Changes, highest: int) -> None:
    """In a burst. Given one document at a time, tantivy's thread would sleep and be woken for each."""
    for number, document in [(number, each and _as_json(each)) for number, each in batch]:
        # Each deletion is looked up in every segment, which a document that is new can do without.
        if number <= highest:
            writer.delete_documents_by_term("number", number)
        if document:
            writer.add_json(document)


def _highest_number(index: tantivy.Index) -> int:
    # A commit may be ahead of the pointer, after a crash between the two.
    index.reload()
    found = index.searcher().search(tantivy.Query.all_query(), 1, count=False, order_by_field="number")
    return int(found.hits[0][0]) if found.hits else -1


class TantivyEngine:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._pointer = folder / "current.json"
        self._opened: tuple[dict[str, Any], tantivy.Index] | None = None
        self._opening = Lock()

    def position(self) -> Position | None:
        try:
            pointer, _ = self._current()
        except SearchUnavailable:
            return None
        return Position(pointer["version"], pointer["change"])

    def update(self, changes: Changes, position: Position) -> None:
        pointer, index = self._current()
        self._write(index, changes)
        self._point_at(pointer["folder"], position)

    def rebuild(self, changes: Changes, position: Position) -> None:
        folder = self._folder / secrets.token_hex(6)
        folder.mkdir(parents=True)
        with self._explained():
            index = tantivy.Index(_schema(), str(folder))
        self._write(index, changes)
        self._point_at(folder.name, position)
        # Windows will not remove what a running server has open; the next rebuild tries again.
        for old in self._folder.iterdir():
            if old.is_dir() and old != folder:
                shutil.rmtree(old, ignore_errors=True)

    def search(self, request: SearchRequest) -> SearchResponse:
        _, index = self._current()
        with self._explained():
            return queries.answer(index, request)

    def _write(self, index: tantivy.Index, changes: Changes) -> None:
        with self._explained():
            highest = _highest_number(index)
            writer = index.writer(_WRITER_BYTES, num_threads=1)
            try:
                for batch in batched(changes):
                    _add(writer, batch, highest)
                writer.commit()
            finally:
                # This also gives up tantivy's own lock, which would otherwise be held until the object is collected.
                writer.wait_merging_threads()

    def _point_at(self, folder: str, position: Position) -> None:
        write_atomically(self._pointer, json.dumps({"folder": folder, **asdict(position)}))

    def _current(self) -> tuple[dict[str, Any], tantivy.Index]:
        """The index as last committed, by this process or by any other."""
        with self._opening, self._explained():
            pointer = json.loads(self._pointer.read_bytes())
            if self._opened and self._opened[0]["folder"] == pointer["folder"]:
                index = self._opened[1]
                if self._opened[0] != pointer:
                    index.reload()
            else:
                index = tantivy.Index.open(str(self._folder / pointer["folder"]))
                index.config_reader("manual")
            self._opened = pointer, index
            return self._opened

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except BaseException as error:
            # A damaged file makes tantivy panic, and the exception for that cannot be imported.
            if not isinstance(error, OSError | ValueError | KeyError) and type(error).__name__ != "PanicException":
                raise
            cure = 'No record is lost. Check the disk\'s free space, then run "lianmu reindex".'
            raise SearchUnavailable(f"The search index in {self._folder} cannot be used: {error}. {cure}") from error
