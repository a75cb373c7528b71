"""Builds a tree from loose values, as far as the profile has room for them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from mappings.profile_changes.remainders import LooseValue, walk
from mappings.schema.fields import Field
from mappings.schema.tree import Tree

# By a field's id: its values, or for a group its repeats by their numbers.
Node = dict[str, Any]


class TreeBuilder:
    def __init__(self, values: Iterable[LooseValue]) -> None:
        self._root: Node = {}
        self._spare = count(1 + max((at for each in values for at in each.repeats.values()), default=-1))

    def put(self, value: LooseValue, field: Field) -> bool:
        """In the repeats that it is from; where it has none, in the first with room."""
        return self._put(
            self._root, field.lineage, LooseValue(field.path, value.text, value.rank, value.repeats, value.guessed)
        )

    def result(self) -> tuple[Tree, list[LooseValue]]:
        """The tree, and its values in the order of the walk."""
        ordered = _ordered(self._root)
        return _texts(ordered), [value for _, value, _, _ in walk(ordered)]

    def _put(self, node: Node, steps: Sequence[Field], value: LooseValue) -> bool:
        step = steps[0]
        if not step.children:
            has_room = step.spec.repeatable or step.id not in node
            if has_room:
                node.setdefault(step.id, []).append(value)
            return has_room
        repeats: dict[int, Node] = node.get(step.id, {})
        for number in self._numbers(step, repeats, value):
            inner = repeats.get(number, {})
            if self._put(inner, steps[1:], _in_repeat(value, step, number)):
                node.setdefault(step.id, {})[number] = inner
                return True
        return False

    def _numbers(self, group: Field, repeats: dict[int, Node], value: LooseValue) -> list[int]:
        may_add = group.spec.repeatable or not repeats
        own = value.repeats.get(group.path)
        if own is not None and (group.spec.repeatable or group.path not in value.guessed):
            return [own] if own in repeats or may_add else []
        return [*sorted(repeats), *([next(self._spare)] if may_add else [])]


def _in_repeat(value: LooseValue, group: Field, number: int) -> LooseValue:
    if group.path in value.repeats or not group.spec.repeatable:
        return value
    return replace(value, repeats={**value.repeats, group.path: number}, guessed=(*value.guessed, group.path))


def _ordered(node: Node) -> Tree:
    return {
        id: [_ordered(held[number]) for number in sorted(held)]
        if isinstance(held, dict)
        else sorted(held, key=lambda value: value.rank)
        for id, held in node.items()
    }


def _texts(tree: Tree) -> Tree:
    return {id: [_texts(each) if isinstance(each, dict) else each.text for each in held] for id, held in tree.items()}
