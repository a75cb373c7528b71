"""Decides which sheets of a workbook hold records, and what each of their columns is."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mappings.labels import normalise_label
from mappings.markup import clean
from mappings.messages import Message
from mappings.profiles import column_roles, inference
from mappings.profiles.profile import Profile
from mappings.records.columns import KEY_COLUMN, PROBLEM_COLUMN, Column
from mappings.records.from_row import RowParser
from mappings.refusal import Refusal
from mappings.sheets import Row, Table
from store.operations.imports.report import ColumnUse, ImportReport, SkipReason

# In place of a field, --map COLUMN=ignore leaves the column out.
IGNORE = "ignore"

_SAMPLE_ROWS = 200
_MAX_EXAMPLE_LENGTH = 60


@dataclass(frozen=True)
class MappedSheet:
    table: Table
    # None if the workbook has only this sheet, so that messages need not name it.
    name: str | None
    shape: RowParser
    # Where each of the shape's columns is in a row of the table.
    positions: Sequence[int]
    # Where the key column is, which an export may have.
    key_position: int | None = None

    def heading_of(self, column: Column) -> str | None:
        """As the file has it."""
        for mapped, position in zip(self.shape.columns, self.positions, strict=True):
            if mapped.field == column.field and mapped.place == column.place:
                return self.table.headings[position]
        return None


class ColumnMapper(ABC):
    """What is the same for a declared profile and an inferred one.

    `assigned` is what --map said: a column's heading, and the field that it is. A column's label is its heading,
    tidied, and numbered if the heading repeats.
    """

    def __init__(self, assigned: Mapping[str, str], report: ImportReport) -> None:
        self._assigned_headings = list(assigned)
        self._assigned = {normalise_label(heading): field for heading, field in assigned.items()}
        self._report = report
        # A value from each column, by its loose label, in the order of the file.
        self._examples: dict[str, str] = {}
        # The labels that earlier imports gave to the collection's columns.
        self._earlier_labels: set[str] = set()

    def recognises(self, heading: str) -> bool:
        return normalise_label(heading) in self._assigned or _is_reserved(heading) or self._is_field(heading)

    def map_tables(self, tables: Sequence[Table]) -> tuple[Profile, list[MappedSheet]]:
        """The profile that the records will have, and the sheets that hold them."""
        self._check_assignments(tables)
        sheet_names: dict[Table, str | None] = {}
        for table in self._select_tables(tables):
            self._collect_examples(table)
            sheet_names[table] = table.name if len(tables) > 1 else None
        return self._map_sheets(sheet_names)

    @abstractmethod
    def _is_field(self, heading: str) -> bool: ...

    @abstractmethod
    def _map_sheets(self, sheet_names: Mapping[Table, str | None]) -> tuple[Profile, list[MappedSheet]]: ...

    def _check_assignments(self, tables: Sequence[Table]) -> None:
        labels = []
        for table in tables:
            labels.extend(self._labels(table))
        loose_labels = {normalise_label(label) for label in labels}
        for heading in self._assigned_headings:
            if normalise_label(heading) not in loose_labels:
                message = Message(
                    "import.no_such_column",
                    '--map: the file has no column "%(column)s". Its columns are: %(columns)s.',
                    column=heading,
                    columns=", ".join(labels),
                )
                raise Refusal(message)

    def _select_tables(self, tables: Sequence[Table]) -> Sequence[Table]:
        selected = self._find_record_tables(tables) or tables
        for table in tables:
            if table not in selected:
                message = Message(
                    "import.sheet_left_out",
                    'The sheet "%(sheet)s" was left out: its headings are not those of records.',
                    sheet=table.name,
                )
                command = f'Import it alone with --sheet "{table.name}" if it holds records.'
                self._report.add_file_warning(message, command)
        return selected

    def _find_record_tables(self, tables: Sequence[Table]) -> list[Table]:
        """A cover or a sheet of instructions has no known heading; a list of donors may have "id" and "name"."""
        known = [table for table in tables if any(map(self.recognises, table.headings))]
        not_of_people = [table for table in known if not column_roles.lists_people(table.headings)]
        return not_of_people or known

    def _collect_examples(self, table: Table) -> None:
        rows = read_sample(table)
        for position, label in enumerate(self._labels(table)):
            if not self._examples.get(normalise_label(label)):
                self._examples[normalise_label(label)] = _find_example(rows, position)

    def _labels(self, table: Table) -> list[str]:
        tidied = [" ".join(clean(heading).split()) for heading in table.headings]
        return inference.distinct(tidied, self._earlier_labels)

    def _assignment(self, label: str) -> str | None:
        return self._assigned.get(normalise_label(label))

    def _columns_to_import(self, table: Table) -> Iterator[tuple[int, str]]:
        """The position and the label of each. Those that the user left out are reported."""
        for position, label in enumerate(self._labels(table)):
            if self._assignment(label) == IGNORE:
                self._report_skipped(label, SkipReason.IGNORED)
            elif not _is_reserved(label):
                yield position, label

    def _report_skipped(self, label: str, reason: SkipReason) -> None:
        self._report_column(ColumnUse(label, field=None, means=reason, visibility="none"))

    def _report_column(self, use: ColumnUse) -> None:
        use = replace(use, example=self._examples.get(normalise_label(use.column), ""))
        if use not in self._report.columns:
            self._report.columns.append(use)


def read_sample(table: Table) -> list[Row]:
    return list(islice(table.rows(), _SAMPLE_ROWS))


def _find_example(rows: Sequence[Row], position: int) -> str:
    for row in rows:
        if row.cells[position]:
            return row.cells[position][:_MAX_EXAMPLE_LENGTH]
    return ""


def _is_reserved(heading: str) -> bool:
    """The columns that Lianmu itself adds to an export and to a file of rejected rows."""
    return normalise_label(heading) in (KEY_COLUMN, PROBLEM_COLUMN)
