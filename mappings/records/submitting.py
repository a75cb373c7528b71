"""A record that a program sends: each field's label path, with its value."""

from collections.abc import Iterator, Mapping

from mappings.markup import clean
from mappings.profiles.profile import Profile
from mappings.records.columns import MOST_REPEATS, Column, Headings
from mappings.records.entry import RowShape
from mappings.records.tree import Tree
from mappings.records.validation import Problem


def tree_from_cells(cells: Mapping[str, object], profile: Profile, stored: Tree | None) -> tuple[Tree, list[Problem]]:
    headings, problems = Headings(profile), []
    texts: dict[Column, str] = {}
    for heading, value in cells.items():
        try:
            column = headings.column(heading)
            if column is None:
                near = headings.nearest(heading)
                raise ValueError("the profile has no such field." + (f' Did you mean "{near}"?' if near else ""))
            for each, text in _texts(column, value):
                if any(
                    (each.field, each.place) == (other.field, other.place)
                    for other in texts
                    if other.field is each.field
                ):
                    raise ValueError(f"{each.heading()} is given twice. Keep one.")
                texts[each] = text
        except ValueError as error:
            problems.append(Problem(None, (), str(error), column_name=clean(heading)))
    return RowShape(profile, list(texts)).entered(list(texts.values()), stored), problems


def _texts(column: Column, value: object) -> Iterator[tuple[Column, str]]:
    """A list fills the repeats of the field, or of its nearest group that repeats."""
    if not isinstance(value, list):
        yield column, _text(value)
        return
    step = max((at for at, each in enumerate(column.field.lineage) if each.spec.repeatable), default=None)
    if len(value) > (1 if step is None else MOST_REPEATS):
        raise ValueError("this cannot repeat so often. Give one value.")
    for number, each in enumerate(value or [None], 1):
        numbers = column.numbers if step is None else (*column.numbers[:step], number, *column.numbers[step + 1 :])
        yield Column(column.field, numbers), _text(each)


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise ValueError("a value is a text, or a list of texts. Name a group's fields one by one, as in 尺寸-數值.")
    text = "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
    return clean(text.replace("\r\n", "\n").replace("\r", "\n")).strip()
