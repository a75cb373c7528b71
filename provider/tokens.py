"""Resumption tokens. Each carries its whole query and its position, so it never expires and can be used again."""

import base64
import json
import zlib
from dataclasses import dataclass

from provider.errors import BadResumptionToken
from store.repository import ListQuery

_MAX_TOKEN_LENGTH = 2000
_CHECKSUM_BYTES = 4
_VALID_MOMENTS = range(-(2**40), 2**40)
_VALID_COUNTS = range(2**31)


@dataclass(frozen=True)
class ListPosition:
    """Where a list goes on: after which id, how many items came before, and how many it had when it began."""

    query: ListQuery
    after: int = 0
    cursor: int = 0
    size: int = 0


def write_token(position: ListPosition, context: str) -> str:
    """`context` names the endpoint and the verb, so that a token of one list is refused by another."""
    query = position.query
    values = [query.prefix, query.set, query.since, query.until, position.after, position.cursor, position.size]
    body = json.dumps(values, separators=(",", ":")).encode()
    checksum = zlib.crc32(context.encode() + body).to_bytes(_CHECKSUM_BYTES)
    return base64.urlsafe_b64encode(checksum + body).decode().rstrip("=")


def read_token(token: str, context: str) -> ListPosition:
    position = _decode(token)
    # Writing the token again checks its checksum.
    if position and _is_valid(position) and write_token(position, context) == token:
        return position
    raise BadResumptionToken("This is not a token of this list. Send it exactly as it came, or start the list again.")


def _decode(token: str) -> ListPosition | None:
    try:
        decoded = base64.urlsafe_b64decode(token[:_MAX_TOKEN_LENGTH] + "==")
        prefix, set_spec, since, until, after, cursor, size = json.loads(decoded[_CHECKSUM_BYTES:])
    except (ValueError, TypeError, RecursionError):
        return None
    query = ListQuery(prefix=prefix, set=set_spec, since=since, until=until)
    return ListPosition(query, after=after, cursor=cursor, size=size)


def _is_valid(position: ListPosition) -> bool:
    """Anyone can compute a checksum, so a token may hold any JSON."""
    query = position.query
    if not _is_plain_text(query.prefix):
        return False
    if query.set is not None and not _is_plain_text(query.set):
        return False
    for moment in (query.since, query.until):
        if moment is not None and not _is_integer_in(moment, _VALID_MOMENTS):
            return False
    return all(_is_integer_in(count, _VALID_COUNTS) for count in (position.after, position.cursor, position.size))


def _is_plain_text(value: object) -> bool:
    return isinstance(value, str) and value.isascii() and value.isprintable()


def _is_integer_in(value: object, valid: range) -> bool:
    # isinstance would let True and False pass.
    return type(value) is int and value in valid
