"""A record that a program sends: each field's label path, with its value."""

from collections.abc import Iterator, Mapping

from mappings.markup import clean
from mappings.profiles.profile import Profile
from mappings.records.columns import MAX_REPEATS, Column, Headings, column_at
from mappings.records.from_row import Cell, RowShape
from mappings.records.to_row import Place, placed_values
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, values

_MAX_PROBLEMS, _LONGEST_HEADING = 50, 1000


def tree_from_cells(cells: Mapping[str, object], profile: Profile, stored: Tree | None) -> tuple[Tree, list[Problem]]:
    headings, problems = Headings(profile), []
    given: dict[tuple[Field, Place], Cell] = {}
    filled = [(field, place) for field, place, _ in placed_values(stored or {}, profile.root)]
    for heading, value in cells.items():
        try:
            column = _column(headings, heading[:_LONGEST_HEADING])
            for each, text in _texts(column, value, [place for field, place in filled if field is column.field]):
                if (each.field, each.place) in given:
                    raise ValueError(f"{each.heading()} is given twice. Keep one.")
                given[each.field, each.place] = each, text
        except ValueError as error:
            problems.append(Problem(None, (), str(error), column_name=clean(heading[:_LONGEST_HEADING])))
            if len(problems) == _MAX_PROBLEMS:
                break
    texts = dict(given.values())
    return RowShape(profile, list(texts)).entered(list(texts.values()), stored), problems


def with_key_of(stored: Tree, entered: Tree, profile: Profile) -> Tree:
    """The address names the record, so a body may leave the key's fields out."""
    if profile.key_of(entered):
        return entered
    missing = [each for each in dict.fromkeys(profile.key_fields) if not values(entered, each)]
    columns = [column_at(each, (0,) * len(each.lineage)) for each in missing]
    return RowShape(profile, columns).entered([next(iter(values(stored, each)), "") for each in missing], entered)


def _column(headings: Headings, heading: str) -> Column:
    if column := headings.column(heading):
        return column
    near = headings.nearest(heading)
    raise ValueError("the profile has no such field." + (f' Did you mean "{near}"?' if near else ""))


def _texts(column: Column, value: object, filled: list[Place]) -> Iterator[Cell]:
    """A list fills the repeats of the field, or of its nearest group that repeats, and empties any further ones."""
    step = max((at for at, each in enumerate(column.field.lineage) if each.spec.repeatable), default=None)
    if not isinstance(value, list):
        yield column, _text(value)
    elif step is None or column.numbers[step]:
        if len(value) > 1:
            raise ValueError("this is the place of one value. Give one.")
        yield column, _text(value[0] if value else None)
    elif len(value) > MAX_REPEATS:
        raise ValueError(f"this can repeat {MAX_REPEATS} times at most. Give fewer values.")
    else:
        earlier = max((each[step] + 1 for each in filled if each[:step] == column.place[:step]), default=1)
        for number, each in enumerate([*value, *[None] * (earlier - len(value))], 1):
            yield Column(column.field, (*column.numbers[:step], number, *column.numbers[step + 1 :])), _text(each)


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError("a value is a text, or a list of texts. Name a group's fields one by one, as in 尺寸-數值.")
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n")).strip()
