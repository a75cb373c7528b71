"""Infers a profile from a file's columns, or extends the one that earlier imports inferred."""

from collections.abc import Iterable, Mapping, Sequence

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profiles import column_roles, inference
from mappings.profiles.profile import Profile
from mappings.records.columns import KEY_COLUMN, Column, HeadingMatcher
from mappings.records.from_row import RowParser
from mappings.refusal import Refusal
from mappings.sheets import Table
from store.operations.imports.column_mapper import IGNORE, ColumnMapper, MappedSheet, read_sample
from store.operations.imports.permissions import check_public_fields_unchanged
from store.operations.imports.report import ColumnUse, ImportNote, ImportReport


class InferredColumnMapper(ColumnMapper):
    """A new collection has no `stored_profile`."""

    def __init__(
        self,
        stored_profile: Profile | None,
        assigned: Mapping[str, str],
        report: ImportReport,
        *,
        may_change_public: bool,
    ) -> None:
        super().__init__(assigned, report)
        self._stored_profile = stored_profile
        self._may_change_public = may_change_public
        self._stored_headings: HeadingMatcher | None = None
        if stored_profile:
            self._stored_headings = HeadingMatcher(stored_profile)
            self._earlier_labels = {spec.zh for spec in stored_profile.spec.fields}

    def _is_field(self, heading: str) -> bool:
        return self._find_stored_column(heading) is not None or column_roles.role_of_heading(heading) is not None

    def _find_stored_column(self, heading: str) -> Column | None:
        if self._stored_headings is None:
            return None
        return self._stored_headings.column(heading)

    def _find_record_tables(self, tables: Sequence[Table]) -> list[Table]:
        """Where some sheets have a title column, only those."""
        candidates = super()._find_record_tables(tables)
        if not candidates:
            message = Message(
                "import.no_known_heading",
                "No heading is a known one. If the first row is a record, put a row of headings above it.",
            )
            self._report.add_file_warning(message)
        with_titles = [table for table in candidates if self._has_title(table)]
        return with_titles or candidates

    def _has_title(self, table: Table) -> bool:
        return any(self._find_role(heading) == "title" for heading in table.headings)

    def _find_role(self, heading: str) -> str | None:
        assignment = self._assignment(heading)
        if assignment == IGNORE:
            return None
        if assignment is not None:
            return column_roles.role_named(assignment)
        column = self._find_stored_column(heading)
        if column:
            return column.field.spec.role
        return column_roles.role_of_heading(heading)

    def _map_sheets(self, sheet_names: Mapping[Table, str | None]) -> tuple[Profile, list[MappedSheet]]:
        profile = self._stored_profile
        for table in sheet_names:
            profile = self._extend_profile(profile, table)
        assert profile
        if not self._may_change_public:
            check_public_fields_unchanged(self._stored_profile, profile)
        if self._stored_profile:
            self._warn_of_values_still_public(self._stored_profile, profile)
        sheets = [self._map_sheet(profile, table, name) for table, name in sheet_names.items()]
        file_order = {label: position for position, label in enumerate(self._examples)}
        self._report.columns.sort(key=lambda use: file_order.get(normalise_label(use.column), 0))
        return profile, sheets

    def _extend_profile(self, profile: Profile | None, table: Table) -> Profile:
        rows = read_sample(table)
        samples = {}
        for position, label in self._columns_to_import(table):
            samples[label] = [row.cells[position] for row in rows]
        if not samples:
            message = Message(
                "import.no_columns",
                "The file has no column left to import. Check its header row, and what is left out.",
            )
            raise Refusal(message)
        assigned_roles = {}
        for label in samples:
            assignment = self._assignment(label)
            if assignment is not None:
                assigned_roles[label] = column_roles.role_named(assignment)
        roles = self._restrict_new_columns(samples) | assigned_roles
        return inference.infer_profile(samples, roles, profile)

    def _restrict_new_columns(self, labels: Iterable[str]) -> dict[str, str]:
        """The staff role for each new column, if this person may not make one public."""
        if self._may_change_public:
            return {}
        earlier_labels = {normalise_label(label) for label in self._earlier_labels}
        new_labels = [label for label in labels if normalise_label(label) not in earlier_labels]
        message = Message(
            "import.new_column", "this column is new, so it is for staff only. An administrator can make it public."
        )
        for label in new_labels:
            if column_roles.role_of_heading(label):
                self._report.add_warning(ImportNote(row=None, column=label, message=message))
        return dict.fromkeys(new_labels, column_roles.STAFF)

    def _warn_of_values_still_public(self, before: Profile, after: Profile) -> None:
        new_roles = {spec.id: spec.role for spec in after.spec.fields}
        for spec in before.spec.fields:
            if spec.role and self._assignment(spec.zh) == IGNORE:
                message = Message(
                    "import.column_still_public", 'What "%(column)s" held before is still public.', column=spec.zh
                )
                self._report.add_file_warning(message, f'To hide it, pass --map "{spec.zh}=staff".')
            elif spec.role == "id" and not new_roles[spec.id]:
                message = Message(
                    "import.values_in_keys",
                    'The values of "%(column)s" remain in the keys and addresses of the stored records. '
                    "To hide them, import into a new collection and remove this one.",
                    column=spec.zh,
                )
                self._report.add_file_warning(message)

    def _map_sheet(self, profile: Profile, table: Table, sheet_name: str | None) -> MappedSheet:
        fields_by_label = {normalise_label(field.spec.zh): field for field in profile.leaves}
        fields = {
            position: fields_by_label[normalise_label(label)] for position, label in self._columns_to_import(table)
        }
        columns = []
        for field in fields.values():
            spec = field.spec
            means = "kept for staff only"
            if spec.role:
                means = column_roles.roles()[spec.role].means
            self._report_column(ColumnUse(spec.zh, spec.role, means=means, visibility=spec.visibility))
            columns.append(Column(field, (None,)))
        shape = RowParser(profile, columns)
        return MappedSheet(table, sheet_name, shape, positions=list(fields), key_position=_find_key_column(table))


def _find_key_column(table: Table) -> int | None:
    for position, heading in enumerate(table.headings):
        if normalise_label(heading) == KEY_COLUMN:
            return position
    return None
