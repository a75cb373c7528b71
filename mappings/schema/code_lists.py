"""The codes that one field offers, given the values of the field it depends on."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.schema.fields import Field
from mappings.schema.spec import CodeTree, ProfileError, ProfileSpec
from mappings.schema.tree import Scope, values_near

CodePath = tuple[str, ...]

LEVEL_DASH = "－"
_BETWEEN_LEVELS = re.compile(r"[-:/>()]+")
_DYNASTIES = "夏商周秦漢晉隋唐宋遼金元明清"
_DYNASTY_ENDINGS = ("", "朝", "代")
_ALL_LEVELS = 99


def _spelling(text: str) -> str:
    """Levels are written with a dash, a colon, a space or brackets between them, so none of those counts."""
    return _BETWEEN_LEVELS.sub("", normalise_label(text)) or text


def _path_spelling(path: CodePath) -> str:
    return _spelling("-".join(path))


def _dynasty_spellings(spelling: str) -> list[str]:
    """清 and 清代 will do for the code 清朝, and 清朝 for 清."""
    for dynasty in _DYNASTIES:
        spellings = [normalise_label(dynasty + ending) for ending in _DYNASTY_ENDINGS]
        if spelling in spellings:
            return spellings
    return []


def code_paths(tree: CodeTree, above: CodePath = ()) -> Iterator[CodePath]:
    for code, below in tree.items():
        yield (*above, code)
        yield from code_paths(below, (*above, code))


def full_name(path: CodePath) -> str:
    return LEVEL_DASH.join(path)


class CodeList:
    """A value may spell out its levels (生－小生) or give only the last ones (小生).

    The `master` is the field that this one depends on. Its value chooses a branch of the table, so this field's own
    codes start below the table's first level.
    """

    def __init__(self, field: Field, spec: ProfileSpec, dependants: tuple[Field, ...] = ()) -> None:
        table_name = field.spec.codes or ""
        if table_name not in spec.codes:
            message = Message(
                "profile.unknown_code_table",
                'there is no code table "%(name)s". Add it under "codes".',
                name=table_name,
            )
            raise ProfileError((*field.location, "codes"), message)
        self.field = field
        self._table = spec.codes[table_name]
        self._retired = set(spec.retired_codes.get(table_name, ()))
        self.master = self._find_master(dependants)

        self._master_codes: CodeList | None = None
        if self.master and self.master.spec.codes:
            self._master_codes = CodeList(self.master, spec, (*dependants, field))

        # The master's codes, if they are the upper levels of this same table.
        self._upper_codes: CodeList | None = None
        if self.master and self.master.spec.codes == table_name:
            self._upper_codes = self._master_codes

        self._first_level: int = self._find_first_level()

    def _find_master(self, dependants: tuple[Field, ...]) -> Field | None:
        location = (*self.field.location, "depends_on")
        if self.field in dependants:
            message = Message(
                "profile.circular_dependency", "these fields depend on each other in a circle. Remove one depends_on."
            )
            raise ProfileError(location, message)
        if not self.field.spec.depends_on:
            return None
        return self.field.find_leaf(self.field.spec.depends_on, location)

    def _find_first_level(self) -> int:
        if self._upper_codes:
            return self._upper_codes._end_level()
        if self.master:
            return 1
        return 0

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
        last_level = self._first_level + (self.field.spec.levels or _ALL_LEVELS)
        return [path for path in code_paths(self._table) if self._first_level < len(path) <= last_level]

    @cached_property
    def _paths_by_spelling(self) -> dict[str, list[CodePath]]:
        exact: dict[str, list[CodePath]] = {}
        # Where two codes are spelt alike, the one that is not retired is found first.
        for path in sorted(self.paths, key=self.is_retired):
            for start in range(self._first_level, len(path)):
                exact.setdefault(_path_spelling(path[start:]), []).append(path)

        variants: dict[str, list[CodePath]] = {}
        for spelling, paths in exact.items():
            # No longer spelling is a dynasty's name.
            if len(spelling) <= 2:
                for variant in _dynasty_spellings(spelling):
                    variants[variant] = paths
        return variants | exact

    @property
    def has_levels(self) -> bool:
        return any(len(path) > self._first_level + 1 for path in self.paths)

    def format_path(self, path: CodePath) -> str:
        return full_name(path[self._first_level :])

    def choices(self, scope: Scope = ()) -> list[str]:
        """What can be chosen in that place of a record; with no place, every code of the field."""
        offered = []
        for path in self.paths:
            if self._fits_master(path, scope) and not self.is_retired(path):
                offered.append(self.format_path(path))
        return list(dict.fromkeys(offered))

    def searchable(self) -> list[str]:
        """Every code that a record may have, the retired ones too."""
        return list(dict.fromkeys(self.format_path(path) for path in self.paths))

    def is_retired(self, path: CodePath) -> bool:
        """A code is retired with the one above it."""
        if not self._retired:
            return False
        return any(full_name(path[: level + 1]) in self._retired for level in range(len(path)))

    def rename_value(self, value: str, path: CodePath, renamed: CodePath) -> str:
        """A value under its code's new name, with as many levels as it spelt out."""
        start = self._first_written_level(value, path)
        if path[start:] == renamed[start:]:
            return value
        return full_name(renamed[start:])

    def _first_written_level(self, value: str, path: CodePath) -> int:
        for level in range(self._first_level, len(path)):
            if _path_spelling(path[level:]) == _spelling(value):
                return level
        return len(path) - 1

    def look_up(self, value: str, scope: Scope = ()) -> CodePath | None:
        for path in self._paths_spelt(_spelling(value)):
            if self._fits_master(path, scope):
                return path
        return None

    def position(self, path: CodePath) -> int:
        """The code's place among its siblings, from 1."""
        siblings = self._table
        for code in path[:-1]:
            siblings = siblings[code]
        return list(siblings).index(path[-1]) + 1

    def _paths_spelt(self, spelling: str) -> list[CodePath]:
        return self._paths_by_spelling.get(spelling, [])

    def _fits_master(self, path: CodePath, scope: Scope) -> bool:
        """Whether the code is in a branch that the master has chosen. An empty master rules out no branch."""
        if not self.master or not scope:
            return True
        branch = path[: self._first_level]
        chosen = [_spelling(value) for value in values_near(scope, self.field, self.master)]
        if self._upper_codes:
            if chosen and not any(branch in self._upper_codes._paths_spelt(spelling) for spelling in chosen):
                return False
            return self._upper_codes._fits_master(branch, scope)
        if not chosen:
            return True
        return _spelling(branch[0]) in chosen + self._last_levels(chosen)

    def _last_levels(self, spellings: list[str]) -> list[str]:
        """What depends on 水彩 also goes with 西畫－水彩."""
        if self._master_codes is None:
            return []
        last_levels = []
        for spelling in spellings:
            for path in self._master_codes._paths_spelt(spelling):
                last_levels.append(_spelling(path[-1]))
        return last_levels
