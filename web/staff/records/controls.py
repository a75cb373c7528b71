"""A record as the controls of a form, and back. A control's name is its path with the repeats: f.size.1.value.0."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from mappings.markup import clean
from mappings.profiles.date_fields import find_date_fields
from mappings.profiles.profile import Form, Profile
from mappings.records.to_row import walk_values
from mappings.records.validation import Problem
from mappings.schema.fields import Field
from mappings.schema.tree import Place, Scope, Tree, prune_tree

_CONTROL_NAME = re.compile(r"f(\.[a-z][a-z0-9_]*\.[0-9]{1,6})+")
_LINE_END = re.compile(r"\r\n?")
_MAX_MENU_CHOICES = 120
_MIN_WIDE_FIELD_SIZE = 80
_MAX_NARROW_CHARACTERS = 24


class ControlKind(StrEnum):
    GROUP = "group"
    HIDDEN = "hidden"
    FIXED = "fixed"
    MENU = "menu"
    TEXT = "text"
    LINES = "lines"


@dataclass(frozen=True)
class Repeat:
    """One value of a field, or the controls in one repeat of a group."""

    name: str
    value: str = ""
    controls: Sequence[Control] = ()
    problems: Sequence[str] = ()

    @property
    def has_problems(self) -> bool:
        return bool(self.problems) or any(control.has_problems for control in self.controls)


@dataclass(frozen=True)
class Control:
    """A field or group, in one place of the record."""

    field: Field
    name: str
    kind: ControlKind
    repeats: Sequence[Repeat]
    is_required: bool = False
    choices: Sequence[str] = ()
    shows_years: bool = False

    @property
    def is_wide(self) -> bool:
        if self.kind is not ControlKind.TEXT:
            return False
        spec = self.field.spec
        if self.field.type.is_wide or spec.role in ("title", "description"):
            return True
        if spec.size and spec.size >= _MIN_WIDE_FIELD_SIZE:
            return True
        return any(len(repeat.value) > _MAX_NARROW_CHARACTERS for repeat in self.repeats)

    @property
    def has_picker(self) -> bool:
        """Whether the server is asked for suggestions while someone types."""
        spec = self.field.spec
        if spec.codes:
            # The picker's answers replace the codes on offer, and know nothing of a master field.
            return bool(spec.authority) and spec.open and not spec.depends_on
        return self.field.type.is_record_link or bool(spec.authority)

    @property
    def has_suggestions(self) -> bool:
        return bool(self.field.spec.codes) or self.has_picker

    @property
    def has_problems(self) -> bool:
        return any(repeat.has_problems for repeat in self.repeats)


def build_control_name(field: Field, place: Place) -> str:
    name = "f"
    for field_id, repeat in zip(field.steps, place, strict=True):
        name += f".{field_id}.{repeat}"
    return name


def _parse_name(name: str, profile: Profile) -> tuple[Field, Place] | None:
    """None for an input that holds no value of the record, or one of a field that has gone."""
    if not _CONTROL_NAME.fullmatch(name):
        return None
    _prefix, *ids_and_repeats = name.split(".")
    field_ids = ids_and_repeats[0::2]
    repeats = ids_and_repeats[1::2]
    field = profile.root.below(".".join(field_ids))
    if field is None or field.children:
        return None
    return field, tuple(int(repeat) for repeat in repeats)


def tree_from_form(form: Mapping[str, str], profile: Profile) -> Tree:
    """What was typed, with its empty repeats still in place."""
    # Repeats are kept by their numbers at first, since those may come in any order and with gaps.
    numbered: dict[str, dict[int, Any]] = {}
    for name, text in form.items():
        parsed = _parse_name(name, profile)
        if parsed is None:
            continue
        field, place = parsed
        node = numbered
        for group_id, repeat in zip(field.steps[:-1], place[:-1], strict=True):
            node = node.setdefault(group_id, {}).setdefault(repeat, {})
        texts = node.setdefault(field.id, {})
        texts[place[-1]] = clean(_LINE_END.sub("\n", text)).strip()
    return _as_lists(numbered)


def _as_lists(numbered: dict[str, dict[int, Any]]) -> Tree:
    tree: Tree = {}
    for field_id, entries in numbered.items():
        tree[field_id] = []
        for repeat in sorted(entries):
            entry = entries[repeat]
            if isinstance(entry, dict):
                entry = _as_lists(entry)
            tree[field_id].append(entry)
    return tree


def is_untouched(typed: Tree, stored: Tree, profile: Profile) -> bool:
    """A browser changes line endings, and the profile may have gained a default since. Neither is an edit."""
    shown = {build_control_name(field, place): text for field, place, text in walk_values(stored, profile.root)}
    return prune_tree(typed) == prune_tree(tree_from_form(shown, profile))


class FormBuilder:
    """Fields that are not on the form still go round as hidden inputs, so saving by a short form loses nothing.

    `grown` names the control that was asked, without JavaScript, for one more repeat. A `locked` field cannot be
    changed once it has a value.
    """

    def __init__(
        self,
        profile: Profile,
        form: Form,
        grown: str = "",
        locked: frozenset[Field] = frozenset(),
        problems: Sequence[Problem] = (),
    ) -> None:
        self._profile = profile
        self._form = form
        self._grown = grown
        self._locked = locked
        self._messages: dict[tuple[Field | None, Place], list[str]] = {}
        for problem in problems:
            self._messages.setdefault((problem.field, problem.place), []).append(problem.message)

    def build(self, tree: Tree) -> list[Control]:
        return self._build_controls(self._profile.root, (tree,), above=())

    def _build_controls(self, group: Field, scope: Scope, above: Place) -> list[Control]:
        return [self._build_control(field, scope, above) for field in group.children.values()]

    def _build_control(self, field: Field, scope: Scope, above: Place) -> Control:
        name = build_control_name(field, (*above, 0)).removesuffix(".0")
        blank: Tree | str = {} if field.children else ""
        entries = list(scope[-1].get(field.id) or [blank])
        if name == self._grown:
            entries.append(blank)
        repeats = [self._build_repeat(field, entry, scope, (*above, index)) for index, entry in enumerate(entries)]
        choices = []
        if codes := self._profile.code_lists.get(field):
            choices = codes.choices(scope)
        return Control(
            field=field,
            name=name,
            kind=self._choose_kind(field, repeats),
            repeats=repeats,
            is_required=self._must_be_typed(field),
            choices=choices,
            shows_years=field in find_date_fields(self._profile),
        )

    def _build_repeat(self, field: Field, entry: Any, scope: Scope, place: Place) -> Repeat:
        name = build_control_name(field, place)
        problems = self._messages.get((field, place), [])
        if field.children:
            return Repeat(name, controls=self._build_controls(field, (*scope, entry), place), problems=problems)
        return Repeat(name, value=entry, problems=problems)

    def _must_be_typed(self, field: Field) -> bool:
        spec = field.spec
        if spec.default or spec.fixed or spec.system or spec.generate:
            return False
        return spec.required or field in self._form.required

    def _choose_kind(self, field: Field, repeats: list[Repeat]) -> ControlKind:
        if field.children:
            return _choose_group_kind(repeats)
        if field not in self._form.fields and not any(repeat.problems for repeat in repeats):
            return ControlKind.HIDDEN
        spec = field.spec
        if spec.system or spec.fixed or (field in self._locked and repeats[0].value):
            return ControlKind.FIXED
        codes = self._profile.code_lists.get(field)
        if codes and not spec.open and (codes.master or len(codes.paths) <= _MAX_MENU_CHOICES):
            return ControlKind.MENU
        # A one-line input would drop the line breaks of a value that has some.
        has_line_breaks = any("\n" in repeat.value or "\r" in repeat.value for repeat in repeats)
        if field.type.is_multiline or has_line_breaks:
            return ControlKind.LINES
        return ControlKind.TEXT


def _choose_group_kind(repeats: list[Repeat]) -> ControlKind:
    for repeat in repeats:
        if any(control.kind is not ControlKind.HIDDEN for control in repeat.controls):
            return ControlKind.GROUP
    return ControlKind.HIDDEN
