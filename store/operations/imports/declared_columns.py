"""Maps a file's columns to the fields of a declared profile."""

from collections.abc import Collection, Iterable, Mapping

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.records.columns import Column, HeadingMatcher
from mappings.records.from_row import RowParser
from mappings.schema.fields import Field
from mappings.sheets import Table
from store.operations.imports.column_mapper import IGNORE, ColumnMapper, MappedSheet
from store.operations.imports.report import ColumnUse, ImportNote, ImportReport, SkipReason


class DeclaredColumnMapper(ColumnMapper):
    def __init__(
        self, profile: Profile, assigned: Mapping[str, str], report: ImportReport, *, takes_system_values: bool
    ) -> None:
        super().__init__(assigned, report)
        self._profile = profile
        self._headings = HeadingMatcher(profile)
        self._takes_system_values = takes_system_values

    def _is_field(self, heading: str) -> bool:
        return self._headings.column(heading) is not None

    def _map_sheets(self, sheet_names: Mapping[Table, str | None]) -> tuple[Profile, list[MappedSheet]]:
        return self._profile, [self._map_sheet(table, name) for table, name in sheet_names.items()]

    def _map_sheet(self, table: Table, sheet_name: str | None) -> MappedSheet:
        columns: dict[int, Column] = {}
        unknown_fields: dict[int, str] = {}
        for position, label in self._columns_to_import(table):
            heading = table.headings[position]
            field_name = self._assigned.get(normalise_label(label), heading)
            column = self._headings.column(field_name)
            if column is None:
                unknown_fields[position] = field_name
                self._report_skipped(label, SkipReason.UNKNOWN)
                continue
            if self._is_left_to_system(column.field):
                self._report_skipped(label, SkipReason.SYSTEM_FIELD)
                continue
            free_column = _find_free_repeat(column, columns.values())
            if free_column:
                column = free_column
                columns[position] = column
            else:
                self._report_second_column(heading, column, sheet_name)
            field = column.field
            self._report_column(ColumnUse(label, field.path, means=column.heading(), visibility=field.spec.visibility))
        self._report_unknown_fields(table, sheet_name, unknown_fields)
        shape = RowParser(self._profile, list(columns.values()))
        return MappedSheet(table, sheet_name, shape, positions=list(columns))

    def _is_left_to_system(self, field: Field) -> bool:
        if self._takes_system_values or not field.spec.system:
            return False
        return field not in self._profile.key_fields

    def _report_second_column(self, heading: str, column: Column, sheet_name: str | None) -> None:
        message = Message(
            "import.two_columns", "two columns are %(field)s, which cannot repeat. Remove one.", field=column.heading()
        )
        self._report.add_error(ImportNote(row=None, column=heading, message=message, sheet=sheet_name))

    def _report_unknown_fields(self, table: Table, sheet_name: str | None, field_names: Mapping[int, str]) -> None:
        filled_positions = _find_filled(table, field_names.keys())
        for position, field_name in field_names.items():
            heading = table.headings[position]
            if position not in filled_positions and field_name == heading:
                message = Message(
                    "import.unknown_empty_column", "the profile has no such field, and the column is empty."
                )
                self._report.add_warning(ImportNote(row=None, column=heading, message=message, sheet=sheet_name))
                continue
            message = self._describe_unknown_field(field_name)
            cure = f'Correct the heading, assign it with --map "{heading}=FIELD", or pass --map "{heading}={IGNORE}".'
            note = ImportNote(row=None, column=heading, message=message, sheet=sheet_name, command=cure)
            self._report.add_error(note)

    def _describe_unknown_field(self, field_name: str) -> Message:
        problem = Message("import.unknown_column", 'the profile has no field "%(field)s".', field=field_name)
        nearest = self._headings.nearest(field_name)
        if not nearest:
            return problem
        return Message("import.did_you_mean", '%(problem)s Did you mean "%(field)s"?', problem=problem, field=nearest)


def _find_filled(table: Table, positions: Collection[int]) -> set[int]:
    """Those of the positions at which some row has a value."""
    if not positions:
        return set()
    filled: set[int] = set()
    for row in table.rows():
        filled.update(position for position in positions if row.cells[position])
    return filled


def _find_free_repeat(column: Column, taken: Iterable[Column]) -> Column | None:
    """A heading that is written twice means the next repeat of the field, or of its nearest group that repeats."""
    taken_places = {other.place for other in taken if other.field is column.field}
    if column.place not in taken_places:
        return column
    repeatable_levels = [level for level, field in enumerate(column.field.lineage) if field.spec.repeatable]
    if not repeatable_levels:
        return None
    level = repeatable_levels[-1]
    # A heading that gives its own number, like 尺寸[2], means that repeat and no other.
    if column.numbers[level]:
        return None
    numbers = list(column.numbers)
    number = 1
    while column.place in taken_places:
        number += 1
        numbers[level] = number
        column = Column(column.field, tuple(numbers))
    return column
