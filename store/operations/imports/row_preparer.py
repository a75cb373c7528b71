"""Turns groups of rows into records to be saved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace

from mappings.markup import clean
from mappings.messages import Message
from mappings.records.completion import completed
from mappings.records.validation import MAX_KEY_CHARACTERS, Problem, key_problem
from mappings.schema.tree import Tree, dumps
from mappings.sheets import Row
from store.collections.collections import Collection
from store.collections.records import Record, RecordState, with_keys, with_stems
from store.database import WriteTransaction
from store.operations.imports.keyless import KeylessRecords, key_from_contents
from store.operations.imports.layout import MappedSheet
from store.operations.imports.report import ImportNote, ImportReport
from store.operations.imports.shared_ids import agreement, pair
from store.operations.imports.staged_rows import StagedRow
from store.operations.record_saver import KEYLESS, PreparedRecord, RecordSaver, stem_of

# Marks the stem of a row that names its record by the key column of an export.
_NAMED = "\n="


@dataclass(frozen=True)
class PreparedRow:
    row: StagedRow
    prepared: PreparedRecord


class RowReader:
    def __init__(
        self,
        writing: WriteTransaction,
        collection: Collection,
        saver: RecordSaver,
        sheets: Sequence[MappedSheet],
        report: ImportReport,
        earlier_fields: Set[str],
    ):
        self._writing, self._collection, self._saver = writing, collection, saver
        self._profile = collection.profile
        self._sheets, self._report = sheets, report
        # In an export each stored record is named, so a row that names none is new, even if it repeats an id.
        self._is_export = any(sheet.key_place is not None for sheet in sheets)
        self._suffixes: dict[str, int] = {}
        self._used: set[str] = set()
        self._fields = [frozenset(column.field.id for column in sheet.shape.columns) for sheet in sheets]
        self._compared = (frozenset().union(*self._fields) & earlier_fields) - {
            each.id for each in self._profile.key_fields
        }
        self._keyless_records = KeylessRecords(writing, collection, earlier_fields)
        self.keyless = 0

    def staged(self, sheet_number: int, row: Row) -> StagedRow:
        sheet = self._sheets[sheet_number]
        cells = [cell if (cleaned := clean(cell)) is cell else cleaned.strip() for cell in row.cells]
        staged = StagedRow("", sheet_number, row.number, cells)
        for heading, before, after in zip(sheet.table.headings, row.cells, cells, strict=True):
            if before is not after:
                self._warn(
                    staged,
                    heading,
                    Message("import.control_characters", "control characters, which XML forbids, were taken out."),
                )
        named = cells[sheet.key_place] if sheet.key_place is not None else ""
        if named and not key_problem(named):
            return replace(staged, stem=_NAMED + named)
        return replace(staged, stem=stem_of(completed(self._entered(staged), self._profile), self._profile))

    def take(self, groups: Sequence[list[StagedRow]]) -> Iterator[PreparedRow]:
        stored = self._stored([group[0].stem for group in groups])
        for group in groups:
            rows = self._distinct(group)
            if self._profile.spec.inferred:
                yield from self._inferred(rows, stored[group[0].stem])
            else:
                yield from self._declared(rows, stored[group[0].stem])

    def _stored(self, stems: list[str]) -> dict[str, list[Record]]:
        found: dict[str, list[Record]] = defaultdict(list)
        by_key = with_keys(self._writing, self._collection, {stem.removeprefix(_NAMED) for stem in stems})
        self._used = set(by_key)
        for key, record in by_key.items():
            found[_NAMED + key if self._profile.spec.inferred else key].append(record)
        unnamed = [stem for stem in stems if self._profile.spec.inferred or stem.startswith(KEYLESS)]
        for record in with_stems(self._writing, self._collection, unnamed):
            found[record.stem].append(record)
        return found

    def _distinct(self, group: list[StagedRow]) -> list[tuple[StagedRow, Tree]]:
        if len(group) == 1:
            return [(group[0], self._entered(group[0]))]
        distinct: dict[str, tuple[StagedRow, Tree]] = {}
        for row in group:
            tree = self._entered(row)
            first, _ = distinct.setdefault(dumps(tree), (row, tree))
            if first is not row:
                self._report.unchanged += 1
                self._report.repeated += 1
                self._warn(
                    row,
                    None,
                    Message(
                        "import.duplicate_row", "this is the same as %(row)s, and counts once.", row=self._name(first)
                    ),
                )
        return list(distinct.values())

    def _declared(self, rows: list[tuple[StagedRow, Tree]], stored: list[Record]) -> Iterator[PreparedRow]:
        (first, tree), *others = rows
        yield PreparedRow(first, self._revision(first, tree, stored[0]) if stored else self._saver.creation(tree))
        field = self._profile.key_fields[0]
        for row, tree in others:
            message = Message(
                "import.duplicate_key",
                'the key "%(key)s" is also in %(row)s, with other values. Keep one, or change a key.',
                key=row.stem,
                row=self._name(first),
            )
            problem = Problem(field, (0,) * len(field.lineage), message)
            yield PreparedRow(row, PreparedRecord(Record(row.stem, row.stem, tree), None, [problem]))

    def _inferred(self, rows: list[tuple[StagedRow, Tree]], stored: list[Record]) -> Iterator[PreparedRow]:
        stem = rows[0][0].stem
        is_named, id = stem.startswith(_NAMED), stem.removeprefix(_NAMED)
        only_equal = self._is_export and not is_named
        paired = pair([tree for _, tree in rows], stored, self._compared, only_equal=only_equal)
        for at, (row, tree) in enumerate(rows):
            record = paired.get(at)
            if record is None and not self._is_export:
                record = self._keyless_records.claim(tree, self._fields[row.sheet])
            prepared = self._revision(row, tree, record) if record else self._creation(row, tree)
            key = prepared.record.key
            if at:
                self._warn(
                    row,
                    None,
                    Message(
                        "import.duplicate_id",
                        'the id "%(id)s" is also in %(row)s. Both are kept; this one has the key "%(key)s".',
                        id=id,
                        row=self._name(rows[0][0]),
                        key=key,
                    ),
                )
            elif id.startswith(KEYLESS):
                self._count_keyless(row, tree, key)
            elif prepared.is_change and not is_named:
                self._warn_of_doubt(row, tree, prepared, len(stored))
            yield PreparedRow(row, prepared)

    def _creation(self, row: StagedRow, tree: Tree) -> PreparedRecord:
        prepared = self._saver.creation(tree, self._new_key(row.stem, tree))
        if not (prepared.record.stem.startswith(KEYLESS) and self._keyless_records.looks_withdrawn(tree)):
            return prepared
        self._warn(
            row,
            None,
            Message(
                "import.looks_withdrawn",
                'this looks like a withdrawn record, so "%(key)s" is kept as withdrawn.',
                key=prepared.record.key,
            ),
        )
        return replace(prepared, record=replace(prepared.record, is_withheld=True))

    def _count_keyless(self, row: StagedRow, tree: Tree, key: str) -> None:
        self.keyless += 1
        if problem := key_problem(self._profile.key_of(tree) or key):
            self._warn(
                row,
                None,
                Message(
                    "import.kept_with_key",
                    '%(problem)s The row is kept, with the key "%(key)s".',
                    problem=problem.message,
                    key=key,
                ),
            )

    def _warn_of_doubt(self, row: StagedRow, tree: Tree, prepared: PreparedRecord, namesakes: int) -> None:
        key = prepared.record.key
        if prepared.stored is None:
            if namesakes or key != row.stem:
                self._warn(
                    row,
                    None,
                    Message(
                        "import.id_taken",
                        'another record has the id "%(id)s". This one is added as "%(key)s".',
                        id=row.stem,
                        key=key,
                    ),
                )
            return
        same, different = agreement(tree, prepared.stored.tree, self._compared)
        if namesakes > 1:
            self._warn(
                row,
                None,
                Message(
                    "import.ambiguous_id",
                    '%(count)s records have the id "%(id)s". This row is taken for "%(key)s".',
                    count=namesakes,
                    id=row.stem,
                    key=key,
                ),
            )
        elif different > 1 and not same:
            self._warn(
                row,
                None,
                Message(
                    "import.replaces_unlike",
                    'this replaces "%(key)s", with which it has only the id in common. '
                    "If the ids only number this file's rows, import it into a collection of its own.",
                    key=key,
                ),
            )

    def _revision(self, row: StagedRow, alone: Tree, stored: Record) -> PreparedRecord:
        # Repeats close up when they are stored, so a row with gaps would not fall on the same places twice.
        if completed(alone, self._profile, stored.tree) == stored.tree:
            return (
                self._saver.revision(stored.tree, stored)
                if stored.state is RecordState.DELETED
                else PreparedRecord(stored, stored)
            )
        return self._saver.revision(self._entered(row, stored.tree), stored)

    def _new_key(self, stem: str, tree: Tree) -> str:
        wanted = stem.removeprefix(_NAMED)
        if wanted.startswith(KEYLESS):
            wanted = key_from_contents(tree, self._profile)
            is_free = wanted not in self._suffixes and not self._saver.is_taken(wanted)
        else:
            is_free = wanted not in self._used
        key = wanted
        while not is_free:
            self._suffixes[wanted] = self._suffixes.get(wanted, 1) + 1
            key = f"{wanted[: MAX_KEY_CHARACTERS - 10]}~{self._suffixes[wanted]}"
            is_free = not self._saver.is_taken(key)
        self._used.add(key)
        return key

    def _entered(self, row: StagedRow, stored: Tree | None = None) -> Tree:
        sheet = self._sheets[row.sheet]
        return sheet.shape.entered([row.cells[place] for place in sheet.places], stored)

    def _name(self, row: StagedRow) -> str:
        sheet = self._sheets[row.sheet].name
        if sheet:
            return Message("import.row_of_sheet", 'row %(number)s of "%(sheet)s"', number=row.number, sheet=sheet)
        return Message("import.row", "row %(number)s", number=row.number)

    def _warn(self, row: StagedRow, column: str | None, message: str) -> None:
        self._report.warn(ImportNote(row.number, column, message, self._sheets[row.sheet].name))
