"""A record as the controls of a form, and back. A control's name is its path with the repeats: f.size.1.value.0."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from mappings.markup import clean
from mappings.profiles.date_fields import dated_fields
from mappings.profiles.profile import Form, Profile
from mappings.records.to_row import placed_values
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.tree import Scope, Tree, pruned

Place = tuple[int, ...]

_NAME = re.compile(r"f((?:\.[a-z][a-z0-9_]*\.[0-9]{1,6})+)")
_LINE_END = re.compile(r"\r\n?")
_LONGEST_MENU = 120
_WIDE_FROM_SIZE = 80


@dataclass(frozen=True)
class Repeat:
    name: str
    value: str = ""
    controls: Sequence[Control] = ()
    problems: Sequence[str] = ()


@dataclass(frozen=True)
class Control:
    """A field or group, in one place of the record. `kind` is group, hidden, fixed, menu, text or lines."""

    field: Field
    name: str
    kind: str
    repeats: Sequence[Repeat]
    is_required: bool = False
    choices: Sequence[str] = ()
    is_dated: bool = False

    @property
    def is_wide(self) -> bool:
        spec = self.field.spec
        is_long = (spec.size or 0) >= _WIDE_FROM_SIZE or spec.type == "url" or spec.role in ("title", "description")
        return self.kind == "text" and (is_long or any(len(each.value) > 24 for each in self.repeats))

    @property
    def has_problems(self) -> bool:
        return any(each.problems or any(inner.has_problems for inner in each.controls) for each in self.repeats)


def name_of(field: Field, place: Place) -> str:
    return "f" + "".join(f".{step.id}.{repeat}" for step, repeat in zip(field.lineage, place, strict=True))


def typed_tree(form: Mapping[str, str], profile: Profile) -> Tree:
    """What was typed, with its empty repeats still in place."""
    nested: dict[Any, Any] = {}
    for name, text in form.items():
        steps = found[1].split(".")[1:] if (found := _NAME.fullmatch(name)) else []
        target = profile.root.below(".".join(steps[::2])) if steps else None
        if target and not target.children:
            node = nested
            for id, repeat in zip(steps[:-2:2], steps[1:-2:2], strict=True):
                node = node.setdefault(id, {}).setdefault(int(repeat), {})
            node.setdefault(steps[-2], {})[int(steps[-1])] = clean(_LINE_END.sub("\n", text)).strip()
    return _as_lists(nested)


def is_untouched(typed: Tree, stored: Tree, profile: Profile) -> bool:
    """A browser changes line endings, and the profile may have gained a default since. Neither is an edit."""
    shown = {name_of(field, place): text for field, place, text in placed_values(stored, profile.root)}
    return pruned(typed) == pruned(typed_tree(shown, profile))


def _as_lists(nested: dict[str, dict[int, Any]]) -> Tree:
    return {
        id: [_as_lists(entry) if isinstance(entry, dict) else entry for _, entry in sorted(repeats.items())]
        for id, repeats in nested.items()
    }


@dataclass
class FormBuilder:
    """Fields that are not on the form still go round as hidden inputs, so saving by a short form loses nothing."""

    profile: Profile
    form: Form
    # The control that was asked, without JavaScript, for one more repeat.
    grown: str = ""
    locked: frozenset[Field] = frozenset()
    problems: Sequence[Problem] = ()
    _by_place: dict[tuple[Field | None, Place], list[str]] = field(default_factory=lambda: defaultdict(list))

    def build(self, tree: Tree) -> list[Control]:
        for problem in self.problems:
            self._by_place[problem.field, problem.place].append(problem.message)
        return self._controls(self.profile.root, (tree,), ())

    def _controls(self, group: Field, scope: Scope, above: Place) -> list[Control]:
        return [self._control(each, scope, above) for each in group.children.values()]

    def _control(self, field: Field, scope: Scope, above: Place) -> Control:
        name = name_of(field, (*above, 0)).removesuffix(".0")
        blank: Any = {} if field.children else ""
        entries = list(scope[-1].get(field.id) or [blank]) + [blank] * (name == self.grown)
        repeats = []
        for at, entry in enumerate(entries):
            place, problems = (*above, at), self._by_place[field, (*above, at)]
            inside = self._controls(field, (*scope, entry), place) if field.children else ()
            repeats.append(Repeat(f"{name}.{at}", "" if field.children else entry, inside, problems))
        codes, spec = self.profile.code_lists.get(field), field.spec
        choices = codes.choices(scope) if codes else []
        is_supplied = spec.default or spec.fixed or spec.system or spec.generate
        is_required = (spec.required or field in self.form.required) and not is_supplied
        return Control(
            field, name, self._kind(field, repeats), repeats, is_required, choices, field in dated_fields(self.profile)
        )

    def _kind(self, field: Field, repeats: list[Repeat]) -> str:
        spec, codes = field.spec, self.profile.code_lists.get(field)
        if field.children:
            return "group" if any(each.kind != "hidden" for repeat in repeats for each in repeat.controls) else "hidden"
        if field not in self.form.fields and not any(each.problems for each in repeats):
            return "hidden"
        if spec.system or spec.fixed or (field in self.locked and repeats[0].value):
            return "fixed"
        if codes and not spec.open and (codes.master or len(codes.paths) <= _LONGEST_MENU):
            return "menu"
        # A one-line input would drop the line breaks of a value that has some.
        return "lines" if spec.type == "longtext" or any({"\n", "\r"} & {*each.value} for each in repeats) else "text"
