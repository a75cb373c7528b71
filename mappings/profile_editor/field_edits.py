"""Adding, changing, moving and removing the fields of a draft."""

import hashlib
import re
from collections.abc import Collection, Mapping
from typing import Any

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.labels import normalise_label
from mappings.messages import Message
from mappings.profile_changes.field_rules import find_broken_rule
from mappings.profile_editor.default_crosswalk import publish_as, published_as
from mappings.profile_editor.draft import DraftEdit, ProfileDraft, parent_path
from mappings.profiles.includes import Document
from mappings.refusal import Refusal
from mappings.schema.field_types import FIELD_TYPES
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility

FieldSettings = Mapping[str, Any]

GROUP_SETTINGS = ("zh", "en", "help_zh", "help_en", "required", "repeatable")

NEW_FIELD: dict[str, Any] = {
    "zh": "",
    "en": "",
    "help_zh": "",
    "help_en": "",
    "codes": "",
    "default": "",
    "publish_as": "",
    "group": "",
    "new_group": "",
    "required": False,
    "repeatable": False,
    "unique": False,
    "open": False,
    "type": "text",
    "visibility": "staff",
    "for_public": ["detail", "keyword"],
    "for_staff": ["detail", "keyword"],
}

MAX_GROUP_DEPTH = 8
MAX_ID_LENGTH = 30

_LANGUAGES = ("zh", "en")
# The settings that have the same name and value in a field's entry.
_DIRECT_SETTINGS = ("zh", "en", "required", "repeatable", "type", "unique", "visibility", "codes", "open", "default")
# The keys that mean nothing once a setting is emptied.
_DEPENDENT_KEYS = {"codes": ("open", "levels", "depends_on"), "default": ("beside",)}


class InvalidFieldSetting(Refusal):
    def __init__(self, setting: str, message: str) -> None:
        super().__init__(message)
        self.setting = setting


def generate_id(zh: str, en: str, taken: Collection[str] = ()) -> str:
    """The same label gives the same id, so that a field which is made again finds its values."""
    words = re.findall("[a-z0-9]+", en.lower())
    stem = "_".join(words)[:MAX_ID_LENGTH]
    if not stem[:1].isalpha():
        label = zh or en
        stem = "f" + hashlib.blake2b(label.encode(), digest_size=3).hexdigest()
    candidate = stem
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{stem}_{number}"
    return candidate


def settings_of(draft: ProfileDraft, field: Field) -> dict[str, Any]:
    spec = field.spec
    settings = {}
    for name in _DIRECT_SETTINGS:
        value = getattr(spec, name)
        settings[name] = "" if value is None else value
    return settings | {
        "help_zh": spec.help.zh,
        "help_en": spec.help.en,
        "for_public": sorted(field.public_flags),
        "for_staff": sorted(spec.for_staff),
        "publish_as": published_as(draft.document, field.path),
        "group": parent_path(field),
        "new_group": "",
    }


def save_field(draft: ProfileDraft, path: str | None, changes: FieldSettings) -> str:
    """Change some settings of a field, or with no path add one. Its path is returned."""
    current = {"zh": "", "en": "", "group": "", "new_group": ""}
    if path:
        field = draft.field(path)
        current.update(zh=field.spec.zh, en=field.spec.en, group=parent_path(field))
    wanted = {**current, **changes}
    labels = {language: wanted[language] for language in _LANGUAGES}

    if not any(labels.values()):
        raise InvalidFieldSetting("zh", Message("draft.label_empty", "Give the field a name."))
    if not wanted["new_group"]:
        _check_labels_are_free(draft, wanted["group"], labels, own_path=path)
    if path is None:
        path = _add_field(draft, wanted["group"], wanted["new_group"], labels)
    elif "group" in changes or "new_group" in changes:
        path = move_field(draft, path, wanted["group"], wanted["new_group"])
    _change_settings(draft, draft.field(path), changes)

    default = changes.get("default")
    if default and find_broken_rule(default, draft.field(path), draft.profile):
        message = Message("draft.bad_default", "The field would not accept this value. Change it, or leave it empty.")
        raise InvalidFieldSetting("default", message)
    return path


def move_field(draft: ProfileDraft, path: str, group_path: str, new_group: str = "") -> str:
    """Into the group, or into a new group there which has that label. Its new path is returned."""
    field = draft.field(path)
    destination = _find_destination(draft, group_path)
    if field in destination.lineage:
        raise _bad_group_refusal()
    _check_labels_are_free(draft, group_path, {"new_group": new_group}, own_path=path)
    groups_left = field.lineage[field.shared_depth(destination) : -1]
    index = _index_after_move(field, destination)
    with draft.edit() as edit:
        entry = edit.entries[path]
        edit.siblings_of(field).remove(entry)
        # It needs room for the values of every repeat of the groups that it leaves.
        if any(group.spec.repeatable for group in groups_left):
            entry["repeatable"] = True
        new_path = _insert_entry(edit, group_path, entry, new_group, index)
        _drop_empty_groups(edit, field)
    return new_path


def shift_field(draft: ProfileDraft, path: str, offset: int) -> None:
    field = draft.field(path)
    with draft.edit() as edit:
        siblings = edit.siblings_of(field)
        index = siblings.index(edit.entries[path])
        entry = siblings.pop(index)
        siblings.insert(max(0, index + offset), entry)


def remove_field(draft: ProfileDraft, path: str) -> None:
    field = draft.field(path)
    with draft.edit() as edit:
        edit.siblings_of(field).remove(edit.entries[path])
        _drop_empty_groups(edit, field)


def _add_field(draft: ProfileDraft, group_path: str, new_group: str, labels: Mapping[str, str]) -> str:
    _check_labels_are_free(draft, group_path, {"new_group": new_group}, own_path=None)
    entry = {"id": generate_id(labels["zh"], labels["en"]), **labels}
    with draft.edit() as edit:
        return _insert_entry(edit, group_path, entry, new_group)


def _find_destination(draft: ProfileDraft, group_path: str) -> Field:
    group = draft.profile.root
    if group_path:
        group = draft.field(group_path)
    if not group.children or len(group.lineage) >= MAX_GROUP_DEPTH:
        raise _bad_group_refusal()
    return group


def _bad_group_refusal() -> InvalidFieldSetting:
    return InvalidFieldSetting("group", Message("draft.bad_parent", "A field cannot go there. Choose another group."))


def _check_labels_are_free(
    draft: ProfileDraft, group_path: str, labels: Mapping[str, str], own_path: str | None
) -> None:
    """`labels` are by the setting that holds each."""
    taken: set[str] = set()
    for sibling in _find_destination(draft, group_path).children.values():
        if sibling.path != own_path:
            taken.update(normalise_label(label) for label in (sibling.spec.zh, sibling.spec.en) if label)
    for setting, label in labels.items():
        if label and normalise_label(label) in taken:
            message = Message(
                "draft.label_taken", "There is already a field %(label)s there. Choose another name.", label=label
            )
            raise InvalidFieldSetting(setting, message)


def _index_after_move(field: Field, destination: Field) -> int | None:
    """It stays near where it was: in its own place, or just after the group that it leaves. None is for the end."""
    depth = len(destination.lineage)
    if field.shared_depth(destination) < depth:
        return None
    index = list(destination.children).index(field.lineage[depth].id)
    if destination is field.parent:
        return index
    return index + 1


def _insert_entry(edit: DraftEdit, group_path: str, entry: Document, new_group: str, index: int | None = None) -> str:
    """Returns the path that the entry has there."""
    siblings = edit.entries[group_path]["fields"]
    inserted = entry
    if new_group:
        inserted = {"id": generate_id(new_group, new_group), "zh": new_group, "fields": [entry]}
    taken_ids = {sibling["id"] for sibling in siblings}
    if inserted["id"] in taken_ids:
        inserted["id"] = generate_id("", inserted["id"], taken_ids)
    if index is None:
        index = len(siblings)
    siblings.insert(index, inserted)
    _drop_clashing_aliases(siblings, inserted)

    path: str = inserted["id"]
    if group_path:
        path = f"{group_path}.{path}"
    if new_group:
        path = f"{path}.{entry['id']}"
    return path


def _drop_clashing_aliases(siblings: list[Document], entry: Document) -> None:
    """A field's own name wins over another's alias."""
    labels = {normalise_label(entry.get(language, "")) for language in _LANGUAGES}
    for sibling in siblings:
        if sibling is not entry and "aliases" in sibling:
            sibling["aliases"] = [alias for alias in sibling["aliases"] if normalise_label(alias) not in labels]


def _drop_empty_groups(edit: DraftEdit, removed: Field) -> None:
    for group in reversed(removed.lineage[:-1]):
        entry = edit.entries[group.path]
        if not entry["fields"]:
            edit.siblings_of(group).remove(entry)


def _change_settings(draft: ProfileDraft, field: Field, changes: FieldSettings) -> None:
    if field.children:
        changes = {name: value for name, value in changes.items() if name in GROUP_SETTINGS}
    element = changes.get("publish_as")
    visibility = changes.get("visibility", field.spec.visibility)
    if element and (element not in DUBLIN_CORE or visibility != Visibility.PUBLIC):
        message = Message("draft.not_public", "Only a public field can be published. Make it public first.")
        raise InvalidFieldSetting("publish_as", message)
    with draft.edit() as edit:
        entry = edit.entries[field.path]
        _write_settings(entry, field, changes)
        _drop_unused_keys(entry)
        _fit_flags_to_visibility(entry, field)
        _drop_clashing_aliases(edit.siblings_of(field), entry)
        if field.spec.was:
            _keep_old_labels_as_aliases(entry, field)
        if element is not None:
            publish_as(edit.document, field.path, element)


def _write_settings(entry: Document, field: Field, changes: FieldSettings) -> None:
    for name in (*_DIRECT_SETTINGS, "for_public", "for_staff"):
        if name in changes:
            entry[name] = changes[name]
    entry["help"] = {
        "zh": changes.get("help_zh", field.spec.help.zh),
        "en": changes.get("help_en", field.spec.help.en),
    }


def _drop_unused_keys(entry: Document) -> None:
    for name, dependent_keys in _DEPENDENT_KEYS.items():
        if not entry.get(name):
            for key in (name, *dependent_keys):
                entry.pop(key, None)
    link_types = [name for name, field_type in FIELD_TYPES.items() if field_type.is_record_link]
    if entry.get("type") not in link_types:
        entry.pop("link", None)


def _fit_flags_to_visibility(entry: Document, field: Field) -> None:
    """Without `for_public`, a field has the usual flags of its visibility."""
    visibility = entry.get("visibility", Visibility.STAFF)
    was_staff_only = field.spec.visibility is Visibility.STAFF
    if visibility == Visibility.STAFF or (was_staff_only and not entry.get("for_public")):
        entry.pop("for_public", None)
    elif visibility == Visibility.INDEXED and "for_public" in entry:
        entry["for_public"] = [flag for flag in entry["for_public"] if flag in ("keyword", "advanced")]


def _keep_old_labels_as_aliases(entry: Document, field: Field) -> None:
    """So that spreadsheets which have the old name can still be imported."""
    old_labels = []
    for language in _LANGUAGES:
        label = getattr(field.spec, language)
        if label and label != entry.get(language):
            old_labels.append(label)
    if not old_labels:
        return
    new_labels = (entry.get("zh"), entry.get("en"))
    aliases = dict.fromkeys([*entry.get("aliases", ()), *old_labels])
    entry["aliases"] = [alias for alias in aliases if alias not in new_labels]
