"""Takes a record from one profile to another. Each value is either placed or set aside."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from mappings.messages import Message
from mappings.profile_changes.code_map import CodeMap
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.remainders import LooseValue, Remainder, SetAsideReason, loose_values, remainder_of, walk
from mappings.profile_changes.tree_builder import TreeBuilder
from mappings.profiles.profile import Profile
from mappings.records.validation import is_of_type
from mappings.schema.fields import Field
from mappings.schema.tree import Tree, digest

REASONS = {
    SetAsideReason.REMOVED: Message("set_aside.removed", "the field was removed"),
    SetAsideReason.TYPE: Message("set_aside.wrong_type", "not of the field's type"),
    SetAsideReason.FORMAT: Message("set_aside.wrong_format", "not in the field's format"),
    SetAsideReason.CODE: Message("set_aside.unknown_code", "not in the code table"),
    SetAsideReason.REPEAT: Message("set_aside.not_repeatable", "the field or its group cannot repeat"),
}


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
    before: LooseValue
    after: LooseValue
    target: Field | None

    def turn(self) -> tuple[bool, bool, list[int], int]:
        """What is in the record has the first claim to a place, and the first repeat before the later ones."""
        numbers = [self.after.repeats.get(step.path, -1) for step in self.target.lineage[:-1]] if self.target else []
        lacks_a_repeat = any(
            step.spec.repeatable and number < 0
            for step, number in zip(self.target.lineage if self.target else (), numbers, strict=False)
        )
        return bool(self.before.reason), lacks_a_repeat, [n if n >= 0 else 2**62 for n in numbers], self.after.rank


class Conversion:
    def __init__(self, matching: FieldMap) -> None:
        self._matching, self._old, self._new = matching, matching.old, matching.new
        self._recoding = CodeMap(self._old, self._new.spec.codes, self._new.spec.renamed_codes)
        self._rules = {each: _rules_of(each, profile) for profile in (self._old, self._new) for each in profile.leaves}
        self._fields = {each.path: each for each in self._old.leaves}
        self._groups = {path: heir.path for path, heir in matching.heirs.items() if heir.children}

    def of(self, tree: Tree, remainder: Remainder, key: str) -> ConversionResult:
        placed, aside = loose_values(tree, self._old, remainder)
        moves = [self._move(value, scope) for value, (*_, scope) in zip(placed, walk(tree), strict=True)]
        moves += [self._move(value, ()) for value in aside]
        placing, result, left = TreeBuilder(each.after for each in moves), ConversionResult(), []
        for move in sorted(moves, key=_Move.turn):
            if reason := self._place(move, placing):
                left.append(replace(move.after, reason=reason))
                result.set_aside += [] if move.before.reason else left[-1:]
            elif move.before.reason:
                result.brought_back.append(move.after)
            else:
                result.converted += self._is_converted(move)
        self._supply_key(placing, key)
        result.tree, values = placing.result()
        result.remainder = remainder_of(result.tree, self._new, values, left)
        return result

    def _move(self, value: LooseValue, scope: tuple[Tree, ...]) -> _Move:
        source = None if value.reason is SetAsideReason.REMOVED else self._fields.get(value.path)
        if source:
            target = self._matching.heirs.get(value.path)
        else:
            target = self._matching.heir_of_removed(value.path, value.heading)
        is_coded_alike = source and target and source.spec.codes == target.spec.codes
        after = LooseValue(
            target.path if target else self._matching.carried(value.path),
            self._recoding.value(source, value.text, scope) if is_coded_alike else value.text,
            value.rank,
            {group: at for group, at in value.repeats.items() if group not in self._groups}
            | {self._groups[group]: at for group, at in value.repeats.items() if group in self._groups},
            tuple(self._groups.get(group, group) for group in value.guessed),
            heading=named.heading() if (named := target or source) else value.heading or value.path,
            rules=self._rules[source] if source and not value.reason else value.rules,
        )
        if target and not source:
            after = _into_new_groups(after, value.path, target)
        elif column := self._matching.columns.get(value.path):
            after = _as_numbered(after, column.field, column.numbers) if any(column.numbers) else after
        return _Move(value, after, target)

    def _place(self, move: _Move, placing: TreeBuilder) -> SetAsideReason | None:
        if move.target is None:
            return SetAsideReason.REMOVED
        # A key is the record's name, and stays even where it no longer passes.
        is_exempt = move.after.rules == self._rules[move.target] or move.target in self._new.key_fields
        if not is_exempt and (reason := misfit(move.after.text, move.target, self._new)):
            return reason
        return None if placing.put(move.after, move.target) else SetAsideReason.REPEAT

    def _is_converted(self, move: _Move) -> bool:
        assert move.target
        before, after = move.before, move.after
        return (before.path, before.text, after.rules) != (after.path, after.text, self._rules[move.target])

    def _supply_key(self, placing: TreeBuilder, key: str) -> None:
        """A record of an inferred profile may have had no field for its key."""
        if self._old.spec.inferred and not self._new.spec.inferred and len(self._new.key_fields) == 1:
            holder = self._new.key_fields[0]
            if not holder.repeats and not misfit(key, holder, self._new):
                placing.put(LooseValue(holder.path, key), holder)


def _into_new_groups(value: LooseValue, earlier_path: str, target: Field) -> LooseValue:
    """A group that was made again under another id has the repeats of the old one."""
    steps = earlier_path.split(".")
    if len(steps) != len(target.lineage):
        return value
    groups = {group.path: ".".join(steps[: at + 1]) for at, group in enumerate(target.lineage[:-1])}
    inherited = {new: value.repeats[old] for new, old in groups.items() if old in value.repeats}
    return replace(value, repeats={**inherited, **value.repeats})


def _as_numbered(value: LooseValue, target: Field, numbers: Sequence[int | None]) -> LooseValue:
    steps = zip(target.lineage[:-1], numbers, strict=False)
    repeats = {group.path: (number or 1) - 1 for group, number in steps if group.spec.repeatable}
    return replace(value, repeats=repeats, rank=value.rank + (numbers[-1] or 1) - 1)


def _rules_of(field: Field, profile: Profile) -> str:
    spec = field.spec
    is_closed = field in profile.code_lists and not spec.open
    codes = sorted(profile.code_lists[field].searchable()) if is_closed else []
    return digest({"rules": [spec.type.removeprefix("long"), spec.formats, spec.fixed, codes]})[:12]


def misfit(text: str, field: Field, profile: Profile) -> SetAsideReason | None:
    spec, codes = field.spec, profile.code_lists.get(field)
    padded = text.zfill(spec.digits) if spec.digits and text.isdigit() else text
    if not is_of_type(text, spec.type):
        return SetAsideReason.TYPE
    if spec.formats and not any(re.fullmatch(pattern, each) for pattern in spec.formats for each in (text, padded)):
        return SetAsideReason.FORMAT
    if spec.fixed and text != spec.fixed:
        return SetAsideReason.FORMAT
    return SetAsideReason.CODE if codes and not spec.open and not codes.look_up(text) else None


def put_back(tree: Tree, remainder: Remainder, at: int, target: Field, profile: Profile) -> ConversionResult | None:
    """With one value that was set aside in a field of someone's choice; or None, where that has no room."""
    placed, aside = loose_values(tree, profile, remainder)
    placing = TreeBuilder([*placed, *aside])
    returning = aside.pop(at)
    for value in (*placed, returning):
        holder = target if value is returning else profile.root.below(value.path)
        if not (holder and placing.put(value, holder)):
            return None
    whole, values = placing.result()
    return ConversionResult(whole, remainder_of(whole, profile, values, aside))
