"""What a change of profile does, for the person who must decide on it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from mappings.profile_changes.conversion import ConversionResult
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.loose_values import SetAsideReason, walk
from mappings.profiles.profile import Profile
from mappings.records.public_view import public_view
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility
from mappings.schema.tree import Tree

MAX_EXAMPLES = 3
MAX_RECORDS_NAMED = 100

_OPENNESS = [Visibility.STAFF, Visibility.INDEXED, Visibility.PUBLIC]


@dataclass
class SetAsideSummary:
    """The values that are set aside from one field for one reason."""

    heading: str
    reason: SetAsideReason
    count: int = 0
    # Keys, with their values.
    examples: list[tuple[str, str]] = field(default_factory=list)

    def summary(self) -> dict[str, Any]:
        return {
            "field": self.heading,
            "reason": self.reason,
            "count": self.count,
            "examples": [{"key": key, "value": value} for key, value in self.examples],
        }


class Impact:
    """Values are counted in the records as they now are, the deleted ones too."""

    def __init__(self, field_map: FieldMap) -> None:
        self._field_map = field_map
        old = field_map.old
        new = field_map.new
        self.is_change = old.to_json() != new.to_json()
        self.ends_inference = old.spec.inferred and not new.spec.inferred

        self.added = [leaf for leaf in new.leaves if field_map.source_of(leaf) is None]
        self.removed: list[Field] = []
        self.moved: list[tuple[Field, Field]] = []
        self.made_private: list[Field] = []
        self._opened = {leaf for leaf in self.added if leaf.spec.visibility is not Visibility.STAFF}
        for leaf in old.leaves:
            self._note_field(leaf)

        # Counts of values.
        self.converted = 0
        self.brought_back = 0
        # Counts of records. `other_keys` are those whose key is not what their key field now says.
        self.records = 0
        self.failing = 0
        self.other_keys = 0
        self.published = 0
        self.outputs_changed = 0
        self.withdrawn = 0

        self.set_aside: dict[tuple[str, SetAsideReason], SetAsideSummary] = {}
        self.failures: list[tuple[str, Problem]] = []

    @property
    def made_public(self) -> list[Field]:
        return [leaf for leaf in self._field_map.new.leaves if leaf in self._opened]

    @property
    def values_set_aside(self) -> int:
        return sum(summary.count for summary in self.set_aside.values())

    def _note_field(self, source: Field) -> None:
        target = self._field_map.targets.get(source.path)
        if target is None:
            self.removed.append(source)
            return
        if target.heading() != source.heading():
            self.moved.append((source, target))
        if _openness(target) < _openness(source):
            self.made_private.append(target)
        if _openness(target) > _openness(source) or self._escapes_public_when(source, target):
            self._opened.add(target)

    def _escapes_public_when(self, source: Field, target: Field) -> bool:
        """Whether a condition that kept some of the field's values from the public no longer covers it."""
        if target.spec.visibility is Visibility.STAFF:
            return False
        for group in source.lineage:
            if not group.spec.public_when:
                continue
            new_group = self._field_map.targets.get(group.path)
            if new_group is None or new_group not in target.lineage or not new_group.spec.public_when:
                return True
        return False

    def note_values(self, key: str, result: ConversionResult) -> None:
        self.records += 1
        self.converted += result.converted
        self.brought_back += len(result.brought_back)
        for value in result.set_aside:
            assert value.reason
            empty = SetAsideSummary(value.heading, value.reason)
            summary = self.set_aside.setdefault((value.path, value.reason), empty)
            summary.count += 1
            if len(summary.examples) < MAX_EXAMPLES:
                summary.examples.append((key, value.text))

    def note_failure(self, key: str, problem: Problem) -> None:
        self.failing += 1
        if len(self.failures) < MAX_RECORDS_NAMED:
            self.failures.append((key, problem))

    def note_approved(self, before: Tree, after: Tree) -> None:
        """Values can also reach the public by coming back, or because a condition no longer holds them back."""
        self.published += 1
        old = self._field_map.old
        new = self._field_map.new
        shown_before = Counter(self._field_map.targets.get(path) for path in _public_paths(before, old))
        shown_after = Counter(new.root.below(path) for path in _public_paths(after, new))
        for leaf, count in shown_after.items():
            if leaf and count > shown_before[leaf]:
                self._opened.add(leaf)

    def summary(self) -> dict[str, Any]:
        return {
            "records": self.records,
            "converted": self.converted,
            "set_aside": self.values_set_aside,
            "brought_back": self.brought_back,
            "failing": self.failing,
            "other_keys": self.other_keys,
            "published": self.published,
            "outputs_changed": self.outputs_changed,
            "withdrawn": self.withdrawn,
            "ends_inference": self.ends_inference,
            "made_public": [leaf.heading() for leaf in self.made_public],
            "made_private": [leaf.heading() for leaf in self.made_private],
            "added": [leaf.heading() for leaf in self.added],
            "removed": [leaf.heading() for leaf in self.removed],
            "moved": [{"from": old.heading(), "to": new.heading()} for old, new in self.moved],
            "reasons": [set_aside.summary() for set_aside in self.set_aside.values()],
            "failures": [{"key": key, **problem.summary()} for key, problem in self.failures],
        }


def _openness(field: Field) -> int:
    return _OPENNESS.index(field.spec.visibility)


def _public_paths(tree: Tree, profile: Profile) -> list[str]:
    """The path of each value that the public gets."""
    view = public_view("", "", tree, profile)
    return [leaf.path for leaf in walk(view.tree)]
