"""Lets a group be written once: `include` brings in a file of parts, and `use` places a shared group."""

from collections.abc import Callable
from typing import Any

from mappings.profiles.yaml_reader import MAX_DEPTH, MAX_NODES
from mappings.refusal import Refusal

Document = dict[str, Any]

_PARTS = ("shared", "codes", "maps", "crosswalks", "anchors")


def expand(document: Document, read_part: Callable[[str], Document]) -> Document:
    """The document with nothing left to include or use."""
    document = dict(document)
    for name in _listed(document.pop("include", [])):
        _include(document, read_part(name))
    document.pop("anchors", None)
    shared = _mapping(document.pop("shared", {}), "shared")
    return _Placer(shared).place_below(document, 0)


def _include(document: Document, part: Document) -> None:
    for name in part:
        if name not in _PARTS:
            raise _refusal(name, f'an included file cannot hold "{name}". It holds {", ".join(_PARTS)}.')
    for name in ("shared", "codes", "maps"):
        document[name] = _mapping(part.get(name, {}), name) | _mapping(document.get(name, {}), name)
    crosswalks = document["crosswalks"] = dict(_mapping(document.get("crosswalks", {}), "crosswalks"))
    for prefix, targets in _mapping(part.get("crosswalks", {}), "crosswalks").items():
        own = crosswalks[prefix] = dict(_mapping(crosswalks.get(prefix, {}), prefix))
        for target, rules in _mapping(targets, prefix).items():
            own[target] = [*_listed(own.get(target, [])), *_listed(rules)]


class _Placer:
    def __init__(self, shared: Document) -> None:
        self._shared = shared
        self._placed = 0

    def place_below(self, group: Document, depth: int) -> Document:
        if not isinstance(group.get("fields"), list):
            return group
        return group | {"fields": [self._place(each, depth + 1) for each in group["fields"]]}

    def _place(self, field: Any, depth: int) -> Any:
        self._placed += 1
        if not isinstance(field, dict):
            return field
        if "use" not in field:
            return self.place_below(field, depth)
        name = field["use"]
        if not isinstance(name, str) or not isinstance(self._shared.get(name), dict):
            raise _refusal(name, f'there is no shared group "{name}". Add it under "shared", or include its file.')
        if depth > MAX_DEPTH or self._placed > MAX_NODES // 10:
            raise _refusal(name, f'"{name}" uses itself, or is used too often. Break the circle.')
        own = {key: value for key, value in field.items() if key not in ("use", "with", "without")}
        placed = self._place({"id": name} | self._shared[name], depth + 1) | self.place_below(own, depth)
        for path, changes in _mapping(field.get("with", {}), name).items():
            placed = _changed(placed, path.split("."), _mapping(changes, path), path)
        for path in _listed(field.get("without", [])):
            placed = _changed(placed, str(path).split("."), None, path)
        return placed


def _changed(group: Document, steps: list[str], changes: Document | None, path: str) -> Document:
    fields = list(_listed(group.get("fields", [])))
    at = next((at for at, each in enumerate(fields) if isinstance(each, dict) and each.get("id") == steps[0]), None)
    if at is None:
        raise _refusal(path, f'the shared group has no field "{path}". Name it by its ids, joined with dots.')
    if steps[1:]:
        fields[at] = _changed(fields[at], steps[1:], changes, path)
    elif changes is None:
        del fields[at]
    else:
        fields[at] = {key: value for key, value in fields[at].items() if key not in changes} | changes
    return group | {"fields": fields}


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _mapping(value: Any, name: str) -> Document:
    if not isinstance(value, dict):
        raise _refusal(value if isinstance(value, str) else name, f'"{name}" should hold keys with values.')
    return value


def _refusal(near: Any, message: str) -> Refusal:
    return Refusal(f"{getattr(near, 'place', 'In the profile')}: {message}")
