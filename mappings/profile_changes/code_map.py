"""Values under the new names of their codes."""

from collections.abc import Mapping

from mappings.profiles.profile import Profile
from mappings.schema.code_lists import CodePath, code_paths, full_name
from mappings.schema.fields import Field
from mappings.schema.spec import CodeTree
from mappings.schema.tree import Scope


class CodeMap:
    """`renamed` has, for each table, the old and the new name of a code, both with all of their levels."""

    def __init__(self, old: Profile, tables: Mapping[str, CodeTree], renamed: Mapping[str, Mapping[str, str]]) -> None:
        self._old = old
        # By table, and then by a code's old full name: what its last level is now called.
        self._new_codes: dict[str, dict[str, str]] = {}
        for table, new_names in renamed.items():
            last_levels = {full_name(path): path[-1] for path in code_paths(tables.get(table, {}))}
            self._new_codes[table] = {}
            for old_name, new_name in new_names.items():
                if new_name in last_levels:
                    self._new_codes[table][old_name] = last_levels[new_name]

    def new_path(self, table: str, path: CodePath) -> CodePath:
        new_codes = self._new_codes.get(table, {})
        levels = []
        for depth, code in enumerate(path, start=1):
            old_name = full_name(path[:depth])
            levels.append(new_codes.get(old_name, code))
        return tuple(levels)

    def new_value(self, field: Field | None, text: str, scope: Scope = ()) -> str:
        if field is None or field.spec.codes not in self._new_codes:
            return text
        codes = self._old.code_lists[field]
        path = codes.look_up(text, scope) or codes.look_up(text)
        if not path:
            return text
        return codes.rename_value(text, path, self.new_path(field.spec.codes, path))
