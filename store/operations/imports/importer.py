"""An import, from its file to its last batch. Until it is accepted, nothing of it is in the collection."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil

from mappings.messages import Message, message_of
from mappings.refusal import Refusal
from mappings.sheets import SheetError, SheetLimits, Workbook, read_workbook
from store.collections import bulk_queue, collections
from store.database import StoreUnavailable, WriteTransaction
from store.home import Home
from store.jobs import Progress
from store.operations.bulk_changes.change import BulkChange
from store.operations.bulk_changes.conversion import IndexAgain, RenderAgain
from store.operations.bulk_changes.imported_rows import RowConflict, SavePlannedRows
from store.operations.bulk_changes.planned_rows import discard_batches, store_batch, store_batches
from store.operations.bulk_changes.runner import (
    ChangeIncomplete,
    accept,
    carry_out,
    no_progress,
    sole_bulk_writer,
)
from store.operations.imports.column_mapper import ColumnMapper
from store.operations.imports.planner import ImportPlan, ImportPlanner
from store.operations.imports.report import ImportNote, ImportReport
from store.operations.imports.request import ImportRequest, choose_profile, make_mapper
from store.operations.imports.staging import Staging, open_staging
from store.settings import MEGABYTE, Settings

# The room that an import is expected to take in the database: for each byte of its plan, and for each row that it
# publishes, in all the formats.
_ROOM_PER_PLANNED_BYTE = 4
_ROOM_PER_PUBLISHED_ROW = 5000


class _SerialsTaken(Exception):
    """While the import was planned, a form gave out a serial number that the plan has too."""

    def __init__(self, needed: int) -> None:
        self.needed = needed


def import_file(
    home: Home, request: ImportRequest, progress: Progress = no_progress, workbook: Workbook | None = None
) -> ImportReport:
    """`workbook` is the file, if `check_file` has read it already."""
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _catch_refusal(report):
        collections.check_collection_name(request.collection)
        with home.database.reading() as reading:
            existing = collections.find_collection(reading, request.collection)
        profile = choose_profile(request, existing)
        progress("Reading", 0, None)
        if workbook is None:
            workbook = _read_file(request, make_mapper(request, profile, report), home.settings)
        report.rows = workbook.row_count
        if request.dry_run:
            with open_staging() as staging, home.database.reading() as reading:
                ImportPlanner(home, request, reading, staging, report, progress).plan(workbook)
            return report
        with sole_bulk_writer(home, request.collection, progress):
            return _import_workbook(home, request, workbook, progress)
    return report


def check_file(request: ImportRequest, settings: Settings) -> Workbook | ImportReport:
    """For a new installation: the file as read, or else its refusal, before any data folder is made for it."""
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _catch_refusal(report):
        collections.check_collection_name(request.collection)
        mapper = make_mapper(request, request.profile, report)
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


def _import_workbook(home: Home, request: ImportRequest, workbook: Workbook, progress: Progress) -> ImportReport:
    reserved_serials = range(0)
    while True:
        report = ImportReport(request.collection, rows=workbook.row_count)
        try:
            with _catch_refusal(report):
                _ImportRun(home, request, report, progress, reserved_serials).run(workbook)
            return report
        except _SerialsTaken as clash:
            reserved_serials = _reserve_serials(home, request.collection, clash.needed)


def _reserve_serials(home: Home, name: str, needed: int) -> range:
    with home.database.writing() as writing:
        last = collections.last_serial(writing, name)
        collections.set_last_serial(writing, name, last + needed)
    return range(last + 1, last + needed + 1)


class _ImportRun:
    def __init__(
        self, home: Home, request: ImportRequest, report: ImportReport, progress: Progress, reserved_serials: range
    ) -> None:
        self._home = home
        self._request = request
        self._report = report
        self._progress = progress
        self._reserved_serials = reserved_serials

    def run(self, workbook: Workbook) -> None:
        with open_staging() as staging:
            with self._home.database.reading() as reading:
                planner = ImportPlanner(self._home, self._request, reading, staging, self._report, self._progress)
                plan = planner.plan(workbook, min(self._reserved_serials, default=None))
            if not self._report.is_imported:
                return
            rendering = RenderAgain()
            saving = SavePlannedRows(
                author=plan.authorship.author,
                day=plan.authorship.day.isoformat(),
                max_megabytes=self._home.settings.max_record_megabytes,
                publishes=self._request.publish,
                total_count=staging.planned_count,
            )
            changes: list[BulkChange] = []
            if plan.changes_fields or plan.has_new_key:
                changes += [IndexAgain(has_new_key=plan.has_new_key, closes_fields=plan.closes_fields), rendering]
            changes.append(saving)
            self._accept(plan, staging, changes)

        try:
            carry_out(self._home, self._request.collection, changes, self._progress)
        except ChangeIncomplete as incomplete:
            self._report.add_error(ImportNote(row=None, column=None, message=message_of(incomplete), is_whole=True))
        self._report.is_finished = saving.is_done
        self._report.published = rendering.report.changed + saving.published_count
        for conflict in saving.conflicts:
            self._report_conflict(conflict)

    def _accept(self, plan: ImportPlan, staging: Staging, changes: list[BulkChange]) -> None:
        database = self._home.database
        name = self._request.collection
        is_large = self._is_large(plan, staging)
        if is_large:
            self._check_room(staging)
        try:
            if is_large:
                store_batches(database, name, staging.planned_batches())
            with database.writing() as writing:
                self._store_collection(writing, plan)
                self._take_serials(writing, plan)
                if not is_large:
                    for position, document in enumerate(staging.planned_batches()):
                        store_batch(writing, name, position, document)
                accept(self._home, writing, name, changes, is_large=is_large)
        except _SerialsTaken:
            discard_batches(database, name)
            raise

    def _is_large(self, plan: ImportPlan, staging: Staging) -> bool:
        if staging.planned_count > bulk_queue.MAX_RECORDS_AT_ONCE:
            return True
        if plan.existing is None or not (plan.changes_fields or plan.has_new_key):
            return False
        with self._home.database.reading() as reading:
            return bulk_queue.is_large_collection(reading, plan.existing.id)

    def _check_room(self, staging: Staging) -> None:
        """It is better refused now than left half saved until someone makes room."""
        needed = _ROOM_PER_PLANNED_BYTE * staging.planned_bytes
        if self._request.publish:
            needed += _ROOM_PER_PUBLISHED_ROW * staging.planned_count
        free = self._home.database.free_bytes()
        if free is None or free >= needed:
            return
        message = Message(
            "import.no_room",
            "%(place)s: the import needs about %(needed)s MB, and the disk has room for %(free)s MB. "
            "Check the disk's free space, or import a part of the file.",
            place=self._home.database.place,
            needed=ceil(needed / MEGABYTE),
            free=max(free, 0) // MEGABYTE,
        )
        raise StoreUnavailable(message)

    def _store_collection(self, writing: WriteTransaction, plan: ImportPlan) -> None:
        request = self._request
        if plan.existing is None:
            collections.add_collection(writing, request.collection, plan.profile, request.title)
            return
        collection = collections.get_collection(writing, request.collection)
        if collection.profile_version != plan.existing.profile_version:
            message = Message(
                "import.profile_changed", "The profile was changed while the file was checked. Import it again."
            )
            raise Refusal(message)
        if request.title and request.title != collection.title:
            collection = collections.set_collection_title(writing, collection, request.title)
        if plan.profile.spec != collection.profile.spec:
            collections.save_profile(writing, collection, plan.profile)

    def _take_serials(self, writing: WriteTransaction, plan: ImportPlan) -> None:
        unreserved = plan.serials[len(self._reserved_serials) :]
        if not unreserved:
            return
        if collections.last_serial(writing, self._request.collection) >= unreserved[0]:
            raise _SerialsTaken(len(plan.serials))
        collections.set_last_serial(writing, self._request.collection, unreserved[-1])

    def _report_conflict(self, conflict: RowConflict) -> None:
        report = self._report
        row = conflict.row
        note = ImportNote(row=row.number, column=None, message=conflict.message, sheet=row.sheet)
        if not conflict.is_rejected:
            report.add_warning(note)
            return
        report.add_error(note)
        report.rejected += 1
        if row.revision:
            report.updated -= 1
        else:
            report.created -= 1
