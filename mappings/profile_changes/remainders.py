"""A record as loose values, and the remainder: what a change of profile knows of them that their tree cannot hold.

A value remembers its rank among its field's values, and which repeat of each group it is from, even after it has left
the group or been set aside. So a change and its reverse put 高 beside 30 again, and never beside 20.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, Self

from mappings.profiles.profile import Profile
from mappings.schema.tree import Scope, Tree, digest

Repeat = tuple[str, int]


class SetAsideReason(StrEnum):
    REMOVED = "removed"
    TYPE = "type"
    FORMAT = "format"
    CODE = "code"
    REPEAT = "repeat"


@dataclass(frozen=True)
class LooseValue:
    path: str
    text: str
    rank: int = 0
    # By the path of each repeatable group: a number among all the repeats that the group has in this record.
    repeats: Mapping[str, int] = field(default_factory=dict)
    # The groups in which a change chose the repeat, and no cataloguer did.
    guessed: Sequence[str] = ()
    # These are for a value that is set aside. `rules` stands for the checks of the field that last held it.
    reason: SetAsideReason | None = None
    heading: str = ""
    rules: str = ""


@dataclass(frozen=True)
class Remainder:
    """`placed` is by a value's position in the walk through the tree that has this digest."""

    digest: str = ""
    placed: Mapping[int, LooseValue] = field(default_factory=dict)
    aside: Sequence[LooseValue] = ()

    def __bool__(self) -> bool:
        return bool(self.placed or self.aside)

    def to_json(self) -> str:
        placed = {at: _said(value) for at, value in self.placed.items()}
        document = {"digest": self.digest, "placed": placed, "aside": list(map(_said, self.aside))}
        return json.dumps(document, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        document = json.loads(text)
        placed = {int(at): _read(value) for at, value in document["placed"].items()}
        return cls(document["digest"], placed, list(map(_read, document["aside"])))


def _said(value: LooseValue) -> dict[str, Any]:
    return {name: each for name, each in vars(value).items() if each or name == "text"}


def _read(said: dict[str, Any]) -> LooseValue:
    value = LooseValue(**said)
    return replace(value, guessed=tuple(value.guessed), reason=SetAsideReason(value.reason) if value.reason else None)


def walk(tree: Tree) -> Iterator[tuple[str, Any, dict[str, int], Scope]]:
    """Each entry with its path, its repeats and its scope. The tree is walked, so what no field declares is met too."""
    counts: Counter[str] = Counter()

    def inside(scope: Scope, prefix: str, repeats: dict[str, int]) -> Iterator[tuple[str, Any, dict[str, int], Scope]]:
        for id, entries in sorted(scope[-1].items()):
            for entry in entries:
                path = prefix + id
                if isinstance(entry, dict):
                    counts[path] += 1
                    yield from inside((*scope, entry), f"{path}.", repeats | {path: counts[path] - 1})
                else:
                    yield path, entry, repeats, scope

    return inside((tree,), "", {})


def plain_values(tree: Tree, profile: Profile, also_numbered: Sequence[str] = ()) -> list[LooseValue]:
    ranks: Counter[str] = Counter()
    found = []
    for path, text, repeats, _ in walk(tree):
        numbered = {group: at for group, at in repeats.items() if group in also_numbered or _repeats(profile, group)}
        found.append(LooseValue(path, text, ranks[path], numbered))
        ranks[path] += 1
    return found


def _repeats(profile: Profile, path: str) -> bool:
    group = profile.root.below(path)
    return group is None or group.spec.repeatable


def remainder_of(tree: Tree, profile: Profile, placed: Sequence[LooseValue], aside: Sequence[LooseValue]) -> Remainder:
    """`placed` is in the order of the walk."""
    plain = plain_values(tree, profile)
    if not aside and plain == placed:
        return Remainder()
    noted = {at: value for at, value in enumerate(placed) if value.repeats or value != plain[at]}
    return Remainder(digest(tree), noted, aside)


def loose_values(tree: Tree, profile: Profile, remainder: Remainder) -> tuple[list[LooseValue], list[LooseValue]]:
    """The tree's values in the order of the walk, and those that are set aside."""
    if remainder and remainder.digest != digest(tree):
        return _after_edits(tree, profile, remainder)
    placed = [remainder.placed.get(at, value) for at, value in enumerate(plain_values(tree, profile))]
    return placed, list(remainder.aside)


def _after_edits(tree: Tree, profile: Profile, remainder: Remainder) -> tuple[list[LooseValue], list[LooseValue]]:
    """A repeat is known again by its contents. A value whose repeat is gone gets one of its own, after the others."""
    earlier = list(remainder.placed.values())
    now = plain_values(
        tree, profile, [group for each in earlier for group in each.repeats if group not in each.guessed]
    )
    numbers = _same_repeats(earlier, now)

    def renumbered(value: LooseValue) -> dict[str, int]:
        return {group: numbers.get((group, at), len(now) + at) for group, at in value.repeats.items()}

    remembered = defaultdict(list)
    for value in reversed(earlier):
        remembered[value.path, value.text].append(renumbered(value))
    placed = [
        replace(each, repeats={**known.pop(), **each.repeats}) if (known := remembered[each.path, each.text]) else each
        for each in now
    ]
    return placed, [replace(each, rank=len(now) + each.rank, repeats=renumbered(each)) for each in remainder.aside]


def _contents(values: Sequence[LooseValue]) -> dict[Repeat, set[tuple[str, str]]]:
    found = defaultdict(set)
    for value in values:
        for group, at in value.repeats.items():
            if value.path.startswith(f"{group}."):
                found[group, at].add((value.path, value.text))
    return found


def _same_repeats(earlier: Sequence[LooseValue], now: Sequence[LooseValue]) -> dict[Repeat, int]:
    before, after = _contents(earlier), _contents(now)
    counts = Counter(group for group, _ in before), Counter(group for group, _ in after)
    couples = [
        (-len(shared), len(held ^ holds), abs(was - at), group, was, at)
        for (group, was), held in before.items()
        for (other, at), holds in after.items()
        if group == other
        and (2 * len(shared := held & holds) >= min(len(held), len(holds)) or counts[0][group] == counts[1][group] == 1)
    ]
    numbers: dict[Repeat, int] = {}
    taken: set[Repeat] = set()
    for *_, group, was, at in sorted(couples):
        if (group, was) not in numbers and (group, at) not in taken:
            numbers[group, was] = at
            taken.add((group, at))
    return numbers
