"""The codes that one field offers, given the values of the field it depends on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

from mappings.labels import loosely
from mappings.messages import Message
from mappings.schema.fields import Field
from mappings.schema.spec import CodeTree, ProfileError, ProfileSpec
from mappings.schema.tree import Scope, values_near

CodePath = tuple[str, ...]

LEVEL_DASH = "－"
_BETWEEN_LEVELS = re.compile(r"[-:/>()]+")
_DYNASTIES = "夏商周秦漢晉隋唐宋遼金元明清"


def _spelling(text: str) -> str:
    """Levels are written with a dash, a colon, a space or brackets between them, so none of those counts."""
    return _BETWEEN_LEVELS.sub("", loosely(text)) or text


def _other_spellings(spelling: str) -> list[str]:
    """清 and 清代 will do for the code 清朝, and 清朝 for 清."""
    for dynasty in _DYNASTIES:
        if spelling in (alike := [loosely(dynasty + ending) for ending in ("", "朝", "代")]):
            return alike
    return []


def code_paths(tree: CodeTree, above: CodePath = ()) -> Iterator[CodePath]:
    for code, below in tree.items():
        yield (*above, code)
        yield from code_paths(below, (*above, code))


def full_name(path: CodePath) -> str:
    return LEVEL_DASH.join(path)


class CodeList:
    """A value may spell out its levels (生－小生) or give only the last ones (小生)."""

    def __init__(self, field: Field, spec: ProfileSpec, waiting: tuple[Field, ...] = ()) -> None:
        name, tables = field.spec.codes or "", spec.codes
        if name not in tables:
            raise ProfileError(
                (*field.location, "codes"),
                Message(
                    "profile.unknown_code_table", 'there is no code table "%(name)s". Add it under "codes".', name=name
                ),
            )
        self.field = field
        self._table = tables[name]
        self._retired = set(spec.retired_codes.get(name, ()))
        self.master = self._find_master(waiting)
        has_codes = self.master and self.master.spec.codes
        self._of_master = CodeList(self.master, spec, (*waiting, field)) if self.master and has_codes else None
        self._above = self._of_master if has_codes == name else None
        self._first_level: int = self._above._end_level() if self._above else int(self.master is not None)

    def _find_master(self, waiting: tuple[Field, ...]) -> Field | None:
        location = (*self.field.location, "depends_on")
        if self.field in waiting:
            raise ProfileError(
                location,
                Message(
                    "profile.circular_dependency",
                    "these fields depend on each other in a circle. Remove one depends_on.",
                ),
            )
        return self.field.find_leaf(self.field.spec.depends_on, location) if self.field.spec.depends_on else None

    def _end_level(self) -> int:
        if self.field.spec.levels is None:
            message = Message(
                "profile.levels_needed",
                "another field depends on this one and shares its table. Say how many it takes, as in levels: 1.",
            )
            raise ProfileError((*self.field.location, "codes"), message)
        return self._first_level + self.field.spec.levels

    @cached_property
    def paths(self) -> list[CodePath]:
        last_level = self._first_level + (self.field.spec.levels or 99)
        return [path for path in code_paths(self._table) if self._first_level < len(path) <= last_level]

    @cached_property
    def _by_spelling(self) -> dict[str, list[CodePath]]:
        found: dict[str, list[CodePath]] = {}
        for path in sorted(self.paths, key=self.is_retired):
            for start in range(self._first_level, len(path)):
                found.setdefault(_spelling("-".join(path[start:])), []).append(path)
        short = [spelling for spelling in found if len(spelling) <= 2]
        return {other: found[spelling] for spelling in short for other in _other_spellings(spelling)} | found

    @property
    def has_levels(self) -> bool:
        return any(len(path) > self._first_level + 1 for path in self.paths)

    def written(self, path: CodePath) -> str:
        return LEVEL_DASH.join(path[self._first_level :])

    def choices(self, scope: Scope = ()) -> list[str]:
        """What can be chosen in that place of a record; with no place, every code of the field."""
        offered = (path for path in self.paths if self._fits(path, scope) and not self.is_retired(path))
        return list(dict.fromkeys(map(self.written, offered)))

    def searchable(self) -> list[str]:
        """Every code that a record may have, the retired ones too."""
        return list(dict.fromkeys(map(self.written, self.paths)))

    def is_retired(self, path: CodePath) -> bool:
        """A code is retired with the one above it."""
        return bool(self._retired) and any(full_name(path[: end + 1]) in self._retired for end in range(len(path)))

    def respelt(self, value: str, path: CodePath, renamed: CodePath) -> str:
        """A value under its code's new name, with as many levels as it spelt out."""
        starts = range(self._first_level, len(path))
        start = next((at for at in starts if _spelling("-".join(path[at:])) == _spelling(value)), len(path) - 1)
        return value if path[start:] == renamed[start:] else full_name(renamed[start:])

    def look_up(self, value: str, scope: Scope = ()) -> CodePath | None:
        return next((path for path in self._by_spelling.get(_spelling(value), ()) if self._fits(path, scope)), None)

    def position(self, path: CodePath) -> int:
        """The code's place among its siblings, from 1."""
        siblings = self._table
        for code in path[:-1]:
            siblings = siblings[code]
        return list(siblings).index(path[-1]) + 1

    def _fits(self, path: CodePath, scope: Scope) -> bool:
        if not (self.master and scope):
            return True
        above = path[: self._first_level]
        chosen = [_spelling(value) for value in values_near(scope, self.field, self.master)]
        if self._above is None:
            return not chosen or _spelling(above[0]) in (*chosen, *self._last_levels(chosen))
        named = not chosen or any(above in self._above._by_spelling.get(value, ()) for value in chosen)
        return named and self._above._fits(above, scope)

    def _last_levels(self, spellings: list[str]) -> list[str]:
        """What depends on 水彩 also goes with 西畫－水彩."""
        known = self._of_master._by_spelling if self._of_master else {}
        return [_spelling(path[-1]) for each in spellings for path in known.get(each, ())]
