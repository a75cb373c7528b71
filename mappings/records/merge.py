"""Two people's edits of one version, put together."""

from typing import Any

from mappings.schema.fields import Field
from mappings.schema.tree import Tree, prune_tree


def merge_edits(base: Tree, mine: Tree, theirs: Tree, group: Field) -> Tree:
    """Each field as whoever changed it left it. Where both did, mine; theirs stays in the record's history."""
    result: Tree = {}
    for field in group.children.values():
        result[field.id] = _merge_field(_entries(base, field), _entries(mine, field), _entries(theirs, field), field)
    return prune_tree(result)


def _entries(tree: Tree, field: Field) -> list[Any]:
    entries = tree.get(field.id, [])
    # A group that cannot repeat is merged field by field, even where one version has nothing in it.
    if not entries and field.children and not field.spec.repeatable:
        return [{}]
    return entries


def _merge_field(base: list[Any], mine: list[Any], theirs: list[Any], field: Field) -> list[Any]:
    if mine == base:
        return theirs
    if theirs == base:
        return mine
    if field.children and len(base) == len(mine) == len(theirs):
        return [merge_edits(base[index], mine[index], theirs[index], field) for index in range(len(base))]
    if field.spec.repeatable:
        return _merge_repeats(base, mine, theirs)
    return mine


def _merge_repeats(base: list[Any], mine: list[Any], theirs: list[Any]) -> list[Any]:
    """Mine, where a repeat that only they changed gives way to the changed one."""
    their_new_repeats = [repeat for repeat in theirs if repeat not in base and repeat not in mine]
    result = []
    for repeat in mine:
        is_gone_from_theirs = repeat in base and repeat not in theirs
        if not is_gone_from_theirs:
            result.append(repeat)
        elif their_new_repeats:
            result.append(their_new_repeats.pop(0))
    return result + their_new_repeats
