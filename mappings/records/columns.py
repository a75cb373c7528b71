"""Spreadsheet columns and API keys: a field's label path, with its repeats numbered, as in 尺寸[2]-數值."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from mappings.labels import normalise_label
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field
from mappings.schema.tree import Place

MAX_REPEATS = 5000
# Columns of Lianmu's own: a record's key where no field holds it, and why a row was rejected.
KEY_COLUMN = "lianmu-key"
PROBLEM_COLUMN = "lianmu-problem"

_NUMBER = re.compile(r"\[(\d{1,9})\]")
_BETWEEN_STEPS = "-."

# For each step of the field's lineage, the repeat as it was numbered; None where no number was written.
Numbers = tuple[int | None, ...]


@dataclass(frozen=True)
class Column:
    field: Field
    numbers: Numbers

    @cached_property
    def place(self) -> Place:
        return tuple((number or 1) - 1 for number in self.numbers)

    def heading(self, language: str = "zh") -> str:
        labels = []
        for step, number in zip(self.field.lineage, self.numbers, strict=True):
            label = step.spec.label(language)
            if number:
                label += f"[{number}]"
            labels.append(label)
        return "-".join(labels)


def column_at(field: Field, place: Place) -> Column:
    """A first repeat is written without its number."""
    numbers: list[int | None] = []
    for repeat in place:
        if repeat == 0:
            numbers.append(None)
        else:
            numbers.append(repeat + 1)
    return Column(field, tuple(numbers))


class HeadingMatcher:
    """Finds the column that a heading means, whatever its case, width, spacing or dash."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._names = {field: _names_of(field, with_id=not profile.spec.inferred) for field in profile.fields}

    def column(self, heading: str) -> Column | None:
        text = normalise_label(heading)
        root = self._profile.root
        if whole_path := next(self._match(root, text, above=()), None):
            return whole_path
        # The end of a path will do, where only one field ends so. So will a path without its middle steps.
        candidates = self._match_path_ends(text)
        if not candidates:
            candidates = set(self._match(root, text, above=(), may_skip=True))
        if len(candidates) != 1:
            return None
        return candidates.pop()

    def nearest(self, heading: str) -> str | None:
        """The heading to suggest for one that means no column."""
        known = {}
        for leaf in self._profile.leaves:
            for language in ("zh", "en"):
                known[normalise_label(leaf.heading(language))] = leaf.heading(language)
        wanted = _NUMBER.sub("", normalise_label(heading))
        matches = [spelling for spelling in known if spelling.endswith(f"-{wanted}")]
        if not matches:
            matches = get_close_matches(wanted, known, n=1)
        if not matches:
            return None
        return known[matches[0]]

    def _match_path_ends(self, text: str) -> set[Column]:
        columns: set[Column] = set()
        for group in self._profile.fields:
            if group.children:
                unnumbered = (None,) * len(group.lineage)
                columns.update(self._match(group, text, above=unnumbered))
        return columns

    def _match(self, group: Field, text: str, above: Numbers, *, may_skip: bool = False) -> Iterator[Column]:
        """Each column that the text can mean, read as a path from this group down."""
        for name, field in self._children_starting(group, text):
            number, rest = _take_number(text.removeprefix(name))
            if not _is_possible_repeat(field, number):
                continue
            numbers = (*above, number)
            if rest:
                if rest[0] in _BETWEEN_STEPS:
                    yield from self._match(field, rest[1:], numbers, may_skip=may_skip)
            elif field.children:
                for leaf in _implied_leaves(field):
                    yield Column(leaf, (*numbers, None))
            else:
                yield Column(field, numbers)
        # A path's first step cannot be skipped.
        if may_skip and group.parent:
            for child in group.children.values():
                yield from self._match(child, text, (*above, None), may_skip=True)

    def _children_starting(self, group: Field, text: str) -> list[tuple[str, Field]]:
        """The children whose name the text starts with, each with that name, the longest first."""
        matches = []
        for field in group.children.values():
            for name in self._names[field]:
                if text.startswith(name):
                    matches.append((name, field))
        return sorted(matches, key=lambda match: len(match[0]), reverse=True)


def _take_number(text: str) -> tuple[int | None, str]:
    """A leading [2] as a number, and the rest of the text."""
    match = _NUMBER.match(text)
    if match is None:
        return None, text
    return int(match[1]), text[match.end() :]


def _is_possible_repeat(field: Field, number: int | None) -> bool:
    if number is None:
        return True
    if field.spec.repeatable:
        return 1 <= number <= MAX_REPEATS
    return number == 1


def _names_of(field: Field, *, with_id: bool) -> list[str]:
    labels = [field.spec.zh, field.spec.en, *field.spec.aliases]
    if with_id:
        labels.append(field.id)
    return list(dict.fromkeys(normalise_label(label) for label in labels if label))


def _implied_leaves(group: Field) -> list[Field]:
    """A heading that stops at a group means its only field, or the one that answers to the group's own label."""
    leaves = [child for child in group.children.values() if not child.children]
    if len(group.children) == 1:
        return leaves
    if not group.spec.zh:
        return []
    return [leaf for leaf in leaves if group.spec.zh in (leaf.spec.zh, *leaf.spec.aliases)]
