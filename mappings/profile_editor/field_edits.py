"""Adding, changing, moving and removing the fields of a draft."""

import hashlib
import re
from collections.abc import Collection, Mapping
from itertools import count
from typing import Any

from mappings.crosswalks.targets import DUBLIN_CORE
from mappings.labels import loosely
from mappings.messages import Message
from mappings.profile_changes.conversion import misfit
from mappings.profile_editor.default_crosswalk import publish_as, published_as
from mappings.profile_editor.draft import ProfileDraft
from mappings.profiles.includes import Document
from mappings.refusal import Refusal
from mappings.schema.fields import Field
from mappings.schema.spec import Visibility

Settings = Mapping[str, Any]

GROUP_SETTINGS = ("zh", "en", "help_zh", "help_en", "required", "repeatable")

NEW_FIELD: dict[str, Any] = {
    **dict.fromkeys(("zh", "en", "help_zh", "help_en", "codes", "default", "publish_as", "group", "new_group"), ""),
    **dict.fromkeys(("required", "repeatable", "unique", "open"), False),
    "type": "text",
    "visibility": "staff",
    "for_public": ["detail", "keyword"],
    "for_staff": ["detail", "keyword"],
}

_PLAIN = ("zh", "en", "required", "repeatable", "type", "unique", "visibility", "codes", "open", "default")
_GOES_WITH = {"codes": ("open", "levels", "depends_on"), "default": ("beside",)}
_MAX_DEPTH = 8


class WrongSetting(Refusal):
    def __init__(self, setting: str, message: str) -> None:
        super().__init__(message)
        self.setting = setting


def new_id(zh: str, en: str, taken: Collection[str]) -> str:
    """The same label gives the same id, so that a field which is made again finds its values."""
    words = "_".join(re.findall("[a-z0-9]+", en.lower()))[:30]
    id = words if words[:1].isalpha() else "f" + hashlib.blake2b((zh or en).encode(), digest_size=3).hexdigest()
    return next(each for number in count(1) if (each := id if number == 1 else f"{id}_{number}") not in taken)


def settings_of(draft: ProfileDraft, field: Field) -> dict[str, Any]:
    spec = field.spec
    plain = {name: "" if (value := getattr(spec, name)) is None else value for name in _PLAIN}
    return plain | {
        "help_zh": spec.help.zh,
        "help_en": spec.help.en,
        "for_public": sorted(field.public_flags),
        "for_staff": sorted(spec.for_staff),
        "publish_as": published_as(draft.document, field.path),
        "group": field.parent.path if field.parent else "",
        "new_group": "",
    }


def save_field(draft: ProfileDraft, path: str | None, changes: Settings) -> str:
    """Change some settings of a field, or with no path add one. Its path is returned."""
    current = draft.field(path).parent if path else None
    group = changes.get("group", current.path if current else "")
    labels = {name: changes.get(name, getattr(draft.field(path).spec, name) if path else "") for name in ("zh", "en")}
    if not any(labels.values()):
        raise WrongSetting("zh", Message("draft.label_empty", "Give the field a name."))
    if not changes.get("new_group"):
        _check_labels_are_free(draft, group, labels, path)
    if path is None:
        path = _add(draft, group, changes.get("new_group", ""), labels)
    elif changes.keys() & {"group", "new_group"}:
        path = move_field(draft, path, group, changes.get("new_group", ""))
    _change(draft, draft.field(path), changes)
    field = draft.field(path)
    if changes.get("default") and misfit(changes["default"], field, draft.profile):
        raise WrongSetting(
            "default",
            Message("draft.bad_default", "The field would not accept this value. Change it, or leave it empty."),
        )
    return path


def _group(draft: ProfileDraft, path: str) -> Field:
    group = draft.field(path) if path else draft.profile.root
    if not group.children or len(group.lineage) >= _MAX_DEPTH:
        raise WrongSetting("group", Message("draft.bad_parent", "A field cannot go there. Choose another group."))
    return group


def _check_labels_are_free(draft: ProfileDraft, group: str, labels: Mapping[str, str], own: str | None) -> None:
    others = (each.spec for each in _group(draft, group).children.values() if each.path != own)
    taken = {loosely(label) for spec in others for label in (spec.zh, spec.en) if label}
    for setting, label in labels.items():
        if label and loosely(label) in taken:
            raise WrongSetting(
                setting,
                Message(
                    "draft.label_taken", "There is already a field %(label)s there. Choose another name.", label=label
                ),
            )


def _free_labels(siblings: list[Document], entry: Document) -> None:
    """A field's own name wins over another's alias."""
    names = {loosely(entry.get(language, "")) for language in ("zh", "en")}
    for other in siblings:
        if other is not entry and "aliases" in other:
            other["aliases"] = [alias for alias in other["aliases"] if loosely(alias) not in names]


def _insert(holder: Document, prefix: str, entry: Document, new_group: str, at: int | None = None) -> str:
    siblings = holder["fields"]
    outer: Document = (
        {"id": new_id(new_group, new_group, ()), "zh": new_group, "fields": [entry]} if new_group else entry
    )
    if outer["id"] in (ids := {each["id"] for each in siblings}):
        outer["id"] = new_id("", outer["id"], ids)
    siblings.insert(len(siblings) if at is None else at, outer)
    _free_labels(siblings, outer)
    return ".".join(filter(None, (prefix, outer["id"], entry["id"] if new_group else "")))


def _add(draft: ProfileDraft, group: str, new_group: str, labels: Mapping[str, str]) -> str:
    _check_labels_are_free(draft, group, {"new_group": new_group}, None)
    with draft.editing() as (_, entries):
        return _insert(entries[group], group, {"id": new_id(labels["zh"], labels["en"], ()), **labels}, new_group)


def move_field(draft: ProfileDraft, path: str, group: str, new_group: str = "") -> str:
    field, destination = draft.field(path), _group(draft, group)
    assert field.parent
    if field in destination.lineage:
        raise WrongSetting("group", Message("draft.bad_parent", "A field cannot go there. Choose another group."))
    _check_labels_are_free(draft, group, {"new_group": new_group}, path)
    shared = field.shared_depth(destination)
    with draft.editing() as (_, entries):
        entry, siblings = entries[path], entries[field.parent.path]["fields"]
        # It stays near where it was: in its own place, or just after the group that it leaves.
        at = None
        if shared == len(destination.lineage):
            at = list(destination.children).index(field.lineage[shared].id) + (destination is not field.parent)
        siblings.remove(entry)
        if any(each.spec.repeatable for each in field.lineage[shared:-1]):
            entry["repeatable"] = True
        moved = _insert(entries[group], group, entry, new_group, at)
        _drop_empty_groups(entries, field)
    return moved


def _drop_empty_groups(entries: Mapping[str, Document], left: Field) -> None:
    for group in reversed(left.lineage[:-1]):
        if group.parent and not entries[group.path]["fields"]:
            entries[group.parent.path]["fields"].remove(entries[group.path])


def shift_field(draft: ProfileDraft, path: str, by: int) -> None:
    parent = draft.field(path).parent
    with draft.editing() as (_, entries):
        siblings = entries[parent.path if parent else ""]["fields"]
        at = siblings.index(entries[path])
        siblings.insert(max(0, at + by), siblings.pop(at))


def remove_field(draft: ProfileDraft, path: str) -> None:
    field = draft.field(path)
    with draft.editing() as (_, entries):
        entries[field.parent.path if field.parent else ""]["fields"].remove(entries[path])
        _drop_empty_groups(entries, field)


def _change(draft: ProfileDraft, field: Field, changes: Settings) -> None:
    changes = {name: value for name, value in changes.items() if not field.children or name in GROUP_SETTINGS}
    element = changes.get("publish_as")
    if element and (element not in DUBLIN_CORE or changes.get("visibility", field.spec.visibility) != "public"):
        raise WrongSetting(
            "publish_as", Message("draft.not_public", "Only a public field can be published. Make it public first.")
        )
    with draft.editing() as (document, entries):
        entry = entries[field.path]
        _set(entry, field, changes)
        _free_labels(entries[field.parent.path if field.parent else ""]["fields"], entry)
        # Spreadsheets that have the old name can still be imported.
        renamed = [old for name in ("zh", "en") if (old := getattr(field.spec, name)) not in ("", entry.get(name))]
        if field.spec.was and renamed:
            aliases = dict.fromkeys([*entry.get("aliases", ()), *renamed])
            entry["aliases"] = [each for each in aliases if each not in (entry.get("zh"), entry.get("en"))]
        if element is not None:
            publish_as(document, field.path, element)


def _set(entry: Document, field: Field, changes: Settings) -> None:
    entry |= {name: changes[name] for name in (*_PLAIN, "for_public", "for_staff") if name in changes}
    entry["help"] = {"zh": changes.get("help_zh", field.spec.help.zh), "en": changes.get("help_en", field.spec.help.en)}
    for name, dependants in _GOES_WITH.items():
        for key in () if entry.get(name) else (name, *dependants):
            entry.pop(key, None)
    if entry.get("type") != "link":
        entry.pop("link", None)
    visibility = entry.get("visibility", Visibility.STAFF)
    if visibility == Visibility.STAFF or (field.spec.visibility is Visibility.STAFF and not entry.get("for_public")):
        entry.pop("for_public", None)
    elif visibility == Visibility.INDEXED and "for_public" in entry:
        entry["for_public"] = [flag for flag in entry["for_public"] if flag in ("keyword", "advanced")]


def save_entry_form(document: Document, id: str, labels: Mapping[str, str], paths: list[str]) -> None:
    """With no paths, the form is removed."""
    forms = document.setdefault("forms", [])
    at = next((at for at, form in enumerate(forms) if form["id"] == id and form.get("entry_only")), len(forms))
    earlier = forms[at] if at < len(forms) else {}
    forms[at : at + 1] = [earlier | {"id": id, **labels, "entry_only": True, "fields": paths}] if paths else []
