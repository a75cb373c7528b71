"""What a change of profile does, for the person who must decide on it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from mappings.profile_changes.conversion import REASONS, ConversionResult
from mappings.profile_changes.field_map import FieldMap
from mappings.profile_changes.remainders import SetAsideReason, walk
from mappings.records.public_view import public_view
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility
from mappings.schema.tree import Tree

MAX_EXAMPLES = 3
MAX_RECORDS_NAMED = 100

_OPENNESS = [Visibility.STAFF, Visibility.INDEXED, Visibility.PUBLIC]


@dataclass
class SetAside:
    heading: str
    reason: SetAsideReason
    count: int = 0
    # Keys, with their values.
    examples: list[tuple[str, str]] = field(default_factory=list)

    @property
    def why(self) -> str:
        return REASONS[self.reason]


class Impact:
    """Values are counted in the records as they now are, the deleted ones too."""

    def __init__(self, matching: FieldMap) -> None:
        self._matching, old, new = matching, matching.old, matching.new
        origins = {each: origin for each in new.fields if (origin := matching.origin(each))}
        self.is_change = old.to_json() != new.to_json()
        self.ends_inference = old.spec.inferred and not new.spec.inferred
        self.added = [each for each in new.leaves if each not in origins]
        self.removed = [each for each in old.leaves if each.path not in matching.heirs]
        self.moved = [
            (each, heir) for each in old.leaves if _has_moved(each, heir := matching.heirs.get(each.path, each))
        ]
        kept = [(each, matching.heirs[each.path]) for each in old.leaves if each.path in matching.heirs]
        self.made_private = [heir for each, heir in kept if _openness(heir) < _openness(each)]
        self._opened = {
            heir for each, heir in kept if _openness(heir) > _openness(each) or self._loses_guard(each, heir)
        }
        self._opened |= {each for each in self.added if _openness(each)}
        self.records = self.converted = self.brought_back = self.failing = self.other_keys = 0
        self.published = self.outputs_changed = self.withdrawn = 0
        self.set_aside: dict[tuple[str, SetAsideReason], SetAside] = {}
        self.failures: list[tuple[str, Problem]] = []

    @property
    def made_public(self) -> list[Field]:
        return [each for each in self._matching.new.leaves if each in self._opened]

    @property
    def values_set_aside(self) -> int:
        return sum(each.count for each in self.set_aside.values())

    def _loses_guard(self, old: Field, heir: Field) -> bool:
        guarded = [self._matching.heirs.get(group.path) for group in old.lineage if group.spec.public_when]
        return bool(_openness(heir)) and not all(each in heir.lineage and each.spec.public_when for each in guarded)

    def note_values(self, key: str, result: ConversionResult) -> None:
        self.records += 1
        self.converted += result.converted
        self.brought_back += len(result.brought_back)
        for value in result.set_aside:
            assert value.reason
            kind = self.set_aside.setdefault((value.path, value.reason), SetAside(value.heading, value.reason))
            kind.count += 1
            kind.examples += [(key, value.text)] if len(kind.examples) < MAX_EXAMPLES else []

    def note_failure(self, key: str, problem: Problem) -> None:
        self.failing += 1
        self.failures += [(key, problem)] if len(self.failures) < MAX_RECORDS_NAMED else []

    def note_approved(self, before: Tree, after: Tree) -> None:
        """Values can also reach the public by coming back, or because a condition no longer holds them back."""
        old, new, heirs = self._matching.old, self._matching.new, self._matching.heirs
        self.published += 1
        shown = Counter(heirs.get(path) for path, *_ in walk(public_view("", "", before, old).tree))
        showing = Counter(new.root.below(path) for path, *_ in walk(public_view("", "", after, new).tree))
        self._opened |= {each for each in showing - shown if each}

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
            **{
                name: [each.heading() for each in getattr(self, name)]
                for name in ("made_public", "made_private", "added", "removed")
            },
            "moved": [{"from": old.heading(), "to": new.heading()} for old, new in self.moved],
            "reasons": [
                {
                    "field": each.heading,
                    "reason": each.reason,
                    "count": each.count,
                    "examples": [{"key": key, "value": value} for key, value in each.examples],
                }
                for each in self.set_aside.values()
            ],
            "failures": [{"key": key, **problem.summary()} for key, problem in self.failures],
        }


def _openness(field: Field) -> int:
    return _OPENNESS.index(field.spec.visibility)


def _has_moved(old: Field, heir: Field) -> bool:
    return old.heading() != heir.heading()
