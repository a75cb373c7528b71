"""Values as the tokens that a document holds."""

from collections.abc import Sequence
from functools import lru_cache

from mappings.characters import spaced_tokens
from store.index.engine import BETWEEN_VALUES

# It stands at each end of a value too, where a query must be able to ask for a whole one.
VALUE_EDGE = BETWEEN_VALUES.strip()


@lru_cache(maxsize=20_000)
def field_tokens(field: str, value: str) -> str:
    """Each token carries the field's name. Names and categories come again and again, so they are remembered."""
    return " ".join(in_field(field, spaced_tokens((value,)).split()))


def in_field(field: str, tokens: Sequence[str]) -> tuple[str, ...]:
    return tuple([f"{field}={token}" for token in tokens])


def whole_value(tokens: Sequence[str]) -> tuple[str, ...]:
    return (VALUE_EDGE, *tokens, VALUE_EDGE)
