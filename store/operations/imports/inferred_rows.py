"""Prepares rows under an inferred profile, where an id may be missing or shared and the row is kept all the same."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace

from mappings.messages import Message
from mappings.records.validation import MAX_KEY_CHARACTERS, validate_key
from mappings.schema.tree import Tree
from store.collections.collections import Collection
from store.collections.records import Record
from store.collections.stems import KEYLESS_STEM_PREFIX
from store.operations.imports.column_mapper import MappedSheet
from store.operations.imports.keyless import KeylessRecords, key_from_contents
from store.operations.imports.report import ImportReport
from store.operations.imports.row_preparer import EXPORTED_KEY, ParsedRow, PreparedRow, RowPreparer
from store.operations.imports.shared_ids import compare_fields, match_rows
from store.operations.imports.staging import StagedRow, Staging
from store.operations.imports.stored_records import StoredRecords
from store.operations.record_saver import PreparedRecord, RecordSaver

# Room for the ~2, ~3 that tell apart the keys of records with one id.
_MAX_SUFFIX_LENGTH = 10


class InferredRowPreparer(RowPreparer):
    """`earlier_fields` are the ids of the fields that the collection had before this import."""

    def __init__(
        self,
        stored: StoredRecords,
        collection: Collection,
        saver: RecordSaver,
        sheets: Sequence[MappedSheet],
        report: ImportReport,
        earlier_fields: Set[str],
        staging: Staging,
    ) -> None:
        super().__init__(stored, collection, saver, sheets, report)
        self._staging = staging
        # In an export each stored record is named, so a row that names none is new, even if it repeats an id.
        self._is_export = any(sheet.key_position is not None for sheet in sheets)
        self._fields_by_sheet = [_field_ids(sheet) for sheet in sheets]
        file_fields = frozenset().union(*self._fields_by_sheet)
        key_fields = {field.id for field in self._profile.key_fields}
        self._compared_fields = (file_fields & earlier_fields) - key_fields
        self._keyless_records = KeylessRecords(stored, collection.profile, earlier_fields)
        self._last_suffixes: dict[str, int] = {}
        # Those that the present batch of rows found stored, or has given out.
        self._used_keys: set[str] = set()

    def _find_stored(self, stems: list[str]) -> dict[str, list[Record]]:
        keys = {stem.removeprefix(EXPORTED_KEY) for stem in stems}
        by_key = self._stored.by_key(keys)
        self._used_keys = set(by_key)
        stored = defaultdict(list)
        for key, record in by_key.items():
            stored[EXPORTED_KEY + key].append(record)
        for record in self._stored.by_stem(stems):
            stored[record.stem].append(record)
        return stored

    def _prepare_group(self, rows: list[ParsedRow], stored: list[Record]) -> Iterator[PreparedRow]:
        first = rows[0].row
        has_exported_key = first.stem.startswith(EXPORTED_KEY)
        is_keyless = first.stem.removeprefix(EXPORTED_KEY).startswith(KEYLESS_STEM_PREFIX)
        trees = [tree for _, tree in rows]
        matches = match_rows(trees, stored, self._compared_fields, only_equal=self._is_export and not has_exported_key)
        for index, (row, tree) in enumerate(rows):
            prepared = self._prepare_row(row, tree, matches.get(index))
            if row is not first:
                self._warn_of_duplicate_id(row, first, prepared.record.key)
            elif is_keyless:
                self.keyless_count += 1
                self._warn_of_unusable_id(row, tree, prepared.record.key)
            elif prepared.is_change and not has_exported_key:
                self._warn_of_doubtful_match(row, tree, prepared, len(stored))
            yield PreparedRow(row, prepared)

    def _prepare_row(self, row: StagedRow, tree: Tree, stored: Record | None) -> PreparedRecord:
        if stored is None and not self._is_export:
            stored = self._keyless_records.claim(tree, self._fields_by_sheet[row.sheet])
        if stored is None:
            return self._prepare_creation(row, tree)
        return self._prepare_revision(row, tree, stored)

    def _prepare_creation(self, row: StagedRow, tree: Tree) -> PreparedRecord:
        prepared = self._saver.prepare_new(tree, self._make_key(row.stem, tree))
        record = prepared.record
        if record.stem.startswith(KEYLESS_STEM_PREFIX) and self._keyless_records.looks_withdrawn(tree):
            message = Message(
                "import.looks_withdrawn",
                'this looks like a withdrawn record, so "%(key)s" is kept as withdrawn.',
                key=record.key,
            )
            self._warn(row, message)
            return replace(prepared, record=replace(record, is_withheld=True))
        return prepared

    def _make_key(self, stem: str, tree: Tree) -> str:
        base = stem.removeprefix(EXPORTED_KEY)
        if base.startswith(KEYLESS_STEM_PREFIX):
            base = key_from_contents(tree, self._profile)
            is_taken = base in self._last_suffixes or self._saver.is_taken(base)
        else:
            is_taken = base in self._used_keys or self._staging.is_planned(base)
        key = base
        while is_taken:
            suffix = self._last_suffixes.get(base, 1) + 1
            self._last_suffixes[base] = suffix
            key = f"{base[: MAX_KEY_CHARACTERS - _MAX_SUFFIX_LENGTH]}~{suffix}"
            is_taken = self._saver.is_taken(key)
        self._used_keys.add(key)
        return key

    def _warn_of_duplicate_id(self, row: StagedRow, first: StagedRow, key: str) -> None:
        message = Message(
            "import.duplicate_id",
            'the id "%(id)s" is also in %(row)s. Both are kept; this one has the key "%(key)s".',
            id=row.stem.removeprefix(EXPORTED_KEY),
            row=self._describe_row(first),
            key=key,
        )
        self._warn(row, message)

    def _warn_of_unusable_id(self, row: StagedRow, tree: Tree, key: str) -> None:
        problem = validate_key(self._profile.key_of(tree) or key)
        if problem:
            message = Message(
                "import.kept_with_key",
                '%(problem)s The row is kept, with the key "%(key)s".',
                problem=problem.message,
                key=key,
            )
            self._warn(row, message)

    def _warn_of_doubtful_match(self, row: StagedRow, tree: Tree, prepared: PreparedRecord, stored_count: int) -> None:
        """`stored_count` is the number of stored records with this row's id."""
        key = prepared.record.key
        if prepared.stored is None:
            if stored_count or key != row.stem:
                message = Message(
                    "import.id_taken",
                    'another record has the id "%(id)s". This one is added as "%(key)s".',
                    id=row.stem,
                    key=key,
                )
                self._warn(row, message)
            return
        if stored_count > 1:
            message = Message(
                "import.ambiguous_id",
                '%(count)s records have the id "%(id)s". This row is taken for "%(key)s".',
                count=stored_count,
                id=row.stem,
                key=key,
            )
            self._warn(row, message)
            return
        agreement = compare_fields(tree, prepared.stored.tree, self._compared_fields)
        if agreement.same == 0 and agreement.different > 1:
            message = Message(
                "import.replaces_unlike",
                'this replaces "%(key)s", with which it has only the id in common. '
                "If the ids only number this file's rows, import it into a collection of its own.",
                key=key,
            )
            self._warn(row, message)


def _field_ids(sheet: MappedSheet) -> frozenset[str]:
    return frozenset(column.field.id for column in sheet.shape.columns)
