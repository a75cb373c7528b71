"""An import, from its file to its commit. It is one transaction, so a refused or killed one leaves nothing behind."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.records.columns import column_at
from mappings.records.completion import Authorship
from mappings.records.validation import Problem
from mappings.refusal import Refusal
from mappings.schema.tree import values
from mappings.sheets import SheetError, SheetLimits, Workbook, read_workbook
from store.accounts.rights import Actor
from store.collections import collections, records
from store.collections.collections import Collection
from store.collections.history import note_events
from store.collections.records import Record, RecordState
from store.database import WriteTransaction, batched
from store.home import Home
from store.jobs import Progress
from store.operations.imports.layout import Layout, MappedSheet
from store.operations.imports.permissions import StaffSaver, check_may_import, may_change_public_fields
from store.operations.imports.rejects import Rejects
from store.operations.imports.report import Change, ImportNote, ImportReport
from store.operations.imports.row_reader import PreparedRow, RowReader
from store.operations.imports.staged_rows import StagedRow, clear_staging, grouped_by_stem, is_staged
from store.operations.publication import publish_records, render_again
from store.operations.record_saver import RecordSaver, stem_of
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
    # Whose rights apply. The command line has none to mind, and may bring a record's history from an older system.
    actor: Actor | None = None


def import_file(
    home: Home, request: ImportRequest, progress: Progress = lambda *_: None, workbook: Workbook | None = None
) -> ImportReport:
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _reporting(report):
        collections.check_collection_name(request.collection)
        with home.database.reading() as reading:
            profile = _profile_for(request, collections.find_collection(reading, request.collection))
        progress("Reading", 0, None)
        workbook = workbook or _read(request, Layout(profile, request.assigned, report), home.settings)
        report.rows = sum(table.size or 0 for table in workbook.tables)
        with home.database.writing() as writing:
            _Import(home, request, writing, report, progress).run(workbook)
    return report


def first_look(request: ImportRequest, settings: Settings) -> Workbook | ImportReport:
    """For a new installation: the file as read, or else its refusal, before any data folder is made for it."""
    report = ImportReport(request.collection, is_dry_run=request.dry_run)
    with _reporting(report):
        collections.check_collection_name(request.collection)
        layout = Layout(request.profile, request.assigned, report)
        workbook = _read(request, layout, settings)
        report.rows = sum(table.size or 0 for table in workbook.tables)
        layout.lay_out(workbook.tables)
        if not report.errors:
            return workbook
        report.refuse()
    return report


@contextmanager
def _reporting(report: ImportReport) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        report.refuse_for(refusal.args[0], refusal.row if isinstance(refusal, SheetError) else None)
    report.put_in_order()


def _profile_for(request: ImportRequest, collection: Collection | None) -> Profile | None:
    if collection and request.profile and request.profile.spec.name != collection.profile_name:
        raise Refusal(
            f'"{collection.name}" already has the profile "{collection.profile_name}". Leave out --profile, '
            'change it with "lianmu profile apply", or import into a new collection.'
        )
    return collection.profile if collection else request.profile


def _read(request: ImportRequest, layout: Layout, settings: Settings) -> Workbook:
    limits = SheetLimits(
        file_bytes=settings.max_import_megabytes * MEGABYTE,
        rows=settings.max_import_rows,
        unpacked_bytes=settings.max_unpacked_megabytes * MEGABYTE,
        row_bytes=settings.max_record_megabytes * MEGABYTE,
    )
    chosen = {"encoding": request.encoding, "sheet": request.sheet}
    return read_workbook(request.path, recognise=layout.recognises, limits=limits, **chosen)


class _Import:
    def __init__(
        self, home: Home, request: ImportRequest, writing: WriteTransaction, report: ImportReport, progress: Progress
    ):
        self._home, self._request, self._writing = home, request, writing
        self._report, self._progress = report, progress
        self._withdrawn = self._awaiting = 0

    def run(self, workbook: Workbook) -> None:
        for note in workbook.notes:
            self._warn(note)
        self._report.sheets = [table.name for table in workbook.tables]
        existing = collections.find_collection(self._writing, self._request.collection)
        profile, sheets = self._layout(existing).lay_out(workbook.tables)
        self._report.rows = sum(sheet.table.size or 0 for sheet in sheets)
        self._report.is_inferred = profile.spec.inferred
        if not self._report.errors:
            earlier_fields = {spec.id for spec in existing.profile.spec.fields} if existing else set()
            self._take_rows(self._collection(existing, profile), sheets, earlier_fields)
        if self._report.errors and not (self._request.skip_invalid and self._report.rejected):
            self._report.refuse()
        if self._report.is_refused or self._request.dry_run:
            self._writing.abandon()

    def _layout(self, existing: Collection | None) -> Layout:
        request, actor = self._request, self._request.actor
        if actor:
            check_may_import(actor, request.collection, is_new=existing is None, publishes=request.publish)
        return Layout(
            _profile_for(request, existing),
            request.assigned,
            self._report,
            may_change_public=may_change_public_fields(actor, request.collection),
            takes_system_values=actor is None,
        )

    def _saver(self, collection: Collection) -> RecordSaver:
        settings, actor = self._home.settings, self._request.actor
        authorship = Authorship(actor.name if actor else self._request.author, settings.now().date())
        if actor:
            return StaffSaver(EditSession(self._writing, collection, actor, authorship, settings.max_record_megabytes))
        return RecordSaver(self._writing, collection, authorship, settings.max_record_megabytes)

    def _collection(self, existing: Collection | None, profile: Profile) -> Collection:
        request = self._request
        if existing is None:
            return collections.add_collection(self._writing, request.collection, profile, request.title)
        if request.profile and request.profile.to_json() != existing.document:
            self._warn(f'"{existing.name}" keeps its stored profile, which differs. "lianmu profile apply" changes it.')
        if request.title and request.title != existing.title:
            existing = collections.retitle(self._writing, existing, request.title)
        if profile.spec == existing.profile.spec:
            return existing
        grown = collections.save_profile(self._writing, existing, profile)
        if profile.spec.key != existing.profile.spec.key:
            for batch in batched(records.all_records(self._writing, grown)):
                records.set_stems(self._writing, (replace(each, stem=stem_of(each.tree, profile)) for each in batch))
        # No stored record has a value in a column that is new.
        if any(spec not in profile.spec.fields for spec in existing.profile.spec.fields):
            self._progress("Applying --map", 0, None)
            self._report.published += render_again(self._writing, grown).changed
        return grown

    def _take_rows(self, collection: Collection, sheets: Sequence[MappedSheet], earlier_fields: set[str]) -> None:
        report, saver = self._report, self._saver(collection)
        saver.is_reserved = partial(is_staged, self._writing)
        intake = RowReader(self._writing, collection, saver, sheets, report, earlier_fields)
        with closing(Rejects(sheets)) as rejects:
            for groups in batched(grouped_by_stem(self._writing, self._staged(intake, sheets))):
                valid = [each for each in intake.take(groups) if self._tally(each, sheets, collection, rejects)]
                self._release(collection, valid, saver.store([each.prepared for each in valid]))
                self._progress(
                    "Saving", report.created + report.updated + report.unchanged + report.rejected, report.rows
                )
            if report.rejected and self._request.skip_invalid and not self._request.dry_run:
                report.rejects_file = str(rejects.write(self._places_for_rejects()))
        clear_staging(self._writing)
        self._warn_of_the_whole(collection, intake.keyless)

    def _staged(self, intake: RowReader, sheets: Sequence[MappedSheet]) -> Iterator[StagedRow]:
        rows = ((number, row) for number, sheet in enumerate(sheets) for row in sheet.table.rows())
        for count, (number, row) in enumerate(rows):
            if count % 1000 == 0:
                self._progress("Reading", count, self._report.rows)
            yield intake.staged(number, row)

    def _tally(
        self, taken: PreparedRow, sheets: Sequence[MappedSheet], collection: Collection, rejects: Rejects
    ) -> bool:
        """Count and report one row, and say whether it is valid."""
        report, prepared, sheet = self._report, taken.prepared, sheets[taken.row.sheet]
        notes = [(each.is_error, _note(each, taken.row, sheet)) for each in prepared.problems]
        for is_error, note in notes:
            (report.fail if is_error else report.warn)(note)
        if not prepared.is_valid:
            report.rejected += 1
            rejects.add(taken.row, "\n".join(f"{n.column or 'Row'}: {n.message}" for is_error, n in notes if is_error))
        elif prepared.stored is None:
            report.created += 1
            self._foretell(Change(taken.row.number, prepared.record.key, "create"))
        elif prepared.is_change:
            report.updated += 1
            differing = _differences(prepared.stored, prepared.record, collection.profile)
            self._foretell(Change(taken.row.number, prepared.record.key, "update", differing))
        else:
            report.unchanged += 1
        return prepared.is_valid

    def _foretell(self, change: Change) -> None:
        if self._request.dry_run:
            self._report.note_change(change)

    def _release(self, collection: Collection, taken: Sequence[PreparedRow], saved: Sequence[Record]) -> None:
        if not self._request.publish:
            self._awaiting += sum(each.prepared.record.is_public and each.prepared.is_change for each in taken)
            return
        if self._report.errors and not self._request.skip_invalid:
            return
        # Someone took a withdrawn record down on purpose, and a routine import must not put it back.
        self._withdrawn += sum(record.is_withheld for record in saved)
        due = [record for record in saved if not record.is_withheld and record.state is not RecordState.PUBLISHED]
        release = publish_records(self._writing, collection, due)
        self._report.published += release.changed
        public, actor = (each for each in due if each.key not in release.held_back), self._request.actor
        note_events(self._writing, public, "publish", actor.name if actor else self._request.author)
        for key in release.held_back:
            row = next(each.row for each in taken if each.prepared.record.key == key)
            message = Message("import.held_back", "%(key)s is saved but not public: its profile restricts it.", key=key)
            self._report.warn(ImportNote(row.number, None, message))

    def _warn_of_the_whole(self, collection: Collection, keyless: int) -> None:
        name, profile = collection.name, collection.profile
        if profile.spec.inferred and not any(field.spec.role == "title" for field in profile.leaves):
            self._warn(
                Message("import.no_title_column", "No column was taken for the title."),
                "Name one with --map COLUMN=title.",
            )
        if profile.spec.inferred and not self._report.rows:
            self._warn(Message("import.no_rows", "The file has headings but no rows, so no record was imported."))
        if keyless:
            self._warn(
                Message(
                    "import.keyless_rows",
                    "Rows with no id (%(count)s) take their keys from their contents, so such a row will come in "
                    "as a new record if it is edited.",
                    count=keyless,
                ),
                'Name an id with --map COLUMN=id, or edit the file from "lianmu export".',
            )
        if self._withdrawn:
            self._warn(
                Message(
                    "import.stay_withdrawn", "Withdrawn records stay withdrawn (%(count)s).", count=self._withdrawn
                ),
                f'"lianmu publish {name} KEY" puts one back.',
            )
        if self._awaiting:
            self._warn(
                Message(
                    "import.earlier_version_public",
                    "The public keeps the earlier version of changed records (%(count)s).",
                    count=self._awaiting,
                ),
                "Pass --publish to update it.",
            )

    def _places_for_rejects(self) -> list[Path]:
        path = self._request.path
        name = f"{path.stem}.rejected.csv"
        return [self._request.rejects] if self._request.rejects else [path.with_name(name), self._home.folder / name]

    def _warn(self, message: str, command: str = "") -> None:
        self._report.warn(ImportNote(None, None, message, command=command))


def _note(problem: Problem, row: StagedRow, sheet: MappedSheet) -> ImportNote:
    heading = problem.field and sheet.heading_of(column_at(problem.field, problem.place))
    return ImportNote(row.number, heading or problem.heading or None, problem.message, sheet.name)


def _differences(before: Record, after: Record, profile: Profile) -> tuple[str, ...]:
    entered = (field for field in profile.leaves if not field.spec.system)
    return tuple(field.heading() for field in entered if values(before.tree, field) != values(after.tree, field))
