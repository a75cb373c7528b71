"""Records as rows of cells: the reverse of `from_row`."""

from collections import Counter
from collections.abc import Iterator

from mappings.profiles.profile import Profile
from mappings.records.columns import Column, column_at
from mappings.records.from_row import SEPARATORS
from mappings.schema.fields import Field
from mappings.schema.tree import Place, Tree


def walk_values(tree: Tree, group: Field, above: Place = ()) -> Iterator[tuple[Field, Place, str]]:
    """Each value of the tree, with its field and its place."""
    for field in group.children.values():
        for repeat, entry in enumerate(tree.get(field.id, ())):
            if field.children:
                yield from walk_values(entry, field, (*above, repeat))
            else:
                yield field, (*above, repeat), entry


class ColumnLayout:
    """Columns for every field of a profile, with as many repeats as the records that it has measured need."""

    def __init__(self, profile: Profile) -> None:
        self._root = profile.root
        self._repeat_counts: Counter[tuple[Field, Place]] = Counter()
        self._numbered_fields: set[Field] = set()

    def measure(self, tree: Tree) -> None:
        for field, place, text in walk_values(tree, self._root):
            for depth, step in enumerate(field.lineage):
                above = place[:depth]
                self._repeat_counts[step, above] = max(self._repeat_counts[step, above], place[depth] + 1)
            # Under a heading with no number, this would be taken for several values.
            if field.repeats and SEPARATORS.search(text):
                self._numbered_fields.add(field)

    def columns(self) -> Iterator[Column]:
        return self._group_columns(self._root, above=())

    def _group_columns(self, group: Field, above: Place) -> Iterator[Column]:
        for field in group.children.values():
            count = max(self._repeat_counts[field, above], 1)
            for repeat in range(count):
                place = (*above, repeat)
                if field.children:
                    yield from self._group_columns(field, place)
                elif field in self._numbered_fields:
                    yield _numbered_column(field, place)
                else:
                    yield column_at(field, place)


def _numbered_column(field: Field, place: Place) -> Column:
    """With a number at each step that can repeat, even for the first repeat."""
    numbers: list[int | None] = []
    for step, repeat in zip(field.lineage, place, strict=True):
        if step.spec.repeatable:
            numbers.append(repeat + 1)
        else:
            numbers.append(None)
    return Column(field, tuple(numbers))


def record_cells(tree: Tree, profile: Profile, language: str = "zh") -> dict[str, str]:
    """One record's filled cells, by heading."""
    layout = ColumnLayout(profile)
    layout.measure(tree)
    texts = {(field, place): text for field, place, text in walk_values(tree, profile.root)}
    cells = {}
    for column in layout.columns():
        if text := texts.get((column.field, column.place)):
            cells[column.heading(language)] = text
    return cells
