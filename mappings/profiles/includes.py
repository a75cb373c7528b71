"""Lets a group be written once: `include` brings in a file of parts, and `use` places a shared group."""

from collections.abc import Callable
from typing import Any

from mappings.messages import Message
from mappings.profiles.yaml_reader import MAX_DEPTH, MAX_NODES, LocatedText, as_list, mistake_at
from mappings.refusal import Refusal

Document = dict[str, Any]

_INCLUDABLE_KEYS = ("shared", "codes", "maps", "crosswalks", "anchors")
_MAX_FIELDS = MAX_NODES // 10


def expand_includes(document: Document, read_part: Callable[[str], Document]) -> Document:
    """The document with nothing left to include or use."""
    document = dict(document)
    for name in as_list(document.pop("include", [])):
        _include(document, read_part(name))
    document.pop("anchors", None)
    shared = _require_mapping(document.pop("shared", {}), "shared")
    return _SharedGroupExpander(shared).expand_children(document, depth=0)


def _include(document: Document, part: Document) -> None:
    for key in part:
        if key not in _INCLUDABLE_KEYS:
            message = Message(
                "profile.not_includable",
                'an included file cannot hold "%(name)s". It holds %(names)s.',
                name=key,
                names=", ".join(_INCLUDABLE_KEYS),
            )
            raise _refusal(key, message)
    for key in ("shared", "codes", "maps"):
        document[key] = _get_mapping(part, key) | _get_mapping(document, key)
    document["crosswalks"] = _merge_crosswalks(_get_mapping(document, "crosswalks"), _get_mapping(part, "crosswalks"))


def _merge_crosswalks(own: Document, included: Document) -> Document:
    """For each target, the profile's own rules and then the included ones."""
    crosswalks = dict(own)
    for prefix in included:
        crosswalk = dict(_get_mapping(own, prefix))
        for target, rules in _get_mapping(included, prefix).items():
            own_rules = as_list(crosswalk.get(target, []))
            crosswalk[target] = own_rules + as_list(rules)
        crosswalks[prefix] = crosswalk
    return crosswalks


class _SharedGroupExpander:
    def __init__(self, shared: Document) -> None:
        self._shared = shared
        self._field_count = 0

    def expand_children(self, group: Document, depth: int) -> Document:
        if not isinstance(group.get("fields"), list):
            return group
        fields = [self._expand_field(field, depth + 1) for field in group["fields"]]
        return group | {"fields": fields}

    def _expand_field(self, field: Any, depth: int) -> Any:
        self._field_count += 1
        if not isinstance(field, dict):
            return field
        if "use" not in field:
            return self.expand_children(field, depth)

        name = field["use"]
        self._check_use(name, depth)
        shared_group = self._expand_field({"id": name} | self._shared[name], depth + 1)
        own_keys = {key: value for key, value in field.items() if key not in ("use", "with", "without")}
        group = shared_group | self.expand_children(own_keys, depth)
        for path, changes in _require_mapping(field.get("with", {}), name).items():
            group = _change_field(group, path.split("."), _require_mapping(changes, path), path)
        for path in as_list(field.get("without", [])):
            group = _change_field(group, str(path).split("."), None, path)
        return group

    def _check_use(self, name: Any, depth: int) -> None:
        if not isinstance(name, str) or not isinstance(self._shared.get(name), dict):
            message = Message(
                "profile.unknown_shared_group",
                'there is no shared group "%(name)s". Add it under "shared", or include its file.',
                name=name,
            )
            raise _refusal(name, message)
        if depth > MAX_DEPTH or self._field_count > _MAX_FIELDS:
            message = Message(
                "profile.circular_use", '"%(name)s" uses itself, or is used too often. Break the circle.', name=name
            )
            raise _refusal(name, message)


def _change_field(group: Document, steps: list[str], changes: Document | None, path: str) -> Document:
    """A copy of the group, in which the field at the end of the steps is changed; or, with no changes, removed."""
    fields = list(as_list(group.get("fields", [])))
    index = _find_field(fields, steps[0], path)
    if len(steps) > 1:
        fields[index] = _change_field(fields[index], steps[1:], changes, path)
    elif changes is None:
        del fields[index]
    else:
        # A key knows its line. A plain update would keep the shared group's key, and report a mistake there.
        unchanged = {key: value for key, value in fields[index].items() if key not in changes}
        fields[index] = unchanged | changes
    return group | {"fields": fields}


def _find_field(fields: list[Any], field_id: str, path: str) -> int:
    for index, field in enumerate(fields):
        if isinstance(field, dict) and field.get("id") == field_id:
            return index
    message = Message(
        "profile.unknown_shared_field",
        'the shared group has no field "%(path)s". Name it by its ids, joined with dots.',
        path=path,
    )
    raise _refusal(path, message)


def _get_mapping(document: Document, key: str) -> Document:
    return _require_mapping(document.get(key, {}), key)


def _require_mapping(value: Any, name: str) -> Document:
    if isinstance(value, dict):
        return value
    message = Message("profile.not_a_mapping", '"%(name)s" should hold keys with values.', name=name)
    if isinstance(value, str):
        raise _refusal(value, message)
    raise _refusal(name, message)


def _refusal(near: object, mistake: Message) -> Refusal:
    if isinstance(near, LocatedText):
        return Refusal(mistake_at(near.place, mistake))
    return Refusal(Message("profile.mistake_without_line", "In the profile: %(mistake)s", mistake=mistake))
