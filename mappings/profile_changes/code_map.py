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
        self._last_levels: dict[str, dict[str, str]] = {}
        for table, names in renamed.items():
            known = {full_name(path): path[-1] for path in code_paths(tables.get(table, {}))}
            self._last_levels[table] = {was: known[now] for was, now in names.items() if now in known}

    def path(self, table: str, path: CodePath) -> CodePath:
        names = self._last_levels.get(table, {})
        return tuple(names.get(full_name(path[: at + 1]), code) for at, code in enumerate(path))

    def value(self, field: Field | None, text: str, scope: Scope = ()) -> str:
        if field is None or field.spec.codes not in self._last_levels:
            return text
        codes = self._old.code_lists[field]
        path = codes.look_up(text, scope) or codes.look_up(text)
        return codes.respelt(text, path, self.path(field.spec.codes, path)) if path else text
