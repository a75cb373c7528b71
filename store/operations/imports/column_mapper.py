"""Decides what each column of a workbook is: by a declared profile, or by inferring one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from mappings.labels import loosely
from mappings.markup import clean
from mappings.messages import Message
from mappings.profiles import inference
from mappings.profiles.profile import Profile
from mappings.records.columns import KEY_COLUMN, PROBLEM_COLUMN, Column, Headings
from mappings.records.from_row import RowShape
from mappings.refusal import Refusal
from mappings.sheets import Table
from store.operations.imports.permissions import check_public_fields_stay
from store.operations.imports.report import ColumnUse, ImportNote, ImportReport

IGNORE = "ignore"
LEFT_OUT, UNKNOWN, SUPPLIED = "left out, as asked", "not in the profile", "filled in by the system"
_SAMPLE_ROWS = 200
_LONGEST_EXAMPLE = 60


@dataclass(frozen=True)
class MappedSheet:
    """A table, with the place in its rows of each column that is taken."""

    table: Table
    name: str | None
    shape: RowShape
    places: Sequence[int]
    key_place: int | None = None

    def heading_of(self, column: Column) -> str | None:
        same = (
            at for at, each in enumerate(self.shape.columns) if (each.field, each.place) == (column.field, column.place)
        )
        return next((self.table.headings[self.places[at]] for at in same), None)


class Layout:
    """`assigned` is what --map said: a column's heading, and the field that it is."""

    def __init__(
        self,
        profile: Profile | None,
        assigned: Mapping[str, str],
        report: ImportReport,
        *,
        may_change_public: bool = True,
        takes_system_values: bool = True,
    ) -> None:
        self._profile = profile
        self._may_change_public, self._takes_system_values = may_change_public, takes_system_values
        self._examples: dict[str, str] = {}
        self._headings = Headings(profile) if profile else None
        self._declared = self._headings if profile and not profile.spec.inferred else None
        self._given = dict(assigned)
        self._assigned = {loosely(column): field for column, field in assigned.items()}
        self._report = report
        self._earlier = {spec.zh for spec in profile.spec.fields} if profile and profile.spec.inferred else set()

    def recognises(self, heading: str) -> bool:
        if loosely(heading) in self._assigned or _is_ours(heading):
            return True
        if self._headings and self._headings.column(heading):
            return True
        return not self._declared and inference.role_of_heading(heading) is not None

    def lay_out(self, tables: Sequence[Table]) -> tuple[Profile, list[MappedSheet]]:
        self._check_assignments(tables)
        named = {table: table.name if len(tables) > 1 else None for table in tables}
        taken = {table: named[table] for table in self._with_records(tables)}
        for table in taken:
            self._note_examples(table)
        if self._profile and self._declared:
            return self._profile, [self._declared_sheet(self._profile, self._declared, *each) for each in taken.items()]
        profile = self._profile
        for table in taken:
            profile = self._grown(profile, table)
        assert profile
        if not self._may_change_public:
            check_public_fields_stay(self._profile, profile)
        self._warn_of_what_stays_public(profile)
        sheets = [self._inferred_sheet(profile, *each) for each in taken.items()]
        places = {label: at for at, label in enumerate(self._examples)}
        self._report.columns.sort(key=lambda use: places.get(loosely(use.column), 0))
        return profile, sheets

    def _note_examples(self, table: Table) -> None:
        rows = list(islice(table.rows(), _SAMPLE_ROWS))
        for place, label in enumerate(self._labels(table)):
            example = next((row.cells[place] for row in rows if row.cells[place]), "")
            self._examples[loosely(label)] = self._examples.get(loosely(label)) or example[:_LONGEST_EXAMPLE]

    def _warn_of_what_stays_public(self, profile: Profile) -> None:
        now = {spec.id: spec.role for spec in profile.spec.fields}
        for spec in self._profile.spec.fields if self._profile else ():
            if spec.role and self._assigned.get(loosely(spec.zh)) == IGNORE:
                self._warn(
                    Message(
                        "import.column_still_public", 'What "%(column)s" held before is still public.', column=spec.zh
                    ),
                    f'To hide it, pass --map "{spec.zh}=staff".',
                )
            elif spec.role == "id" and not now[spec.id]:
                self._warn(
                    Message(
                        "import.values_in_keys",
                        'The values of "%(column)s" remain in the keys and addresses of the stored records. '
                        "To hide them, import into a new collection and remove this one.",
                        column=spec.zh,
                    )
                )

    def _check_assignments(self, tables: Sequence[Table]) -> None:
        present = [label for table in tables for label in self._labels(table)]
        for column in self._given:
            if loosely(column) not in map(loosely, present):
                raise Refusal(f'--map: the file has no column "{column}". Its columns are: {", ".join(present)}.')

    def _with_records(self, tables: Sequence[Table]) -> Sequence[Table]:
        """A cover or a sheet of instructions has no known heading; a list of donors may have "id" and "name"."""
        known = [table for table in tables if any(map(self.recognises, table.headings))]
        if not known and not self._declared:
            self._warn(
                Message(
                    "import.no_known_heading",
                    "No heading is a known one. If the first row is a record, put a row of headings above it.",
                )
            )
        known = [table for table in known if not inference.lists_people(table.headings)] or known
        titled = [table for table in known if self._declared or "title" in map(self._role, table.headings)]
        taken = titled or known or tables
        for table in tables:
            if table not in taken:
                cure = f'Import it alone with --sheet "{table.name}" if it holds records.'
                self._warn(
                    Message(
                        "import.sheet_left_out",
                        'The sheet "%(sheet)s" was left out: its headings are not those of records.',
                        sheet=table.name,
                    ),
                    cure,
                )
        return taken

    def _role(self, heading: str) -> str | None:
        if (asked := self._assigned.get(loosely(heading))) is not None:
            return asked if asked == IGNORE else inference.role_named(asked)
        known = self._headings.column(heading) if self._headings else None
        return known.field.spec.role if known else inference.role_of_heading(heading)

    def _labels(self, table: Table) -> list[str]:
        return inference.distinct((" ".join(clean(heading).split()) for heading in table.headings), self._earlier)

    def _kept(self, table: Table) -> Iterator[tuple[int, str]]:
        for place, label in enumerate(self._labels(table)):
            if self._assigned.get(loosely(label)) == IGNORE:
                self._use(ColumnUse(label, None, LEFT_OUT, "none"))
            elif not _is_ours(label):
                yield place, label

    def _grown(self, profile: Profile | None, table: Table) -> Profile:
        rows = list(islice(table.rows(), _SAMPLE_ROWS))
        samples = {label: [row.cells[place] for row in rows] for place, label in self._kept(table)}
        if not samples:
            raise Refusal(
                Message(
                    "import.no_columns",
                    "The file has no column left to import. Check its header row, and what is left out.",
                )
            )
        asked = {
            label: inference.role_named(self._assigned[key])
            for label in samples
            if (key := loosely(label)) in self._assigned
        }
        return inference.infer_profile(samples, self._kept_for_staff(samples) | asked, profile)

    def _kept_for_staff(self, labels: Iterable[str]) -> dict[str, str]:
        """The new columns of someone who may not make one public."""
        earlier = set(map(loosely, self._earlier))
        new = [] if self._may_change_public else [label for label in labels if loosely(label) not in earlier]
        for label in filter(inference.role_of_heading, new):
            message = Message(
                "import.new_column", "this column is new, so it is for staff only. An administrator can make it public."
            )
            self._report.warn(ImportNote(None, label, message))
        return dict.fromkeys(new, inference.STAFF)

    def _inferred_sheet(self, profile: Profile, table: Table, name: str | None) -> MappedSheet:
        fields = {loosely(field.spec.zh): field for field in profile.leaves}
        kept = {place: fields[loosely(label)] for place, label in self._kept(table)}
        for field in kept.values():
            means = inference.roles()[field.spec.role].means if field.spec.role else "kept for staff only"
            self._use(ColumnUse(field.spec.zh, field.spec.role, means, field.spec.visibility))
        key_place = next((at for at, heading in enumerate(table.headings) if loosely(heading) == KEY_COLUMN), None)
        columns = [Column(field, (None,)) for field in kept.values()]
        return MappedSheet(table, name, RowShape(profile, columns), list(kept), key_place)

    def _declared_sheet(self, profile: Profile, headings: Headings, table: Table, name: str | None) -> MappedSheet:
        kept: dict[int, Column] = {}
        strange: dict[int, str] = {}
        for place, label in self._kept(table):
            heading = table.headings[place]
            column = headings.column(self._assigned.get(loosely(label), heading))
            if column is None:
                strange[place] = self._assigned.get(loosely(label), heading)
                self._use(ColumnUse(label, None, UNKNOWN, "none"))
            elif column.field.spec.system and not (self._takes_system_values or column.field in profile.key_fields):
                self._use(ColumnUse(label, None, SUPPLIED, "none"))
            elif free := _first_free(column, list(kept.values())):
                kept[place] = free
                self._use(ColumnUse(label, free.field.path, free.heading(), free.field.spec.visibility))
            else:
                self._use(ColumnUse(label, column.field.path, column.heading(), column.field.spec.visibility))
                message = Message(
                    "import.two_columns",
                    "two columns are %(field)s, which cannot repeat. Remove one.",
                    field=column.heading(),
                )
                self._report.fail(ImportNote(None, heading, message, name))
        self._report_strange(headings, table, name, strange)
        return MappedSheet(table, name, RowShape(profile, list(kept.values())), list(kept))

    def _report_strange(self, headings: Headings, table: Table, name: str | None, strange: Mapping[int, str]) -> None:
        filled = {place for row in (table.rows() if strange else ()) for place in strange if row.cells[place]}
        for place, wanted in strange.items():
            heading, near = table.headings[place], headings.nearest(wanted)
            if place not in filled and wanted == heading:
                message = Message(
                    "import.unknown_empty_column", "the profile has no such field, and the column is empty."
                )
                self._report.warn(ImportNote(None, heading, message, name))
                continue
            message = Message("import.unknown_column", 'the profile has no field "%(field)s".', field=wanted)
            if near:
                message = Message(
                    "import.did_you_mean", '%(problem)s Did you mean "%(field)s"?', problem=message, field=near
                )
            cure = f'Correct the heading, assign it with --map "{heading}=FIELD", or pass --map "{heading}={IGNORE}".'
            self._report.fail(ImportNote(None, heading, message, name, command=cure))

    def _use(self, use: ColumnUse) -> None:
        use = replace(use, example=self._examples.get(loosely(use.column), ""))
        if use not in self._report.columns:
            self._report.columns.append(use)

    def _warn(self, message: str, command: str = "") -> None:
        self._report.warn(ImportNote(None, None, message, command=command))


def _is_ours(heading: str) -> bool:
    return loosely(heading) in (KEY_COLUMN, PROBLEM_COLUMN)


def _first_free(column: Column, taken: Sequence[Column]) -> Column | None:
    """A heading that is written twice means the next repeat of the field, or of its nearest group that repeats."""
    used = {each.place for each in taken if each.field is column.field}
    step = max((at for at, each in enumerate(column.field.lineage) if each.spec.repeatable), default=None)
    if column.place in used and (step is None or column.numbers[step]):
        return None
    while step is not None and column.place in used:
        column = Column(column.field, (*column.numbers[:step], column.place[step] + 2, *column.numbers[step + 1 :]))
    return column
