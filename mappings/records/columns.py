"""Spreadsheet columns and API keys: a field's label path, with its repeats numbered, as in 尺寸[2]-數值."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from mappings.labels import loosely
from mappings.profiles.profile import Profile
from mappings.schema.fields import Field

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
    def place(self) -> tuple[int, ...]:
        """Which repeat, from 0, at each step."""
        return tuple((number or 1) - 1 for number in self.numbers)

    def heading(self, language: str = "zh") -> str:
        steps = zip(self.field.lineage, self.numbers, strict=True)
        return "-".join(step.spec.label(language) + (f"[{number}]" if number else "") for step, number in steps)


def column_at(field: Field, place: tuple[int, ...]) -> Column:
    return Column(field, tuple(repeat + 1 if repeat else None for repeat in place))


class Headings:
    """Finds the column that a heading means, whatever its case, width, spacing or dash."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._names = {field: _names_of(field, with_id=not profile.spec.inferred) for field in profile.fields}

    def column(self, heading: str) -> Column | None:
        text = loosely(heading)
        if whole := next(self._match(self._profile.root, text, ()), None):
            return whole
        # The end of a path will do, where only one field ends so.
        groups = (field for field in self._profile.fields if field.children)
        found = {column for group in groups for column in self._match(group, text, (None,) * len(group.lineage))}
        # So will a path without its middle steps.
        found = found or set(self._match(self._profile.root, text, (), may_skip=True))
        return found.pop() if len(found) == 1 else None

    def nearest(self, heading: str) -> str | None:
        known = {loosely(text): text for leaf in self._profile.leaves for text in map(leaf.heading, ("zh", "en"))}
        wanted = _NUMBER.sub("", loosely(heading))
        near = [text for text in known if text.endswith(f"-{wanted}")] or get_close_matches(wanted, known, n=1)
        return known[near[0]] if near else None

    def _match(self, group: Field, text: str, above: Numbers, *, may_skip: bool = False) -> Iterator[Column]:
        named = [(name, field) for field in group.children.values() for name in self._names[field]]
        for name, field in sorted((each for each in named if text.startswith(each[0])), key=lambda each: -len(each[0])):
            numbered = _NUMBER.match(text, len(name))
            number, rest = (int(numbered[1]), text[numbered.end() :]) if numbered else (None, text[len(name) :])
            if number is not None and not 1 <= number <= (MAX_REPEATS if field.spec.repeatable else 1):
                continue
            if not rest and not field.children:
                yield Column(field, (*above, number))
            elif not rest:
                yield from (Column(each, (*above, number, None)) for each in _standing_for(field))
            elif rest and rest[0] in _BETWEEN_STEPS:
                yield from self._match(field, rest[1:], (*above, number), may_skip=may_skip)
        for inner in group.children.values() if may_skip and group.parent else ():
            yield from self._match(inner, text, (*above, None), may_skip=True)


def _names_of(field: Field, *, with_id: bool) -> list[str]:
    labels = (field.spec.zh, field.spec.en, *field.spec.aliases, field.id if with_id else "")
    return list(dict.fromkeys(loosely(label) for label in labels if label))


def _standing_for(group: Field) -> list[Field]:
    """A heading that stops at a group means its only field, or the one that answers to the group's own label."""
    fields = [each for each in group.children.values() if not each.children]
    namesakes = [each for each in fields if group.spec.zh and group.spec.zh in (each.spec.zh, *each.spec.aliases)]
    return fields if len(group.children) == 1 else namesakes
