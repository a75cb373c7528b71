"""Values as the tokens that a document holds."""

from collections.abc import Sequence
from functools import lru_cache

from mappings.characters import spaced_tokens
from store.index.engine import BETWEEN_VALUES


@lru_cache(maxsize=20_000)
def prefixed(text: str, prefix: str) -> str:
    """Names and categories come again and again, so their tokens are remembered."""
    return " ".join([prefix + token for token in spaced_tokens((text,)).split()])


def cut(values: Sequence[str], prefix: str = "") -> str:
    return BETWEEN_VALUES.join([prefixed(each, prefix) for each in values]) if prefix else spaced_tokens(values)
