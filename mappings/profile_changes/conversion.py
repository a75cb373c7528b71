"""Takes a record from one profile to another. Each value is either placed or set aside."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from mappings.profile_changes.code_map import CodeMap
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.field_rules import find_broken_rule, rules_digest
from mappings.profile_changes.loose_values import LooseValue, SetAsideReason, walk
from mappings.profile_changes.remainders import Remainder, build_remainder, restore_values
from mappings.profile_changes.tree_builder import TreeBuilder
from mappings.profiles.profile import Profile
from mappings.records.columns import Column
from mappings.schema.fields import Field
from mappings.schema.tree import Scope, Tree


@dataclass
class ConversionResult:
    tree: Tree = field(default_factory=dict)
    remainder: Remainder = field(default_factory=Remainder)
    # Values that moved, were renamed, or passed new checks.
    converted: int = 0
    set_aside: list[LooseValue] = field(default_factory=list)
    brought_back: list[LooseValue] = field(default_factory=list)


@dataclass(frozen=True)
class _Move:
    """One value under the old profile and under the new one, with the field that is to take it."""

    before: LooseValue
    after: LooseValue
    target: Field | None

    @property
    def was_set_aside(self) -> bool:
        return self.before.reason is not None

    def priority(self) -> tuple[bool, bool, list[float], int]:
        """What is in the record has the first claim to a place, and the first repeat before the later ones."""
        repeats = self.after.repeats
        groups: tuple[Field, ...] = ()
        if self.target:
            groups = self.target.lineage[:-1]
        lacks_a_repeat = any(group.spec.repeatable and group.path not in repeats for group in groups)
        numbers = [repeats.get(group.path, math.inf) for group in groups]
        return self.was_set_aside, lacks_a_repeat, numbers, self.after.rank


class Conversion:
    def __init__(self, field_map: FieldMap) -> None:
        self._field_map = field_map
        self._old = field_map.old
        self._new = field_map.new
        self._code_map = CodeMap(self._old, self._new.spec.codes, self._new.spec.renamed_codes)
        self._old_leaves = {leaf.path: leaf for leaf in self._old.leaves}
        self._new_group_paths = {path: target.path for path, target in field_map.targets.items() if target.children}
        self._rules: dict[Field, str] = {}
        for profile in (self._old, self._new):
            for leaf in profile.leaves:
                self._rules[leaf] = rules_digest(leaf, profile)

    def convert(self, tree: Tree, remainder: Remainder, key: str) -> ConversionResult:
        moves = self._plan_moves(tree, remainder)
        builder = TreeBuilder(move.after for move in moves)
        result = ConversionResult()
        aside = []
        for move in sorted(moves, key=_Move.priority):
            reason = self._place(move, builder)
            if reason:
                value = replace(move.after, reason=reason)
                aside.append(value)
                if not move.was_set_aside:
                    result.set_aside.append(value)
            elif move.was_set_aside:
                result.brought_back.append(move.after)
            elif self._is_converted(move):
                result.converted += 1
        self._supply_key(builder, key)
        result.tree, placed = builder.build()
        result.remainder = build_remainder(result.tree, self._new, placed, aside)
        return result

    def _plan_moves(self, tree: Tree, remainder: Remainder) -> list[_Move]:
        placed, aside = restore_values(tree, self._old, remainder)
        moves = []
        for value, leaf in zip(placed, walk(tree), strict=True):
            moves.append(self._plan_move(value, leaf.scope))
        for value in aside:
            moves.append(self._plan_move(value, ()))
        return moves

    def _plan_move(self, value: LooseValue, scope: Scope) -> _Move:
        source, target = self._find_fields(value)
        after = self._map_value(value, source, target, scope)
        column = self._field_map.columns.get(value.path)
        if target and not source:
            after = _inherit_repeats(after, value.path, target)
        elif column and any(column.numbers):
            after = _take_repeats_from_column(after, column)
        return _Move(before=value, after=after, target=target)

    def _find_fields(self, value: LooseValue) -> tuple[Field | None, Field | None]:
        """The value's field in the old profile and in the new one. It may have neither."""
        source = self._old_leaves.get(value.path)
        if source is None or value.reason is SetAsideReason.REMOVED:
            return None, self._field_map.target_of_removed(value.path, value.heading)
        return source, self._field_map.targets.get(value.path)

    def _map_value(self, value: LooseValue, source: Field | None, target: Field | None, scope: Scope) -> LooseValue:
        """The value with the paths and the codes of the new profile."""
        if target:
            path = target.path
            heading = target.heading()
        elif source:
            path = self._field_map.moved_path(value.path)
            heading = source.heading()
        else:
            path = self._field_map.moved_path(value.path)
            heading = value.heading or value.path

        text = value.text
        if source and target and source.spec.codes == target.spec.codes:
            text = self._code_map.new_value(source, value.text, scope)

        rules = value.rules
        if source and not value.reason:
            rules = self._rules[source]

        return LooseValue(
            path=path,
            text=text,
            rank=value.rank,
            repeats=self._map_repeats(value.repeats),
            guessed=tuple(self._new_group_paths.get(group, group) for group in value.guessed),
            heading=heading,
            rules=rules,
        )

    def _map_repeats(self, repeats: Mapping[str, int]) -> dict[str, int]:
        """A group that is gone keeps its path, unless another has moved there."""
        gone = {}
        kept = {}
        for group, number in repeats.items():
            if group in self._new_group_paths:
                kept[self._new_group_paths[group]] = number
            else:
                gone[group] = number
        return gone | kept

    def _place(self, move: _Move, builder: TreeBuilder) -> SetAsideReason | None:
        """Puts the value into the tree, or says why it must be set aside."""
        if move.target is None:
            return SetAsideReason.REMOVED
        has_new_rules = move.after.rules != self._rules[move.target]
        # A key is the record's name, and stays even where it no longer passes.
        if has_new_rules and move.target not in self._new.key_fields:
            reason = find_broken_rule(move.after.text, move.target, self._new)
            if reason:
                return reason
        if not builder.put(move.after, move.target):
            return SetAsideReason.REPEAT
        return None

    def _is_converted(self, move: _Move) -> bool:
        assert move.target
        return (
            move.after.path != move.before.path
            or move.after.text != move.before.text
            or move.after.rules != self._rules[move.target]
        )

    def _supply_key(self, builder: TreeBuilder, key: str) -> None:
        """A record of an inferred profile may have had no field for its key."""
        ends_inference = self._old.spec.inferred and not self._new.spec.inferred
        if not ends_inference or len(self._new.key_fields) != 1:
            return
        key_field = self._new.key_fields[0]
        if not key_field.repeats and not find_broken_rule(key, key_field, self._new):
            builder.put(LooseValue(key_field.path, key), key_field)


def _inherit_repeats(value: LooseValue, old_path: str, target: Field) -> LooseValue:
    """A group that was made again under another id has the repeats of the old one."""
    old_ids = old_path.split(".")
    if len(old_ids) != len(target.lineage):
        return value
    inherited = {}
    for depth, group in enumerate(target.lineage[:-1], start=1):
        old_group_path = ".".join(old_ids[:depth])
        if old_group_path in value.repeats:
            inherited[group.path] = value.repeats[old_group_path]
    return replace(value, repeats={**inherited, **value.repeats})


def _take_repeats_from_column(value: LooseValue, column: Column) -> LooseValue:
    """The value of a column such as 尺寸[2]-數值 goes into the second repeat."""
    # A heading counts from 1, and no number means the first.
    indexes = [(number or 1) - 1 for number in column.numbers]
    repeats = {}
    for group, index in zip(column.field.lineage[:-1], indexes, strict=False):
        if group.spec.repeatable:
            repeats[group.path] = index
    return replace(value, repeats=repeats, rank=value.rank + indexes[-1])


def put_back(tree: Tree, remainder: Remainder, index: int, target: Field, profile: Profile) -> ConversionResult | None:
    """With one value that was set aside in a field of someone's choice; or None, where that has no room."""
    placed, aside = restore_values(tree, profile, remainder)
    builder = TreeBuilder([*placed, *aside])
    for value in placed:
        own_field = profile.root.below(value.path)
        if own_field is None or not builder.put(value, own_field):
            return None
    chosen = aside.pop(index)
    if not builder.put(chosen, target):
        return None
    new_tree, placed = builder.build()
    return ConversionResult(tree=new_tree, remainder=build_remainder(new_tree, profile, placed, aside))
