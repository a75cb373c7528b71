"""A record as loose values, each of which knows its place in the tree.

A value remembers its rank among its field's values, and which repeat of each group it is from, even after it has left
the group or been set aside. So a change and its reverse put 高 beside 30 again, and never beside 20.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from mappings.messages import Message
from mappings.profiles.profile import Profile
from mappings.schema.tree import Scope, Tree


class SetAsideReason(StrEnum):
    REMOVED = "removed"
    TYPE = "type"
    FORMAT = "format"
    CODE = "code"
    REPEAT = "repeat"

    @property
    def message(self) -> Message:
        return _REASON_MESSAGES[self]


_REASON_MESSAGES = {
    SetAsideReason.REMOVED: Message("set_aside.removed", "the field was removed"),
    SetAsideReason.TYPE: Message("set_aside.wrong_type", "not of the field's type"),
    SetAsideReason.FORMAT: Message("set_aside.wrong_format", "not in the field's format"),
    SetAsideReason.CODE: Message("set_aside.unknown_code", "not in the code table"),
    SetAsideReason.REPEAT: Message("set_aside.not_repeatable", "the field or its group cannot repeat"),
}


@dataclass(frozen=True)
class LooseValue:
    """The names of the attributes are the keys of a stored remainder, so they cannot change."""

    path: str
    text: str
    rank: int = 0
    # By the path of each repeatable group: a number among all the repeats that the group has in this record.
    repeats: Mapping[str, int] = field(default_factory=dict)
    # The groups in which a change chose the repeat, and no cataloguer did.
    guessed: Sequence[str] = ()
    # These are for a value that is set aside. `rules` is the digest of the checks of the field that last held it.
    reason: SetAsideReason | None = None
    heading: str = ""
    rules: str = ""


class TreeLeaf(NamedTuple):
    path: str
    value: Any
    # The number of the repeat that it is in, by the path of each group around it.
    repeats: dict[str, int]
    scope: Scope


def walk(tree: Tree) -> Iterator[TreeLeaf]:
    """Every value, in the order of the ids. The tree is walked, so what no field declares is met too."""
    repeat_counts: Counter[str] = Counter()

    def walk_group(scope: Scope, prefix: str, repeats: dict[str, int]) -> Iterator[TreeLeaf]:
        for field_id, entries in sorted(scope[-1].items()):
            path = prefix + field_id
            for entry in entries:
                if isinstance(entry, dict):
                    number = repeat_counts[path]
                    repeat_counts[path] += 1
                    yield from walk_group((*scope, entry), f"{path}.", repeats | {path: number})
                else:
                    yield TreeLeaf(path, entry, repeats, scope)

    return walk_group((tree,), "", {})


def plain_values(tree: Tree, profile: Profile, also_numbered: Collection[str] = ()) -> list[LooseValue]:
    """The values with only what the tree itself says of them, in the order of the walk."""
    ranks: Counter[str] = Counter()
    values = []
    for leaf in walk(tree):
        repeats = {}
        for group, number in leaf.repeats.items():
            if group in also_numbered or _may_repeat(profile, group):
                repeats[group] = number
        values.append(LooseValue(leaf.path, leaf.value, rank=ranks[leaf.path], repeats=repeats))
        ranks[leaf.path] += 1
    return values


def _may_repeat(profile: Profile, path: str) -> bool:
    group = profile.root.below(path)
    return group is None or group.spec.repeatable
