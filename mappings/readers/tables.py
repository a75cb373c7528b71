"""Keeps a reader's tables short."""

from collections.abc import Mapping
from typing import TypeVar

Value = TypeVar("Value")


def split_keys(table: Mapping[str, Value]) -> dict[str, Value]:
    """Gives each of a key's space-separated names its own entry: {"a b": 1} becomes {"a": 1, "b": 1}."""
    by_name = {}
    for names, value in table.items():
        for name in names.split():
            by_name[name] = value
    return by_name
