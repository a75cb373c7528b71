"""What the program says to a person: a code with parameters, which reads as English and which a page can translate."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, Self


class Message(str):
    """Its text is the English, for the command line, the log and the API. Code looks at `code`, never at the text.

    The code and the template are literals wherever a message is made, so that scripts/update_translations.py finds
    them. A code is stored with runs and jobs: keep it when the English is reworded.
    """

    code: str
    template: str
    parameters: dict[str, object]

    def __new__(cls, code: str, template: str, /, **parameters: object) -> Self:
        for name, value in parameters.items():
            if isinstance(value, Exception):
                parameters[name] = message_of(value)
        message = super().__new__(cls, filled(template, parameters))
        message.code = code
        message.template = template
        message.parameters = parameters
        return message

    def __getnewargs_ex__(self) -> tuple[tuple[str, str], dict[str, object]]:
        """For pickle and copy, which would otherwise pass the text alone."""
        return (self.code, self.template), self.parameters


def filled(template: str, parameters: Mapping[str, object]) -> str:
    if not parameters:
        return template
    return template % parameters


def code_of(message: object) -> str:
    """The code of a message, or of an error's message. Plain text has none."""
    if isinstance(message, Exception):
        message = message_of(message)
    if isinstance(message, Message):
        return message.code
    return ""


def message_of(error: Exception) -> str:
    """Unlike `str(error)`, this keeps the code and the parameters."""
    if error.args and isinstance(error.args[0], Message):
        return error.args[0]
    return str(error)


def joined(parts: Iterable[object], separator: str = " ") -> Message:
    """Several messages as one, each of which is still translated by itself."""
    parameters = {f"part{number}": part for number, part in enumerate(parts)}
    template = separator.join(f"%({name})s" for name in parameters)
    return Message("joined", template, **parameters)


def to_json(value: object) -> str:
    """With each message in it still fit to be translated."""
    return json.dumps(_packed(value))


def from_json(document: str) -> Any:
    return json.loads(document, object_hook=_unpacked)


def _packed(value: object) -> object:
    if isinstance(value, Message):
        return {"$message": [value.code, value.template, _packed(value.parameters)]}
    if isinstance(value, Mapping):
        return {name: _packed(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_packed(item) for item in value]
    if value is None or isinstance(value, int | float):
        return value
    return str(value)


def _unpacked(stored: dict[str, Any]) -> object:
    match stored:
        case {"$message": [str(code), str(template), dict(parameters)]}:
            return Message(code, template, **parameters)
        # Release 0.1.0 stored no code. Such a message is translated by its English.
        case {"worded": [str(template), dict(parameters)]}:
            return Message("", template, **parameters)
    return stored
