"""Checks every row of a file against one snapshot of the collection, and writes nothing to it."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from mappings.messages import Message
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.impact import Impact
from mappings.profiles.profile import Profile
from mappings.records.completion import Authorship
from mappings.sheets import Workbook
from store.collections.collections import Collection, check_name_is_free, find_collection
from store.collections.records import RecordState
from store.database import ReadTransaction, batched
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.imported_rows import is_due_for_publishing
from store.operations.bulk_changes.planned_rows import PlannedRow
from store.operations.imports.column_mapper import MappedSheet
from store.operations.imports.inferred_rows import InferredRowPreparer
from store.operations.imports.permissions import StaffSaver, check_may_import
from store.operations.imports.publication import PublicationForecast
from store.operations.imports.rejects import RejectedRows
from store.operations.imports.report import ImportReport
from store.operations.imports.request import ImportRequest, choose_profile, make_mapper
from store.operations.imports.row_outcomes import report_problems, report_valid_row
from store.operations.imports.row_preparer import DeclaredRowPreparer, PreparedRow, RowPreparer
from store.operations.imports.staging import StagedRow, Staging
from store.operations.imports.stored_records import StoredRecords
from store.operations.record_saver import RecordSaver
from store.publications.publisher import approved_records, preview_publishing


@dataclass(frozen=True)
class ImportPlan:
    """Its rows are in the staging."""

    existing: Collection | None
    # As the import leaves it: an inferred profile gains the file's columns.
    profile: Profile
    authorship: Authorship
    # The serial numbers that it gave out for generated values.
    serials: range = range(0)

    @property
    def has_new_key(self) -> bool:
        return self.existing is not None and self.profile.spec.key != self.existing.profile.spec.key

    @property
    def changes_fields(self) -> bool:
        """A new field does not count: no stored record has a value in it."""
        if self.existing is None:
            return False
        return any(spec not in self.profile.spec.fields for spec in self.existing.profile.spec.fields)

    @property
    def closes_fields(self) -> bool:
        if self.existing is None:
            return False
        return bool(Impact(FieldMap(self.existing.profile, self.profile)).made_private)


class ImportPlanner:
    def __init__(
        self,
        home: Home,
        request: ImportRequest,
        reading: ReadTransaction,
        staging: Staging,
        report: ImportReport,
        progress: Progress,
    ) -> None:
        self._home = home
        self._request = request
        self._reading = reading
        self._staging = staging
        self._report = report
        self._progress = progress

    def plan(self, workbook: Workbook, first_serial: int | None = None) -> ImportPlan:
        """It is to be carried out only if the report then says that it is imported."""
        request = self._request
        report = self._report
        for note in workbook.notes:
            report.add_file_warning(note)
        report.sheets = [table.name for table in workbook.tables]

        # Looked up again, since the collection may have changed while the file was read.
        existing = find_collection(self._reading, request.collection)
        if request.actor:
            check_may_import(request.actor, request.collection, is_new=existing is None, publishes=request.publish)
        mapper = make_mapper(request, choose_profile(request, existing), report)
        profile, sheets = mapper.map_tables(workbook.tables)
        report.rows = sum(sheet.table.size for sheet in sheets)
        report.is_inferred = profile.spec.inferred

        plan = ImportPlan(existing, profile, Authorship(request.author_name, self._home.settings.now().date()))
        if not report.errors:
            plan = self._plan_sheets(plan, sheets, first_serial)
        errors_are_skipped = request.skip_invalid and report.rejected > 0
        if report.errors and not errors_are_skipped:
            report.refuse()
        return plan

    def _plan_sheets(self, plan: ImportPlan, sheets: Sequence[MappedSheet], first_serial: int | None) -> ImportPlan:
        collection = self._collection_after(plan)
        if plan.changes_fields and self._report.is_dry_run:
            for approved in approved_records(self._reading, collection):
                self._report.published += len(preview_publishing(self._reading, collection, approved).changed)

        saver = self._make_saver(collection, plan.authorship)
        if first_serial is None:
            first_serial = saver.serial + 1
        saver.serial = first_serial - 1
        self._plan_rows(collection, sheets, saver, self._make_preparer(plan, collection, saver, sheets))
        return replace(plan, serials=range(first_serial, saver.serial + 1))

    def _collection_after(self, plan: ImportPlan) -> Collection:
        """As it will be. One that is still to be made has the id zero, under which nothing is stored."""
        request = self._request
        document = plan.profile.to_json()
        if plan.existing is None:
            check_name_is_free(self._reading, request.collection)
            return Collection(
                id=0, name=request.collection, title="", profile_name="", profile_version=0, document=document
            )
        if request.profile and request.profile.to_json() != plan.existing.document:
            message = Message(
                "import.stored_profile_kept",
                '"%(collection)s" keeps its stored profile, which differs. "lianmu profile apply" changes it.',
                collection=request.collection,
            )
            self._report.add_file_warning(message)
        if plan.profile.spec == plan.existing.profile.spec:
            return plan.existing
        return replace(plan.existing, document=document)

    def _make_saver(self, collection: Collection, authorship: Authorship) -> RecordSaver:
        max_megabytes = self._home.settings.max_record_megabytes
        saver: RecordSaver
        if self._request.actor:
            saver = StaffSaver(self._reading, collection, authorship, max_megabytes, self._request.actor)
        else:
            saver = RecordSaver(self._reading, collection, authorship, max_megabytes)
        saver.is_reserved = self._staging.is_key_spoken_for
        return saver

    def _make_preparer(
        self, plan: ImportPlan, collection: Collection, saver: RecordSaver, sheets: Sequence[MappedSheet]
    ) -> RowPreparer:
        stored = StoredRecords(self._reading, collection, self._staging, has_new_key=plan.has_new_key)
        if not collection.profile.spec.inferred:
            return DeclaredRowPreparer(stored, collection, saver, sheets, self._report)
        earlier_fields = set()
        if plan.existing:
            earlier_fields = {spec.id for spec in plan.existing.profile.spec.fields}
        return InferredRowPreparer(stored, collection, saver, sheets, self._report, earlier_fields, self._staging)

    def _plan_rows(
        self, collection: Collection, sheets: Sequence[MappedSheet], saver: RecordSaver, preparer: RowPreparer
    ) -> None:
        request = self._request
        report = self._report
        forecast = PublicationForecast(self._reading, collection, report)

        self._staging.add_rows(self._read_rows(preparer, sheets))
        with closing(RejectedRows(sheets)) as rejects:
            for groups in batched(self._staging.groups_by_stem()):
                valid_rows = self._keep_valid(preparer.prepare(groups), collection, sheets, rejects)
                for row in valid_rows:
                    self._add_to_plan(row, sheets[row.staged.sheet])
                # The staging has them now.
                saver.pending_keys.clear()
                if not request.publish:
                    forecast.note_unpublished(valid_rows)
                elif request.skip_invalid or not report.errors:
                    forecast.note_published(valid_rows)
                self._progress("Checking", report.valid_rows + report.rejected, report.rows)
            if report.rejected and request.skip_invalid and not request.dry_run:
                report.rejects_file = str(rejects.write(self._paths_for_rejects()))

        if collection.profile.spec.inferred:
            self._warn_of_gaps(collection.profile, preparer.keyless_count)
        forecast.add_warnings()

    def _add_to_plan(self, row: PreparedRow, sheet: MappedSheet) -> None:
        record = row.prepared.record
        stored = row.prepared.stored
        tree = None
        if row.prepared.is_change:
            tree = record.tree
        elif not (self._request.publish and is_due_for_publishing(record)) or self._staging.is_planned(record.key):
            return
        planned = PlannedRow(
            sheet=sheet.name,
            number=row.staged.number,
            key=record.key,
            stem=record.stem,
            tree=tree,
            revision=record.revision,
            was_deleted=stored is not None and stored.state is RecordState.DELETED,
            is_withheld=record.is_withheld,
        )
        self._staging.add_planned(planned)

    def _read_rows(self, preparer: RowPreparer, sheets: Sequence[MappedSheet]) -> Iterator[StagedRow]:
        count = 0
        for sheet_index, sheet in enumerate(sheets):
            for row in sheet.table.rows():
                if count % 1000 == 0:
                    self._progress("Reading", count, self._report.rows)
                count += 1
                yield preparer.stage(sheet_index, row)

    def _keep_valid(
        self, rows: Iterator[PreparedRow], collection: Collection, sheets: Sequence[MappedSheet], rejects: RejectedRows
    ) -> list[PreparedRow]:
        """Every row is reported, and the invalid ones go to `rejects`."""
        valid_rows = []
        for row in rows:
            errors = report_problems(self._report, row, sheets[row.staged.sheet])
            if errors:
                self._report.rejected += 1
                rejects.add(row.staged, errors)
            else:
                report_valid_row(self._report, row, collection.profile)
                valid_rows.append(row)
        return valid_rows

    def _paths_for_rejects(self) -> list[Path]:
        if self._request.rejects:
            return [self._request.rejects]
        path = self._request.path
        name = f"{path.stem}.rejected.csv"
        return [path.with_name(name), self._home.folder / name]

    def _warn_of_gaps(self, profile: Profile, keyless_count: int) -> None:
        """What an inferred profile lets pass, though the user may not have meant it."""
        report = self._report
        if not any(field.spec.role == "title" for field in profile.leaves):
            message = Message("import.no_title_column", "No column was taken for the title.")
            report.add_file_warning(message, "Name one with --map COLUMN=title.")
        if not report.rows:
            message = Message("import.no_rows", "The file has headings but no rows, so no record was imported.")
            report.add_file_warning(message)
        if keyless_count:
            message = Message(
                "import.keyless_rows",
                "Rows with no id (%(count)s) take their keys from their contents, so such a row will come in "
                "as a new record if it is edited.",
                count=keyless_count,
            )
            command = 'Name an id with --map COLUMN=id, or edit the file from "lianmu export".'
            report.add_file_warning(message, command)
