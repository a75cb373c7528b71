"""The selective-harvesting arguments, checked."""

import re
from collections.abc import Mapping
from datetime import UTC, datetime

from mappings.datestamps import DAY, moment_of
from provider.errors import BadArgument
from store.repository import ListQuery

_WORD = r"[A-Za-z0-9\-_.!~*'()]+"
_METADATA_PREFIX = re.compile(_WORD)
_SET_SPEC = re.compile(rf"{_WORD}(:{_WORD})*")
_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(T([01]\d|2[0-3]):\d\d:\d\dZ)?", re.ASCII)


def check_syntax(arguments: Mapping[str, str]) -> None:
    if "metadataPrefix" in arguments and not _METADATA_PREFIX.fullmatch(arguments["metadataPrefix"]):
        raise BadArgument("metadataPrefix should be letters, digits and - _ . ! ~ * ' ( ).")
    if "set" in arguments and not _SET_SPEC.fullmatch(arguments["set"]):
        raise BadArgument("set should be a setSpec from ListSets.")


def parse_list_query(arguments: Mapping[str, str]) -> ListQuery:
    since = _parse_moment(arguments, "from")
    until = _parse_moment(arguments, "until")
    # A day is included to its last second.
    if until is not None and _is_day(arguments["until"]):
        until += DAY - 1
    if since is not None and until is not None:
        if _is_day(arguments["from"]) != _is_day(arguments["until"]):
            raise BadArgument("from and until must have the same granularity: both days, or both seconds.")
        if since > until:
            raise BadArgument("from must not be later than until.")
    return ListQuery(prefix=arguments["metadataPrefix"], set=arguments.get("set"), since=since, until=until)


def _is_day(datestamp: str) -> bool:
    return "T" not in datestamp


def _parse_moment(arguments: Mapping[str, str], name: str) -> int | None:
    if name not in arguments:
        return None
    bad_date = BadArgument(f"{name} should be a real date in UTC, like 2024-06-30 or 2024-06-30T09:00:00Z.")
    if not _DATESTAMP.fullmatch(arguments[name]):
        raise bad_date
    try:
        when = datetime.fromisoformat(arguments[name])
    except ValueError:
        raise bad_date from None
    return moment_of(when.replace(tzinfo=UTC))
