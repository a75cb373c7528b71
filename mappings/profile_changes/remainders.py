"""The remainder: what a change of profile knows of a record's values that their tree cannot hold."""

import json
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from mappings.profile_changes.loose_values import LooseValue, SetAsideReason, plain_values
from mappings.profiles.profile import Profile
from mappings.schema.tree import Tree, digest

# A group's path, and the number of one of its repeats.
RepeatKey = tuple[str, int]
# The paths and texts of the values in a repeat.
_RepeatContents = set[tuple[str, str]]


@dataclass(frozen=True)
class Remainder:
    """`placed` is by a value's position in the walk through the tree that has this digest."""

    digest: str = ""
    placed: Mapping[int, LooseValue] = field(default_factory=dict)
    aside: Sequence[LooseValue] = ()

    def __bool__(self) -> bool:
        return bool(self.placed or self.aside)

    def to_json(self) -> str:
        document = {
            "digest": self.digest,
            "placed": {position: _dump_value(value) for position, value in self.placed.items()},
            "aside": [_dump_value(value) for value in self.aside],
        }
        return json.dumps(document, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        document = json.loads(text)
        return cls(
            digest=document["digest"],
            placed={int(position): _load_value(value) for position, value in document["placed"].items()},
            aside=[_load_value(value) for value in document["aside"]],
        )


def _dump_value(value: LooseValue) -> dict[str, Any]:
    """Without the attributes that are empty."""
    return {name: attribute for name, attribute in vars(value).items() if attribute or name == "text"}


def _load_value(stored: dict[str, Any]) -> LooseValue:
    attributes = dict(stored)
    attributes["guessed"] = tuple(stored.get("guessed", ()))
    if stored.get("reason"):
        attributes["reason"] = SetAsideReason(stored["reason"])
    return LooseValue(**attributes)


def build_remainder(
    tree: Tree, profile: Profile, placed: Sequence[LooseValue], aside: Sequence[LooseValue]
) -> Remainder:
    """`placed` is in the order of the walk."""
    plain = plain_values(tree, profile)
    if not aside and plain == placed:
        return Remainder()
    noted = {}
    for position, value in enumerate(placed):
        if value.repeats or value != plain[position]:
            noted[position] = value
    return Remainder(digest=digest(tree), placed=noted, aside=aside)


def restore_values(tree: Tree, profile: Profile, remainder: Remainder) -> tuple[list[LooseValue], list[LooseValue]]:
    """The tree's values in the order of the walk, and those that are set aside."""
    if remainder and remainder.digest != digest(tree):
        return _restore_after_edits(tree, profile, remainder)
    plain = plain_values(tree, profile)
    placed = [remainder.placed.get(position, value) for position, value in enumerate(plain)]
    return placed, list(remainder.aside)


def _restore_after_edits(
    tree: Tree, profile: Profile, remainder: Remainder
) -> tuple[list[LooseValue], list[LooseValue]]:
    """A repeat is known again by its contents. A value whose repeat is gone gets one of its own, after the others."""
    earlier = list(remainder.placed.values())
    numbered_groups: set[str] = set()
    for value in earlier:
        numbered_groups.update(group for group in value.repeats if group not in value.guessed)
    current = plain_values(tree, profile, also_numbered=numbered_groups)
    new_numbers = _match_repeats(earlier, current)
    # No rank or repeat in the tree reaches this number.
    offset = len(current)

    def renumber(value: LooseValue) -> dict[str, int]:
        return {group: new_numbers.get((group, number), offset + number) for group, number in value.repeats.items()}

    earlier_repeats = defaultdict(list)
    for value in earlier:
        earlier_repeats[value.path, value.text].append(renumber(value))

    placed = []
    for value in current:
        unclaimed = earlier_repeats[value.path, value.text]
        if unclaimed:
            repeats = unclaimed.pop(0)
            value = replace(value, repeats={**repeats, **value.repeats})
        placed.append(value)
    aside = [replace(value, rank=offset + value.rank, repeats=renumber(value)) for value in remainder.aside]
    return placed, aside


class _RepeatPair(NamedTuple):
    """An earlier and a current repeat that may be the same one. The likeliest pair sorts first."""

    minus_shared: int
    differences: int
    distance: int
    group: str
    old_number: int
    new_number: int


def _match_repeats(earlier: Sequence[LooseValue], current: Sequence[LooseValue]) -> dict[RepeatKey, int]:
    """The current number of each earlier repeat that is still there."""
    new_numbers: dict[RepeatKey, int] = {}
    taken: set[RepeatKey] = set()
    for pair in sorted(_candidate_pairs(earlier, current)):
        old_repeat = (pair.group, pair.old_number)
        new_repeat = (pair.group, pair.new_number)
        if old_repeat not in new_numbers and new_repeat not in taken:
            new_numbers[old_repeat] = pair.new_number
            taken.add(new_repeat)
    return new_numbers


def _candidate_pairs(earlier: Sequence[LooseValue], current: Sequence[LooseValue]) -> list[_RepeatPair]:
    """Those that share half of the smaller one's values, and those that are each their group's only repeat."""
    old_repeats = _contents_by_repeat(earlier)
    new_repeats = _contents_by_repeat(current)
    old_counts = Counter(group for group, _ in old_repeats)
    new_counts = Counter(group for group, _ in new_repeats)
    pairs = []
    for (group, old_number), old_contents in old_repeats.items():
        is_only_repeat = old_counts[group] == 1 and new_counts[group] == 1
        for (new_group, new_number), new_contents in new_repeats.items():
            if new_group != group:
                continue
            shared = len(old_contents & new_contents)
            shares_half = 2 * shared >= min(len(old_contents), len(new_contents))
            if shares_half or is_only_repeat:
                pair = _RepeatPair(
                    minus_shared=-shared,
                    differences=len(old_contents ^ new_contents),
                    distance=abs(old_number - new_number),
                    group=group,
                    old_number=old_number,
                    new_number=new_number,
                )
                pairs.append(pair)
    return pairs


def _contents_by_repeat(values: Sequence[LooseValue]) -> dict[RepeatKey, _RepeatContents]:
    contents = defaultdict(set)
    for value in values:
        for group, number in value.repeats.items():
            # A value that has left a group still remembers its repeat, but is not in it.
            if value.path.startswith(f"{group}."):
                contents[group, number].add((value.path, value.text))
    return contents
