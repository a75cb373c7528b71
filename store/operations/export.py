"""A collection as rows that import again unchanged. With no records, that is a template."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO

from mappings.profiles.profile import Profile
from mappings.records.columns import KEY_COLUMN, Column
from mappings.records.public_view import public_view
from mappings.records.to_row import ColumnLayout, placed_values
from mappings.schema.spec import Visibility
from mappings.schema.tree import Tree
from mappings.sheets.writer import WRITERS, Heading
from store.collections.collections import Collection
from store.collections.records import all_records
from store.database import ReadTransaction
from store.publications.publisher import approved_records


@dataclass(frozen=True)
class ExportOptions:
    format: str
    language: str = "zh"
    only_public: bool = False
    is_template: bool = False
    on_progress: Callable[[int], None] = lambda _: None


def export_collection(reading: ReadTransaction, collection: Collection, file: IO[bytes], wanted: ExportOptions) -> int:
    """Write the file, and say how many records are in it."""
    profile, grid, count, needs_keys = collection.profile, ColumnLayout(collection.profile), 0, False
    for key, tree in _trees(reading, collection, wanted):
        grid.measure(tree)
        count, needs_keys = count + 1, needs_keys or (profile.spec.inferred and key != profile.key_of(tree))
    columns = [
        each for each in grid.columns() if not wanted.only_public or each.field.spec.visibility is Visibility.PUBLIC
    ]
    headings = [Heading(KEY_COLUMN)] * needs_keys + [_heading(each, profile, wanted.language) for each in columns]

    def rows() -> Iterator[list[str]]:
        for done, (key, tree) in enumerate(_trees(reading, collection, wanted)):
            wanted.on_progress(done)
            cells = {(field, place): text for field, place, text in placed_values(tree, profile.root)}
            yield [key] * needs_keys + [cells.get((each.field, each.place), "") for each in columns]

    WRITERS[wanted.format](file, headings, rows())
    return count


def _trees(reading: ReadTransaction, collection: Collection, wanted: ExportOptions) -> Iterator[tuple[str, Tree]]:
    if wanted.is_template:
        return
    if not wanted.only_public:
        yield from ((record.key, record.tree) for record in all_records(reading, collection))
        return
    for batch in approved_records(reading, collection):
        for key, tree in batch.items():
            yield key, public_view(collection.name, key, tree, collection.profile).tree


def _heading(column: Column, profile: Profile, language: str) -> Heading:
    spec, codes = column.field.spec, profile.code_lists.get(column.field)
    is_supplied = spec.system or spec.default or spec.fixed or spec.generate
    # Several codes in a cell, or a code without its upper levels, are right though they are not in the list.
    is_strict = codes is not None and not (spec.open or spec.repeatable or codes.has_levels)
    return Heading(
        column.heading(language),
        is_required=spec.required and not is_supplied and not any(column.place),
        choices=codes.choices() if codes else (),
        takes_only_choices=is_strict,
        advice=spec.help.label(language) or spec.hint,
    )
