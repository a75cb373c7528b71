"""A record's values.

A tree maps a field's id to a list: of texts for a field, of trees for a group. Nothing in it is empty. It is a list
even where the field cannot repeat, so that a profile can change its mind without touching the records.
"""

import hashlib
import json
from collections.abc import Iterator, Sequence
from typing import Any

from mappings.schema.fields import Field

Tree = dict[str, list[Any]]

# The record, then one repeat of each group on the way down to some place in it.
Scope = tuple[Tree, ...]

# Which repeat, from 0, at each step of a field's lineage.
Place = tuple[int, ...]


def descend(tree: Tree, steps: Sequence[str]) -> list[Any]:
    """All that lies at the end of the steps, through every repeat on the way."""
    entries = tree.get(steps[0], [])
    for step in steps[1:]:
        children: list[Any] = []
        for repeat in entries:
            children.extend(repeat.get(step, ()))
        entries = children
    return entries


def values(tree: Tree, field: Field) -> list[str]:
    return descend(tree, field.steps)


def values_near(scope: Scope, origin: Field, field: Field) -> list[str]:
    """A field's values as seen from another field, within the repeats that the two share."""
    depth = min(origin.shared_depth(field), len(scope) - 1)
    return descend(scope[depth], field.steps[depth:])


def scopes(start: Scope, steps: Sequence[str]) -> Iterator[Scope]:
    if not steps:
        yield start
        return
    for repeat in start[-1].get(steps[0], ()):
        yield from scopes((*start, repeat), steps[1:])


def parent_scopes(tree: Tree, field: Field) -> Iterator[Scope]:
    """A scope for each repeat of the group that holds the field."""
    return scopes((tree,), field.steps[:-1])


def first_place(field: Field) -> Place:
    return (0,) * len(field.lineage)


def prune_tree(tree: Tree) -> Tree:
    """A copy without empty texts, repeats or lists."""
    result: Tree = {}
    for field_id, entries in tree.items():
        kept = []
        for entry in entries:
            if isinstance(entry, dict):
                entry = prune_tree(entry)
            if entry:
                kept.append(entry)
        if kept:
            result[field_id] = kept
    return result


def dumps(tree: Tree) -> str:
    return json.dumps(tree, ensure_ascii=False, sort_keys=True, separators=(",", ":"))


def digest(tree: Tree) -> str:
    return hashlib.blake2b(dumps(tree).encode(), digest_size=16).hexdigest()
