"""A record that a program sends: each field's label path, with its value."""

from collections.abc import Iterator, Mapping

from mappings.markup import clean
from mappings.messages import Message, message_of
from mappings.profiles.profile import Profile
from mappings.records.columns import MAX_REPEATS, Column, HeadingMatcher, column_at
from mappings.records.from_row import Cell, RowParser
from mappings.records.to_row import walk_values
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.tree import Place, Tree, first_place, values

_MAX_PROBLEMS = 50
_MAX_HEADING_CHARACTERS = 1000


def tree_from_cells(cells: Mapping[str, object], profile: Profile, stored: Tree | None) -> tuple[Tree, list[Problem]]:
    headings = HeadingMatcher(profile)
    stored_places = _places_by_field(stored or {}, profile)
    given: dict[tuple[Field, Place], Cell] = {}
    problems = []
    for whole_heading, value in cells.items():
        heading = whole_heading[:_MAX_HEADING_CHARACTERS]
        try:
            column = _find_column(headings, heading)
            for cell in _split_value(column, value, stored_places.get(column.field, [])):
                _add_cell(given, cell)
        except ValueError as error:
            problems.append(Problem(field=None, place=(), message=message_of(error), column_name=clean(heading)))
            if len(problems) == _MAX_PROBLEMS:
                break
    columns = [column for column, _ in given.values()]
    texts = [text for _, text in given.values()]
    return RowParser(profile, columns).parse(texts, stored), problems


def with_key_of(stored: Tree, entered: Tree, profile: Profile) -> Tree:
    """The address names the record, so a body may leave the key's fields out."""
    if profile.key_of(entered):
        return entered
    columns = []
    texts = []
    for field in dict.fromkeys(profile.key_fields):
        if not values(entered, field):
            stored_values = values(stored, field) or [""]
            columns.append(column_at(field, first_place(field)))
            texts.append(stored_values[0])
    return RowParser(profile, columns).parse(texts, entered)


def _places_by_field(tree: Tree, profile: Profile) -> dict[Field, list[Place]]:
    places: dict[Field, list[Place]] = {}
    for field, place, _ in walk_values(tree, profile.root):
        places.setdefault(field, []).append(place)
    return places


def _find_column(headings: HeadingMatcher, heading: str) -> Column:
    if column := headings.column(heading):
        return column
    if near := headings.nearest(heading):
        raise ValueError(
            Message("record.misspelt_field", 'the profile has no such field. Did you mean "%(near)s"?', near=near)
        )
    raise ValueError(Message("record.unknown_field", "the profile has no such field."))


def _add_cell(given: dict[tuple[Field, Place], Cell], cell: Cell) -> None:
    column, _ = cell
    if (column.field, column.place) in given:
        raise ValueError(Message("record.given_twice", "%(field)s is given twice. Keep one.", field=column.heading()))
    given[column.field, column.place] = cell


def _split_value(column: Column, value: object, stored_places: list[Place]) -> Iterator[Cell]:
    """A list fills the repeats of the field, or of its nearest group that repeats, and empties any further ones."""
    if not isinstance(value, list):
        yield column, _as_text(value)
        return
    step = _last_repeatable_step(column.field)
    if step is None or column.numbers[step]:
        yield column, _only_text(value)
        return
    if len(value) > MAX_REPEATS:
        raise ValueError(
            Message(
                "record.too_many_repeats",
                "this can repeat %(limit)s times at most. Give fewer values.",
                limit=MAX_REPEATS,
            )
        )
    stored_count = _count_repeats(column, step, stored_places)
    emptied = [None] * (stored_count - len(value))
    for number, item in enumerate(value + emptied, start=1):
        numbers = list(column.numbers)
        numbers[step] = number
        yield Column(column.field, tuple(numbers)), _as_text(item)


def _last_repeatable_step(field: Field) -> int | None:
    repeatable = [index for index, step in enumerate(field.lineage) if step.spec.repeatable]
    return max(repeatable, default=None)


def _count_repeats(column: Column, step: int, places: list[Place]) -> int:
    """How many repeats there are at that step, within the repeats above it that the column names. At least one."""
    count = 1
    for place in places:
        if place[:step] == column.place[:step]:
            count = max(count, place[step] + 1)
    return count


def _only_text(items: list[object]) -> str:
    if not items:
        return ""
    if len(items) > 1:
        raise ValueError(Message("record.one_value_only", "this is the place of one value. Give one."))
    return _as_text(items[0])


def _as_text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError(
            Message(
                "record.nested_value",
                "a value is a text, or a list of texts. Name a group's fields one by one, as in 尺寸-數值.",
            )
        )
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    text = str(value).replace("\r\n", "\n").replace("\r", "\n")
    return clean(text).strip()
