"""An import, from its file to its commit. It is one transaction, so a refused or killed one leaves nothing behind."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from mappings.messages import Message, message_of
from mappings.profiles.profile import Profile
from mappings.records.completion import Authorship
from mappings.refusal import Refusal
from mappings.sheets import SheetError, SheetLimits, Workbook, read_workbook
from store.accounts.rights import Actor
from store.collections import collections, records
from store.collections.collections import Collection
from store.database import WriteTransaction, batched
from store.home import Home
from store.jobs import Progress
from store.operations.imports.column_mapper import ColumnMapper, MappedSheet
from store.operations.imports.declared_columns import DeclaredColumnMapper
from store.operations.imports.inferred_columns import InferredColumnMapper
from store.operations.imports.inferred_rows import InferredRowPreparer
from store.operations.imports.permissions import StaffSaver, check_may_import, may_change_public_fields
from store.operations.imports.publication import ImportPublisher
from store.operations.imports.rejects import RejectedRows
from store.operations.imports.report import ImportReport
from store.operations.imports.row_outcomes import report_problems, report_valid_row
from store.operations.imports.row_preparer import DeclaredRowPreparer, PreparedRow, RowPreparer
from store.operations.imports.staged_rows import StagedRow, clear_staging, group_by_stem, is_staged, stage_rows
from store.operations.publication import render_again
from store.operations.record_saver import RecordSaver, record_stem
from store.operations.workflow import EditSession
from store.settings import MEGABYTE, Settings


@dataclass(frozen=True)
class ImportRequest:
    collection: str
    path: Path
    author: str
    profile: Profile | None = None
    title: str | None = None
    assigned: Mapping[str, str] = field(default_factory=dict)
    publish: bool = False
    dry_run: bool = False
    skip_invalid: bool = False
    encoding: str | None = None
    sheet: str | None = None
    rejects: Path | None = None
    # Whose rights apply. The command line has no actor: it may do anything, and may also fill in system fields, to
    # bring a record's history from an older system.
    actor: Actor | None = None

    @property
    def author_name(self) -> str:
        if self.actor:
            return self.actor.name
        return self.author


def import_file(
    home: Home, request: ImportRequest, progress: Progress = lambda *_: None, workbook: Workbook | None = None
) -> ImportReport:
    """`workbook` is the file, if `check_file` has read it already."""
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _catch_refusal(report):
        collections.check_collection_name(request.collection)
        with home.database.reading() as reading:
            existing = collections.find_collection(reading, request.collection)
        profile = _choose_profile(request, existing)
        progress("Reading", 0, None)
        if workbook is None:
            workbook = _read_file(request, _make_mapper(request, profile, report), home.settings)
        report.rows = workbook.row_count
        with home.database.writing() as writing:
            _ImportRun(home, request, writing, report, progress).run(workbook)
    return report


def check_file(request: ImportRequest, settings: Settings) -> Workbook | ImportReport:
    """For a new installation: the file as read, or else its refusal, before any data folder is made for it."""
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _catch_refusal(report):
        collections.check_collection_name(request.collection)
        mapper = _make_mapper(request, request.profile, report)
        workbook = _read_file(request, mapper, settings)
        report.rows = workbook.row_count
        mapper.map_tables(workbook.tables)
        if not report.errors:
            return workbook
        report.refuse()
    return report


@contextmanager
def _catch_refusal(report: ImportReport) -> Iterator[None]:
    try:
        yield
    except SheetError as error:
        report.refuse_for(message_of(error), error.row)
    except Refusal as refusal:
        report.refuse_for(message_of(refusal))
    report.sort_notes()


def _choose_profile(request: ImportRequest, existing: Collection | None) -> Profile | None:
    if existing is None:
        return request.profile
    if request.profile and request.profile.spec.name != existing.profile_name:
        message = Message(
            "import.other_profile",
            '"%(collection)s" already has the profile "%(profile)s". Leave out --profile, '
            'change it with "lianmu profile apply", or import into a new collection.',
            collection=existing.name,
            profile=existing.profile_name,
        )
        raise Refusal(message)
    return existing.profile


def _make_mapper(request: ImportRequest, profile: Profile | None, report: ImportReport) -> ColumnMapper:
    if profile and not profile.spec.inferred:
        return DeclaredColumnMapper(profile, request.assigned, report, takes_system_values=request.actor is None)
    may_change_public = may_change_public_fields(request.actor, request.collection)
    return InferredColumnMapper(profile, request.assigned, report, may_change_public=may_change_public)


def _read_file(request: ImportRequest, mapper: ColumnMapper, settings: Settings) -> Workbook:
    limits = SheetLimits(
        file_bytes=settings.max_import_megabytes * MEGABYTE,
        rows=settings.max_import_rows,
        unpacked_bytes=settings.max_unpacked_megabytes * MEGABYTE,
        row_bytes=settings.max_record_megabytes * MEGABYTE,
    )
    return read_workbook(
        request.path, recognise=mapper.recognises, encoding=request.encoding, sheet=request.sheet, limits=limits
    )


class _ImportRun:
    """The part of an import that holds the write transaction."""

    def __init__(
        self, home: Home, request: ImportRequest, writing: WriteTransaction, report: ImportReport, progress: Progress
    ) -> None:
        self._home = home
        self._request = request
        self._writing = writing
        self._report = report
        self._progress = progress

    def run(self, workbook: Workbook) -> None:
        request = self._request
        report = self._report
        for note in workbook.notes:
            report.add_file_warning(note)
        report.sheets = [table.name for table in workbook.tables]

        # Looked up again, since the collection may have changed while the file was read.
        existing = collections.find_collection(self._writing, request.collection)
        if request.actor:
            check_may_import(request.actor, request.collection, is_new=existing is None, publishes=request.publish)
        mapper = _make_mapper(request, _choose_profile(request, existing), report)
        profile, sheets = mapper.map_tables(workbook.tables)
        report.rows = sum(sheet.table.size for sheet in sheets)
        report.is_inferred = profile.spec.inferred

        if not report.errors:
            self._import_sheets(existing, profile, sheets)
        errors_are_skipped = request.skip_invalid and report.rejected > 0
        if report.errors and not errors_are_skipped:
            report.refuse()
        if not report.is_imported:
            self._writing.abandon()

    def _import_sheets(self, existing: Collection | None, profile: Profile, sheets: Sequence[MappedSheet]) -> None:
        if existing:
            earlier_fields = {spec.id for spec in existing.profile.spec.fields}
            collection = self._update_collection(existing, profile)
        else:
            earlier_fields = set()
            collection = collections.add_collection(
                self._writing, self._request.collection, profile, self._request.title
            )
        self._import_rows(collection, sheets, earlier_fields)

    def _update_collection(self, collection: Collection, profile: Profile) -> Collection:
        request = self._request
        if request.profile and request.profile.to_json() != collection.document:
            message = Message(
                "import.stored_profile_kept",
                '"%(collection)s" keeps its stored profile, which differs. "lianmu profile apply" changes it.',
                collection=collection.name,
            )
            self._report.add_file_warning(message)
        if request.title and request.title != collection.title:
            collection = collections.set_collection_title(self._writing, collection, request.title)

        earlier_spec = collection.profile.spec
        if profile.spec == earlier_spec:
            return collection
        collection = collections.save_profile(self._writing, collection, profile)
        if profile.spec.key != earlier_spec.key:
            for batch in batched(records.all_records(self._writing, collection)):
                with_new_stems = [replace(record, stem=record_stem(record.tree, profile)) for record in batch]
                records.set_stems(self._writing, with_new_stems)
        # Only a changed field calls for rendering again: no stored record has a value in a new one.
        if any(spec not in profile.spec.fields for spec in earlier_spec.fields):
            self._progress("Applying --map", 0, None)
            self._report.published += render_again(self._writing, collection).changed
        return collection

    def _import_rows(self, collection: Collection, sheets: Sequence[MappedSheet], earlier_fields: set[str]) -> None:
        request = self._request
        report = self._report
        saver = self._make_saver(collection)
        saver.is_reserved = partial(is_staged, self._writing)
        preparer: RowPreparer
        if collection.profile.spec.inferred:
            preparer = InferredRowPreparer(self._writing, collection, saver, sheets, report, earlier_fields)
        else:
            preparer = DeclaredRowPreparer(self._writing, collection, saver, sheets, report)
        publisher = ImportPublisher(self._writing, collection, request.author_name, report)

        stage_rows(self._writing, self._read_rows(preparer, sheets))
        with closing(RejectedRows(sheets)) as rejects:
            for groups in batched(group_by_stem(self._writing)):
                valid_rows = self._keep_valid(preparer.prepare(groups), collection, sheets, rejects)
                saved = saver.store([row.prepared for row in valid_rows])
                if not request.publish:
                    publisher.leave_unpublished(valid_rows)
                elif request.skip_invalid or not report.errors:
                    publisher.publish(valid_rows, saved)
                self._progress("Saving", report.valid_rows + report.rejected, report.rows)
            if report.rejected and request.skip_invalid and not request.dry_run:
                report.rejects_file = str(rejects.write(self._paths_for_rejects()))
        clear_staging(self._writing)

        if collection.profile.spec.inferred:
            self._warn_of_gaps(collection.profile, preparer.keyless_count)
        publisher.add_warnings()

    def _make_saver(self, collection: Collection) -> RecordSaver:
        settings = self._home.settings
        actor = self._request.actor
        authorship = Authorship(self._request.author_name, settings.now().date())
        if actor:
            return StaffSaver(EditSession(self._writing, collection, actor, authorship, settings.max_record_megabytes))
        return RecordSaver(self._writing, collection, authorship, settings.max_record_megabytes)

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
