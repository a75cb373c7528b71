"""Builds a tree from loose values, as far as the profile has room for them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from mappings.profile_changes.loose_values import LooseValue, walk
from mappings.schema.fields import Field
from mappings.schema.tree import Tree

# By a field's id: its values, or for a group its repeats by their numbers.
_Node = dict[str, Any]


class TreeBuilder:
    def __init__(self, values: Iterable[LooseValue]) -> None:
        """`values` are all that may be put, so that a new repeat gets a number which none of them has."""
        self._root: _Node = {}
        used_numbers: set[int] = set()
        for value in values:
            used_numbers.update(value.repeats.values())
        self._unused_numbers = count(max(used_numbers, default=-1) + 1)

    def put(self, value: LooseValue, field: Field) -> bool:
        """In the repeats that it is from; where it has none, in the first with room. False if there is no room."""
        placed = LooseValue(field.path, value.text, rank=value.rank, repeats=value.repeats, guessed=value.guessed)
        return self._put_below(self._root, field.lineage, placed)

    def build(self) -> tuple[Tree, list[LooseValue]]:
        """The tree, and its values in the order of the walk."""
        ordered = _sort_node(self._root)
        values = [leaf.value for leaf in walk(ordered)]
        return _keep_only_texts(ordered), values

    def _put_below(self, node: _Node, lineage: Sequence[Field], value: LooseValue) -> bool:
        field = lineage[0]
        if not field.children:
            if field.id in node and not field.spec.repeatable:
                return False
            node.setdefault(field.id, []).append(value)
            return True
        repeats: dict[int, _Node] = node.get(field.id, {})
        for number in self._candidate_repeats(field, repeats, value):
            repeat = repeats.get(number, {})
            if self._put_below(repeat, lineage[1:], _note_guess(value, field, number)):
                repeats[number] = repeat
                node[field.id] = repeats
                return True
        return False

    def _candidate_repeats(self, group: Field, repeats: dict[int, _Node], value: LooseValue) -> list[int]:
        """The numbers of the repeats in which to try the value, in order."""
        may_add = group.spec.repeatable or not repeats
        own_number = value.repeats.get(group.path)
        is_outdated_guess = group.path in value.guessed and not group.spec.repeatable
        if own_number is not None and not is_outdated_guess:
            if own_number in repeats or may_add:
                return [own_number]
            return []
        numbers = sorted(repeats)
        if may_add:
            numbers.append(next(self._unused_numbers))
        return numbers


def _note_guess(value: LooseValue, group: Field, number: int) -> LooseValue:
    """A value that had no repeat in this group remembers the one that was chosen for it."""
    if group.path in value.repeats or not group.spec.repeatable:
        return value
    return replace(value, repeats={**value.repeats, group.path: number}, guessed=(*value.guessed, group.path))


def _sort_node(node: _Node) -> Tree:
    """A tree of loose values, with repeats in the order of their numbers and values in that of their ranks."""
    tree: Tree = {}
    for field_id, content in node.items():
        if isinstance(content, dict):
            tree[field_id] = [_sort_node(content[number]) for number in sorted(content)]
        else:
            tree[field_id] = sorted(content, key=lambda value: value.rank)
    return tree


def _keep_only_texts(tree: Tree) -> Tree:
    texts: Tree = {}
    for field_id, entries in tree.items():
        texts[field_id] = []
        for entry in entries:
            if isinstance(entry, dict):
                texts[field_id].append(_keep_only_texts(entry))
            else:
                texts[field_id].append(entry.text)
    return texts
