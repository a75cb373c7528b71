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


def descend(tree: Tree, steps: Sequence[str]) -> list[Any]:
    """All that lies at the end of the steps, through every repeat on the way."""
    found = tree.get(steps[0], [])
    for step in steps[1:]:
        found = [each for node in found for each in node.get(step, ())]
    return found


def values(tree: Tree, field: Field) -> list[str]:
    return descend(tree, [each.id for each in field.lineage])


def values_near(scope: Scope, place: Field, field: Field) -> list[str]:
    """A field's values as seen from a place, within the repeats that the two share."""
    depth = min(place.shared_depth(field), len(scope) - 1)
    return descend(scope[depth], [each.id for each in field.lineage[depth:]])


def scopes(start: Scope, steps: Sequence[str]) -> Iterator[Scope]:
    if not steps:
        yield start
        return
    for node in start[-1].get(steps[0], ()):
        yield from scopes((*start, node), steps[1:])


def pruned(tree: Tree) -> Tree:
    kept = {
        name: [entry for each in entries if (entry := pruned(each) if isinstance(each, dict) else each)]
        for name, entries in tree.items()
    }
    return {name: entries for name, entries in kept.items() if entries}


def dumps(tree: Tree) -> str:
    return json.dumps(tree, ensure_ascii=False, sort_keys=True, separators=(",", ":"))


def digest(tree: Tree) -> str:
    return hashlib.blake2b(dumps(tree).encode(), digest_size=16).hexdigest()
