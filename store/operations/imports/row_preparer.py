"""Turns rows into records that are ready to be saved.

A row's stem is its id or, if it has none, a digest of its contents. Rows with one stem are prepared together.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mappings.markup import clean
from mappings.messages import Message
from mappings.records.completion import complete_record
from mappings.records.validation import Problem, validate_key
from mappings.schema.tree import Tree, dumps
from mappings.sheets import Row
from store.collections.collections import Collection
from store.collections.records import Record, RecordState
from store.collections.stems import KEYLESS_STEM_PREFIX, record_stem
from store.operations.imports.column_mapper import MappedSheet
from store.operations.imports.report import ImportNote, ImportReport
from store.operations.imports.staging import StagedRow
from store.operations.imports.stored_records import StoredRecords
from store.operations.record_saver import PreparedRecord, RecordSaver

# Starts the stem of a row that names its record in the key column of an export.
EXPORTED_KEY = "\n="


class ParsedRow(NamedTuple):
    row: StagedRow
    tree: Tree


@dataclass(frozen=True)
class PreparedRow:
    staged: StagedRow
    prepared: PreparedRecord


class RowPreparer(ABC):
    """What is the same for a declared profile and an inferred one."""

    def __init__(
        self,
        stored: StoredRecords,
        collection: Collection,
        saver: RecordSaver,
        sheets: Sequence[MappedSheet],
        report: ImportReport,
    ) -> None:
        self._stored = stored
        self._profile = collection.profile
        self._saver = saver
        self._sheets = sheets
        self._report = report
        # The rows whose keys were made from their contents.
        self.keyless_count = 0

    def stage(self, sheet_index: int, row: Row) -> StagedRow:
        sheet = self._sheets[sheet_index]
        cells = self._clean_cells(sheet, row)
        return StagedRow(stem=self._find_stem(sheet, cells), sheet=sheet_index, number=row.number, cells=cells)

    def prepare(self, groups: Sequence[list[StagedRow]]) -> Iterator[PreparedRow]:
        """Each group holds the rows with one stem."""
        stems = [group[0].stem for group in groups]
        stored = self._find_stored(stems)
        for stem, group in zip(stems, groups, strict=True):
            yield from self._prepare_group(self._drop_duplicates(group), stored.get(stem, []))

    @abstractmethod
    def _find_stored(self, stems: list[str]) -> dict[str, list[Record]]:
        """By stem, the stored records that a row with that stem may be."""

    @abstractmethod
    def _prepare_group(self, rows: list[ParsedRow], stored: list[Record]) -> Iterator[PreparedRow]: ...

    def _clean_cells(self, sheet: MappedSheet, row: Row) -> list[str]:
        cells = []
        for heading, cell in zip(sheet.table.headings, row.cells, strict=True):
            cleaned = clean(cell)
            if cleaned != cell:
                cleaned = cleaned.strip()
                message = Message("import.control_characters", "control characters, which XML forbids, were taken out.")
                self._report.add_warning(ImportNote(row=row.number, column=heading, message=message, sheet=sheet.name))
            cells.append(cleaned)
        return cells

    def _find_stem(self, sheet: MappedSheet, cells: list[str]) -> str:
        if sheet.key_position is not None:
            key = cells[sheet.key_position]
            if key and not validate_key(key):
                return EXPORTED_KEY + key
        tree = complete_record(_parse_cells(sheet, cells), self._profile)
        return record_stem(tree, self._profile)

    def _drop_duplicates(self, group: list[StagedRow]) -> list[ParsedRow]:
        if len(group) == 1:
            return [ParsedRow(group[0], self._parse(group[0]))]
        by_content: dict[str, ParsedRow] = {}
        for row in group:
            tree = self._parse(row)
            content = dumps(tree)
            if content not in by_content:
                by_content[content] = ParsedRow(row, tree)
                continue
            self._report.unchanged += 1
            self._report.repeated += 1
            first = self._describe_row(by_content[content].row)
            self._warn(row, Message("import.duplicate_row", "this is the same as %(row)s, and counts once.", row=first))
        return list(by_content.values())

    def _prepare_revision(self, row: StagedRow, tree: Tree, stored: Record) -> PreparedRecord:
        if stored.state is RecordState.DELETED:
            # The row may be of another object, so an absent column is not filled from the deleted one.
            return self._saver.prepare_revision(tree, stored)
        # Repeats close up when they are stored, so a row with gaps would not fall on the same places twice.
        # Whether it changes anything is therefore judged by `tree`, which was parsed without the stored record.
        if complete_record(tree, self._profile, stored.tree) != stored.tree:
            return self._saver.prepare_revision(self._parse(row, stored.tree), stored)
        return PreparedRecord(stored, stored)

    def _parse(self, row: StagedRow, stored: Tree | None = None) -> Tree:
        return _parse_cells(self._sheets[row.sheet], row.cells, stored)

    def _describe_row(self, row: StagedRow) -> Message:
        sheet_name = self._sheets[row.sheet].name
        if sheet_name:
            return Message("import.row_of_sheet", 'row %(number)s of "%(sheet)s"', number=row.number, sheet=sheet_name)
        return Message("import.row", "row %(number)s", number=row.number)

    def _warn(self, row: StagedRow, message: Message) -> None:
        sheet_name = self._sheets[row.sheet].name
        self._report.add_warning(ImportNote(row=row.number, column=None, message=message, sheet=sheet_name))


class DeclaredRowPreparer(RowPreparer):
    """Under a declared profile a row's id is its record's key, and a second row with that id is an error."""

    def _find_stored(self, stems: list[str]) -> dict[str, list[Record]]:
        stored = defaultdict(list)
        for key, record in self._stored.by_key(set(stems)).items():
            stored[key].append(record)
        keyless_stems = [stem for stem in stems if stem.startswith(KEYLESS_STEM_PREFIX)]
        for record in self._stored.by_stem(keyless_stems):
            stored[record.stem].append(record)
        return stored

    def _prepare_group(self, rows: list[ParsedRow], stored: list[Record]) -> Iterator[PreparedRow]:
        first, *others = rows
        if stored:
            yield PreparedRow(first.row, self._prepare_revision(first.row, first.tree, stored[0]))
        else:
            yield PreparedRow(first.row, self._saver.prepare_new(first.tree))
        for row, tree in others:
            yield PreparedRow(row, self._reject_duplicate_key(row, tree, first.row))

    def _reject_duplicate_key(self, row: StagedRow, tree: Tree, first: StagedRow) -> PreparedRecord:
        message = Message(
            "import.duplicate_key",
            'the key "%(key)s" is also in %(row)s, with other values. Keep one, or change a key.',
            key=row.stem,
            row=self._describe_row(first),
        )
        key_field = self._profile.key_fields[0]
        first_repeat = (0,) * len(key_field.lineage)
        record = Record(key=row.stem, stem=row.stem, tree=tree)
        return PreparedRecord(record, stored=None, problems=[Problem(key_field, first_repeat, message)])


def _parse_cells(sheet: MappedSheet, cells: list[str], stored: Tree | None = None) -> Tree:
    return sheet.shape.parse([cells[position] for position in sheet.positions], stored)
