"""A message that is English as it stands, and that the pages can still translate."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Self


class Worded(str):
    template: str
    values: dict[str, object]

    def __new__(cls, template: str, /, **values: object) -> Self:
        values = {name: said_by(each) if isinstance(each, Exception) else each for name, each in values.items()}
        message = super().__new__(cls, template % values if values else template)
        message.template, message.values = template, values
        return message

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str.__str__(self),)


def worded(message: str, values: Mapping[str, object]) -> Worded:
    return message if isinstance(message, Worded) else Worded(message, **values)


def said_by(error: Exception) -> str:
    return error.args[0] if error.args and isinstance(error.args[0], Worded) else str(error)


def together(parts: Iterable[object], between: str = " ") -> Worded:
    values = {f"part{number}": each for number, each in enumerate(parts)}
    return Worded(between.join(f"%({name})s" for name in values), **values)


def to_json(value: object) -> str:
    """With each message in it still fit to be translated."""
    return json.dumps(_packed(value))


def from_json(document: str) -> Any:
    return json.loads(document, object_hook=_unpacked)


def _packed(value: object) -> object:
    if isinstance(value, Worded):
        return {"worded": [value.template, _packed(value.values)]}
    if isinstance(value, Mapping):
        return {name: _packed(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [_packed(each) for each in value]
    return value if value is None or isinstance(value, int | float) else str(value)


def _unpacked(stored: dict[str, Any]) -> object:
    is_worded = list(stored) == ["worded"] and isinstance(stored["worded"], list)
    return Worded(stored["worded"][0], **stored["worded"][1]) if is_worded else stored
