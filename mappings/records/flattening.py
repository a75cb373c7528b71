"""A record as cells: the reverse of `entry`."""

from collections.abc import Iterator

from mappings.profiles.fields import Field
from mappings.profiles.profile import Profile
from mappings.records.columns import Column, column_at
from mappings.records.entry import SEPARATORS
from mappings.records.tree import Tree

Place = tuple[int, ...]


def placed_values(tree: Tree, group: Field, above: Place = ()) -> Iterator[tuple[Field, Place, str]]:
    for field in group.children.values():
        for repeat, entry in enumerate(tree.get(field.id, ())):
            if field.children:
                yield from placed_values(entry, field, (*above, repeat))
            else:
                yield field, (*above, repeat), entry


def needs_number(field: Field, text: str) -> bool:
    """Whether the text, under a heading with no number, could be taken for several values."""
    return field.repeats and SEPARATORS.search(text) is not None


def column_for(field: Field, place: Place, *, is_numbered: bool) -> Column:
    """[1] is left out, unless it must show that each cell is one value."""
    if not is_numbered:
        return column_at(field, place)
    steps = zip(field.lineage, place, strict=True)
    return Column(field, tuple(repeat + 1 if step.spec.repeatable else None for step, repeat in steps))


def cells_of(tree: Tree, profile: Profile, language: str = "zh") -> dict[str, str]:
    placed = list(placed_values(tree, profile.root))
    numbered = {field for field, _, text in placed if needs_number(field, text)}
    return {column_for(field, at, is_numbered=field in numbered).heading(language): text for field, at, text in placed}
