"""A collection as rows that import again unchanged. With no records, that is a template."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import IO

from mappings.profiles.profile import Profile
from mappings.records.columns import KEY_COLUMN, Column
from mappings.records.public_view import public_view
from mappings.records.to_row import ColumnLayout, walk_values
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


def export_collection(reading: ReadTransaction, collection: Collection, file: IO[bytes], options: ExportOptions) -> int:
    """Write the file, and say how many records are in it.

    The records are read twice: first to learn how many repeats of each field need a column, then to write them.
    """
    profile = collection.profile
    layout = ColumnLayout(profile)
    count = 0
    has_key_column = False
    for key, tree in _read_records(reading, collection, options):
        layout.measure(tree)
        count += 1
        # A record whose id is missing or shared could not be found again without its key.
        if profile.spec.inferred and key != profile.key_of(tree):
            has_key_column = True

    columns = list(layout.columns())
    if options.only_public:
        columns = [column for column in columns if column.field.spec.visibility is Visibility.PUBLIC]
    headings = [_build_heading(column, profile, options.language) for column in columns]
    if has_key_column:
        headings.insert(0, Heading(KEY_COLUMN))

    def build_rows() -> Iterator[list[str]]:
        for done, (key, tree) in enumerate(_read_records(reading, collection, options)):
            options.on_progress(done)
            cells = {(field, place): text for field, place, text in walk_values(tree, profile.root)}
            row = [cells.get((column.field, column.place), "") for column in columns]
            if has_key_column:
                row.insert(0, key)
            yield row

    write = WRITERS[options.format]
    write(file, headings, build_rows())
    return count


def _read_records(
    reading: ReadTransaction, collection: Collection, options: ExportOptions
) -> Iterator[tuple[str, Tree]]:
    if options.is_template:
        return
    if not options.only_public:
        for record in all_records(reading, collection):
            yield record.key, record.tree
        return
    for batch in approved_records(reading, collection):
        for key, tree in batch.items():
            yield key, public_view(collection.name, key, tree, collection.profile).tree


def _build_heading(column: Column, profile: Profile, language: str) -> Heading:
    spec = column.field.spec
    is_filled_in_by_system = spec.system or spec.default or spec.fixed or spec.generate
    is_first_repeat = not any(column.place)
    heading = Heading(
        column.heading(language),
        is_required=spec.required and is_first_repeat and not is_filled_in_by_system,
        advice=spec.help.label(language) or spec.hint,
    )
    codes = profile.code_lists.get(column.field)
    if codes is None:
        return heading
    # Several codes in a cell, or a code without its upper levels, are right though they are not in the list.
    takes_other_values = spec.open or spec.repeatable or codes.has_levels
    return replace(heading, choices=codes.choices(), takes_only_choices=not takes_other_values)
