"""The selective-harvesting arguments, checked."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime

from mappings.datestamps import DAY, moment_of
from provider.errors import BadArgument
from store.repository import ListQuery

_WORD = r"[A-Za-z0-9\-_.!~*'()]+"
_SYNTAX = {
    "metadataPrefix": (re.compile(_WORD), "letters, digits and - _ . ! ~ * ' ( )"),
    "set": (re.compile(rf"{_WORD}(:{_WORD})*"), "a setSpec from ListSets"),
}
_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d:\d\dZ)?", re.ASCII)
_DAY_LENGTH = len("2002-06-14")


def check_syntax(arguments: Mapping[str, str]) -> None:
    for name, (syntax, should_be) in _SYNTAX.items():
        if name in arguments and not syntax.fullmatch(arguments[name]):
            raise BadArgument(f"{name} should be {should_be}.")


def selection_of(arguments: Mapping[str, str]) -> ListQuery:
    since, until = (_moment(name, arguments[name]) if name in arguments else None for name in ("from", "until"))
    if until is not None and len(arguments["until"]) == _DAY_LENGTH:
        until += DAY - 1
    if since is not None and until is not None:
        if len(arguments["from"]) != len(arguments["until"]):
            raise BadArgument("from and until must have the same granularity: both days, or both seconds.")
        if since > until:
            raise BadArgument("from must not be later than until.")
    return ListQuery(arguments["metadataPrefix"], arguments.get("set"), since, until)


def _moment(name: str, text: str) -> int:
    try:
        if _DATESTAMP.fullmatch(text):
            return moment_of(datetime.fromisoformat(text).replace(tzinfo=UTC))
    except ValueError:
        pass
    raise BadArgument(f"{name} should be a real date in UTC, like 2024-06-30 or 2024-06-30T09:00:00Z.")
