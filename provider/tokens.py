"""Resumption tokens. Each carries its whole query and its place, so it never expires and can be used again."""

import base64
import json
import zlib
from dataclasses import astuple, dataclass

from provider.errors import BadResumptionToken
from store.repository import ListQuery

_LONGEST = 2000
_NUMBERS = range(-(2**40), 2**40)
_IDS = range(2**31)


@dataclass(frozen=True)
class ListPosition:
    """Where a list goes on: after which id, how many items came before, and how many it had when it began."""

    selection: ListQuery
    after: int = 0
    cursor: int = 0
    size: int = 0


def write_token(place: ListPosition, context: str) -> str:
    """`context` names the endpoint and the verb, so that a token of one list is refused by another."""
    values = [*astuple(place.selection), place.after, place.cursor, place.size]
    body = json.dumps(values, separators=(",", ":")).encode()
    return base64.urlsafe_b64encode(_checksum(body, context) + body).decode().rstrip("=")


def read_token(token: str, context: str) -> ListPosition:
    try:
        raw = base64.urlsafe_b64decode(token[:_LONGEST] + "==")
        prefix, spec, since, until, *counts = json.loads(raw[4:])
        place = ListPosition(ListQuery(prefix, spec, since, until), *counts)
        if _is_sound(place) and write_token(place, context) == token:
            return place
    except (ValueError, TypeError, RecursionError):
        pass
    raise BadResumptionToken("This is not a token of this list. Send it exactly as it came, or start the list again.")


def _checksum(body: bytes, context: str) -> bytes:
    return zlib.crc32(context.encode() + body).to_bytes(4)


def _is_sound(place: ListPosition) -> bool:
    selection = place.selection
    names = (selection.prefix, "" if selection.set is None else selection.set)
    return (
        all(isinstance(name, str) and name.isascii() and name.isprintable() for name in names)
        and all(each is None or (type(each) is int and each in _NUMBERS) for each in (selection.since, selection.until))
        and all(type(each) is int and each in _IDS for each in (place.after, place.cursor, place.size))
    )
