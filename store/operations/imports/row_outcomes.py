"""Counts each row in the report, with its problems and, in a dry run, what it would change."""

from mappings.profiles.profile import Profile
from mappings.records.columns import column_at
from mappings.records.validation import Problem
from mappings.schema.tree import values
from store.collections.records import Record
from store.operations.imports.column_mapper import MappedSheet
from store.operations.imports.report import ImportNote, ImportReport, RowChange
from store.operations.imports.row_preparer import PreparedRow


def report_problems(report: ImportReport, row: PreparedRow, sheet: MappedSheet) -> list[ImportNote]:
    """Returns the row's errors. A valid row has none, though it may have warnings."""
    errors = []
    for problem in row.prepared.problems:
        heading = _find_heading(problem, sheet)
        note = ImportNote(row=row.staged.number, column=heading, message=problem.message, sheet=sheet.name)
        if problem.is_error:
            report.add_error(note)
            errors.append(note)
        else:
            report.add_warning(note)
    return errors


def report_valid_row(report: ImportReport, row: PreparedRow, profile: Profile) -> None:
    record = row.prepared.record
    stored = row.prepared.stored
    if stored is None:
        report.created += 1
        if report.is_dry_run:
            report.add_change(RowChange(row.staged.number, record.key, "create"))
    elif row.prepared.is_change:
        report.updated += 1
        if report.is_dry_run:
            columns = _find_changed_columns(stored, record, profile)
            report.add_change(RowChange(row.staged.number, record.key, "update", columns=columns))
    else:
        report.unchanged += 1


def _find_heading(problem: Problem, sheet: MappedSheet) -> str | None:
    """As the file has it or, if the file lacks the column, as the profile does."""
    if problem.field:
        heading = sheet.heading_of(column_at(problem.field, problem.place))
        if heading:
            return heading
    return problem.heading or None


def _find_changed_columns(before: Record, after: Record, profile: Profile) -> tuple[str, ...]:
    headings = []
    for field in profile.leaves:
        if not field.spec.system and values(before.tree, field) != values(after.tree, field):
            headings.append(field.heading())
    return tuple(headings)
