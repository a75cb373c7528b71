"""Records as rows of cells: the reverse of `entry`."""

from collections import Counter
from collections.abc import Iterator

from mappings.profiles.profile import Profile
from mappings.records.columns import Column, column_at
from mappings.records.from_row import SEPARATORS
from mappings.schema.fields import Field
from mappings.schema.tree import Tree

Place = tuple[int, ...]


def placed_values(tree: Tree, group: Field, above: Place = ()) -> Iterator[tuple[Field, Place, str]]:
    for field in group.children.values():
        for repeat, entry in enumerate(tree.get(field.id, ())):
            if field.children:
                yield from placed_values(entry, field, (*above, repeat))
            else:
                yield field, (*above, repeat), entry


class ColumnLayout:
    """Columns for every field of a profile, with as many repeats as the records that it has measured need."""

    def __init__(self, profile: Profile) -> None:
        self._root = profile.root
        self._repeats: Counter[tuple[Field, Place]] = Counter()
        self._numbered: set[Field] = set()

    def measure(self, tree: Tree) -> None:
        for field, place, text in placed_values(tree, self._root):
            for depth, step in enumerate(field.lineage):
                self._repeats[step, place[:depth]] = max(self._repeats[step, place[:depth]], place[depth] + 1)
            # Under a heading with no number, this would be taken for several values.
            if field.repeats and SEPARATORS.search(text):
                self._numbered.add(field)

    def columns(self, group: Field | None = None, above: Place = ()) -> Iterator[Column]:
        for field in (group or self._root).children.values():
            for repeat in range(self._repeats[field, above] or 1):
                place = (*above, repeat)
                yield from self.columns(field, place) if field.children else [self._column(field, place)]

    def _column(self, field: Field, place: Place) -> Column:
        if field not in self._numbered:
            return column_at(field, place)
        steps = zip(field.lineage, place, strict=True)
        return Column(field, tuple(repeat + 1 if step.spec.repeatable else None for step, repeat in steps))


def cells_of(tree: Tree, profile: Profile, language: str = "zh") -> dict[str, str]:
    """One record's filled cells, by heading."""
    grid = ColumnLayout(profile)
    grid.measure(tree)
    filled = {(field, place): text for field, place, text in placed_values(tree, profile.root)}
    return {each.heading(language): text for each in grid.columns() if (text := filled.get((each.field, each.place)))}
