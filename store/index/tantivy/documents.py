"""Documents as tantivy keeps them, and how they are written."""

from collections.abc import Sequence
from typing import Any

import orjson
import tantivy

from store.database import batched
from store.index.engine import TEXT_FIELDS, Changes, Document

# This bounds a new segment, and so the merges of eight that follow, which take more memory than anything else.
_WRITER_BYTES = 28_000_000


def facet_field(facet: str) -> str:
    return f"facet_{facet}"


def label_prefix(facet: str, key: str) -> str:
    """In the field `labels`, this stands before each spelling of a facet's key."""
    return f"{facet}\x1f{key}\x1f"


def build_schema(facets: Sequence[str]) -> tantivy.Schema:
    builder = tantivy.SchemaBuilder()
    builder.add_integer_field("number", indexed=True, fast=True)
    for name in ("year_from", "year_to", "title_order"):
        builder.add_integer_field(name, fast=True)
    for field in TEXT_FIELDS:
        option = "basic" if field == "typed_characters" else "position"
        builder.add_text_field(field, tokenizer_name="whitespace", index_option=option)
    for facet in facets:
        builder.add_text_field(facet_field(facet), fast=True, tokenizer_name="raw", index_option="basic")
    builder.add_text_field("labels", tokenizer_name="raw", index_option="basic")
    return builder.build()


def write(index: tantivy.Index, changes: Changes) -> None:
    """Commits all of the changes, or none. tantivy leaves out a facet that the index's schema lacks."""
    highest = _highest_number(index)
    writer = index.writer(_WRITER_BYTES, num_threads=1)
    try:
        for batch in batched(changes):
            # Given one document at a time, tantivy's thread would sleep and be woken for each.
            encoded = [_as_json(document) for _, document in batch if document]
            for number, _ in batch:
                # Each deletion is looked up in every segment, which a document that is new can do without.
                if number <= highest:
                    writer.delete_documents_by_term("number", number)
            for fields in encoded:
                writer.add_json(fields)
        writer.commit()
    finally:
        # This also gives up tantivy's own lock, which would otherwise be held until the object is collected.
        writer.wait_merging_threads()


def _highest_number(index: tantivy.Index) -> int:
    # A commit may be ahead of the pointer, after a crash between the two.
    index.reload()
    found = index.searcher().search(tantivy.Query.all_query(), 1, count=False, order_by_field="number")
    if not found.hits:
        return -1
    number, _address = found.hits[0]
    return int(number)


def _as_json(document: Document) -> str:
    fields: dict[str, Any] = {"number": document.number, "title_order": document.title_order}
    fields.update(document.texts.items())
    if document.year_from is not None:
        fields["year_from"] = document.year_from
        fields["year_to"] = document.year_to
    labels = []
    for facet, values in document.facets.items():
        fields[facet_field(facet)] = list(values)
        for key, label in values.items():
            if label != key:
                labels.append(label_prefix(facet, key) + label)
    fields["labels"] = labels
    return orjson.dumps(fields).decode()
