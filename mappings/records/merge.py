"""Two people's edits of one version, put together."""

from typing import Any

from mappings.schema.fields import Field
from mappings.schema.tree import Tree, pruned


def merged(base: Tree, mine: Tree, theirs: Tree, group: Field) -> Tree:
    """Each field as whoever changed it left it. Where both did, mine; theirs stays in the record's history."""
    result: Tree = {}
    for field in group.children.values():
        was, own, other = (each.get(field.id, []) for each in (base, mine, theirs))
        if field.children and not field.spec.repeatable:
            was, own, other = (each or [{}] for each in (was, own, other))
        if own == was or other == was:
            result[field.id] = other if own == was else own
        elif field.children and len(was) == len(own) == len(other):
            result[field.id] = [merged(*each, field) for each in zip(was, own, other, strict=True)]
        else:
            result[field.id] = _repeats(was, own, other) if field.spec.repeatable else own
    return pruned(result)


def _repeats(was: list[Any], own: list[Any], other: list[Any]) -> list[Any]:
    """Mine, where a repeat that only the other changed gives way to the changed one."""
    added = iter([each for each in other if each not in was and each not in own])
    kept = [next(added, "") if each in was and each not in other else each for each in own]
    return [*kept, *added]
