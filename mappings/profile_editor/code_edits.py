"""Adding, renaming, reordering and retiring the codes of a draft, at any level."""

from collections.abc import Iterable

from mappings.labels import loosely
from mappings.messages import Message
from mappings.profile_changes.code_map import CodeMap
from mappings.profile_editor.draft import ProfileDraft
from mappings.profile_editor.field_edits import new_id
from mappings.profiles.includes import Document
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from mappings.schema.code_lists import CodePath, code_paths, full_name
from mappings.schema.spec import CodeTree


def _below(document: Document, table: str, path: CodePath) -> CodeTree:
    node: CodeTree = document.get("codes", {})
    for step in (table, *path):
        if step not in node:
            raise Refusal(Message("draft.code_gone", "That code is no longer in the draft."))
        node = node[step]
    return node


def _check_is_free(name: str, siblings: Iterable[str]) -> None:
    if not loosely(name):
        raise Refusal(Message("draft.code_empty", "Type a code."))
    if loosely(name) in map(loosely, siblings):
        raise Refusal(Message("draft.code_taken", "%(code)s is already there. Choose another name.", code=name))


def add_table(draft: ProfileDraft, field_path: str, names: list[str], *, is_open: bool = False) -> str:
    """A table of its own for a field."""
    field = draft.field(field_path)
    table = new_id("", field.id, draft.profile.spec.codes)
    with draft.editing() as (document, entries):
        document.setdefault("codes", {})[table] = {}
        entry = entries[field.path]
        entry |= {"codes": table, "open": is_open}
        for key in ("levels", "depends_on"):
            entry.pop(key, None)
    add_codes(draft, table, (), names)
    return table


def add_codes(draft: ProfileDraft, table: str, above: CodePath, names: list[str]) -> None:
    with draft.editing() as (document, _):
        siblings = _below(document, table, above)
        for name in names or [""]:
            _check_is_free(name, siblings)
            siblings[name] = {}


def shift_code(draft: ProfileDraft, table: str, path: CodePath, by: int) -> None:
    with draft.editing() as (document, _):
        _below(document, table, path)
        siblings = _below(document, table, path[:-1])
        entries, at = list(siblings.items()), list(siblings).index(path[-1])
        entries.insert(max(0, at + by), entries.pop(at))
        siblings.clear()
        siblings.update(entries)


def retire_code(draft: ProfileDraft, table: str, path: CodePath, is_retired: bool) -> None:
    for field, codes in draft.profile.code_lists.items():
        supplied = field.spec.codes == table and codes.look_up(field.spec.default or field.spec.fixed or "")
        if is_retired and supplied and supplied[: len(path)] == path:
            raise Refusal(
                Message(
                    "draft.code_is_default",
                    "That code is the default of %(field)s. Change the default first.",
                    field=field.heading(),
                )
            )
    with draft.editing() as (document, _):
        _below(document, table, path)
        retired = document.setdefault("retired_codes", {})
        others = [each for each in retired.pop(table, ()) if each != full_name(path)]
        if names := others + [full_name(path)] * is_retired:
            retired[table] = names


def rename_code(draft: ProfileDraft, table: str, path: CodePath, name: str, applied: Profile) -> None:
    """Conditions, defaults, maps and dependent tables follow. Stored values do when the draft is applied."""
    _below(draft.document, table, path)
    renamed = {table: path} | _headed_by(draft.profile, table, path[-1])
    tables = {each: _renamed(draft.profile.spec.codes[each], at, name) for each, at in renamed.items()}
    recoding = CodeMap(
        draft.profile, tables, {each: {full_name(at): full_name((*at[:-1], name))} for each, at in renamed.items()}
    )
    earlier = CodeMap(applied, draft.profile.spec.codes, draft.profile.spec.renamed_codes)
    with draft.editing(recoding.value) as (document, _):
        document["codes"] |= tables
        for each in renamed:
            since = {
                old: recoding.path(each, earlier.path(each, old))
                for old in code_paths(applied.spec.codes.get(each, {}))
            }
            names = {full_name(old): full_name(new) for old, new in since.items() if old[-1] != new[-1]}
            document.setdefault("renamed_codes", {})[each] = names
            _rename_retired(document, draft.profile, each, recoding)
        for mapping in document.get("maps", {}).values():
            for old, new in ((path[-1], name), (full_name(path), full_name((*path[:-1], name)))):
                if old in mapping:
                    mapping.setdefault(new, mapping[old])


def _headed_by(profile: Profile, table: str, code: str) -> dict[str, CodePath]:
    """The other tables whose first level is this table's codes."""
    lists = profile.code_lists.items()
    others = {str(field.spec.codes) for field, codes in lists if codes.master and codes.master.spec.codes == table}
    return {
        other: (each,)
        for other in others - {table}
        for each in profile.spec.codes[other]
        if loosely(each) == loosely(code)
    }


def _renamed(tree: CodeTree, path: CodePath, name: str) -> CodeTree:
    if len(path) > 1:
        return tree | {path[0]: _renamed(tree[path[0]], path[1:], name)}
    _check_is_free(name, tree.keys() - {path[0]})
    return {name if code == path[0] else code: below for code, below in tree.items()}


def _rename_retired(document: Document, profile: Profile, table: str, recoding: CodeMap) -> None:
    if retired := profile.spec.retired_codes.get(table):
        paths = (path for path in code_paths(profile.spec.codes[table]) if full_name(path) in retired)
        document["retired_codes"][table] = [full_name(recoding.path(table, path)) for path in paths]
