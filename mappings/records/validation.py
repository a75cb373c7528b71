"""Checks a record against its profile."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from unicodedata import normalize

from mappings.dates import read_years
from mappings.markup import web_link
from mappings.messages import Message
from mappings.profiles.profile import Form, Profile
from mappings.records.columns import Column, column_at
from mappings.schema.code_lists import CodeList
from mappings.schema.fields import Field
from mappings.schema.tree import Scope, Tree, scopes

MAX_KEY_CHARACTERS = 200

_CALENDAR_DATE = re.compile(r"(\d{4})[-/.年]\s*(\d{1,2})(?:[-/.月]\s*(\d{1,2})日?)?月?([ T]\d.*)?")
_NO_DATE = ("不詳", "不明", "未詳", "待考", "無", "unknown", "n.d.")
_CODES_SHOWN = 12


@dataclass(frozen=True)
class Problem:
    field: Field | None
    place: tuple[int, ...]
    message: str
    is_error: bool = True
    # Where the trouble is a name that no field has.
    column_name: str = ""

    @property
    def column(self) -> Column | None:
        return column_at(self.field, self.place) if self.field else None

    @property
    def heading(self) -> str:
        return self.column.heading() if self.column else self.column_name

    def summary(self) -> dict[str, str | None]:
        return {"column": self.heading or None, "message": self.message}


def _is_date(text: str) -> bool:
    if found := _CALENDAR_DATE.fullmatch(text):
        # Cataloguers write 00 for a month or a day that they do not know.
        year, month, day = (int(part or 0) or 1 for part in found.groups()[:3])
        try:
            return bool(date(year, month, day))
        except ValueError:
            return False
    return text.lower() in _NO_DATE or read_years(text) is not None


_TYPES: dict[str, tuple[Callable[[str], object], str]] = {
    "integer": (
        re.compile(r"[-+]?(\d+|\d{1,3}(,\d{3})+)(\.0+)?").fullmatch,
        Message("field_type.integer", "a whole number, like 3"),
    ),
    "number": (
        re.compile(r"[-+]?((\d+|\d{1,3}(,\d{3})+)(\.\d*)?|\.\d+)").fullmatch,
        Message("field_type.number", "a number, like 136.5"),
    ),
    "date": (_is_date, Message("field_type.date", "a date, like 2007-12-01")),
    "url": (web_link, Message("field_type.url", "an address that starts with http:// or https://")),
}


def is_of_type(text: str, type: str) -> bool:
    return type not in _TYPES or bool(_TYPES[type][0](normalize("NFKC", text)))


def problems_in(tree: Tree, profile: Profile, stored: Tree | None = None) -> list[Problem]:
    """A retired code is accepted only where the `stored` version has it."""
    if profile.spec.inferred:
        return []
    problems = list(_Check(profile, profile.form_of(tree), stored or {}).group(profile.root, (tree,), ()))
    if profile.key_of(tree) is None and not any(each.field in profile.key_fields for each in problems):
        problems.append(_no_key(profile))
    return problems


def key_problem(key: str) -> Problem | None:
    if len(key) > MAX_KEY_CHARACTERS or "\n" in key or not key.strip("."):
        message = Message(
            "record.bad_key",
            "%(value)s cannot be a key. Use one line of up to %(most)s characters, not only dots.",
            value=_quoted(key),
            most=MAX_KEY_CHARACTERS,
        )
        return Problem(None, (), message)
    return None


def _no_key(profile: Profile) -> Problem:
    headings = " / ".join(field.heading() for field in profile.key_fields)
    field = profile.key_fields[0]
    return Problem(
        field,
        (0,) * len(field.lineage),
        Message("record.no_key", "the record has no key. Fill in %(fields)s.", fields=headings),
    )


@dataclass(frozen=True)
class _Check:
    profile: Profile
    form: Form
    stored: Tree

    def group(self, group: Field, scope: Scope, above: tuple[int, ...]) -> Iterator[Problem]:
        for field in group.children.values():
            entries = scope[-1].get(field.id, [])
            if not entries:
                yield from self._absent(field, above)
            if len(entries) > 1 and not field.spec.repeatable:
                yield Problem(field, (*above, 1), Message("record.repeated", "this cannot repeat. Keep one."))
            for repeat, entry in enumerate(entries):
                if field.children:
                    yield from self.group(field, (*scope, entry), (*above, repeat))
                else:
                    yield from self._value(field, entry, scope, (*above, repeat))

    def _absent(self, field: Field, above: tuple[int, ...]) -> Iterator[Problem]:
        if self._is_required(field):
            yield Problem(
                field, (*above, 0), Message("record.required", "this is required, and it is empty. Fill it in.")
            )
        elif not field.spec.repeatable:
            # What an optional repeat requires is needed only where there is a repeat.
            for child in field.children.values():
                yield from self._absent(child, (*above, 0))

    def _is_required(self, field: Field) -> bool:
        if not (field.spec.required or field in self.form.required) or field.spec.system:
            return False
        return any(leaf in self.form.fields for leaf in field.leaves())

    def _is_newly_retired(self, field: Field, text: str, scope: Scope) -> bool:
        codes = self.profile.code_lists.get(field) if self.profile.spec.retired_codes else None
        if not (codes and (path := codes.look_up(text, scope)) and codes.is_retired(path)):
            return False
        places = scopes((self.stored,), [group.id for group in field.lineage[:-1]])
        return all(codes.look_up(each, place) != path for place in places for each in place[-1].get(field.id, ()))

    def _value(self, field: Field, text: str, scope: Scope, place: tuple[int, ...]) -> Iterator[Problem]:
        spec, quoted = field.spec, _quoted(text)
        if not is_of_type(text, spec.type):
            should_be = _TYPES[spec.type][1]
            yield Problem(
                field,
                place,
                Message("record.wrong_value", "%(value)s should be %(kind)s.", value=quoted, kind=should_be),
            )
        elif spec.formats and not any(re.fullmatch(pattern, text) for pattern in spec.formats):
            yield Problem(
                field,
                place,
                Message("record.wrong_value", "%(value)s should be %(kind)s.", value=quoted, kind=spec.hint),
            )
        elif spec.fixed and text != spec.fixed:
            yield Problem(
                field,
                place,
                Message(
                    "record.fixed_value",
                    '%(value)s cannot be: this is always "%(fixed)s". Leave it empty.',
                    value=quoted,
                    fixed=spec.fixed,
                ),
            )
        elif not spec.open and (codes := self.profile.code_lists.get(field)) and not codes.look_up(text, scope):
            yield Problem(field, place, _why_not_a_code(codes, text, scope))
        elif self._is_newly_retired(field, text, scope):
            yield Problem(
                field,
                place,
                Message("record.retired_code", "%(value)s is a retired code. Choose another.", value=quoted),
            )
        elif spec.size and len(text) > spec.size:
            yield Problem(
                field,
                place,
                Message(
                    "record.over_size",
                    "%(value)s is over the usual %(size)s characters; it is kept whole.",
                    value=quoted,
                    size=spec.size,
                ),
                False,
            )
        if field not in self.form.fields and self.form.spec and not (spec.system or spec.default or spec.fixed):
            yield Problem(
                field,
                place,
                Message(
                    "record.not_on_form", "this is not on the form %(form)s; it is kept.", form=self.form.spec.label()
                ),
                False,
            )


def _quoted(text: str) -> str:
    return f'"{text}"' if len(text) <= 40 else f'"{text[:40]}…"'


def _why_not_a_code(codes: CodeList, text: str, scope: Scope) -> str:
    choices = codes.choices(scope)
    listed = "、".join(choices[:_CODES_SHOWN]) + (f"… ({len(choices)})" if len(choices) > _CODES_SHOWN else "")
    cure = (
        Message("record.choose_from", "Choose from %(codes)s.", codes=listed)
        if choices
        else Message("record.leave_empty", "Leave it empty.")
    )
    if codes.master and codes.look_up(text):
        return Message(
            "record.dependent_code",
            "%(value)s does not go with this record's %(field)s. %(cure)s",
            value=_quoted(text),
            field=codes.master.heading(),
            cure=cure,
        )
    return Message(
        "record.unknown_code", "%(value)s is not in the code table. %(cure)s", value=_quoted(text), cure=cure
    )
