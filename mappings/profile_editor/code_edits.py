"""Adding, renaming, reordering and retiring the codes of a draft, at any level."""

from collections.abc import Iterable

from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profile_changes.code_map import CodeMap
from mappings.profile_editor.draft import ProfileDraft
from mappings.profile_editor.field_edits import generate_id
from mappings.profiles.includes import Document
from mappings.profiles.profile import Profile
from mappings.refusal import Refusal
from mappings.schema.code_lists import CodePath, code_paths, full_name
from mappings.schema.spec import CodeTree


def add_table(draft: ProfileDraft, field_path: str, names: list[str], *, is_open: bool = False) -> str:
    """A table of its own for a field."""
    field = draft.field(field_path)
    table = generate_id("", field.id, taken=draft.profile.spec.codes)
    with draft.edit() as edit:
        tables = edit.document.setdefault("codes", {})
        tables[table] = {}
        entry = edit.entries[field.path]
        entry["codes"] = table
        entry["open"] = is_open
        entry.pop("levels", None)
        entry.pop("depends_on", None)
    add_codes(draft, table, (), names)
    return table


def add_codes(draft: ProfileDraft, table: str, parent: CodePath, names: list[str]) -> None:
    with draft.edit() as edit:
        siblings = _codes_below(edit.document, table, parent)
        if not names:
            raise _empty_code_refusal()
        for name in names:
            _check_new_code(name, siblings)
            siblings[name] = {}


def shift_code(draft: ProfileDraft, table: str, path: CodePath, offset: int) -> None:
    _check_code_exists(draft, table, path)
    with draft.edit() as edit:
        siblings = _codes_below(edit.document, table, path[:-1])
        index = list(siblings).index(path[-1])
        reordered = list(siblings.items())
        moved = reordered.pop(index)
        reordered.insert(max(0, index + offset), moved)
        siblings.clear()
        siblings.update(reordered)


def retire_code(draft: ProfileDraft, table: str, path: CodePath, is_retired: bool) -> None:
    if is_retired:
        _check_not_a_default(draft.profile, table, path)
    _check_code_exists(draft, table, path)
    with draft.edit() as edit:
        retired_codes = edit.document.setdefault("retired_codes", {})
        names = [name for name in retired_codes.pop(table, ()) if name != full_name(path)]
        if is_retired:
            names.append(full_name(path))
        if names:
            retired_codes[table] = names


def rename_code(draft: ProfileDraft, table: str, path: CodePath, name: str, applied: Profile) -> None:
    """Conditions, defaults, maps and dependent tables follow. Stored values do when the draft is applied."""
    _check_code_exists(draft, table, path)
    profile = draft.profile
    old_paths = {table: path} | _find_in_dependent_tables(profile, table, path[-1])
    new_tables = {}
    renamed = {}
    for affected, old_path in old_paths.items():
        new_tables[affected] = _rename_in_tree(profile.spec.codes[affected], old_path, name)
        renamed[affected] = {full_name(old_path): _renamed_full_name(old_path, name)}
    this_rename = CodeMap(profile, new_tables, renamed)
    earlier_renames = CodeMap(applied, profile.spec.codes, profile.spec.renamed_codes)

    with draft.edit(recode=this_rename.new_value) as edit:
        edit.document["codes"].update(new_tables)
        renamed_codes = edit.document.setdefault("renamed_codes", {})
        for affected in old_paths:
            renamed_codes[affected] = _renames_since(applied, affected, earlier_renames, this_rename)
            _rename_retired(edit.document, profile, affected, this_rename)
        _extend_maps(edit.document, path, name)


def _codes_below(document: Document, table: str, path: CodePath) -> CodeTree:
    node: CodeTree = document.get("codes", {})
    for step in (table, *path):
        if step not in node:
            raise Refusal(Message("draft.code_gone", "That code is no longer in the draft."))
        node = node[step]
    return node


def _check_code_exists(draft: ProfileDraft, table: str, path: CodePath) -> None:
    _codes_below(draft.document, table, path)


def _check_new_code(name: str, siblings: Iterable[str]) -> None:
    if not normalise_label(name):
        raise _empty_code_refusal()
    if normalise_label(name) in map(normalise_label, siblings):
        raise Refusal(Message("draft.code_taken", "%(code)s is already there. Choose another name.", code=name))


def _empty_code_refusal() -> Refusal:
    return Refusal(Message("draft.code_empty", "Type a code."))


def _check_not_a_default(profile: Profile, table: str, path: CodePath) -> None:
    """No field may have this code, or one below it, as its default or its fixed value."""
    for field, codes in profile.code_lists.items():
        if field.spec.codes != table:
            continue
        default_path = codes.look_up(field.spec.default or field.spec.fixed or "")
        if default_path and default_path[: len(path)] == path:
            raise Refusal(
                Message(
                    "draft.code_is_default",
                    "That code is the default of %(field)s. Change the default first.",
                    field=field.heading(),
                )
            )


def _find_in_dependent_tables(profile: Profile, table: str, code: str) -> dict[str, CodePath]:
    """The code's path in each other table whose first level is this table's codes."""
    paths: dict[str, CodePath] = {}
    for field, codes in profile.code_lists.items():
        dependent = str(field.spec.codes)
        if dependent == table or not codes.master or codes.master.spec.codes != table:
            continue
        for first_level in profile.spec.codes[dependent]:
            if normalise_label(first_level) == normalise_label(code):
                paths[dependent] = (first_level,)
    return paths


def _renamed_full_name(path: CodePath, name: str) -> str:
    return full_name((*path[:-1], name))


def _rename_in_tree(tree: CodeTree, path: CodePath, name: str) -> CodeTree:
    """A copy, in which the code keeps its place among its siblings."""
    step = path[0]
    if len(path) > 1:
        return tree | {step: _rename_in_tree(tree[step], path[1:], name)}
    _check_new_code(name, siblings=tree.keys() - {step})
    renamed = {}
    for code, below in tree.items():
        if code == step:
            renamed[name] = below
        else:
            renamed[code] = below
    return renamed


def _renames_since(applied: Profile, table: str, earlier_renames: CodeMap, this_rename: CodeMap) -> dict[str, str]:
    """From the names in the applied profile, which stored values have, to the newest."""
    renames = {}
    for applied_path in code_paths(applied.spec.codes.get(table, {})):
        draft_path = earlier_renames.new_path(table, applied_path)
        new_path = this_rename.new_path(table, draft_path)
        if new_path[-1] != applied_path[-1]:
            renames[full_name(applied_path)] = full_name(new_path)
    return renames


def _rename_retired(document: Document, profile: Profile, table: str, code_map: CodeMap) -> None:
    retired = profile.spec.retired_codes.get(table)
    if not retired:
        return
    paths = [path for path in code_paths(profile.spec.codes[table]) if full_name(path) in retired]
    document["retired_codes"][table] = [full_name(code_map.new_path(table, path)) for path in paths]


def _extend_maps(document: Document, path: CodePath, name: str) -> None:
    """A map that translates the code gives the same for its new name."""
    renames = [(path[-1], name), (full_name(path), _renamed_full_name(path, name))]
    for mapping in document.get("maps", {}).values():
        for old_name, new_name in renames:
            if old_name in mapping:
                mapping.setdefault(new_name, mapping[old_name])
