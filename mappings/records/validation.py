"""Checks a record against its profile."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from mappings.messages import Message
from mappings.profiles.profile import Form, Profile
from mappings.records.columns import Column, column_at
from mappings.schema.code_lists import CodeList
from mappings.schema.fields import Field
from mappings.schema.tree import Place, Scope, Tree, first_place, parent_scopes

MAX_KEY_CHARACTERS = 200

_MAX_CODES_LISTED = 12
_MAX_QUOTED_CHARACTERS = 40


@dataclass(frozen=True)
class Problem:
    field: Field | None
    place: Place
    message: str
    is_error: bool = True
    # Where the trouble is a name that no field has.
    column_name: str = ""

    @property
    def column(self) -> Column | None:
        if self.field is None:
            return None
        return column_at(self.field, self.place)

    @property
    def heading(self) -> str:
        if self.column is None:
            return self.column_name
        return self.column.heading()

    def summary(self) -> dict[str, str | None]:
        return {"column": self.heading or None, "message": self.message}


def validate_record(tree: Tree, profile: Profile, stored: Tree | None = None) -> list[Problem]:
    """A retired code is accepted only where the `stored` version has it."""
    if profile.spec.inferred:
        return []
    validator = _RecordValidator(profile, profile.form_of(tree), stored or {})
    problems = list(validator.check_group(profile.root, (tree,), above=()))
    key_has_problem = any(problem.field in profile.key_fields for problem in problems)
    if profile.key_of(tree) is None and not key_has_problem:
        problems.append(_missing_key(profile))
    return problems


def validate_key(key: str) -> Problem | None:
    if len(key) > MAX_KEY_CHARACTERS or "\n" in key or not key.strip("."):
        message = Message(
            "record.bad_key",
            "%(value)s cannot be a key. Use one line of up to %(limit)s characters, not only dots.",
            value=_quote(key),
            limit=MAX_KEY_CHARACTERS,
        )
        return Problem(field=None, place=(), message=message)
    return None


def _missing_key(profile: Profile) -> Problem:
    headings = " / ".join(field.heading() for field in profile.key_fields)
    message = Message("record.no_key", "the record has no key. Fill in %(fields)s.", fields=headings)
    field = profile.key_fields[0]
    return Problem(field, first_place(field), message)


@dataclass(frozen=True)
class _RecordValidator:
    profile: Profile
    form: Form
    stored: Tree

    def check_group(self, group: Field, scope: Scope, above: Place) -> Iterator[Problem]:
        for field in group.children.values():
            entries = scope[-1].get(field.id, [])
            if not entries:
                yield from self._check_absent(field, above)
            if len(entries) > 1 and not field.spec.repeatable:
                yield Problem(field, (*above, 1), Message("record.repeated", "this cannot repeat. Keep one."))
            for repeat, entry in enumerate(entries):
                if field.children:
                    yield from self.check_group(field, (*scope, entry), (*above, repeat))
                else:
                    yield from self._check_value(field, entry, scope, (*above, repeat))

    def _check_absent(self, field: Field, above: Place) -> Iterator[Problem]:
        place = (*above, 0)
        if self._is_required(field):
            yield Problem(field, place, Message("record.required", "this is required, and it is empty. Fill it in."))
        elif not field.spec.repeatable:
            # What an optional repeat requires is needed only where there is a repeat.
            for child in field.children.values():
                yield from self._check_absent(child, place)

    def _is_required(self, field: Field) -> bool:
        if field.spec.system:
            return False
        if not field.spec.required and field not in self.form.required:
            return False
        return any(leaf in self.form.fields for leaf in field.leaves())

    def _check_value(self, field: Field, text: str, scope: Scope, place: Place) -> Iterator[Problem]:
        spec = field.spec
        if error := self._find_error(field, text, scope):
            yield Problem(field, place, error)
        elif spec.size and len(text) > spec.size:
            warning = Message(
                "record.over_size",
                "%(value)s is over the usual %(size)s characters; it is kept whole.",
                value=_quote(text),
                size=spec.size,
            )
            yield Problem(field, place, warning, is_error=False)

        is_supplied = spec.system or spec.default or spec.fixed
        if self.form.spec and field not in self.form.fields and not is_supplied:
            warning = Message(
                "record.not_on_form", "this is not on the form %(form)s; it is kept.", form=self.form.spec.label()
            )
            yield Problem(field, place, warning, is_error=False)

    def _find_error(self, field: Field, text: str, scope: Scope) -> Message | None:
        spec = field.spec
        if not field.type.accepts(text):
            return _wrong_value(text, field.type.expected)
        if spec.formats and not any(re.fullmatch(pattern, text) for pattern in spec.formats):
            return _wrong_value(text, spec.hint)
        if spec.fixed and text != spec.fixed:
            return Message(
                "record.fixed_value",
                '%(value)s cannot be: this is always "%(fixed)s". Leave it empty.',
                value=_quote(text),
                fixed=spec.fixed,
            )
        codes = self.profile.code_lists.get(field)
        if codes is None:
            return None
        if not spec.open and not codes.look_up(text, scope):
            return _wrong_code(codes, text, scope)
        if self._is_newly_retired(codes, text, scope):
            return Message("record.retired_code", "%(value)s is a retired code. Choose another.", value=_quote(text))
        return None

    def _is_newly_retired(self, codes: CodeList, text: str, scope: Scope) -> bool:
        if not self.profile.spec.retired_codes:
            return False
        path = codes.look_up(text, scope)
        if path is None or not codes.is_retired(path):
            return False
        for stored_scope in parent_scopes(self.stored, codes.field):
            for stored_text in stored_scope[-1].get(codes.field.id, ()):
                if codes.look_up(stored_text, stored_scope) == path:
                    return False
        return True


def _quote(text: str) -> str:
    if len(text) > _MAX_QUOTED_CHARACTERS:
        return f'"{text[:_MAX_QUOTED_CHARACTERS]}…"'
    return f'"{text}"'


def _wrong_value(text: str, expected: str | None) -> Message:
    return Message("record.wrong_value", "%(value)s should be %(kind)s.", value=_quote(text), kind=expected)


def _wrong_code(codes: CodeList, text: str, scope: Scope) -> Message:
    cure = _suggest_codes(codes.choices(scope))
    if codes.master and codes.look_up(text):
        return Message(
            "record.dependent_code",
            "%(value)s does not go with this record's %(field)s. %(cure)s",
            value=_quote(text),
            field=codes.master.heading(),
            cure=cure,
        )
    return Message("record.unknown_code", "%(value)s is not in the code table. %(cure)s", value=_quote(text), cure=cure)


def _suggest_codes(choices: list[str]) -> Message:
    if not choices:
        return Message("record.leave_empty", "Leave it empty.")
    listed = "、".join(choices[:_MAX_CODES_LISTED])
    if len(choices) > _MAX_CODES_LISTED:
        listed += f"… ({len(choices)})"
    return Message("record.choose_from", "Choose from %(codes)s.", codes=listed)
